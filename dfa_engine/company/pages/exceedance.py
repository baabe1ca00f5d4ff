"""The first year's catastrophes: what the perils are, and their curves gross and net."""

from collections.abc import Iterator, Mapping

from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.exceedance import Exceedance, exceedances
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.underwriting.event_sets import event_sets
from dfa_engine.report.charts import Axis, Curve, LineChart
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Row,
    Style,
    Table,
    paragraphs,
)
from dfa_engine.report.estimates import MARGIN_NOTE, margin, paired_headers, with_margin
from dfa_engine.text import listing

_DRAWN = (2, 3, 4, 5, 7, *range(10, 50, 5), *range(50, 251, 10))
_CURVES = {"oep": "The year's largest event (OEP)", "aep": "All the year's events (AEP)"}
_NOTE = (
    "The loss at 200 years is exceeded in one year out of 200. All catastrophes count, at the "
    "year's prices. Net is after quota shares and treaties per event, whose yearly limits are "
    "spread over their events; the AEP is after index covers too. It is before any stop loss, "
    f"reinstatement premium and tax. {MARGIN_NOTE}"
)


def exceedance_page(context: CompanyContext) -> Page | None:
    blocks = context.for_each_scenario(_blocks)
    return Page("Exceedance", context.title("Catastrophe losses"), blocks) if blocks else None


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    found = exceedances(scenario.simulated)
    if not found:
        return
    yield from paragraphs([_finding(context, found)], scenario.company.hazards.cautions())
    drawn = exceedances(scenario.simulated, _DRAWN)
    yield Charts([_chart(context, drawn, curve) for curve in _CURVES])
    yield _curves(found)
    yield _perils(scenario.company)


def _finding(context: CompanyContext, found: Mapping[str, Exceedance]) -> str:
    words, gross, net = context.money.words, found["gross"], found["net"]
    text = (
        f"Catastrophes cost {words(gross.aal.value)} (± {words(margin(gross.aal), 2)}) on average "
        f"in the first year, and {words(net.aal.value)} after reinsurance."
    )
    if "200" in gross.aep:
        text += (
            f" One year in 200 they cost more than {words(gross.aep['200'].value)}, and more than "
            f"{words(net.aep['200'].value)} after reinsurance."
        )
    return text


def _chart(context: CompanyContext, found: Mapping[str, Exceedance], curve: str) -> LineChart:
    points = {basis: getattr(each, curve) for basis, each in found.items()}
    money = context.money.of_size(max(loss.value for loss in points["gross"].values()))
    curves = [
        Curve(basis.title(), list(map(int, own)), [e.value / money.divisor for e in own.values()])
        for basis, own in points.items()
    ]
    x_axis = Axis("Return period (years)", limits=(0, _DRAWN[-1]))
    return LineChart(_CURVES[curve], x_axis, Axis(money.axis_title("Loss")), curves)


def _curves(found: Mapping[str, Exceedance]) -> Table:
    columns = {
        f"{curve.upper()}, {basis}": getattr(each, curve)
        for curve in _CURVES
        for basis, each in found.items()
    }
    rows = [
        Row(
            [
                f"{int(years):,} years",
                *(c for own in columns.values() for c in with_margin(own[years])),
            ]
        )
        for years in found["gross"].aep
    ]
    averages: list[Cell] = [cell for each in found.values() for cell in with_margin(each.aal)]
    rows.append(Row(["Average annual loss", *[None] * len(averages), *averages], strong=True))
    return Table(
        "Losses by return period", ["Return period", *paired_headers([*columns])], rows, _NOTE
    )


def _perils(company: Company) -> Table:
    rows, sets = [], event_sets(company.perils)
    for perils in sets:
        for peril in perils:
            table, shares = peril.contents, peril.shares(company.lines)
            hit = zip(company.lines, shares, strict=True)
            about = [f"{peril.table}: {table.description}"]
            about.append(", ".join(f"{line.name} {share:.0%}" for line, share in hit if share))
            if others := [other.name for other in perils if other is not peril]:
                about.append(f"With {listing(others, 'and')}")
            amounts = (peril.average_loss, peril.shortfall or None)
            cells = [
                Number(None if table.is_total else table.frequency, Style.NUMBER),
                Number(peril.factor, Style.EXACT),
                *(Number(amount, Style.MONEY) for amount in amounts),
            ]
            rows.append(Row([peril.name, *cells, ". ".join(about)]))
    note = "From the tables themselves, at today's prices, and so without sampling error."
    if len(sets) < len(company.perils):
        note += (
            " An event that is in several tables has one loss, which is divided between them as "
            "its mean losses are."
        )
    headers = ["Peril", "Events a year", "Scale", "Average loss", "Of which below the curve"]
    return Table(
        "The perils",
        [*headers, "Table and lines"],
        rows,
        note,
        (1, 1, 1, 1, 1, 4),
        ends_in_prose=True,
    )
