"""The catastrophe loss index, and the covers that pay on it."""

from collections.abc import Callable, Iterator

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import percentile_table, sample_note
from dfa_engine.company.results.loss_index import IndexCoverResult
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import FAN_PERCENTILES, Axis, Curve, FanChart, LineChart
from dfa_engine.report.document import Block, Cell, Charts, Page, Row, Style, Table
from dfa_engine.report.estimates import across, paired_headers, probability, with_margin

_QUARTER = 13
_BASIS_NOTE = (
    "Basis risk is the gap between what the cover pays on the index and what it would pay if the "
    "index followed the company's own losses exactly, all reported in time."
)


def loss_index_page(context: CompanyContext) -> Page | None:
    blocks = context.for_each_scenario(_blocks)
    return (
        Page("Index", context.title("Catastrophe index and its covers"), blocks) if blocks else None
    )


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    weeks = scenario.index_by_week
    if not weeks:
        return
    yield from _covers(context, scenario)
    money = context.money.of_size(weeks[-1].percentiles[99.5].value)
    x_axis, y_axis = Axis("Weeks from the start"), Axis(money.axis_title("Reported losses"))
    times = range(len(weeks))
    bands = {p: [w.percentiles[p].value / money.divisor for w in weeks] for p in FAN_PERCENTILES}
    money = context.money.of_size(weeks[-1].mean.value)
    mean = Curve("Mean", times, [week.mean.value / money.divisor for week in weeks])
    yield Charts(
        [
            FanChart(
                "The index of the first year's events", x_axis, y_axis, times, {**bands}, _QUARTER
            ),
            LineChart("Its mean", x_axis, Axis(money.axis_title("Reported losses")), [mean]),
        ]
    )
    shown = sorted({*range(_QUARTER, len(weeks), _QUARTER), len(weeks) - 1})
    note = (
        f"At today's prices, from {weeks[0].size:,} iterations. The index is read in the last week."
    )
    if any(p.value < 0 for w in shown for p in weeks[w].percentiles.values()):
        note += " It can dip below zero, since noise can take an unreported share above 100%."
    yield percentile_table(
        "Percentiles of the index", "End of", {f"Week {w}": weeks[w] for w in shown}, note
    )


def _covers(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    covers, size = scenario.accounts.index_covers, scenario.paths_kept
    figures: dict[str, Callable[[IndexCoverResult], list[Cell]]] = {
        "Expected loss, as a share of the limit": lambda c: with_margin(
            c.expected_loss, Style.PERCENT
        ),
        "Attachment probability": lambda c: probability(c.attachment_probability, size),
        "Exhaustion probability": lambda c: probability(c.exhaustion_probability, size),
        "Mean payout": lambda c: with_margin(c.mean_payout),
        "Mean payout on the company's own losses": lambda c: with_margin(c.mean_own_payout),
        "Basis risk: mean shortfall": lambda c: with_margin(c.mean_shortfall),
        "Basis risk: mean windfall": lambda c: with_margin(c.mean_windfall),
        "Share of the need that goes unpaid": lambda c: with_margin(
            c.shortfall_share, Style.PERCENT
        ),
        "Chance of nothing when it is needed": lambda c: with_margin(
            c.chance_of_nothing_when_needed, Style.PERCENT
        ),
    }
    if covers:
        yield from sample_note(context, scenario)
    for part in across(len(covers), 5):
        names = list(covers)[part]
        rows = [
            Row([label, *(c for n in names for c in cells(covers[n]))])
            for label, cells in figures.items()
        ]
        yield Table(
            "Index covers in the first year", ["Figure", *paired_headers(names)], rows, _BASIS_NOTE
        )
