"""A workbook as the readers see it, whether it is a file or is open in Excel."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple, Protocol

from openpyxl.utils import get_column_letter, range_boundaries

from dfa_engine.assumptions.entries import CellValue, Entry, Unusable, as_text
from dfa_engine.errors import Problem
from dfa_engine.text import fold
from dfa_engine.workbook.layout import stamp

_NOT_A_NUMBER = ("a date or a time", "If you typed a number, change the cell's format.")


@dataclass(frozen=True, kw_only=True)
class Day(Unusable):
    """A date, which data may hold but no assumption can."""

    day: date


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)


@dataclass(frozen=True)
class Grid:
    """A sheet's filled cells, by row and column from 1, and those formatted as percentages.

    Unless it ``has_formats``, a cell may be a percentage without being listed as one.
    """

    name: str
    cells: Mapping[tuple[int, int], CellValue]
    percentages: Collection[tuple[int, int]] = frozenset()
    merged: Collection[Area] = ()
    has_formats: bool = False

    def text(self, row: int, column: int) -> str:
        return as_text(self.cells.get((row, column)))

    def entry(self, row: int, column: int, scenario: str = "") -> Entry:
        return Entry(self.cells.get((row, column)), self.name, address(row, column), scenario)

    def problem(self, row: int, column: int, message: str, label: str | None = None) -> Problem:
        return Problem(message, self.name, address(row, column), label)

    def texts(self) -> Iterator[tuple[int, int, str]]:
        """The cells that hold text, folded, in reading order."""
        for (row, column), value in sorted(self.cells.items()):
            if isinstance(value, str):
                yield row, column, fold(value)

    def headers(self, row: int) -> dict[int, str]:
        """A row's filled cells, folded, by column."""
        return {c: fold(self.text(row, c)) for c in self._filled.get(row, ())}

    @property
    def rows(self) -> list[int]:
        return list(self._filled)

    @property
    def columns(self) -> list[int]:
        return sorted({column for _, column in self.cells})

    @cached_property
    def _filled(self) -> dict[int, list[int]]:
        columns: dict[int, list[int]] = {}
        for row, column in sorted(self.cells):
            columns.setdefault(row, []).append(column)
        return columns


class Book(Protocol):
    @property
    def sheet_names(self) -> list[str]: ...

    def grid(self, name: str, last_row: int | None = None) -> Grid:
        """A sheet's cells, down to ``last_row`` if it is given."""


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def area_of(cells: str) -> Area:
    left, top, right, bottom = (edge or 0 for edge in range_boundaries(cells))
    return Area(top, left, bottom, right)


def cell_value(raw: object) -> CellValue:
    """What a spreadsheet library returned for a cell that is not an error."""
    if raw is None or isinstance(raw, bool):
        return raw
    if isinstance(raw, str):
        return raw if fold(raw) else None
    if isinstance(raw, date):
        return Day(*_NOT_A_NUMBER, day=date(raw.year, raw.month, raw.day))
    try:
        return float(raw)  # type: ignore[arg-type]  # Excel returns currency cells as Decimal
    except TypeError:
        return Unusable(*_NOT_A_NUMBER)


def error_value(code: str) -> Unusable:
    return Unusable(f"the error {code}", "Mend the formula, or type a value.")


def is_result_sheet(book: Book, name: str) -> bool:
    return book.grid(name, last_row=1).text(1, 1) == stamp(name)


@dataclass
class Messages:
    """Problems stop a run. Notes do not."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
