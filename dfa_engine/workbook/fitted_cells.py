"""Which cells a fit was given, and what becomes of them when an assumption is to name their sheet.

The ribbon fits a selection, but a run reads the whole of the sheet that is named.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from math import inf
from pathlib import Path

from dfa_engine.assumptions.entries import CellValue, as_text, read_number
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold
from dfa_engine.workbook.grid import Grid, area_of
from dfa_engine.workbook.tables.table import read_grid

_MARK = re.compile(r"DFA fitted: ([A-Z\d:,]+) ([0-9a-f]+) (.+)")
_LONGEST_NAME = 31


def cells_within(grid: Grid, address: str) -> Grid:
    """It may have several areas, and whole rows or columns."""
    areas = [area_of(area) for area in re.split("[,;]", address)]

    def is_inside(row: int, column: int) -> bool:
        return any(
            top <= row <= (bottom or inf) and left <= column <= (right or inf)
            for top, left, bottom, right in areas
        )

    return replace(grid, cells={at: value for at, value in grid.cells.items() if is_inside(*at)})


@dataclass(frozen=True)
class FittedCells:
    """As text, this is kept unseen in the margin of the fit's sheets."""

    address: str
    checksum: str
    sheet: str

    def __str__(self) -> str:
        return f"DFA fitted: {self.address} {self.checksum} {self.sheet}"

    @classmethod
    def of(cls, selection: Grid, address: str) -> "FittedCells":
        return cls(address.replace("$", "").replace(";", ","), _checksum(selection), selection.name)

    @classmethod
    def noted_on(cls, fit: Grid, sheet: str) -> "FittedCells | None":
        marks = (_MARK.fullmatch(fit.text(row, 1)) for row in fit.rows)
        return next((cls(*m.groups()) for m in marks if m and fold(m[3]) == fold(sheet)), None)

    def part_of(self, sheet: Grid) -> Grid | None:
        """None if the whole sheet will do, as it has no other numbers."""
        part = cells_within(sheet, self.address)
        if _checksum(part) != self.checksum:
            message = f"The data in {self.address} have changed since they were fitted. Fit again."
            raise InputError(Problem(message, sheet.name))
        others = (value for at, value in sheet.cells.items() if at not in part.cells)
        return part if any(isinstance(value, float) for value in others) else None


def _checksum(grid: Grid) -> str:
    """To ten digits, since a formula may give other last digits when it is calculated again."""
    cells = [
        (at, f"{value:.10g}" if isinstance(value, float) else as_text(value))
        for at, value in sorted(grid.cells.items())
    ]
    return hashlib.sha256(repr(cells).encode()).hexdigest()[:12]


def text_file_as_sheet(path: Path) -> Grid:
    """With numbers for the texts that a fit reads as numbers, since a sheet has no decimal mark."""
    grid, notation = read_grid(path)
    cells: dict[tuple[int, int], CellValue] = dict(grid.cells)
    percentages = set()
    for place, text in grid.cells.items():
        with suppress(ValueError):
            cells[place], is_percentage = read_number(str(text), notation.decimal_mark)
            if is_percentage:
                percentages.add(place)
    return Grid(path.stem, cells, percentages)


def names_like(name: str) -> Iterator[str]:
    """Names that Excel allows for a sheet, without end."""
    plain = re.sub(r"[\[\]:*?/\\]", " ", name)
    for number in count(1):
        ending = f" ({number})" if number > 1 else ""
        yield (plain[: _LONGEST_NAME - len(ending)].strip("' ") or "Data") + ending
