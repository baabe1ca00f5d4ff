"""Making and editing workbooks as a user would: by label."""

from contextlib import contextmanager

import openpyxl

import dfa_engine
from dfa_engine.company.sheets.reading import read_plan
from dfa_engine.examples import LISTINGS
from dfa_engine.workbook.file_book import FileBook

EXAMPLES = [name for name, each in LISTINGS.items() if ":render_" not in each.maker]  # companies


def new_book(folder, example=None, name="model.xlsx"):
    return dfa_engine.new(folder / name, example=example)


@contextmanager
def editing(path):
    workbook = openpyxl.load_workbook(path)
    yield workbook
    workbook.save(path)


def find(sheets, text):
    """The first cell that holds this text, on one sheet or on any visible sheet of a workbook."""
    for sheet in getattr(sheets, "worksheets", [sheets]):
        for row in sheet.iter_rows() if sheet.sheet_state == "visible" else ():
            for cell in row:
                if cell.value == text:
                    return cell
    raise LookupError(text)


def value_cell(workbook, label, column=1):
    return find(workbook, label).offset(column=column)


def set_values(path, values):
    """Set assumptions by label, and return each one's 'Sheet!A1'."""
    with editing(path) as workbook:
        cells = {label: value_cell(workbook, label) for label in values}
        for label, cell in cells.items():
            cell.value = values[label]
    return {label: f"{cell.parent.title}!{cell.coordinate}" for label, cell in cells.items()}


def set_scenarios(path, names, rows):
    """Fill in the Scenarios sheet. Each row is a label, what it applies to, and then values."""
    with editing(path) as workbook:
        corner = find(workbook["Scenarios"], "Assumption")
        for down, row in enumerate([["Assumption", "Applies to", *names], *rows]):
            for across, value in enumerate(row):
                corner.offset(down, across).value = value


def plan_of(path):
    return read_plan(FileBook(path), {})


def problems_of(path):
    return [str(problem) for problem in dfa_engine.check(path).problems]
