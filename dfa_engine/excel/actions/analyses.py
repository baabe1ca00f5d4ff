"""The studies, the fits, and premium and capital. Each imports only the job that it needs."""

from dataclasses import replace

import xlwings as xw

from dfa_engine.assumptions.number_text import read_number
from dfa_engine.company.sheets.reading import is_company_model
from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.excel.live.messages import Notice, StatusBar, ask, results_ready
from dfa_engine.excel.live.publishing import check_writable, publish
from dfa_engine.excel.live.selection import selected_data
from dfa_engine.excel.live.sheet_names import PRECISE
from dfa_engine.jobs.options import RunOptions
from dfa_engine.report.writeup import Writeup
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.table import DataTable, table_on


def study(book: xw.Book, status: StatusBar, name: str) -> Notice:
    from dfa_engine.jobs.study import study_book

    _prepare(book, status)
    if not is_company_model(LiveBook(book)):
        raise InputError(
            "The studies are for a company model, and this workbook holds none. "
            "Click New model to start one."
        )
    writeup = study_book(LiveBook(book), name, RunOptions(progress=status.progress))
    own, *whole_run = writeup.report.pages  # "precise" has a run, which is not the simulation's
    pages = [own, *(replace(page, name=PRECISE + page.name) for page in whole_run)]
    return _published(book, status, replace(writeup, report=replace(writeup.report, pages=pages)))


def fit(book: xw.Book, status: StatusBar, name: str) -> Notice:
    _prepare(book, status)
    grid, notes = selected_data(book)
    table = table_on(grid, Notation())
    status.show("fitting")
    writeup = _fitted(book.app, name, table)
    return _published(book, status, replace(writeup, notes=[*notes, *writeup.notes]))


def premium(book: xw.Book, status: StatusBar) -> Notice:
    from dfa_engine.fits.premium.command import premium_writeup

    _prepare(book, status)
    return _published(book, status, premium_writeup(LiveBook(book)))


def _fitted(app: xw.App, name: str, table: DataTable) -> Writeup:
    if name == "equity":
        from dfa_engine.fits.equity.command import equity_writeup

        return equity_writeup(table)
    if name == "reporting":
        from dfa_engine.fits.reporting.command import reporting_writeup

        return reporting_writeup(table)
    from dfa_engine.fits.distribution.command import distribution_writeup

    return distribution_writeup(table, threshold=_threshold(app) if name == "large" else None)


def _threshold(app: xw.App) -> float:
    text = ask(app, "Fit only the claims above this amount:", "")
    try:
        return read_number(text)[0]
    except ValueError:
        message = f'The threshold is "{text}". Type a number, without thousands separators.'
        raise InputError(Problem(message)) from None


def _prepare(book: xw.Book, status: StatusBar) -> None:
    status.show("reading the workbook")
    check_writable(book, ())
    bring_up_to_date(book.app)


def _published(book: xw.Book, status: StatusBar, writeup: Writeup) -> Notice:
    status.show("writing the results")
    return results_ready([*writeup.notes, *publish(book, writeup.report, ())])
