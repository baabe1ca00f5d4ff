"""A real run: a scratch workbook in an Excel of our own, through the installed add-in's macro."""

import math
import secrets
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import xlwings as xw

from dfa_engine.api.run import run
from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example
from dfa_engine.excel.addin.places import Mac, Windows, mac_container, on_mac
from dfa_engine.excel.doctor.checks import (
    AUTOMATION,
    REAL_RUN,
    REINSTALL,
    WITHOUT_EXCEL,
    Finding,
    failed,
    passed,
)
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.excel.live.figure_sheet import find_layout, scenario_names
from dfa_engine.excel.live.native import shared_folder
from dfa_engine.report.document import Number, Table
from dfa_engine.runs.analysis import writeup_of
from dfa_engine.text import fold
from dfa_engine.version import PRODUCT
from dfa_engine.workbook.layout import BASE, KEY_FIGURES

ITERATIONS = 1_000
PATIENCE = 180  # seconds

_FUNCTIONS = "Worksheet functions"
_FORMULA, _STATIC_VALUE = "=DfaNormal(7,2)", 7
_NOT_PERMITTED, _TIMED_OUT = "-1743", "-1712"  # Apple's error numbers
_ADVICE = (
    f"{REINSTALL} If that does not help, show IT this report and any message that Excel gave. "
    f"{WITHOUT_EXCEL}"
)


class _TrialFailure(Exception):
    pass


def try_excel(where: Windows | Mac, *, functions: bool) -> list[Finding]:
    findings = []
    try:
        with _scratch_file() as path, _own_excel(path) as book:
            expected = _key_figures(path)
            if isinstance(where, Windows):
                findings.append(_start_up_folder(book.app, where.addin))
                # An Excel that a program starts does not load its start-up folder.
                book.app.books.open(where.addin, read_only=True)
            book.impl.activate()
            book.app.macro(f"{where.addin.name}!DfaTrialRun")(book.name)
            if on_mac():
                _wait(book.app)
            count = _compare(book, expected)
            if on_mac():
                findings.append(passed(AUTOMATION, "Python may control Excel."))
            detail = f"Run simulation wrote {count} key figures, all as they are without Excel."
            findings.append(passed(REAL_RUN, detail))
            if functions:
                findings.append(_worksheet_function(book))
    except Exception as error:  # COM and AppleScript each have errors of their own
        findings.extend(_explain(str(error) or type(error).__name__))
    return findings


def start_excel() -> xw.App:
    """Always a new one. It is visible, because a message in a hidden one would wait for ever."""
    return xw.App(visible=True, add_book=False)


@contextmanager
def _scratch_file() -> Iterator[Path]:
    example = find_example("monthly_fund")
    settings = example.settings.model_copy(update={"iterations": ITERATIONS})
    with tempfile.TemporaryDirectory(dir=shared_folder(), ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"dfa-trial-{secrets.token_hex(4)}.xlsx")
        path.write_bytes(render_example(replace(example, settings=settings, scenarios={BASE: {}})))
        yield path


@contextmanager
def _own_excel(path: Path) -> Iterator[xw.Book]:
    """Excel stays open if the user has opened a workbook in it meanwhile."""
    app = start_excel()
    at_start = {book.name for book in app.books}
    try:
        book = app.books.open(path)
        try:
            yield book
        finally:
            with suppress(Exception):  # the failure that matters is the earlier one
                book.close()
    finally:
        with suppress(Exception):
            if {book.name for book in app.books} <= at_start:
                _quit(app)


def _quit(app: xw.App) -> None:
    if on_mac():
        app.quit()
    else:  # App.quit would also kill any other Excel that has no workbook open
        app.api.Quit()


def _start_up_folder(app: xw.App, addin: Path) -> Finding:
    subject, folder = "Start-up folder", Path(app.startup_path)
    if folder.resolve() == addin.parent.resolve():
        return passed(subject, "the add-in is in the one that Excel uses.")
    remedy = f"In Excel, choose Options, Add-ins, Go, Browse, and pick {addin}. Once is enough."
    return failed(subject, f"Excel's is {folder}, so it does not load the add-in unasked.", remedy)


def _wait(app: xw.App) -> None:
    """On a Mac the macro returns at once. The status bar is in use until Python has finished."""
    log = mac_container() / "xlwings.log"
    deadline = time.monotonic() + PATIENCE
    while True:
        with suppress(FileNotFoundError):
            if complaint := log.read_text("utf-8", "replace").strip():
                raise _TrialFailure(f"Python stopped with: {complaint[-400:]}")
        if not str(app.status_bar).startswith(("Running", PRODUCT)):
            return
        if time.monotonic() > deadline:
            raise _TrialFailure(f"the run had not finished after {PATIENCE} seconds.")
        time.sleep(0.5)


def _key_figures(path: Path) -> Table:
    report = writeup_of(run(path)).report
    page = next(page for page in report.pages if page.name == KEY_FIGURES)
    return next(block for block in page.blocks if isinstance(block, Table))


def _compare(book: xw.Book, table: Table) -> int:
    """Returns how many figures were compared."""
    live = LiveBook(book)
    if KEY_FIGURES not in live.sheet_names:
        raise _TrialFailure("Run simulation wrote no results.")
    grid = live.grid(KEY_FIGURES)
    layout = find_layout(grid, table)
    count = 0
    for row in table.rows:
        label = str(row.cells[0])
        for scenario, cell in zip(scenario_names(table), row.cells[1::2], strict=True):
            if not isinstance(cell, Number) or cell.value is None or not math.isfinite(cell.value):
                continue
            place = layout.rows.get(fold(label), 0), layout.columns.get(fold(scenario), 0)
            found = grid.cells.get(place)
            if not isinstance(found, int | float) or not math.isclose(found, cell.value):
                raise _TrialFailure(f'"{label}" is {found} in Excel, and {cell.value} without it.')
            count += 1
    return count


def _worksheet_function(book: xw.Book) -> Finding:
    sheet = book.sheets[KEY_FIGURES]
    cell = sheet.range((sheet.used_range.last_cell.row + 2, 1))
    cell.value = _FORMULA
    book.app.calculate()
    found = cell.options(err_to_str=True).value
    if found == _STATIC_VALUE:
        return passed(_FUNCTIONS, f"{_FORMULA} gave {_STATIC_VALUE}.")
    return failed(_FUNCTIONS, f"{_FORMULA} gave {found}, and not {_STATIC_VALUE}.", _ADVICE)


def _explain(error: str) -> list[Finding]:
    if on_mac() and _NOT_PERMITTED in error:
        remedy = (
            "In System Settings, Privacy & Security, Automation, switch on Microsoft Excel "
            "wherever it is listed. Then try again."
        )
        return [
            failed(AUTOMATION, f"macOS refused it (error {_NOT_PERMITTED}).", remedy),
            failed(REAL_RUN, "Python may not control Excel.", "Give that permission."),
        ]
    if on_mac() and _TIMED_OUT in error:
        remedy = "Answer any dialog that Excel shows, quit Excel, and try again."
        return [failed(REAL_RUN, f"Excel did not answer in time (error {_TIMED_OUT}).", remedy)]
    return [failed(REAL_RUN, error, _ADVICE)]
