"""The cells that the user has selected, and showing the user a cell."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

import xlwings as xw

from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.fitted_cells import cells_within
from dfa_engine.workbook.grid import Area, Grid, area_of

_LONGEST_ADDRESS = 230  # Excel leaves out the areas that would take it past 255 characters


def selected_cells(book: xw.Book) -> Grid:
    return _cells_of(_selection(book))


def selected_area(book: xw.Book) -> Area | None:
    """The first, if there are several. None if what is selected is not cells."""
    try:
        top, left, bottom, right = area_of(re.split("[,;]", _selection(book).address)[0])
    except InputError:
        return None
    return Area(top, left, bottom or sys.maxsize, right or sys.maxsize)


def selected_data(book: xw.Book) -> tuple[Grid, list[Problem], str]:
    """With their address. One cell stands for the table around it, which a note names."""
    block, notes = _selection(book), []
    if not re.search("[:,;]", block.address):
        block = block.current_region
        message = f"The data are those in {block.address.replace('$', '')}."
        notes.append(Problem(message, block.sheet.name))
    return with_percentages(block.sheet, _cells_of(block)), notes, block.address


def with_percentages(sheet: xw.Sheet, grid: Grid) -> Grid:
    rows: dict[int, list[int]] = {}
    for (row, column), value in sorted(grid.cells.items()):
        if isinstance(value, float):
            rows.setdefault(column, []).append(row)
    percentages = {(r, c) for c, own in rows.items() for r in _percent_rows(sheet, c, own)}
    return replace(grid, percentages=percentages)


def select_first_cell(book: xw.Book, problems: Sequence[Problem]) -> None:
    for problem in problems:
        if problem.sheet and problem.cell and select_cell(book, problem.sheet, problem.cell):
            return


def select_cell(book: xw.Book, sheet: str, cell: str) -> bool:
    """Whether it could be done, which on a hidden or a protected sheet it may not."""
    try:
        native.bring_to_front(book.sheets[sheet])
        book.sheets[sheet].range(cell).select()
    except Exception:  # COM and AppleScript share no narrower class
        return False
    return True


def _selection(book: xw.Book) -> xw.Range:
    found = book.app.impl.selection  # App.selection counts the cells, which a whole sheet overflows
    block = None if found is None else xw.Range(impl=found)
    if block is None or block.sheet.book.name != book.name:
        raise InputError("Select cells of this workbook first, and not a chart or a picture.")
    if len(block.address) > _LONGEST_ADDRESS:
        raise InputError("Too many separate ranges are selected. Select fewer.")
    return block


def _cells_of(block: xw.Range) -> Grid:
    bottoms = [area_of(area).bottom for area in re.split("[,;]", block.address)]
    last_row = max(bottoms) if all(bottoms) else None
    return cells_within(LiveBook(block.sheet.book).grid(block.sheet.name, last_row), block.address)


def _percent_rows(sheet: xw.Sheet, column: int, rows: list[int]) -> Iterator[int]:
    """Excel gives no format for cells that have several, so such a stretch is halved."""
    code = sheet.range((rows[0], column), (rows[-1], column)).number_format
    if code or len(rows) == 1:
        yield from rows if "%" in (code or "") else ()
    else:
        yield from _percent_rows(sheet, column, rows[: len(rows) // 2])
        yield from _percent_rows(sheet, column, rows[len(rows) // 2 :])
