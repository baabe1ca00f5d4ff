"""The cell model, from its workbook to its report."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Self

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import flatten
from dfa_engine.cells.building import build_model
from dfa_engine.cells.compiler.verification import Verification, verify_all
from dfa_engine.cells.pages import summary, verification
from dfa_engine.cells.pages.outputs import CellContext
from dfa_engine.cells.results import CellResult, cell_result, stored_results
from dfa_engine.cells.scenario import CellScenario
from dfa_engine.cells.spreadsheet.contents import Spreadsheet
from dfa_engine.cells.spreadsheet.marks import DEFAULT_ITERATIONS, has_random_cells, saved_settings
from dfa_engine.cells.spreadsheet.reading import read_formulas
from dfa_engine.errors import InputError, Problem
from dfa_engine.report.document import Report
from dfa_engine.runs.analysis import Check
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.runs.run import Model, Run
from dfa_engine.runs.runner import Runner, RunOptions
from dfa_engine.runs.stored import StoredResult
from dfa_engine.simulation.blocks import Simulated
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from dfa_engine.text import by_door
from dfa_engine.workbook.layout import STORE_STAMP, how_to_start, stamp
from dfa_engine.workbook.source import Source

_LEVELS = (0.995,)  # a cell model's report has fixed levels, but settings must name one


class CellModel(Model[CellResult]):
    def __init__(self, spreadsheet: Spreadsheet, options: RunOptions) -> None:
        self.settings = _settings(spreadsheet, options)  # first, as compiling may be slow
        _leave_out_our_sheets(spreadsheet)
        _require_random_cells(spreadsheet)
        self.compiled = compiled = build_model(spreadsheet, options.cells)
        self.notes = [*verification.difference_notes(compiled.verification), *compiled.notes]
        self.scenarios = {
            name: CellScenario(spreadsheet, options.cells, compiled, position)
            for position, name in enumerate(compiled.scenarios)
        }

    @classmethod
    def read(cls, source: Source, options: RunOptions) -> Self:
        return cls(source.read_as_file(read_formulas), options)

    @classmethod
    def check(cls, source: Source, options: RunOptions) -> Check:
        """If no model can be built, every formula is compared, and those that stop it are counted
        as unsupported."""
        spreadsheet = source.read_as_file(read_formulas)
        try:
            model = cls(spreadsheet, options)
        except InputError as error:
            found, places = verify_all(spreadsheet), {(p.sheet, p.cell) for p in error.problems}
            refused = {
                c: why for c, why in found.unsupported.items() if (c.sheet, c.address) in places
            }
            checked = _checked(replace(found, unsupported=refused), ())
            return replace(checked, problems=error.problems)
        checked = _checked(model.compiled.verification, model.notes)
        return replace(checked, scenarios=tuple(model.scenarios))

    @classmethod
    def allow_marked_outputs(cls) -> None:
        pass

    def complete(
        self, result: ScenarioResult, simulated: Callable[[str], Simulated], runner: Runner
    ) -> CellResult:
        return cell_result(result, self.compiled, simulated, runner)

    def findings(self, run: Run[CellResult]) -> list[str]:
        return summary.findings(CellContext(self.compiled, run))

    def cautions(self, run: Run[CellResult]) -> Iterable[str]:
        return summary.cautions(CellContext(self.compiled, run))

    def report(self, run: Run[CellResult]) -> Report:
        return summary.cell_report(CellContext(self.compiled, run))

    def stored(self, run: Run[CellResult]) -> Iterable[StoredResult]:
        return stored_results(self.compiled, run.scenarios, run.settings)

    def run_notes(self, run: Run[CellResult]) -> list[Problem]:
        differing = verification.difference_notes(self.compiled.verification)
        return [*differing, *verification.model_notes(CellContext(self.compiled, run).notes)]

    def data(self) -> dict[str, Any]:
        return verification.verification_data(self.compiled.verification)


def check_all_cells(source: Source) -> Check:
    """Compare every formula of any workbook with its saved value. Nothing found is a problem."""
    found = verify_all(source.read_as_file(read_formulas))
    notes = [*verification.difference_notes(found), *verification.unsupported_notes(found)]
    return _checked(found, notes)


def _checked(found: Verification, notes: Sequence[Problem]) -> Check:
    data = verification.verification_data(found)
    return Check(notes=tuple(notes), _verdict=verification.verdict(found), _cells=data)


def _settings(spreadsheet: Spreadsheet, options: RunOptions) -> Settings:
    """Each is from the options, or else from the workbook, or else the default."""
    saved = saved_settings(spreadsheet)
    settings = Settings.model_construct(
        iterations=saved.iterations or DEFAULT_ITERATIONS,
        seed=saved.seed,
        sampling=saved.sampling or Sampling.RANDOM,
        levels=_LEVELS,
    )
    entries = {key: Entry(value) for key, value in flatten(settings, in_use=True).items()}
    return assemble(Settings, entries | options.settings)


def _leave_out_our_sheets(spreadsheet: Spreadsheet) -> None:
    """They are no part of the model: a formula that points at one gets what it shows."""
    sheets = spreadsheet.sheets.values()
    ours = [s for s in sheets if s.values.get((1, 1)) in (stamp(s.name), STORE_STAMP)]
    if ours and len(ours) == len(sheets):
        raise InputError(
            "This workbook holds only results. Run the workbook that they came from, with the "
            "seed and iterations at the top of these sheets."
        )
    for sheet in ours:
        sheet.formulas.clear()


def _require_random_cells(spreadsheet: Spreadsheet) -> None:
    if not has_random_cells(spreadsheet):
        example = by_door(
            command_line="`dfa new FILE --example product_launch`",
            ribbon="the Product launch example under New model",
        )
        raise InputError(
            "This workbook holds no company model, and no cell in it is random. To simulate your "
            "own spreadsheet, put a distribution such as =DfaNormal(100, 10) in a cell; "
            f"{example} shows how. For a company model, start {how_to_start()}"
        )
