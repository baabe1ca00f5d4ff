"""The tables and charts of one view of the years."""

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.fits.premium.portfolio import Portfolio
from dfa_engine.fits.premium.quote import Quote, Quotes
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import Block, Charts, Number, Row, Style, Table
from dfa_engine.report.language import MoneyScale
from dfa_engine.text import percentage

# The field of a quote that gives each of the template's pricing assumptions.
TEMPLATE = {
    "pure_premium": declarations(Pricing)["base_premium"],
    "safety_loading": declarations(Pricing)["safety_loading"],
    "expense_loading": declarations(Pricing)["expense_loading"],
}
_CURVE_POINTS = 200


def figures(portfolio: Portfolio, quotes: Quotes) -> list[Block]:
    methods = {
        "Exact, on a grid" if quotes.exact_total.grid_step else "Exact": quotes.exact,
        "Normal approx.": quotes.normal,
    }
    if quotes.rule_of_thumb:
        methods["Rule of thumb"] = quotes.rule_of_thumb

    def row(label: str, field: str, style: Style = Style.MONEY, strong: bool = False) -> Row:
        return Row([label, *(_cell(quote, field, style) for quote in methods.values())], strong)

    def table(title: str, rows: list[Row], note: str = "") -> Table:
        return Table(title, ["", *methods], rows, note)

    low, high = percentage(portfolio.premium_level), percentage(portfolio.capital_level)
    target = percentage(portfolio.ruin_probability)
    premium = [
        row("Pure premium", "pure_premium"),
        row(f"Risk premium, at {low}", "risk_premium"),
        row("Plus cost of capital", "capital_charge"),
        row("Plus expenses", "expenses"),
        row("Commercial premium", "commercial_premium", strong=True),
    ]
    capital = [
        row("Mean of total claims", "mean"),
        row("Standard deviation", "sd"),
        row(f"Capital, from {low} to {high}", "capital", strong=True),
        row(f"Its cost, at {percentage(portfolio.cost_of_capital)}", "cost_of_capital"),
    ]
    ruin = [
        row("Adjustment coefficient", "adjustment_coefficient", Style.EXACT),
        row(f"Lundberg capital, for {target}", "lundberg_capital", strong=True),
        row("Capital held", "capital_held"),
        row("Lundberg bound on ruin", "lundberg_bound", Style.EXACT_PERCENT),
        row(f"Loading for {target} ruin in one year", "one_year_loading", Style.PERCENT),
        row(f"Loading for at most {target} ruin ever", "long_run_loading", Style.PERCENT),
    ]
    template = [
        row(d.label, field, Style.MONEY if field == "pure_premium" else Style.EXACT_PERCENT)
        for field, d in TEMPLATE.items()
    ]
    return [
        table("Premium per policy", premium, _rule_note(portfolio) if quotes.rule_of_thumb else ""),
        table("Capital for one year", capital),
        table(
            "Ruin",
            ruin,
            "The Lundberg figures are cautious, and assume that the risk premium is charged every "
            "year and all profit is kept. The bound and the loadings are for the capital held. "
            "Each loading is a share of the pure premium.",
        ),
        table(
            "For the template",
            template,
            "On a line of business these give the commercial premium. The safety loading includes "
            "the cost of capital.",
        ),
        Charts([_chance_chart(portfolio, quotes, is_tail) for is_tail in (False, True)]),
    ]


def _cell(quote: Quote, field: str, style: Style) -> Number | str:
    value = getattr(quote, field)
    if value is None:
        return "none"
    return Number(significant(value, 5) if style is Style.EXACT else value, style)


def _rule_note(portfolio: Portfolio) -> str:
    parts = ["your rounded standard deviation"] * bool(portfolio.rounded_sd)
    if portfolio.premium_sds:
        parts.append(
            f"{portfolio.premium_sds:g} and {portfolio.capital_sds:g} standard deviations in "
            "place of the two levels"
        )
    return f"The rule of thumb is the normal approximation with {', and '.join(parts)}."


def _chance_chart(portfolio: Portfolio, quotes: Quotes, is_tail: bool) -> LineChart:
    totals = {"Exact": quotes.exact_total, "Normal approximation": quotes.normal_total}
    first = portfolio.premium_level if is_tail else 0.001
    start = max(min(total.quantile(first) for total in totals.values()), 0)
    end = max(total.quantile(portfolio.capital_level) for total in totals.values())
    end = min(max(end, start + quotes.exact.sd / 10), quotes.exact_total.known_up_to)
    amounts = np.linspace(min(start, end), end, _CURVE_POINTS)
    scale = MoneyScale(None, end)
    curves = [
        Curve(name, (amounts / scale.divisor).tolist(), (1 - total.cdf(amounts)).tolist(), look)
        for (name, total), look in zip(totals.items(), (Look.LINE, Look.DASHED), strict=True)
    ]
    return LineChart(
        "The tail that capital covers" if is_tail else "Chance that claims exceed an amount",
        Axis(scale.axis_title("A year's total claims")),
        Axis("Chance of more", is_percent=True, limits=None if is_tail else (0, 1)),
        curves,
    )
