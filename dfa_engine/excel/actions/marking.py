"""Mark as output.

On Windows the mark is in the formula. A Mac has no worksheet functions and would show #N/A
there, so it gives the cell a defined name instead. Either is read on any system.
"""

import re
from itertools import count

import xlwings as xw

from dfa_engine.api.models import model_in
from dfa_engine.assumptions.entries import CellValue
from dfa_engine.cells.spreadsheet.marks import OUTPUT_NAME
from dfa_engine.cells.spreadsheet.syntax import PREFIXES
from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.addin.places import on_mac
from dfa_engine.excel.live import native
from dfa_engine.excel.live.messages import Notice, StatusBar
from dfa_engine.excel.live.selection import selected_cells
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.workbook.grid import address, is_result_sheet

_MOST_CELLS = 500
_MARK = re.compile(rf"\b(?:{'|'.join(PREFIXES)})Output\s*\(", re.IGNORECASE)


def mark_selection(book: xw.Book, status: StatusBar) -> Notice:
    status.show("marking outputs")
    grid = selected_cells(book)
    sheet = book.sheets[grid.name]
    _check_sheet(sheet)
    if not 0 < len(grid.cells) <= _MOST_CELLS:
        raise InputError(f"Select from 1 to {_MOST_CELLS} cells that hold the results' formulas.")
    cells = {place: sheet.range(place) for place in sorted(grid.cells)}
    refusals = {
        place: grid.problem(*place, why)
        for place, cell in cells.items()
        if (why := _why_not(cell, grid.cells[place]))
    }
    chosen = [cell for place, cell in cells.items() if place not in refusals]
    if not chosen:
        raise InputError(*refusals.values())
    status.show("writing the marks")
    with native.asking_excel("mark every cell"), book.app.properties(enable_events=False):
        (_mark_by_name if on_mac() else _mark_in_formula)(chosen)
    subject = "1 cell is an output" if len(chosen) == 1 else f"{len(chosen)} cells are outputs"
    return Notice(f"{subject} of the next run.", list(refusals.values()))


def _check_sheet(sheet: xw.Sheet) -> None:
    source = OpenWorkbook(sheet.book)
    model_in(source).allow_marked_outputs()
    if is_result_sheet(source.book, sheet.name):
        raise InputError(Problem("This is a result sheet. Select cells of the model.", sheet.name))
    if native.is_protected(sheet):
        message = (
            "This sheet is protected, so its cells cannot be marked. "
            "Click Unprotect Sheet on the Review tab."
        )
        raise InputError(Problem(message, sheet.name))


def _why_not(cell: xw.Range, value: CellValue) -> str:
    if native.is_in_array(cell):
        return "This is part of an array. Point another cell at it, and mark that one."
    if not str(cell.formula).startswith("=") or cell.formula == value:
        return "This has no formula, so it is the same in every iteration and is not marked."
    if isinstance(value, str | bool):
        return "This is not marked, since an output must be a number. For a test, use IF(…, 1, 0)."
    return ""


def _mark_in_formula(cells: list[xw.Range]) -> None:
    for cell in cells:
        if not _MARK.search(str(cell.formula)):
            native.prefix_formula(cell, "DfaOutput()+")


def _mark_by_name(cells: list[xw.Range]) -> None:
    """Names are looked up one by one, since listing a workbook's names can time out on a Mac."""
    sheet = cells[0].sheet
    names, marked = sheet.book.names, set()
    candidates = (f"{OUTPUT_NAME}{number}" for number in count(1))
    while (free := next(candidates)) in names:
        marked.add(_plain(names[free].refers_to or ""))
    quoted = "'" + sheet.name.replace("'", "''") + "'"
    for cell in cells:
        reference = f"={quoted}!" + re.sub(r"(\D+)", r"$\1$", address(cell.row, cell.column))
        if _plain(reference) not in marked and not _MARK.search(str(cell.formula)):
            names.add(free, reference)
            free = next(name for name in candidates if name not in names)


def _plain(reference: str) -> str:
    return re.sub("[$']", "", reference)
