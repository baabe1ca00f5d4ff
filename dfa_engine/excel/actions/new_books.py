"""New model and Help, which each open a workbook of their own."""

import xlwings as xw

from dfa_engine.examples.catalogue import render_named
from dfa_engine.excel.buttons import TAB, controls_in
from dfa_engine.excel.live import native
from dfa_engine.excel.live.files import open_book, save_new, temporary_file
from dfa_engine.excel.live.messages import Notice, StatusBar
from dfa_engine.report.document import Block, Page, Paragraph, Report, Row, Table
from dfa_engine.version import PRODUCT, __version__
from dfa_engine.workbook.writing.report_sheets import render

_INTRODUCTION = (
    "To model an insurer, click New model, choose Quick start or the template, type over the "
    "yellow cells and click Run simulation. The results arrive as sheets, starting with Summary.",
    "To simulate a spreadsheet of your own, put a distribution such as =DfaNormal(100, 10) in "
    "each uncertain cell, select the results, click Mark as output and then Run simulation. "
    "The Product launch example shows how.",
    "A Mac has no worksheet functions, so a cell with one shows #N/A there. It is still "
    "simulated, and every button works.",
)


def new_model(book: xw.Book, status: StatusBar, example: str | None) -> Notice:
    content = render_named(example)
    status.show("opening a new model")
    title = (example or "company model").replace("_", " ").capitalize()
    path = save_new(book.app, [native.documents_folder(book.app)], title, content)
    open_book(book.app, path, "the new model")
    return Notice(f"The new workbook is saved as {path}.")


def open_help(book: xw.Book, status: StatusBar) -> Notice:
    status.show("opening the help")
    open_book(book.app, temporary_file("DFA help", render(_help())), "the help")
    return Notice()


def _help() -> Report:
    """The ribbon's own screen tips, so that the two never differ."""
    blocks: list[Block] = [*map(Paragraph, _INTRODUCTION)]
    for (_, label), items in TAB.items():
        tips = (f"{each.button.label}: {each.button.tip}" for each in controls_in(items))
        blocks.append(Table("", [label], [Row([tip]) for tip in tips], spans=(8,)))
    return Report(f"{PRODUCT} {__version__}", [Page("Help", "Help", blocks)])
