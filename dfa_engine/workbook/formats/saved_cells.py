"""What the readers of all formats have in common."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import NamedTuple, Protocol

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import from_excel

from dfa_engine.assumptions.entries import CellValue, Unusable
from dfa_engine.workbook.grid import Area, cell_value

UNSAVED = Unusable(
    "a formula with no saved value", "Open the workbook in Excel and save it, or type a value."
)

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))


class SavedCell(NamedTuple):
    """Rows and columns count from 1."""

    row: int
    column: int
    value: CellValue
    is_percentage: bool = False


class Reader(Protocol):
    @property
    def sheet_names(self) -> list[str]: ...

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        """A sheet's cells, row by row, and then its merged areas."""


def built_in_format(number: int) -> str:
    return "yyyy-mm-dd" if number in _EAST_ASIAN_DATES else BUILTIN_FORMATS.get(number, "General")


@cache
def is_percent_format(code: str) -> bool:
    """A % sign in quotes is only a caption: 2 is then shown as 2%, and not as 200%."""
    return "%" in _LITERAL.sub("", code)


def formatted(number: float, code: str, epoch: datetime) -> CellValue:
    """The number, or the date that it stands for in this number format."""
    if not _is_date_format(code):
        return number
    try:
        return cell_value(from_excel(number, epoch))
    except (OverflowError, ValueError):
        return Unusable("a number formatted as a date", "Change the cell's format.")


_is_date_format = cache(is_date_format)
