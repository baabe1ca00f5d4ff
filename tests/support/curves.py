"""Risk-free curves, as typed lists and in EIOPA's layout."""

import numpy as np
import xlsxwriter

from dfa_engine.company.economy.curve_table import CurveTable
from dfa_engine.examples import real_data
from dfa_engine.workbook.grid import Grid
from tests.support.tools import corpus

EURO = {years: rate for years, rate in real_data.EURO.items() if years <= 15}
STEEP = {1: -0.006, 2: 0.002, 3: 0.012, 5: 0.021, 10: 0.033, 30: 0.035}


def published_workbook():
    return corpus("insurer/EIOPA_RFR_20251231_Term_Structures.xlsx")


def prices(rates, times):
    """With ln(price) linear between the maturities."""
    logs = [-years * np.log1p(rate) for years, rate in rates.items()]
    return np.exp(np.interp(times, [0, *rates], [0, *logs]))


def list_rows(rates):
    return [["Maturity", "Zero rate"], *map(list, rates.items())]


def eiopa_rows(curves, adjustment=None):
    """``curves`` has rates by name and code, such as ("Euro", "EUR")."""
    facts = {"Coupon_freq": 1, "LLP": 20, "Convergence": 40, "UFR": 3.3, "alpha_fit": 0.1}
    facts |= {"CRA": 10, "VA": adjustment}
    return [
        [],
        [None, "Main menu", *(name for name, _ in curves)],
        [None, None, *(f"{code}_30_6_2020_SWP_LLP_20_EXT_40_UFR_3.3" for _, code in curves)],
        *([None, label, *[value] * len(curves)] for label, value in facts.items()),
        *([None, n, *rates] for n, rates in enumerate(zip(*curves.values(), strict=True), 1)),
    ]


def hull_white(volatility, rates=STEEP):
    """The assumptions, for a company that is built in code."""
    cells = {
        (row, column): value if isinstance(value, str) else float(value)
        for row, values in enumerate(list_rows(rates), 1)
        for column, value in enumerate(values, 1)
    }
    arrays, _ = CurveTable.read(Grid("Curve", cells), lambda _: None)
    return {
        "Short rate model": "Hull-White",
        "Yield curve sheet": CurveTable("Curve", arrays),
        "Short rate reversion speed": 0.05,
        "Hull-White volatility": volatility,
    }


def book_of(path, sheets):
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, values in enumerate(rows):
                sheet.write_row(row, 0, values)
    return path


def sample(folder):
    return book_of(folder / "data.xlsx", {"Data": [[None, *row] for row in list_rows(EURO)]})
