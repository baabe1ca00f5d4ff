"""A small input for each command."""

import numpy as np
import xlsxwriter

from tests.support import curves, event_tables, triangles
from tests.support.books import new_book, set_values
from tests.support.markets import month_ends, monthly_returns


def sample_for(command, folder):
    """A workbook whose first sheet has any data in the table around cell C8."""
    match command.path:
        case ("run" | "check" | "study", *_):
            path = new_book(folder)
            set_values(path, {"Iterations": 300, "Most iterations": 1000, "Horizon": 1})
            return path
        case ("premium",):
            return new_book(folder, "premium_and_capital")
        case (_, "reporting"):
            return new_book(folder, "floods")
        case (_, "equity"):
            days = [str(day) for day in month_ends(72)]
            return _table(folder, {"Date": days, "Log return": monthly_returns(72)})
        case (_, "distribution"):
            return _table(folder, {"Amount": np.random.default_rng(1).lognormal(7, 1, 72)})
        case (_, "triangle"):
            return triangles.sample(folder)
        case (_, "catastrophes"):
            return event_tables.sample(folder)
        case (_, "curve"):
            return curves.sample(folder)
    raise LookupError(f"{command.path} needs a sample here")


def _table(folder, columns):
    with xlsxwriter.Workbook(folder / "data.xlsx") as workbook:
        sheet = workbook.add_worksheet("Data")
        for column, (heading, values) in enumerate(columns.items(), 2):
            sheet.write_column(0, column, [heading, *values])
    return folder / "data.xlsx"
