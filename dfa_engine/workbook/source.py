"""What a command works on: a file, or a workbook that is open in Excel."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TypeAlias, TypeVar

from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.formats.opening import is_workbook, read_file
from dfa_engine.workbook.grid import Book, Grid
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.table import DataTable, read_grid, read_table

T = TypeVar("T")


class Source(ABC):
    path = Path()  # which results are never saved over

    @property
    @abstractmethod
    def book(self) -> Book: ...

    @property
    def is_workbook(self) -> bool:
        return True

    @property
    def selection(self) -> Grid | None:
        """The very cells that are selected, with no table around them. A file has none."""
        return None

    @abstractmethod
    def table(self, sheet: str | None, decimal: str | None, dates: str | None = None) -> DataTable:
        """The data to fit. The arguments settle what a file leaves in doubt."""

    @abstractmethod
    def grid(self, sheet: str | None, decimal: str | None) -> tuple[Grid, Notation]:
        """The same data as cells, for a layout that is no plain table."""

    @abstractmethod
    def calls(self) -> set[str]:
        """The functions that its formulas call."""

    @abstractmethod
    def read_as_file(self, read: Callable[[Path], T]) -> T:
        """For a reader that needs more than the cells' values."""


class FileSource(Source):
    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def book(self) -> FileBook:
        return FileBook(self.path)

    def calls(self) -> set[str]:
        return self.book.calls()

    @property
    def is_workbook(self) -> bool:
        return is_workbook(read_file(self.path))

    def table(self, sheet: str | None, decimal: str | None, dates: str | None = None) -> DataTable:
        return read_table(self.path, sheet, decimal, dates)

    def grid(self, sheet: str | None, decimal: str | None) -> tuple[Grid, Notation]:
        return read_grid(self.path, sheet, decimal)

    def read_as_file(self, read: Callable[[Path], T]) -> T:
        return read(self.path)


PathOrSource: TypeAlias = str | os.PathLike[str] | Source


def source_at(path: PathOrSource) -> Source:
    return path if isinstance(path, Source) else FileSource(Path(path))
