"""The income statement and the balance sheet, by year."""

from collections.abc import Iterator, Mapping, Sequence

from dfa_engine.company.accounts.items import TOTALS
from dfa_engine.company.pages.context import Context
from dfa_engine.company.pages.statistics import percentile_table, sample_note
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, Chart, ColumnChart
from dfa_engine.report.distribution_charts import fan_chart
from dfa_engine.report.document import Block, Charts, Number, Page, Row, Style, Table
from dfa_engine.report.estimates import across, margin
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate

Statement = Mapping[str, Sequence[Description]]

_LARGEST_ERROR = "Largest sampling error"


def accounts_page(context: Context) -> Page:
    return Page("Accounts", context.title("Accounts"), context.for_each_scenario(_blocks))


def _blocks(context: Context, scenario: CompanyResult) -> Iterator[Block]:
    accounts, years = scenario.accounts, context.years(scenario)
    income, balance = (
        _in_use(s, context.money.typical) for s in (accounts.income, accounts.balance)
    )
    note = "Costs are negative. Investments are at market value."
    if scenario.company.basis.stop_at_ruin:
        note += (
            " A ruined company has no further income or costs, and keeps its last balance sheet."
        )
    yield from sample_note(context, scenario)
    yield from _means("Mean income statement", years, income, note)
    yield Charts(list(_charts(context, years, accounts.income)))
    yield from _means("Mean balance sheet at the end of each year", ["Start", *years], balance, "")
    yield from _ranges("Income statement: 5th and 95th percentiles", years, income)
    closing = {item: described[1:] for item, described in balance.items()}
    yield from _ranges("Balance sheet: 5th and 95th percentiles", years, closing)
    profit = dict(zip(years, accounts.income["Profit after tax"], strict=True))
    yield percentile_table("Percentiles of the profit after tax", "Year", profit)


def _in_use(statement: Statement, scale: float) -> Statement:
    """Without the items that are nil, or only rounding error, in every iteration."""
    return {
        item: described
        for item, described in statement.items()
        if item in TOTALS or any(max(-d.minimum, d.maximum) > 1e-10 * scale for d in described)
    }


def _row(item: str, estimates: Sequence[Estimate]) -> Row:
    values = [Number(estimate.value, Style.MONEY) for estimate in estimates]
    error = Number(max(map(margin, estimates)), Style.MONEY, is_margin=True)
    return Row([item, *values, error], strong=item in TOTALS)


def _means(title: str, columns: list[str], statement: Statement, note: str) -> Iterator[Table]:
    for part in across(len(columns), 8):
        rows = [_row(item, [d.mean for d in years[part]]) for item, years in statement.items()]
        yield Table(title, ["Item", *columns[part], _LARGEST_ERROR], rows, note)


def _ranges(title: str, columns: list[str], statement: Statement) -> Iterator[Table]:
    note = "Each item is ranked by itself, so percentiles do not add up."
    for part in across(len(columns), 5):
        headers = [f"{year} {end}" for year in columns[part] for end in ("low", "high")]
        rows = [
            _row(item, [d.percentiles[p] for d in years[part] for p in (5.0, 95.0)])
            for item, years in statement.items()
        ]
        yield Table(title, ["Item", *headers, _LARGEST_ERROR], rows, note)


def _charts(context: Context, years: list[str], income: Statement) -> Iterator[Chart]:
    money = context.money.of_size(max(abs(d.mean.value) for d in income["Profit before tax"]))
    underwriting = [d.mean.value / money.divisor for d in income["Underwriting result"]]
    before_tax = [d.mean.value / money.divisor for d in income["Profit before tax"]]
    rest = [whole - part for whole, part in zip(before_tax, underwriting, strict=True)]
    yield ColumnChart(
        "Where the mean profit before tax comes from",
        Axis("Year"),
        Axis(money.axis_title("Result")),
        [str(year) for year in range(1, len(years) + 1)],
        {"Underwriting": underwriting}
        | ({"Investments and discounting": rest} if any(rest) else {}),
    )
    if len(years) > 1:
        axis, times = Axis(money.axis_title("Profit")), range(1, len(years) + 1)
        yield fan_chart("Profit after tax", axis, times, income["Profit after tax"], money.divisor)
