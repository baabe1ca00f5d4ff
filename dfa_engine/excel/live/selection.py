"""The cells that the user has selected, and showing the user a cell."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import xlwings as xw
from openpyxl.utils import range_boundaries

from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.grid import Grid

_LONGEST_ADDRESS = 230  # Excel leaves out the areas that would take it past 255 characters


def selected_cells(book: xw.Book) -> Grid:
    return _cells_of(_selection(book))


def selected_data(book: xw.Book) -> tuple[Grid, list[Problem]]:
    """With its percent formats. One cell stands for the table around it, which a note names."""
    block, notes = _selection(book), []
    if not re.search("[:,;]", block.address):
        block = block.current_region
        message = f"The data are those in {block.address.replace('$', '')}."
        notes.append(Problem(message, block.sheet.name))
    grid = _cells_of(block)
    rows: dict[int, list[int]] = {}
    for (row, column), value in sorted(grid.cells.items()):
        if isinstance(value, float):
            rows.setdefault(column, []).append(row)
    sheet = block.sheet
    percentages = {(r, c) for c, own in rows.items() for r in _percent_rows(sheet, c, own)}
    return replace(grid, percentages=percentages), notes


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
    """It may have several areas, and whole rows or columns."""
    areas = [range_boundaries(area) for area in re.split("[,;]", block.address)]

    def is_inside(row: int, column: int) -> bool:
        return any(
            (top or 1) <= row <= (bottom or inf) and (left or 1) <= column <= (right or inf)
            for left, top, right, bottom in areas
        )

    bottoms = [area[3] for area in areas]
    last_row = None if None in bottoms else max(filter(None, bottoms))
    grid = LiveBook(block.sheet.book).grid(block.sheet.name, last_row)
    return replace(grid, cells={at: value for at, value in grid.cells.items() if is_inside(*at)})


def _percent_rows(sheet: xw.Sheet, column: int, rows: list[int]) -> Iterator[int]:
    """Excel gives no format for cells that have several, so such a stretch is halved."""
    code = sheet.range((rows[0], column), (rows[-1], column)).number_format
    if code or len(rows) == 1:
        yield from rows if "%" in (code or "") else ()
    else:
        yield from _percent_rows(sheet, column, rows[: len(rows) // 2])
        yield from _percent_rows(sheet, column, rows[len(rows) // 2 :])
