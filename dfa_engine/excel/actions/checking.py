"""Check."""

import xlwings as xw

from dfa_engine.company.sheets.reading import is_company_model, read_plan
from dfa_engine.errors import InputError
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.excel.live.messages import Notice, StatusBar
from dfa_engine.studies.setup import read_studies

_READY = "The model is ready to run."


def check(book: xw.Book, status: StatusBar) -> Notice:
    status.show("checking")
    bring_up_to_date(book.app)
    if is_company_model(LiveBook(book)):
        return _company_model(LiveBook(book))
    # Imported late, since a company's check has no use for the formula compiler.
    from dfa_engine.cells.pages.verification import verdict
    from dfa_engine.excel.live.formulas import live_formulas
    from dfa_engine.jobs.cell_check import inspect_model

    found = inspect_model(live_formulas(book), ())
    if found.problems:
        raise InputError(*found.problems)
    return Notice(f"{_READY} {verdict(found.verification)}", found.notes)


def _company_model(book: LiveBook) -> Notice:
    plan = read_plan(book, {})
    try:
        return Notice(_READY, [*plan.notes, *read_studies(book).notes])
    except InputError as error:
        return Notice(f"{_READY} Its studies are not.", [*error.problems, *plan.notes])
