"""Premium and capital in words, tables and charts, and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions.schema import Declaration, declarations
from dfa_engine.assumptions.wording import allowed
from dfa_engine.company.proposal import proposal_table
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.errors import Problem
from dfa_engine.fits.premium.portfolio import Outcomes, PortfolioTerms, outcome_columns
from dfa_engine.fits.premium.quote import Quote, Quotes
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import (
    Block,
    Charts,
    Number,
    Page,
    Report,
    Row,
    Style,
    Table,
    Writeup,
    paragraphs,
)
from dfa_engine.report.estimates import value_style
from dfa_engine.report.language import MoneyScale
from dfa_engine.text import percentage
from dfa_engine.workbook.layout import LABEL_HEADER

_ROUNDING_TOLERANCE = 0.1

# The field of a quote that gives each of the template's pricing assumptions.
TEMPLATE = {
    "pure_premium": declarations(Pricing)["base_premium"],
    "safety_loading": declarations(Pricing)["safety_loading"],
    "expense_loading": declarations(Pricing)["expense_loading"],
}
_CURVE_POINTS = 200


def write_up(
    portfolio: PortfolioTerms,
    outcomes: Outcomes,
    independent: Quotes,
    good_and_bad: Quotes | None,
    notes: Sequence[Problem],
) -> Writeup:
    decimals = 2 if independent.exact.pure_premium >= 10 else 4
    views = [("Premium and capital", "If every year is a normal one", independent)]
    if good_and_bad:
        views.append(("Good and bad years", "With good and bad years", good_and_bad))
    pages, summary, all_notes = [], [], list(notes)
    for title, opening, quotes in views:
        findings = list(_findings(portfolio, opening, quotes, decimals))
        cautions = [f"{opening}, {caution}" for caution in _cautions(quotes)]
        text = paragraphs(findings, [*notes, *cautions])
        pages.append(Page(title, title, [*text, *figures(portfolio, quotes)]))
        summary += findings
        all_notes += map(Problem, cautions)
    subtitle = f"A portfolio of {portfolio.policies:,}. Calculated, so there is no sampling error."
    data = {
        "assumptions": portfolio.model_dump(),
        "independent": _data(independent),
        "good_and_bad_years": _data(good_and_bad) if good_and_bad else None,
        "notes": [str(note) for note in all_notes],
    }
    report = Report(subtitle, [*pages, inputs_page(portfolio, outcomes)], decimals)
    return Writeup(report, summary, data, all_notes)


def _findings(
    portfolio: PortfolioTerms, opening: str, quotes: Quotes, decimals: int
) -> Iterator[str]:
    def amount(value: float) -> str:
        return f"{value:,.{0 if value >= 10_000 else decimals}f}"

    def headline(quote: Quote) -> str:
        lasting = "none" if quote.lundberg_capital is None else amount(quote.lundberg_capital)
        return (
            f"premium {amount(quote.commercial_premium)}, capital {amount(quote.capital)}, "
            f"Lundberg capital {lasting}."
        )

    exact = quotes.exact
    text = (
        f"{opening}, the commercial premium is {amount(exact.commercial_premium)} a policy, on a "
        f"pure premium of {amount(exact.pure_premium)}. Capital of {amount(exact.capital)} covers "
        f"a year's claims from {percentage(portfolio.premium_level)} to "
        f"{percentage(portfolio.capital_level)}."
    )
    if exact.lundberg_capital:
        text += (
            f" Lundberg capital of {amount(exact.lundberg_capital)} keeps the chance of ever "
            f"being ruined within {percentage(portfolio.ruin_probability)}."
        )
    yield text
    text = f"By normal approximation: {headline(quotes.normal)}"
    if quotes.rule_of_thumb:
        text += f" By your rule of thumb: {headline(quotes.rule_of_thumb)}"
    yield text


def _cautions(quotes: Quotes) -> Iterator[str]:
    exact, rule = quotes.exact, quotes.rule_of_thumb
    if step := quotes.exact_total.grid_step:
        yield (
            f"the possible totals are too many to list, so the exact figures use a grid with a "
            f"step of {step:,.3g} that keeps the mean."
        )
    if exact.lundberg_capital is None:
        yield (
            "the exact risk premium is no more than the pure premium, as large claims are rarer "
            "than its confidence level allows for. Ruin is then certain in the long run, whatever "
            "the capital. Raise the premium's level."
        )
    elif exact.adjustment_coefficient is None:
        yield "the exact risk premium pays even the worst possible year, so ruin cannot happen."
    if rule and abs(rule.sd / exact.sd - 1) > _ROUNDING_TOLERANCE:
        yield (
            f"the standard deviation is {exact.sd:,.2f}, far from your rounded {rule.sd:,.2f}. "
            "Change or clear that figure before you rely on the rule of thumb."
        )
    for declaration in _out_of_range(exact):
        yield (
            f'the template will not take this "{declaration.label}", which must be '
            f"{allowed(declaration)}. It is offered the commercial premium, with no loadings."
        )


def _out_of_range(quote: Quote) -> Iterator[Declaration]:
    for field, declaration in TEMPLATE.items():
        value, lower, upper = getattr(quote, field), declaration.lower, declaration.upper
        if value is not None and lower and upper and not lower.limit <= value <= upper.limit:
            yield declaration


def _entries(quote: Quote) -> dict[str, float]:
    """Values that compound to the commercial premium, and that a line of business takes."""
    values = {d.label: getattr(quote, field) for field, d in TEMPLATE.items()}
    if None in values.values() or any(_out_of_range(quote)):
        return dict.fromkeys(values, 0.0) | {
            TEMPLATE["pure_premium"].label: quote.commercial_premium
        }
    return values


def _data(quotes: Quotes) -> dict[str, Any]:
    return {
        "exact": asdict(quotes.exact),
        "normal": asdict(quotes.normal),
        "rule_of_thumb": asdict(quotes.rule_of_thumb) if quotes.rule_of_thumb else None,
        "grid_step": quotes.exact_total.grid_step or None,
        "template": {d.label: getattr(quotes.exact, field) for field, d in TEMPLATE.items()},
    }


def figures(portfolio: PortfolioTerms, quotes: Quotes) -> list[Block]:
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
        proposal_table(
            {method: _entries(quote) for method, quote in methods.items()},
            "On a line of business they give the commercial premium. The safety loading includes "
            "the cost of capital.",
        ),
        Charts([_chance_chart(portfolio, quotes, is_tail) for is_tail in (False, True)]),
    ]


def _cell(quote: Quote, field: str, style: Style) -> Number | str:
    value = getattr(quote, field)
    if value is None:
        return "none"
    return Number(significant(value, 5) if style is Style.EXACT else value, style)


def _rule_note(portfolio: PortfolioTerms) -> str:
    parts = ["your rounded standard deviation"] * bool(portfolio.rounded_sd)
    if portfolio.premium_sds:
        parts.append(
            f"{portfolio.premium_sds:g} and {portfolio.capital_sds:g} standard deviations in "
            "place of the two levels"
        )
    return f"The rule of thumb is the normal approximation with {', and '.join(parts)}."


def _chance_chart(portfolio: PortfolioTerms, quotes: Quotes, is_tail: bool) -> LineChart:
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


def inputs_page(portfolio: PortfolioTerms, outcomes: Outcomes) -> Page:
    terms = [
        Row([declaration.label, Number(value, value_style(declaration.unit))])
        for field, declaration in declarations(PortfolioTerms).items()
        if (value := getattr(portfolio, field)) is not None
    ]
    columns = outcome_columns(outcomes)
    rows = [
        Row(
            [str(count), Number(amount, Style.EXACT), *(Number(p, Style.EXACT_PERCENT) for p in ps)]
        )
        for count, (amount, *ps) in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    if others := outcomes.other_years(portfolio):
        chances = [1 - sum(year.chance for year in others), *(year.chance for year in others)]
        shares = (Number(max(chance, 0), Style.PERCENT) for chance in chances)
        rows.append(Row(["Chance of such a year", None, *shares], strong=True))
    tables = [
        Table("Portfolio", [LABEL_HEADER, "Value"], terms),
        Table("Outcomes of one policy", ["Row", *columns], rows),
    ]
    return Page("Premium inputs", "What the premium was worked out from", tables)
