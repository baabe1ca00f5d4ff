"""Writing to the cells of an open sheet, in few calls, since each is a trip to Excel."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TypeVar

import xlwings as xw

from dfa_engine.assumptions.entries import CellValue, Unusable
from dfa_engine.workbook.grid import error_value

NOT_AVAILABLE = error_value("#N/A")

Place = tuple[int, int]
T = TypeVar("T")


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
