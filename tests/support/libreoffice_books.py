"""Doing to an open workbook what a user would, and seeing what they would see."""

from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.grid import address, is_result_sheet


def find_cell(sheet, text):
    cells = LiveBook(sheet.book).grid(sheet.name).cells
    return sheet.range(min(place for place, value in cells.items() if value == text))


def beside(cell, across=1):
    return cell.sheet.range((cell.row, cell.column + across))


def input_cell(book, sheet, label):
    return beside(find_cell(book.sheets[sheet], label))


def figure_cell(sheet, label, scenario):
    return sheet.range((find_cell(sheet, label).row, find_cell(sheet, scenario).column))


def link_to(cell):
    """A formula, in LibreOffice's notation."""
    return f"=$'{cell.sheet.name}'.{address(cell.row, cell.column)}"


def shown(cell):
    return cell.options(err_to_str=True).value


def add_sheet(book, name):
    book.impl.call("add_sheet", name)
    return book.sheets[name]


def sheet_names(book):
    return LiveBook(book).sheet_names


def result_sheets(book):
    return [name for name in sheet_names(book) if is_result_sheet(LiveBook(book), name)]


def contents(book, names=None):
    live = LiveBook(book)
    return [live.grid(name) for name in names or live.sheet_names]


def select(sheet, cells):
    sheet.impl.activate()
    sheet.range(cells).select()
