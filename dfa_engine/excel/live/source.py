"""The open workbook as what a command works on, with its unsaved edits."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import xlwings as xw

from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.excel.live.calls import called_functions
from dfa_engine.excel.live.selection import selected_cells, selected_data
from dfa_engine.workbook.fitted_cells import FittedCells
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.source import Source
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.table import DataTable, table_on

T = TypeVar("T")

_READABLE = (".xlsx", ".xlsm", ".xltx", ".xltm")
_OTHER_FORMATS = (".xls", ".xlsb", ".xlt", ".ods", ".csv")


class OpenWorkbook(Source):
    """Its table of data is the selection. ``notes`` say how that was understood."""

    def __init__(self, book: xw.Book) -> None:
        self._book = book
        self._grid: Grid | None = None
        self.notes: list[Problem] = []
        self._address = ""
        self._is_read_beyond = False

    @property
    def book(self) -> LiveBook:
        self._is_read_beyond = True
        return LiveBook(self._book)

    @property
    def selection(self) -> Grid:
        return selected_cells(self._book)

    def table(self, sheet: str | None, decimal: str | None, dates: str | None = None) -> DataTable:
        return table_on(*self.grid(sheet, decimal))

    def grid(self, sheet: str | None, decimal: str | None) -> tuple[Grid, Notation]:
        if self._grid is None:
            self._grid, self.notes, self._address = selected_data(self._book)
        return self._grid, Notation()

    @property
    def fitted(self) -> FittedCells | None:
        """The selection, if it is all that a command has read."""
        if self._grid is None or self._is_read_beyond:
            return None
        return FittedCells.of(self._grid, self._address)

    def calls(self) -> set[str]:
        return called_functions(self._book)

    def read_as_file(self, read: Callable[[Path], T]) -> T:
        """From a temporary copy, which has the formulas in English and with their array ranges.

        The copy is in the workbook's own format, whatever it is called. A workbook that has never
        been saved has no suffix.
        """
        book = self._book
        suffix = Path(book.name).suffix.lower()
        if suffix in _OTHER_FORMATS:
            raise InputError(
                f"The formulas of a {suffix} workbook cannot be read. Save it as .xlsx or .xlsm."
            )
        with tempfile.TemporaryDirectory(
            prefix="DFA ", dir=native.shared_folder(), ignore_cleanup_errors=True
        ) as folder:
            path = Path(folder, "model").with_suffix(suffix if suffix in _READABLE else ".xlsx")
            advice = "Your workbook is as it was. Save it as .xlsx, and try again."
            with (
                native.asking_excel("make a copy of the workbook for us to read", advice),
                book.app.properties(display_alerts=False, enable_events=False),
            ):
                native.save_copy(book, path)
            try:
                return read(path)
            except InputError as error:
                raise InputError(str(error).replace(str(path), book.name)) from error
