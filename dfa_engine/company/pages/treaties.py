"""What each treaty costs, and what it brings."""

from collections.abc import Callable, Iterator

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import sample_note
from dfa_engine.company.projection import GROSS_CLAIMS, NET_CLAIMS
from dfa_engine.company.results.accounts import TreatyResult
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, ColumnChart, cumulative_chart
from dfa_engine.report.document import Block, Cell, Charts, Page, Row, Table
from dfa_engine.report.estimates import across, paired_headers, probability, with_margin
from dfa_engine.report.language import years
from dfa_engine.text import percentage

_NOTE = (
    "Recoveries follow the claims as they develop, and are before any default. TVaR saved is how "
    "much higher the TVaR would be without this treaty's premiums and recoveries, all else "
    "unchanged. For its full effect, add a scenario that sets its In force to No."
)


def treaties_page(context: CompanyContext) -> Page | None:
    blocks = context.for_each_scenario(_blocks)
    return (
        Page("Treaties", context.title("Cost and benefit of reinsurance"), blocks)
        if blocks
        else None
    )


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    treaties = scenario.accounts.treaties
    if not treaties:
        return
    horizon, size = (
        years(scenario.company.basis.timeline.horizon),
        scenario.paths_kept,
    )
    figures: dict[str, Callable[[TreatyResult], list[Cell]]] = {
        "Premium": lambda t: with_margin(t.premium),
        "Reinstatement premium": lambda t: with_margin(t.reinstatement_premium),
        "Less commission": lambda t: with_margin(t.commission),
        "Less recoveries": lambda t: with_margin(t.recoveries),
        "Net cost": lambda t: with_margin(t.net_cost),
        "Chance of any recovery": lambda t: probability(t.chance_of_recovery, size),
        f"TVaR {percentage(context.level)} saved": lambda t: with_margin(t.tvar_saved),
    }
    yield from sample_note(context, scenario)
    for part in across(len(treaties), 5):
        names = list(treaties)[part]
        rows = [
            Row([label, *(c for name in names for c in cells(treaties[name]))], label == "Net cost")
            for label, cells in figures.items()
        ]
        yield Table(f"Means over {horizon}", ["Figure", *paired_headers(names)], rows, _NOTE)
    yield _charts(context, scenario, horizon)
    columns = context.years(scenario)
    for part in across(len(columns), 5) if len(columns) > 1 else ():
        rows = [
            Row(
                [f"{name}: {what}", *(cell for year in by_year[part] for cell in with_margin(year))]
            )
            for name, t in treaties.items()
            for what, by_year in (("cost", t.cost_by_year), ("recoveries", t.recoveries_by_year))
        ]
        note = "Cost is premium and reinstatement premium, less commission."
        yield Table("Means by year", ["Treaty", *paired_headers(columns[part])], rows, note)


def _charts(context: CompanyContext, scenario: CompanyResult, horizon: str) -> Charts:
    treaties = scenario.accounts.treaties
    costs = [t.net_cost.value for t in treaties.values()]
    saved = [t.tvar_saved.value for t in treaties.values()]
    money = context.money.of_size(max(map(abs, costs + saved)))
    columns = ColumnChart(
        f"Cost and benefit over {horizon}",
        Axis("Treaty"),
        Axis(money.axis_title("Amount")),
        list(treaties),
        {
            "Mean net cost": [cost / money.divisor for cost in costs],
            f"TVaR {percentage(context.level)} saved": [amount / money.divisor for amount in saved],
        },
    )
    money = context.money.of_size(scenario.outputs[GROSS_CLAIMS].percentiles[99.0].value)
    claims = {name: scenario.values[name] / money.divisor for name in (GROSS_CLAIMS, NET_CLAIMS)}
    title = f"Claims over {horizon}, before and after reinsurance"
    return Charts([columns, cumulative_chart(title, money.axis_title("Claims"), claims)])
