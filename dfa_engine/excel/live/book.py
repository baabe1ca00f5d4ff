"""Reading and writing the open workbook's cells, in few calls, since each is a trip to Excel."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import groupby
from typing import Any, TypeVar

import xlwings as xw

from dfa_engine.assumptions.entries import CellValue, Unusable
from dfa_engine.excel.addin.places import on_mac
from dfa_engine.excel.live import native
from dfa_engine.workbook.grid import Grid, cell_value, error_value

Cells = Iterator[tuple[tuple[int, int], CellValue]]

_ERRORS = frozenset({"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"})
# COM gives every number as a float. An error that xlwings has no name for stays an integer.
_COM_ERRORS = range(-2146826288, -2146826188)
_NEWER_ERRORS = {-2146826243: "#SPILL!", -2146826238: "#CALC!"}

NOT_AVAILABLE = error_value("#N/A")

Place = tuple[int, int]
T = TypeVar("T")


class LiveBook:
    def __init__(self, book: xw.Book) -> None:
        self._book = book

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    def grid(self, name: str, last_row: int | None = None) -> Grid:
        sheet = self._book.sheets[name]
        corner = sheet.used_range.last_cell
        block = sheet.range((1, 1), (min(corner.row, last_row or corner.row), corner.column))
        cells = _mac_cells(block) if on_mac() else _windows_cells(block)
        return Grid(name, {place: value for place, value in cells if value is not None})


def bring_up_to_date(app: xw.App) -> None:
    """Do what F9 does, if Excel is waiting for it."""
    if app.calculation == "manual":
        app.calculate()


def _windows_cells(block: xw.Range) -> Cells:
    exact = None
    for row, values in enumerate(block.options(ndim=2, err_to_str=True).value, 1):
        for column, raw in enumerate(values, 1):
            if isinstance(raw, Decimal):
                exact = exact or native.unrounded(block)
                yield (row, column), float(exact[row - 1][column - 1])
            elif raw is not None:
                yield (row, column), _windows_value(raw)


def _windows_value(raw: Any) -> CellValue:
    if raw in _ERRORS:
        return error_value(raw)
    if isinstance(raw, int) and raw in _COM_ERRORS:
        return error_value(_NEWER_ERRORS.get(raw, "that Excel shows there"))
    return cell_value(raw)


def _mac_cells(block: xw.Range) -> Cells:
    """A Mac reads an error as a blank, or leaves it out so that its neighbours move up.

    xlwings' ``err_to_str`` fails there on more than one row, and knows only English errors. So
    errors are found in what the cells show, and the values are read around them.
    """
    shown = native.shown_text(block)
    if not any(_may_be_error(text) for texts in shown for text in texts):
        for row, values in enumerate(block.options(ndim=2).value, 1):
            yield from (((row, column), cell_value(raw)) for column, raw in enumerate(values, 1))
        return
    for row, texts in enumerate(shown, 1):
        for is_suspect, run in groupby(enumerate(texts, 1), lambda cell: _may_be_error(cell[1])):
            places = {(row, column): text for column, text in run}
            if is_suspect:
                yield from ((p, _mac_suspect(block.sheet, p, text)) for p, text in places.items())
            else:
                values = block.sheet.range(min(places), max(places)).options(ndim=1).value
                yield from zip(places, map(cell_value, values), strict=True)


def _may_be_error(text: str) -> bool:
    return text.startswith("#")


def _mac_suspect(sheet: xw.Sheet, place: tuple[int, int], text: str) -> CellValue:
    """An error in any language, or else the user's text, or a number too wide for its column."""
    raw = None if text in _ERRORS else sheet.range(place).value
    return error_value(text) if raw is None else cell_value(raw)


def write_values(sheet: xw.Sheet, cells: Mapping[Place, CellValue]) -> None:
    """Text stays text, however much it looks like a formula, a number or a date."""
    for block, values in _runs(sheet, cells, alike=False):
        block.value = [[_as_typed(value)] for value in values]


def write_number_formats(sheet: xw.Sheet, formats: Mapping[Place, str]) -> None:
    for block, codes in _runs(sheet, formats, alike=True):
        block.number_format = codes[0]


def _as_typed(value: CellValue) -> CellValue:
    if isinstance(value, Unusable):
        return "=NA()"
    return f"'{value}" if isinstance(value, str) else value


def _runs(
    sheet: xw.Sheet, cells: Mapping[Place, T], alike: bool
) -> Iterator[tuple[xw.Range, list[T]]]:
    """Unbroken stretches down a column. With ``alike``, a change of value also ends one."""

    def stretch(numbered: tuple[int, Place]) -> object:
        number, (row, column) = numbered
        return column, row - number, alike and cells[row, column]

    downwards = sorted(cells, key=lambda place: place[::-1])
    for _, group in groupby(enumerate(downwards), stretch):
        places = [place for _, place in group]
        yield sheet.range(places[0], places[-1]), [cells[place] for place in places]
