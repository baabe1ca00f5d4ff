"""Putting a report into the open workbook, in place of the last one."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack

import xlwings as xw

from dfa_engine.errors import ExcelError, InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.excel.live.figure_sheet import FigureSheet, check_layout
from dfa_engine.excel.live.files import open_book, remove, temporary_file
from dfa_engine.report.document import Page, Report
from dfa_engine.workbook.grid import is_result_sheet
from dfa_engine.workbook.layout import stamp
from dfa_engine.workbook.writing.report_sheets import render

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


def check_writable(book: xw.Book, lasting: Collection[str]) -> SheetNames:
    """Raises ``InputError`` if protection would stop a report from being published."""
    sheets, problems = SheetNames(book), protected_structure(book, "result sheet")
    for name in map(sheets.for_page, lasting):
        if name in sheets.ours:
            problems += protected_sheet(book.sheets[name])
    if problems:
        raise InputError(*problems)
    return sheets


def protected_structure(book: xw.Book, addition: str) -> list[Problem]:
    message = (
        f"{book.name}'s structure is protected, so no {addition} can be added. "
        "Click Protect Workbook on the Review tab to lift the protection."
    )
    return [Problem(message)] if native.has_protected_structure(book) else []


def protected_sheet(sheet: xw.Sheet) -> list[Problem]:
    message = (
        "This sheet is protected, so it cannot be updated. Click Unprotect Sheet on the Review tab."
    )
    return [Problem(message, sheet.name)] if native.is_protected(sheet) else []


def publish(
    book: xw.Book, report: Report, owned: Collection[str], lasting: Collection[str]
) -> list[Problem]:
    """Replace our sheets of the ``owned`` pages with the report's, and return notes for the user.

    The pages named in ``lasting`` are sheets of figures. Once in the workbook they are updated in
    place and never deleted, so that formulas may point at them.
    """
    if strays := [page.name for page in report.pages if page.name not in owned]:
        raise ValueError(f"the command does not declare the sheets {strays}")
    sheets = check_writable(book, lasting)
    names = {page.name: sheets.for_page(page.name) for page in report.pages}
    kept = {sheets.for_page(page) for page in lasting} & set(sheets.ours)
    figures = {names[page.name]: page for page in report.pages if page.name in lasting}
    for name in kept & figures.keys():
        check_layout(book.sheets[name], figures[name])
    path = temporary_file("DFA results", render(report, names))
    replaced = sheets.of_pages(owned)
    with book.app.properties(screen_updating=False, display_alerts=False, enable_events=False):
        results = open_book(book.app, path, "the results")
        _bring_over(results, book, figures, report.subtitle, replaced, kept)
        results.close()
        remove(path)
        native.bring_to_front(book.sheets[names[report.pages[0].name]])
    bring_up_to_date(book.app)
    return [
        Problem(f'You have a sheet of your own called "{page}", so ours is called "{name}".')
        for page, name in names.items()
        if name != page and name not in sheets.ours
    ]


def _bring_over(
    results: xw.Book,
    book: xw.Book,
    figures: Mapping[str, Page],
    subtitle: str,
    ours: Collection[str],
    kept: Collection[str],
) -> None:
    """Nothing is deleted until everything new has arrived."""
    outdated = [name for name in ours if name not in kept]
    undo = ExitStack()
    undo.callback(_delete_copies, book, {sheet.name for sheet in book.sheets})
    try:
        copies = _copy_sheets(results, book, kept, outdated)
        for name, page in figures.items():  # a new copy too, whose blanks are to show #N/A
            sheet = FigureSheet(book.sheets[copies.get(name, name)], page, subtitle)
            sheet.update(results.sheets[name], undo)
    except Exception as error:
        raise _not_brought_over(results, error, is_unchanged=succeeds(undo)) from error
    try:
        for name in outdated:
            book.sheets[name].delete()
        for name, provisional in copies.items():
            book.sheets[provisional].name = name
    except Exception as error:
        raise _not_brought_over(results, error, is_unchanged=False) from error


def _copy_sheets(
    results: xw.Book, book: xw.Book, skipped: Collection[str], outdated: Collection[str]
) -> dict[str, str]:
    """Each goes beside the sheet that it replaces, or else after the page before it.

    Returns the name that Excel gave to each copy.
    """
    copies: dict[str, str] = {}
    previous = book.sheets[-1].name
    for sheet in results.sheets:
        name = sheet.name
        if name not in skipped:
            copies[name] = sheet.copy(
                after=book.sheets[name if name in outdated else previous]
            ).name
        previous = copies.get(name, name)
    return copies


def _delete_copies(book: xw.Book, earlier: Collection[str]) -> None:
    """Looks for them afresh, since a copy that failed may still have left a sheet."""
    live = LiveBook(book)
    for name in live.sheet_names:
        if name not in earlier and live.grid(name, last_row=1).text(1, 1).startswith(stamp("")):
            book.sheets[name].delete()


def succeeds(undo: ExitStack) -> bool:
    try:
        undo.close()
    except Exception:  # the first failure is the one to report
        return False
    return True


def _not_brought_over(results: xw.Book, error: Exception, is_unchanged: bool) -> ExcelError:
    state = "It is as it was." if is_unchanged else "Its result sheets may be partly out of date."
    return ExcelError(
        f"Excel could not put the results into your workbook ({error}). {state} "
        f'The results are open as "{results.name}": use Save As to keep them.'
    )
