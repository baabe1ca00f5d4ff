"""Which sheets of the open workbook are ours, and what each page of a report is called there."""

from collections.abc import Iterable

import xlwings as xw

from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.grid import is_result_sheet

_LONGEST_NAME = 31


class SheetNames:
    def __init__(self, book: xw.Book) -> None:
        live = LiveBook(book)
        self.ours = [name for name in live.sheet_names if is_result_sheet(live, name)]
        self._taken = {name.casefold() for name in native.tab_names(book)}

    def of_pages(self, pages: Iterable[str]) -> list[str]:
        """Our sheets of any of these pages."""
        possible = {name for page in pages for name in self._choices(page)}
        return [name for name in self.ours if name in possible]

    def for_page(self, page: str) -> str:
        """The name that an earlier run used, or else the first that no sheet of the user's has."""
        free = (name for name in self._choices(page) if name.casefold() not in self._taken)
        return next(iter(self.of_pages([page])), None) or next(free)

    def _choices(self, page: str) -> list[str]:
        endings = ["", " (DFA)", *(f" (DFA {n})" for n in range(2, len(self._taken) + 2))]
        return [page[: _LONGEST_NAME - len(ending)] + ending for ending in endings]
