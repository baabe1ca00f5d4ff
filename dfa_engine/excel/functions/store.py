"""The hidden sheet on which a workbook keeps the results of its last run.

Below the stamp, each row is a name, a formula that follows the output's cell wherever it is moved,
a period, and then one record, cut into pieces that fit a cell. ``DfaBridge.bas`` reads it.
"""

from collections.abc import Iterable
from contextlib import suppress

import xlwings as xw

from dfa_engine.errors import ExcelError, InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.runs.stored import StoredResult
from dfa_engine.workbook.layout import STORE_STAMP

STORE_SHEET = "DFA store"

_PIECE = 8_000  # characters
_ROWS_AT_ONCE = 100  # a Mac times out on a large write


def check_store(book: xw.Book) -> str | None:
    """The sheet's name, if there is one yet. Raises ``InputError`` if it could not be written."""
    live = LiveBook(book)
    name = next((n for n in live.sheet_names if n.casefold() == STORE_SHEET.casefold()), None)
    if name is None:
        return None
    if live.grid(name, last_row=1).text(1, 1) != STORE_STAMP:
        message = (
            "The worksheet functions keep their results on a sheet of this name. "
            "Rename yours, and run the simulation again."
        )
        raise InputError(Problem(message, name))
    if native.is_protected(book.sheets[name]):
        message = (
            "This hidden sheet is protected, so the worksheet functions would go on showing the "
            "last run. Right-click a sheet's tab to unhide it, and click Unprotect Sheet on the "
            "Review tab."
        )
        raise InputError(Problem(message, name))
    return name


def store_results(book: xw.Book, results: Iterable[StoredResult]) -> None:
    """Replace what the workbook keeps, and recalculate the functions that show it."""
    rows = store_rows(results)
    with book.app.properties(calculation="manual", screen_updating=False, enable_events=False):
        sheet = _store_sheet(book)
        try:
            sheet.range((1, 1)).value = STORE_STAMP
            _clear(sheet)
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                sheet.range((start + 2, 1)).value = rows[start : start + _ROWS_AT_ONCE]
        except Exception as error:  # COM and AppleScript share no narrower class
            with suppress(Exception):
                _clear(sheet)
                book.app.calculate()  # or on manual calculation they would show the last run
            message = (
                f"The result sheets are new, but Excel could not keep the results for the "
                f"worksheet functions ({error}). Do not rely on those until a run succeeds."
            )
            raise ExcelError(Problem(message, STORE_SHEET)) from error
    bring_up_to_date(book.app)


def store_rows(results: Iterable[StoredResult]) -> list[list[str]]:
    """As they would be typed: a leading apostrophe keeps text from being read as anything else."""
    rows = [_row(entry) for entry in results]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _row(entry: StoredResult) -> list[str]:
    text, follower = entry.record.to_text(), ""
    if entry.cell:
        sheet, address = entry.cell[0].replace("'", "''"), entry.cell[1]
        follower = f"=ROWS('{sheet}'!{address})"
    period = "" if entry.period is None else f"'{entry.period}"
    pieces = (f"'{text[start : start + _PIECE]}" for start in range(0, len(text), _PIECE))
    return [f"'{entry.name}", follower, period, *pieces]


def _store_sheet(book: xw.Book) -> xw.Sheet:
    if name := check_store(book):
        return book.sheets[name]
    shown = book.sheets.active
    sheet = book.sheets.add(STORE_SHEET, after=book.sheets[-1])
    sheet.visible = False
    shown.impl.activate()
    return sheet


def _clear(sheet: xw.Sheet) -> None:
    corner = sheet.used_range.last_cell
    if corner.row > 1:
        sheet.range((2, 1), (corner.row, corner.column)).clear_contents()
