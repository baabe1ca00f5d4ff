"""Run simulation."""

import xlwings as xw

from dfa_engine.company.pages.book import company_report
from dfa_engine.company.sheets.reading import is_company_model
from dfa_engine.excel.functions.store import check_store, store_results
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.excel.live.messages import Notice, StatusBar, results_ready
from dfa_engine.excel.live.publishing import check_writable, publish
from dfa_engine.jobs.options import RunOptions
from dfa_engine.jobs.run import run_book
from dfa_engine.workbook.layout import KEY_FIGURES

_LASTING = [KEY_FIGURES]


def simulate(book: xw.Book, status: StatusBar) -> Notice:
    status.show("reading the assumptions")
    check_writable(book, _LASTING)
    check_store(book)
    bring_up_to_date(book.app)
    if is_company_model(LiveBook(book)):
        return _company_model(book, status)
    return _cell_model(book, status)


def _company_model(book: xw.Book, status: StatusBar) -> Notice:
    run = run_book(LiveBook(book), RunOptions(progress=status.progress))
    report = company_report(run)
    status.show("writing the results")
    notes = publish(book, report, _LASTING)
    store_results(book, run)
    return results_ready([*run.plan.notes, *notes])


def _cell_model(book: xw.Book, status: StatusBar) -> Notice:
    # Imported late, since a company's run has no use for the formula compiler.
    from dfa_engine.cells.pages.book import cell_report
    from dfa_engine.excel.live.formulas import live_formulas
    from dfa_engine.jobs.cell_model import run_notes, run_source

    run = run_source(live_formulas(book), RunOptions(progress=status.progress))
    report = cell_report(run)
    status.show("writing the results")
    notes = publish(book, report, _LASTING)
    store_results(book, run)
    return results_ready([*run_notes(run), *notes])
