"""From a year's total claims to the premium, the capital and the chance of ruin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dfa_engine.actuarial.ruin import lundberg_bound, lundberg_capital
from dfa_engine.fits.premium.portfolio import Outcomes, PortfolioTerms, Year
from dfa_engine.fits.premium.totals import ExactTotal, NormalTotal, Total


@dataclass(frozen=True)
class Quote:
    """Premiums are per policy; claims and capital are totals. None means that there is none."""

    mean: float
    sd: float
    pure_premium: float
    risk_premium: float
    capital_charge: float
    expenses: float
    commercial_premium: float
    capital: float
    cost_of_capital: float
    adjustment_coefficient: float | None
    lundberg_capital: float | None
    capital_held: float
    lundberg_bound: float
    one_year_loading: float
    long_run_loading: float | None
    safety_loading: float
    expense_loading: float | None


@dataclass(frozen=True)
class Quotes:
    """One view of the years, by each method."""

    exact_total: ExactTotal
    normal_total: NormalTotal
    exact: Quote
    normal: Quote
    rule_of_thumb: Quote | None


def quote_independent(portfolio: PortfolioTerms, outcomes: Outcomes) -> Quotes:
    """Every year is a normal one."""
    years, rule = [outcomes.normal_year], None
    if portfolio.rounded_sd or portfolio.premium_sds:
        total = NormalTotal(years, portfolio.policies, portfolio.rounded_sd)
        if portfolio.premium_sds and portfolio.capital_sds:
            premium = total.mean + portfolio.premium_sds * total.sd
            rule = _quote(portfolio, total, premium, total.mean + portfolio.capital_sds * total.sd)
        else:
            rule = _quote_at_levels(portfolio, total)
    return _quotes(portfolio, years, rule)


def quote_good_and_bad(portfolio: PortfolioTerms, outcomes: Outcomes) -> Quotes | None:
    if not outcomes.other_years(portfolio):
        return None
    return _quotes(portfolio, outcomes.all_years(portfolio), None)


def _quotes(portfolio: PortfolioTerms, years: Sequence[Year], rule: Quote | None) -> Quotes:
    highest = max(portfolio.capital_level, 1 - portfolio.ruin_probability)
    exact = ExactTotal(years, portfolio.policies, highest)
    normal = NormalTotal(years, portfolio.policies)
    return Quotes(
        exact, normal, _quote_at_levels(portfolio, exact), _quote_at_levels(portfolio, normal), rule
    )


def _quote_at_levels(portfolio: PortfolioTerms, total: Total) -> Quote:
    premium = max(total.quantile(portfolio.premium_level), 0)
    return _quote(portfolio, total, premium, max(total.quantile(portfolio.capital_level), premium))


def _quote(portfolio: PortfolioTerms, total: Total, premium: float, covered: float) -> Quote:
    """``premium`` is the total risk premium, and ``covered`` is that plus the capital."""
    policies, target = portfolio.policies, portfolio.ruin_probability
    capital = covered - premium
    cost = portfolio.cost_of_capital * capital
    loaded = (premium + cost) / policies
    held = capital if portfolio.capital_held is None else portfolio.capital_held
    coefficient = total.adjustment_coefficient(premium)
    is_safe = math.isinf(coefficient)
    lasting = total.lundberg_premium(-math.log(target) / held) if held else total.largest
    return Quote(
        mean=total.mean,
        sd=total.sd,
        pure_premium=total.mean / policies,
        risk_premium=premium / policies,
        capital_charge=cost / policies,
        expenses=portfolio.expenses,
        commercial_premium=loaded + portfolio.expenses,
        capital=capital,
        cost_of_capital=cost,
        adjustment_coefficient=None if is_safe else coefficient or None,
        lundberg_capital=lundberg_capital(coefficient, target) if coefficient else None,
        capital_held=held,
        lundberg_bound=0 if is_safe else lundberg_bound(coefficient, held) if coefficient else 1,
        one_year_loading=(total.quantile(1 - target) - held) / total.mean - 1,
        long_run_loading=lasting / total.mean - 1 if math.isfinite(lasting) else None,
        safety_loading=(premium + cost) / total.mean - 1,
        expense_loading=portfolio.expenses / loaded if loaded else None,
    )
