"""Changes to a workbook's sheets of assumptions, worked out in full before any is made."""

from collections.abc import Sequence
from dataclasses import dataclass

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.assumptions.schema import Group, Value
from dfa_engine.errors import Problem
from dfa_engine.workbook.grid import Grid

Place = tuple[int, int]


@dataclass(frozen=True)
class CellChange:
    """``place`` is where the cell is once any rows and column are in, and ``was_at`` is where it
    is until then. A new cell was nowhere, and the cells of a new sheet have no places."""

    label: str
    old: CellValue
    new: Value | None
    place: Place | None = None
    was_at: Place | None = None


@dataclass(frozen=True)
class SheetColumns:
    """Those that a new row has cells in. Zero stands for one that the sheet lacks."""

    label: int
    values: Sequence[int]
    unit: int
    meaning: int

    @property
    def last(self) -> int:
        return max(self.label, *self.values, self.unit, self.meaning)


@dataclass(frozen=True)
class SheetEdit:
    """``item`` names the column that changes, on a sheet that has several.

    ``new_rows`` has a label or a heading for each row that is inserted, by the number that it ends
    up with. A sheet without ``columns`` is new, and has just those rows.
    """

    name: str
    group: Group
    item: str
    changes: Sequence[CellChange]
    new_rows: dict[int, str]
    columns: SheetColumns | None = None
    naming: CellChange | None = None  # of a column that is started
    inserted_column: int = 0

    @property
    def cells(self) -> dict[Place, CellChange]:
        return {each.place: each for each in (self.naming, *self.changes) if each and each.place}


@dataclass(frozen=True)
class DataCopy:
    """A sheet of data to be added. ``origin`` says in words what it is a copy of."""

    grid: Grid
    origin: str


@dataclass(frozen=True)
class BookEdit:
    """``cautions`` are what the user should know before agreeing to it."""

    sheets: Sequence[SheetEdit]
    copies: Sequence[DataCopy] = ()
    cautions: Sequence[Problem] = ()

    @property
    def new_sheets(self) -> list[str]:
        names = [sheet.name for sheet in self.sheets if sheet.columns is None]
        return names + [copy.grid.name for copy in self.copies]
