"""A real insurer's triangles and a real yield curve, with an invented event table."""

import csv
from collections.abc import Mapping
from importlib.resources import files

import numpy as np

from dfa_engine.actuarial.chain_ladder import ChainLadder
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, Value, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.underwriting.dependence import CORRELATION, pair_name
from dfa_engine.examples.company_book import Example, Rows
from dfa_engine.simulation.settings import Settings
from dfa_engine.workbook.grid import Grid, cell_value
from dfa_engine.workbook.sheet_table import SheetTable
from dfa_engine.workbook.tables.curves.eiopa import CREDIT

_PERCENT = (
    "2.076 2.163 2.283 2.386 2.479 2.565 2.651 2.724 2.793 2.863 "
    "2.921 2.975 3.033 3.076 3.107 3.133 3.156 3.176 3.194 3.209"
)
EURO = {years: round(float(rate) / 100, 5) for years, rate in enumerate(_PERCENT.split(), 1)}

_AUTO, _COMPENSATION = "Commercial auto", "Workers compensation"
_TRIANGLES = {_AUTO: "Auto triangle", _COMPENSATION: "Compensation triangle"}
_SCHEDULE_P = (
    "Source: Casualty Actuarial Society Loss Reserve Database, from NAIC Schedule P (group 353), "
    "compiled by Meyers and Shi. Under the Mozilla Public License 2.0."
)
_ASSUMED, _INVENTED = "Assumed", "Invented"
_SOURCES = {
    "Yearly premium": "Real: net earned premium of 1997",
    "Expected loss ratio": "From the triangle: the mean of the ten ultimate loss ratios",
    "Loss ratio volatility": "From the triangle: their SD over their mean",
    "Triangle sheet": "Real",
    "Tail factor": "Assumed: as the triangle's fit suggests",
    "Systemic reserve volatility": "Assumed: from the back-test in the manual",
    "Yield curve sheet": "Real, but of another date and currency than the triangles",
    "Event table sheet": _INVENTED,
    "Lines hit": _INVENTED,
}
_ASSUMPTIONS: dict[str, dict[str, Value]] = {
    "": {
        "Opening surplus": 7000,
        "Discount reserves": True,
        "Horizon": 3,
        "Time step": "Yearly",
        "Stop at ruin": True,
        "Premium and reserve correlation": 0.5,
        "Short rate model": "Hull-White",
        "Yield curve sheet": "Euro curve",
        "Short rate reversion speed": 0.05,
        "Hull-White volatility": 0.01,
        "Bond share": 0.85,
        "Equity share": 0,
        "Property share": 0,
        "Bond duration": 3,
        "Tax rate": 0.25,
        "Tax losses carry forward": True,
    },
    pair_name(_AUTO, _COMPENSATION): {CORRELATION: 0.25},
    "Hail": {"Event table sheet": "Hail events", "Lines hit": _AUTO},
    "Hail cover": {
        "Treaty type": "Excess of loss per event",
        "Order": 1,
        "Share ceded": 1,
        "Retention": 500,
        "Limit": 2500,
        "Reinstatements": 1,
        "Reinstatement rate 1": 1,
        "Treaty premium": 60,
    },
}


def real_data() -> Example:
    values = dict(_ASSUMPTIONS)
    data: dict[str, Rows] = {}
    for line, sheet in _TRIANGLES.items():
        rows = _schedule_p(line)
        headings: list[float | str] = ["Accident year", "Premium", *range(1, len(rows) + 1)]
        title = f"{line}: cumulative paid claims, net of reinsurance"
        data[sheet] = [[title], [], headings, *rows, [], [], [_SCHEDULE_P]]
        values[line] = _line(rows) | {"Triangle sheet": sheet}
    values[_COMPENSATION]["Tail factor"] = 1.005
    title = "EIOPA's euro curve of 31 December 2025, without the volatility adjustment"
    data["Euro curve"] = [[title], [CREDIT], [], ["Maturity", "Zero rate"], *EURO.items()]
    data["Hail events"] = _hail_events()
    entries = {
        Key(label, item): Entry(_table(label, value, data))
        for item, own in values.items()
        for label, value in own.items()
    }
    about = (
        "A small US insurer's two lines, from its filings of 1997, with EIOPA's euro curve of 2025 "
        "and an invented table of hailstorms. It shows how such tables enter a model. Amounts are "
        "in thousands.",
        "The filings hold only premium and claims. The Source column marks all else as assumed or "
        "invented, the surplus included, so the results say nothing about the real company.",
    )
    title = "An insurer from its tables"
    settings = Settings(title=title, iterations=50_000, seed=1, levels=(0.995, 0.95))
    sources = {key.label: _SOURCES.get(key.label, _ASSUMED) for key in entries}
    return Example(title, about, settings, assemble_company(entries), sources=sources, data=data)


def _schedule_p(line: str) -> list[list[float]]:
    """Each accident year, its premium, and what had been paid after each year."""
    text = (files(__package__) / "data" / "schedule_p.csv").read_text("utf-8")
    return [[*map(float, row)] for name, *row in csv.reader(text.splitlines()) if name == line]


def _line(rows: list[list[float]]) -> dict[str, Value]:
    paid = np.array([row[2:] + [np.nan] * age for age, row in enumerate(rows)])
    ratios = ChainLadder(paid, 1.0).ultimates / [row[1] for row in rows]
    return {
        "Claims model": "Loss ratio",
        "Yearly premium": rows[-1][1],
        "Expected loss ratio": round(float(ratios.mean()), 3),
        "Loss ratio volatility": round(float(ratios.std(ddof=1) / ratios.mean()), 3),
        "Administration expenses": 0.24,
        "Systemic reserve volatility": 0.1,
        "Claims inputs describe": "Ultimate cost",
    }


def _hail_events() -> Rows:
    """Each storm is a fifth larger than the last, and a fifth rarer."""
    events = []
    for event in range(25):
        mean = round(40 * 1.2**event)
        events.append(
            [event + 1, round(0.1 * 0.8**event, 6), mean, mean * 0.25, mean * 0.25, 20_000]
        )
    headings = ["EVENTID", "RATE", "PERSPVALUE", "STDDEVI", "STDDEVC", "EXPVALUE"]
    return [["Invented hailstorms, as an event loss table"], [], headings, *events]


def _table(label: str, value: Value, data: Mapping[str, Rows]) -> Value:
    """A sheet's name with its data, for an assumption that names one."""
    kind = labels_of(Company)[label].kind
    if not issubclass(kind, SheetTable):
        return value
    cells = {
        (down, across): cell_value(cell)
        for down, row in enumerate(data[str(value)], 1)
        for across, cell in enumerate(row, 1)
    }
    return kind(str(value), kind.read(Grid(str(value), cells), lambda _: None)[0])
