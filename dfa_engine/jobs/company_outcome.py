"""A company's run as an ``Outcome``."""

from typing import Any

from dfa_engine.arrays import Floats
from dfa_engine.company.pages.book import company_report
from dfa_engine.company.pages.context import Context
from dfa_engine.company.pages.data import run_data
from dfa_engine.company.pages.narrative import cautions, findings
from dfa_engine.company.results.scenario import Run
from dfa_engine.errors import Problem
from dfa_engine.jobs.outcome import Place
from dfa_engine.report.document import Report
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate


class CompanyOutcome:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.settings = run.settings

    def notes(self) -> list[Problem]:
        return [*self.run.plan.notes, *map(Problem, cautions(Context(self.run)))]

    def findings(self) -> list[str]:
        return findings(Context(self.run))

    def figures(self) -> dict[Place, Estimate]:
        return {(s.name, f.key): e for s in self.run.scenarios for f, e in s.figures.items()}

    def differences(self) -> dict[Place, tuple[Estimate, bool]]:
        return {
            (scenario.name, figure.key): (d.estimate, d.beyond_noise)
            for scenario in self.run.scenarios
            for figure, d in scenario.differences.items()
        }

    def descriptions(self) -> dict[Place, Description | None]:
        return {(s.name, name): d for s in self.run.scenarios for name, d in s.outputs.items()}

    def statistic_cells(self) -> dict[Place, tuple[object, float | None]]:
        return {}

    def values(self) -> dict[str, dict[str, Floats]]:
        return {scenario.name: dict(scenario.values) for scenario in self.run.scenarios}

    def data(self) -> dict[str, Any]:
        return run_data(self.run)

    def report(self) -> Report:
        return company_report(self.run)
