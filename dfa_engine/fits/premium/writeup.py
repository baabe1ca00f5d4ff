"""Premium and capital in words, pages and JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from dfa_engine.assumptions.wording import allowed
from dfa_engine.errors import Problem
from dfa_engine.fits.premium.figures import TEMPLATE, figures
from dfa_engine.fits.premium.inputs import inputs_page
from dfa_engine.fits.premium.portfolio import Outcomes, Portfolio
from dfa_engine.fits.premium.quote import Quote, Quotes
from dfa_engine.report.document import Page, Paragraph, Report
from dfa_engine.report.writeup import Writeup
from dfa_engine.text import percentage

_ROUNDING_TOLERANCE = 0.1


def write_up(
    portfolio: Portfolio,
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
        warnings = [*map(str, notes), *cautions]
        text = [*map(Paragraph, findings), *(Paragraph(w, is_warning=True) for w in warnings)]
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


def _findings(portfolio: Portfolio, opening: str, quotes: Quotes, decimals: int) -> Iterator[str]:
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
    for field, declaration in TEMPLATE.items():
        value, lower, upper = getattr(exact, field), declaration.lower, declaration.upper
        if value is not None and lower and upper and not lower.limit <= value <= upper.limit:
            yield (
                f'the template will not take this "{declaration.label}", which must be '
                f"{allowed(declaration)}. Enter the commercial premium there, with no loadings."
            )


def _data(quotes: Quotes) -> dict[str, Any]:
    return {
        "exact": asdict(quotes.exact),
        "normal": asdict(quotes.normal),
        "rule_of_thumb": asdict(quotes.rule_of_thumb) if quotes.rule_of_thumb else None,
        "grid_step": quotes.exact_total.grid_step or None,
        "template": {d.label: getattr(quotes.exact, field) for field, d in TEMPLATE.items()},
    }
