"""Which sheets of the open workbook are ours, and what each page of a report is called there."""

import xlwings as xw

from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.grid import is_result_sheet

PRECISE = "Precise "  # starts the name of each sheet of the run that Run until precise makes

_LONGEST_NAME = 31
# How the names of each kind of report's sheets start. Any other sheet of ours is the simulation's.
_KINDS = (
    ("Risk sources",),
    ("Stress results",),
    ("Frontier",),
    ("Goal seek",),
    ("Precision", PRECISE),
    ("Equity ",),
    ("Reporting ",),
    ("Distribution fit", "Fitted parameters"),
    ("Premium ", "Good and bad years"),
)


class SheetNames:
    def __init__(self, book: xw.Book) -> None:
        live = LiveBook(book)
        self.ours = [name for name in live.sheet_names if is_result_sheet(live, name)]
        self._taken = {name.casefold() for name in native.tab_names(book)}

    def of_same_kind(self, page: str) -> list[str]:
        """Our sheets from the kind of report that has this page."""
        return [name for name in self.ours if _kind(name) == _kind(page)]

    def for_page(self, page: str) -> str:
        """The name that an earlier run used, or else the first that no sheet of the user's has."""
        endings = ["", " (DFA)", *(f" (DFA {n})" for n in range(2, len(self._taken) + 2))]
        choices = [page[: _LONGEST_NAME - len(ending)] + ending for ending in endings]
        earlier = [name for name in choices if name in self.ours]
        return (earlier or [name for name in choices if name.casefold() not in self._taken])[0]


def _kind(name: str) -> tuple[str, ...]:
    return next((starts for starts in _KINDS if name.startswith(starts)), ())
