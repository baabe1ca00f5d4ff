"""Running a workbook."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from dfa_engine.company.results.scenario import Run, run_plan
from dfa_engine.company.sheets.reading import is_company_model
from dfa_engine.jobs.company_outcome import CompanyOutcome
from dfa_engine.jobs.options import RunOptions, cell_names
from dfa_engine.jobs.results import Results
from dfa_engine.workbook.grid import Book
from dfa_engine.workbook.source import FileBook


def run(
    path: str | os.PathLike[str],
    *,
    iterations: int | None = None,
    seed: int | None = None,
    scenario: str | None = None,
    sampling: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    cells: str | Sequence[str] = (),
) -> Results:
    """Simulate a company model or a cell model, or repeat the run in a company's results.

    ``iterations``, ``seed`` and ``sampling`` ("random", "lhs" or "sobol") replace the workbook's
    settings. ``scenario`` runs that one alone. ``threads`` changes the speed and never the
    results, and so does ``scheduler``, the address of a Dask cluster to run on.
    ``progress`` is called with the share of the work that is done, from 0 to 1.
    ``cells`` are further outputs of a cell model, each such as "Sheet!A1", a range or a name.

    Raises ``InputError``, with every problem in the workbook, if it cannot be run.
    """
    options = RunOptions(
        iterations,
        seed,
        scenario,
        sampling,
        threads,
        progress,
        cell_names(cells),
        scheduler=scheduler,
    )
    path = Path(path)
    book = FileBook(path)
    if is_company_model(book):
        return Results(CompanyOutcome(run_book(book, options)), path)
    # Imported late, since a company's run has no use for the formula compiler.
    from dfa_engine.cells.spreadsheet.reading import read_formulas
    from dfa_engine.jobs.cell_model import run_source
    from dfa_engine.jobs.cell_outcome import CellOutcome

    return Results(CellOutcome(run_source(read_formulas(path), options)), path)


def run_book(book: Book, options: RunOptions) -> Run:
    """As ``run``, for a company model that may be open in Excel."""
    plan = options.plan(book)
    with options.executor() as executor:
        return run_plan(plan, executor, options.report)
