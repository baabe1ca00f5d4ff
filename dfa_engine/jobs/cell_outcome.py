"""A cell model's run as an ``Outcome``."""

from typing import Any

from dfa_engine.arrays import Floats
from dfa_engine.cells.pages.book import cell_report
from dfa_engine.cells.pages.data import cell_run_data
from dfa_engine.cells.pages.narrative import cautions, findings
from dfa_engine.cells.pages.outputs import Context, is_beyond_noise
from dfa_engine.cells.results import CellRun
from dfa_engine.cells.values.value import Error
from dfa_engine.errors import Problem
from dfa_engine.jobs.cell_model import run_notes
from dfa_engine.jobs.outcome import Place
from dfa_engine.report.document import Report
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate


class CellOutcome:
    def __init__(self, run: CellRun) -> None:
        self._run = run
        self._context = Context(run)
        self.settings = run.settings

    def notes(self) -> list[Problem]:
        return [*run_notes(self._run), *map(Problem, cautions(self._context))]

    def findings(self) -> list[str]:
        return findings(self._context)

    def figures(self) -> dict[Place, Estimate]:
        return {
            (scenario, f"{output.name}: {figure}"): estimate
            for scenario, outputs in self._context.outputs.items()
            for output in outputs
            for figure, estimate in output.figures.items()
            if estimate
        }

    def differences(self) -> dict[Place, tuple[Estimate, bool]]:
        return {
            (scenario, f"{output.name}: {figure}"): (change, is_beyond_noise(change))
            for scenario, outputs in self._context.outputs.items()
            for output in outputs
            for figure, change in output.changes.items()
        }

    def descriptions(self) -> dict[Place, Description | None]:
        return {
            (scenario.name, name): result.description
            for scenario in self._run.scenarios
            for name, result in scenario.outputs.items()
        }

    def statistic_cells(self) -> dict[Place, tuple[object, float | None]]:
        return {
            (scenario.name, str(cell)): (None if isinstance(r.value, Error) else r.value, r.se)
            for scenario in self._run.scenarios
            for cell, r in scenario.statistics.items()
        }

    def values(self) -> dict[str, dict[str, Floats]]:
        return {s.name: {n: r.values for n, r in s.outputs.items()} for s in self._run.scenarios}

    def data(self) -> dict[str, Any]:
        return cell_run_data(self._run)

    def report(self) -> Report:
        return cell_report(self._run)
