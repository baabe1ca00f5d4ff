"""Performing a command on the open workbook, and putting what it found there."""

from dataclasses import replace

import xlwings as xw

from dfa_engine.assumptions.entries import read_number
from dfa_engine.errors import InputError
from dfa_engine.excel.functions.store import check_store, store_results
from dfa_engine.excel.live.book import bring_up_to_date
from dfa_engine.excel.live.messages import Notice, StatusBar, ask
from dfa_engine.excel.live.publishing import check_writable, publish
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.runs.analysis import Check, writeup_of
from dfa_engine.runs.command import Button, Command
from dfa_engine.runs.run import Run
from dfa_engine.workbook.layout import KEY_FIGURES


def perform(book: xw.Book, status: StatusBar, command: Command, button: Button) -> Notice:
    status.show("reading the workbook")
    lasting = [KEY_FIGURES] * command.feeds_formulas
    if command.sheets:
        check_writable(book, lasting)
    if command.feeds_formulas:
        check_store(book)
    bring_up_to_date(book.app)
    source = OpenWorkbook(book)
    if command.path[0] == "fit":
        if button.asks:  # a selection that will not do is refused before anything is asked
            source.table(None, None)
        status.show("fitting")
    options = {button.asks[0]: _asked(book.app, *button.asks)} if button.asks else {}
    options |= {button.switches_on: True} if button.switches_on else {}
    found = command.perform(source, status.progress, **options)
    if isinstance(found, Check):
        if not found.ok:
            raise InputError(*found.problems)
        return Notice(f"The model is ready to run. {found.summary()}".strip(), found.notes)
    writeup = writeup_of(found)
    report = writeup.report
    if fitted := source.fitted:
        pages = [replace(page, unseen=[*page.unseen, str(fitted)]) for page in report.pages]
        report = replace(report, pages=pages)
    status.show("writing the results")
    notes = [*source.notes, *writeup.notes, *publish(book, report, command.sheets, lasting)]
    if isinstance(writeup, Run):
        store_results(book, writeup.stored)
    return Notice("The results are ready.", notes) if notes else Notice()


def _asked(app: xw.App, name: str, prompt: str) -> float:
    text = ask(app, prompt, "")
    try:
        return read_number(text)[0]
    except ValueError:
        raise InputError(
            f'The {name} is "{text}". Type a number, without thousands separators.'
        ) from None
