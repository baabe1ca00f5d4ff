"""The income statement and the balance sheet, by year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dfa_engine.company.accounts.statements import BalanceItems, IncomeItems
from dfa_engine.company.investments.portfolio import AssetClass
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import percentile_table, sample_note
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, Chart, ColumnChart, fan_chart
from dfa_engine.report.document import Block, Charts, Number, Page, Row, Style, Table
from dfa_engine.report.estimates import across, margin
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate

_LARGEST_ERROR = "Largest sampling error"


@dataclass(frozen=True)
class StatementRow:
    caption: str
    years: list[Description]
    is_total: bool = False


Statement = Sequence[StatementRow]


def income_rows(income: IncomeItems[list[Description]]) -> Statement:
    return [
        StatementRow("Gross premium", income.premium),
        StatementRow("Reinsurance premium", income.ceded_premium),
        StatementRow("Gross claims", income.claims),
        StatementRow("Reinsurance recoveries", income.ceded_claims),
        StatementRow("Run-off of earlier years, net", income.development),
        StatementRow("Expenses", income.expenses),
        StatementRow("Reinsurance commission", income.commission),
        StatementRow("Underwriting result", income.underwriting_result, is_total=True),
        *_if_on("Reinsurer default", income.reinsurer_default),
        *_if_on("Operational losses", income.operational_losses),
        StatementRow("Investment income", income.investment_income),
        StatementRow("Realised gains", income.realised_gains),
        StatementRow("Change in unrealised gains", income.unrealised_gains),
        StatementRow("Change in the discount on reserves", income.discounting),
        StatementRow("Profit before tax", income.profit_before_tax, is_total=True),
        StatementRow("Tax", income.tax),
        StatementRow("Profit after tax", income.profit, is_total=True),
        StatementRow("Dividends", income.dividends),
        *_if_on("New capital", income.new_capital),
        StatementRow("Change in surplus", income.change_in_surplus, is_total=True),
    ]


def balance_rows(balance: BalanceItems[list[Description]]) -> Statement:
    held = (balance.cash, balance.bonds, balance.equities, balance.real_estate)
    return [
        *(
            StatementRow(str(kind), years)
            for kind, years in zip(AssetClass, held, strict=True)
            if years
        ),
        StatementRow("Reinsurers' share of reserves", balance.reinsured_reserves),
        StatementRow("Total assets", balance.assets, is_total=True),
        StatementRow("Claims reserves", balance.reserves),
        *_if_on("Unearned premium", balance.unearned_premium),
        StatementRow("Tax payable", balance.tax_payable),
        *_if_on("Deferred tax, change since the start", balance.deferred_tax),
        StatementRow("Other liabilities", balance.other_liabilities),
        StatementRow("Total liabilities", balance.liabilities, is_total=True),
        StatementRow("Surplus", balance.surplus, is_total=True),
        StatementRow("Cash and investments at book value", balance.book_value),
        StatementRow("Unrealised gains in the surplus", balance.unrealised_gains),
    ]


def _if_on(caption: str, years: list[Description] | None) -> Statement:
    return [StatementRow(caption, years)] if years else []


def accounts_page(context: CompanyContext) -> Page:
    return Page("Accounts", context.title("Accounts"), context.for_each_scenario(_blocks))


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    accounts, years = scenario.accounts, context.years(scenario)
    income = _in_use(income_rows(accounts.income), context.money.typical)
    balance = _in_use(balance_rows(accounts.balance), context.money.typical)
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
    closing = [replace(item, years=item.years[1:]) for item in balance]
    yield from _ranges("Balance sheet: 5th and 95th percentiles", years, closing)
    profit = dict(zip(years, accounts.income.profit, strict=True))
    yield percentile_table("Percentiles of the profit after tax", "Year", profit)


def _in_use(statement: Statement, scale: float) -> Statement:
    """Without the items that are nil, or only rounding error, in every iteration."""
    return [
        item
        for item in statement
        if item.is_total or any(max(-d.minimum, d.maximum) > 1e-10 * scale for d in item.years)
    ]


def _row(item: StatementRow, estimates: Sequence[Estimate]) -> Row:
    values = [Number(estimate.value, Style.MONEY) for estimate in estimates]
    error = Number(max(map(margin, estimates)), Style.MONEY, is_margin=True)
    return Row([item.caption, *values, error], strong=item.is_total)


def _means(title: str, columns: list[str], statement: Statement, note: str) -> Iterator[Table]:
    for part in across(len(columns), 8):
        rows = [_row(item, [d.mean for d in item.years[part]]) for item in statement]
        yield Table(title, ["Item", *columns[part], _LARGEST_ERROR], rows, note)


def _ranges(title: str, columns: list[str], statement: Statement) -> Iterator[Table]:
    note = "Each item is ranked by itself, so percentiles do not add up."
    for part in across(len(columns), 5):
        headers = [f"{year} {end}" for year in columns[part] for end in ("low", "high")]
        rows = [
            _row(item, [d.percentiles[p] for d in item.years[part] for p in (5.0, 95.0)])
            for item in statement
        ]
        yield Table(title, ["Item", *headers, _LARGEST_ERROR], rows, note)


def _charts(
    context: CompanyContext, years: list[str], income: IncomeItems[list[Description]]
) -> Iterator[Chart]:
    money = context.money.of_size(max(abs(d.mean.value) for d in income.profit_before_tax))
    underwriting = [d.mean.value / money.divisor for d in income.underwriting_result]
    before_tax = [d.mean.value / money.divisor for d in income.profit_before_tax]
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
        yield fan_chart("Profit after tax", axis, times, income.profit, money.divisor)
