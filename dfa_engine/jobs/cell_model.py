"""Reading and running a cell model, for both front doors."""

from collections.abc import Sequence

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import flatten
from dfa_engine.cells.building import CompiledModel, build_model
from dfa_engine.cells.pages.verification import difference_notes, model_notes
from dfa_engine.cells.results import CellRun, run_cells
from dfa_engine.cells.spreadsheet.contents import Spreadsheet
from dfa_engine.cells.spreadsheet.marks import SavedSettings, has_random_cells, saved_settings
from dfa_engine.errors import InputError, Problem
from dfa_engine.jobs.options import RunOptions
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from dfa_engine.workbook.layout import STORE_STAMP, stamp

DEFAULT_ITERATIONS = 10_000

_LEVELS = (0.995,)  # a cell model's report has fixed levels, but settings must name one


def read_model(source: Spreadsheet, cells: Sequence[str]) -> CompiledModel:
    """Our own sheets are no part of it: a formula that points at one gets what it shows."""
    ours = [
        s for s in source.sheets.values() if s.values.get((1, 1)) in (stamp(s.name), STORE_STAMP)
    ]
    if ours and len(ours) == len(source.sheets):
        raise InputError(
            "This workbook holds only results. Run the workbook that they came from, with the "
            "seed and iterations at the top of these sheets."
        )
    for sheet in ours:
        sheet.formulas.clear()
    if not has_random_cells(source):
        raise InputError(
            "This workbook holds no company model, and no cell in it is random. To simulate your "
            "own spreadsheet, put a distribution such as =DfaNormal(100, 10) in a cell; "
            "`dfa new FILE --example product_launch` shows how. For a company model, start from "
            "the template, which `dfa new` writes. Data go to `dfa fit`, and a table of "
            "outcomes to "
            "`dfa premium`."
        )
    return build_model(source, cells)


def run_source(source: Spreadsheet, options: RunOptions) -> CellRun:
    settings = run_settings(saved_settings(source), options)  # first, as compiling may be slow
    model = read_model(source, options.cells)
    scenarios = options.chosen(model.scenarios)
    with options.executor() as executor:
        return run_cells(model, settings, scenarios, executor, options.report)


def run_settings(saved: SavedSettings, options: RunOptions) -> Settings:
    """Each is from the options, or else from the workbook, or else the default."""
    settings = Settings.model_construct(
        iterations=saved.iterations or DEFAULT_ITERATIONS,
        seed=saved.seed,
        sampling=saved.sampling or Sampling.RANDOM,
        levels=_LEVELS,
    )
    entries = {key: Entry(value) for key, value in flatten(settings, in_use=True).items()}
    return assemble(Settings, entries | options.settings).seeded()


def run_notes(run: CellRun) -> list[Problem]:
    return [*difference_notes(run.model.verification), *model_notes(run.notes)]
