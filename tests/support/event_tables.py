"""Catastrophe tables, as files and as a company's perils."""

import csv

import xlsxwriter

from dfa_engine.company.underwriting.perils import TABLE, EventSheet
from dfa_engine.workbook.grid import Grid, cell_value
from dfa_engine.workbook.tables.table import text_grid
from tests.support.tools import corpus

EVENTS = [
    ["EVENTID", "RATE", "PERSPVALUE", "STDDEVI", "STDDEVC", "EXPVALUE"],
    *([100 + n, 0.4 / n**1.5, 30.0 * n, 12.0 * n, 8.0 * n, 2000.0] for n in range(1, 13)),
]
# Of ten years. Their totals are 30, 50 and 12, and their largest events 20, 50 and 5.
YEARS = [
    ["YearID", "EventID", "Month", "GrossLoss"],
    *([2, 1, 2, 10], [2, 2, 11, 20], [5, 3, 7, 50], [9, 4, 1, 3], [9, 5, 5, 4], [9, 6, 12, 5]),
]
CURVE = [["Return period", "OEP"], [5, 100], [10, 180], [50, 400], [200, 900], [500, 1500]]


def sample(folder):
    with xlsxwriter.Workbook(folder / "events.xlsx") as workbook:
        sheet = workbook.add_worksheet("Events")
        for number, row in enumerate(EVENTS):
            sheet.write_row(number, 0, row)
    return folder / "events.xlsx"


def written(folder, rows, name="table.csv"):
    with (folder / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return folder / name


def published(name):
    return corpus(f"insurer/{name}.csv")


def peril(name, rows, values=None):
    """A column of the Perils sheet, for rows or a file, as changes to a company."""
    values = values or {}
    if isinstance(rows, list):
        cells = {(r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1)}
        grid = Grid(name, {at: cell_value(value) for at, value in cells.items()})
    else:
        grid = text_grid(name, rows.read_bytes())[0]
    table = EventSheet(name, EventSheet.read(grid, values.get)[0])
    return {(label, name): value for label, value in ({TABLE: table} | values).items()}
