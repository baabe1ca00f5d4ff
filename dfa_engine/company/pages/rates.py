"""Interest rates, the yield curve and inflation."""

from collections.abc import Iterator

import numpy as np

from dfa_engine.company.economy.interest import PREMIUM_MATURITY, InterestRates
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import sample_note
from dfa_engine.company.paths import INFLATION, SHORT_RATE
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, Curve, LineChart, Look, fan_chart
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Row,
    Style,
    Table,
)
from dfa_engine.report.estimates import MARGIN, with_margin
from dfa_engine.report.language import years
from dfa_engine.simulation.description import Description
from dfa_engine.text import percentage
from dfa_engine.workbook.tables.curves.eiopa import CREDIT

_MATURITIES = (0, 0.5, 1, 2, 3, 4, 5, 7, 10, 12, 15, 20, 25, 30)


def rates_page(context: CompanyContext) -> Page | None:
    blocks = context.for_each_scenario(_blocks)
    return Page("Rates", context.title("Interest rates and inflation"), blocks) if blocks else None


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    """Scenarios that share the first one's rates are not shown again."""
    economy = scenario.company.economy
    rates, inflation = scenario.by_period[SHORT_RATE], scenario.by_period[INFLATION]
    first = context.base.by_period
    repeats = scenario is not context.base and (rates, inflation) == (
        first[SHORT_RATE],
        first[INFLATION],
    )
    if economy is None or repeats:
        return
    timeline = scenario.company.basis.timeline
    yield from sample_note(context, scenario)
    yield from _fitted_curve(economy.interest, scenario.company.at_step_end)
    fan = fan_chart(
        "Short rate",
        Axis("Rate a year", is_percent=True),
        scenario.company.basis.timeline.times,
        rates,
        1,
    )
    yield Charts([fan, _yield_curves(economy.interest, rates[-1], timeline.horizon)])
    rows = [
        Row([year, *_spread(rates[end]), *_spread(rise)])
        for year, end, rise in zip(
            context.years(scenario), timeline.year_ends, inflation, strict=True
        )
    ]
    spread = [MARGIN, "5th percentile", "95th percentile"]
    note = "Scenarios that are not shown have the same rates as the first, or none."
    yield Table(
        "The short rate at the end of each year, and the yearly rate of inflation during it",
        ["Year", "Mean short rate", *spread, "Mean inflation", *spread],
        rows,
        note if len(context.scenarios) > 1 else "",
    )


def _fitted_curve(interest: InterestRates, at_step_end: bool) -> Iterator[Paragraph]:
    if not (table := interest.fitted_to):
        return
    outlook = "With no term premium, rates are expected to follow the forward rates."
    if premium := interest.term_premium:
        outlook = (
            f"A bond of {years(PREMIUM_MATURITY)} is expected to earn {percentage(premium)} a year "
            f"more than cash, so rates are expected to stay {'below' if premium > 0 else 'above'} "
            "the forward rates."
        )
    yield Paragraph(
        f'Today’s curve, from the sheet "{table}", is {table.description}. The short rate fits it '
        f"exactly. {outlook} Yields are compounded yearly, and the short rate continuously."
    )
    if at_step_end:
        yield Paragraph(
            "Everything happens at the end of a step, so cash earns simple interest at one "
            "moment’s short rate, and not the curve’s forward rates exactly.",
            is_warning=True,
        )
    if table.is_from_eiopa:
        yield Paragraph(CREDIT)


def _spread(description: Description) -> list[Cell]:
    ends = [Number(description.percentiles[p].value, Style.PERCENT) for p in (5.0, 95.0)]
    return [*with_margin(description.mean, Style.PERCENT), *ends]


def _yield_curves(interest: InterestRates, final: Description, horizon: float) -> LineChart:
    """Yields rise in line with the short rate, so its mean and percentiles give theirs."""

    def curve(name: str, time: float, rate: float, look: Look = Look.LINE) -> Curve:
        yields = [float(interest.curve.at(time).zero_yield(np.array(rate), m)) for m in _MATURITIES]
        shown = np.expm1(yields).tolist() if interest.fitted_to else yields
        return Curve(name, _MATURITIES, shown, look)

    return LineChart(
        f"Yield curve today and after {years(horizon)}",
        Axis("Maturity in years", limits=(0, _MATURITIES[-1])),
        Axis("Zero-coupon yield", is_percent=True),
        [
            curve("Today", 0, interest.opening_rate),
            curve("Later: mean", horizon, final.mean.value),
            curve("5th percentile", horizon, final.percentiles[5.0].value, Look.DASHED),
            curve("95th percentile", horizon, final.percentiles[95.0].value, Look.DASHED),
        ],
    )
