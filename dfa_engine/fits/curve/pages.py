"""The curve as it was understood: its sheets, its words and its JSON."""

from typing import Any

import numpy as np

from dfa_engine.actuarial.curve_building import LAST_MATURITY
from dfa_engine.arrays import Floats
from dfa_engine.company.economy.curve_table import CURVE_NAME
from dfa_engine.company.economy.interest import RateModel
from dfa_engine.company.proposal import proposal_table
from dfa_engine.fits.curve import FIT_SHEET, RATES_SHEET
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import (
    Block,
    Charts,
    Number,
    Page,
    Paragraph,
    Report,
    Row,
    Style,
    Table,
    Writeup,
    paragraphs,
)
from dfa_engine.text import listing
from dfa_engine.workbook.tables.curves.eiopa import CREDIT
from dfa_engine.workbook.tables.curves.understood import UnderstoodCurve

_USUAL_MATURITIES = (1.0, 2, 3, 5, 7, 10, 15, 20, 30, 50)
_MOST_LISTED = 30
_NEAR = 30
_PLACES = 12  # beyond which a rate has only rounding error
_ROUNDING = "The published zero rates are rounded, which makes the distant forward rates jump."
_MEANING = (
    "Rates are compounded yearly. Each forward rate runs from the maturity in the row above. The "
    "discount factor is today’s value of 1."
)


def write_up(found: UnderstoodCurve, sheet: str, is_repeatable: bool) -> Writeup:
    """A company is offered the ``sheet`` itself only if reading that gives this curve again."""
    summary, credit = _findings(found), [Paragraph(CREDIT)] * found.is_from_eiopa
    blocks: list[Block] = [
        *paragraphs(summary, found.notes),
        Charts([_chart(found, _NEAR), _chart(found, LAST_MATURITY)]),
        *[Paragraph(_ROUNDING)] * found.is_from_eiopa,
        *credit,
        _as_understood(found),
        _proposal(*((sheet, found.name) if is_repeatable else (RATES_SHEET, None))),
    ]
    pages = [
        Page(FIT_SHEET, "Today’s risk-free curve", blocks),
        Page(RATES_SHEET, "The whole curve", [_whole_curve(found), *credit], is_lookup=True),
    ]
    report = Report("  ·  ".join(filter(None, (sheet, found.name))), pages)
    return Writeup(report, summary, _data(found), found.notes)


def _findings(found: UnderstoodCurve) -> list[str]:
    shown = {"1 year": 1.0, "10 years": 10.0, "30 years": 30.0}
    rates = found.curve.zero_rate(np.array([*shown.values()]))
    levels = listing((f"{r:.3%} at {m}" for m, r in zip(shown, rates, strict=True)), "and")
    opening = f"This is {found.title}. The zero rate is {levels.replace('-', '−')}."
    return [opening, " ".join(found.method)] if found.method else [opening]


def _maturities(found: UnderstoodCurve) -> Floats:
    return np.union1d(list(found.given), np.arange(1.0, LAST_MATURITY + 1))


def _columns(found: UnderstoodCurve, maturities: Floats) -> Floats:
    """The zero rates, the forward rates and the discount factors."""
    curve = found.curve
    forwards = np.expm1(curve.forward(np.append(0.0, maturities[:-1]), maturities))
    prices = np.exp(curve.log_price(maturities))
    zeros = curve.zero_rate(maturities)
    return np.array([zeros, forwards, prices]).round(_PLACES)


def _rows(found: UnderstoodCurve, maturities: Floats) -> list[list[Number]]:
    styles = (Style.EXACT, Style.FINE_PERCENT, Style.FINE_PERCENT, Style.NUMBER)
    return [
        [Number(float(value), style) for value, style in zip(row, styles, strict=True)]
        for row in zip(maturities, *_columns(found, maturities), strict=True)
    ]


def _as_understood(found: UnderstoodCurve) -> Table:
    listed = list(found.given) if len(found.given) <= _MOST_LISTED else []
    maturities = np.union1d(listed, _USUAL_MATURITIES)
    rows = [
        Row([maturity, Number(found.given.get(years), Style.FINE_PERCENT), *others])
        for years, (maturity, *others) in zip(maturities, _rows(found, maturities), strict=True)
    ]
    given = f"{found.given_as} given"
    headers = ["Maturity in years", given, "Zero rate", "Forward rate", "Discount factor"]
    note = f'{_MEANING} The sheet "{RATES_SHEET}" has every maturity.'
    return Table("The curve as it was understood", headers, rows, note)


def _whole_curve(found: UnderstoodCurve) -> Table:
    headers = ["Maturity in years", "Zero rate", "Forward rate", "Discount factor"]
    return Table("", headers, [Row(row) for row in _rows(found, _maturities(found))], _MEANING)


def _proposal(sheet: str, name: str | None) -> Table:
    values = {
        "Short rate model": RateModel.HULL_WHITE,
        "Yield curve sheet": sheet,
        CURVE_NAME: name,
    }
    note = (
        "The company’s workbook needs that sheet, or a copy of it. The curve does not say how "
        'rates vary: choose "Hull-White volatility" and "Short rate reversion speed" yourself.'
    )
    return proposal_table({"Today’s curve": values}, note)


def _chart(found: UnderstoodCurve, last: int) -> LineChart:
    maturities = _maturities(found)
    maturities = maturities[maturities <= last]
    zeros, forwards, _ = _columns(found, maturities)
    steps = np.repeat(np.append(0.0, maturities), 2)[1:-1]
    curves = [
        Curve("Zero rate", maturities.tolist(), zeros.tolist()),
        Curve("Forward rate", steps.tolist(), np.repeat(forwards, 2).tolist()),
    ]
    given = {years: rate for years, rate in found.given.items() if years <= last}
    if given and len(found.given) <= _MOST_LISTED:
        curves.append(Curve("Given", list(given), list(given.values()), Look.POINTS))
    return LineChart(
        f"Zero and forward rates to {last} years",
        Axis("Maturity in years", limits=(0, last)),
        Axis("Rate a year", is_percent=True).fitted(curves, "y"),
        curves,
    )


def _data(found: UnderstoodCurve) -> dict[str, Any]:
    maturities = _maturities(found)
    keys = [f"{years:.6g}" for years in maturities]
    names = ("rates", "forward_rates", "discount_factors")
    return {
        "curve": found.name,
        "description": found.title,
        "volatility_adjustment": found.volatility_adjustment,
        **found.facts,
        **{
            name: dict(zip(keys, column.tolist(), strict=True))
            for name, column in zip(names, _columns(found, maturities), strict=True)
        },
    }
