"""A workbook's formulas and saved values, wherever they were read from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from dfa_engine.cells.values.value import Scalar
from dfa_engine.errors import Problem

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


def column_letters(column: int) -> str:
    quotient, remainder = divmod(column - 1, 26)
    return (column_letters(quotient) if quotient else "") + chr(ord("A") + remainder)


class Cell(NamedTuple):
    """Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def problem(self, message: str) -> Problem:
        return Problem(message, self.sheet, self.address)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"


class Range(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, cell: Cell) -> "Range":
        return cls(cell.sheet, cell.row, cell.column, cell.row, cell.column)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def corner(self) -> Cell:
        return Cell(self.sheet, self.top, self.left)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass(frozen=True, slots=True)
class Formula:
    """``text`` has no equals sign, and was written for the cell ``origin``.

    An array formula is one object in all the cells that it ``fills``. A data table has no text.
    One that ``may_spill`` has not been calculated, so Excel may yet give it more cells.
    """

    text: str | None
    origin: Cell
    fills: Range | None = None
    may_spill: bool = False


@dataclass
class Sheet:
    """``values`` holds constants, and what Excel saved for formulas. Keys are (row, column)."""

    name: str
    values: dict[tuple[int, int], Scalar] = field(default_factory=dict)
    formulas: dict[tuple[int, int], Formula] = field(default_factory=dict)
    percentages: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)  # by hand or by a filter
    is_filtered: bool = False


@dataclass(frozen=True)
class ExcelTable:
    whole: Range
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


@dataclass
class Spreadsheet:
    """Every key is in lower case. A name's key is (its sheet, or "" for the workbook, the name)."""

    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    dates_from_1904: bool = False
    awaits_calculation: bool = False  # then a formula's saved zero may only be holding its place

    def sheet(self, name: str) -> Sheet:
        return self.sheets[name.lower()]

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The last row and the last column that any sheet uses."""
        places = [place for s in self.sheets.values() for place in (*s.values, *s.formulas)]
        return max((r for r, _ in places), default=1), max((c for _, c in places), default=1)
