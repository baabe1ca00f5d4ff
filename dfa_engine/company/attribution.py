"""Where a step's loss came from, and the random drivers behind it."""

from collections import defaultdict

import numpy as np

from dfa_engine.actuarial.standard_formula.aggregation import Risk
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Period
from dfa_engine.company.investments.portfolio import AssetClass
from dfa_engine.company.ledger import CededYear
from dfa_engine.company.reinsurance.kinds import StopLoss

TAX = "Tax"
OPERATIONAL = "Operational losses"
# The drivers that are rates. All the others are amounts.
RATE_DRIVERS = (
    "Equity return",
    "Property growth",
    "Change in the short rate",
    "Inflation",
    "Change in the credit spread",
)
_ASSET_RISKS = {AssetClass.EQUITIES: Risk.EQUITY, AssetClass.PROPERTY: Risk.PROPERTY}


def losses_by_source(company: Company, period: Period) -> dict[str, Amounts]:
    """Net of reinsurance. They add up to the loss after tax and before dividends."""
    income, (catastrophes, stop_loss) = period.income, _shown_apart(company, period)
    losses: dict[str, Amounts] = {}
    for position, (name, line) in enumerate(income.lines.items()):
        apart = line.development + catastrophes[position] - stop_loss[position]
        losses[f"Underwriting: {name}"] = -line.result - apart
    losses |= {f"Reserves: {name}": line.development for name, line in income.lines.items()}
    losses |= {
        "Catastrophes": catastrophes.sum(axis=0),
        "Stop loss recoveries": -stop_loss.sum(axis=0),
    }
    losses |= {
        str(kind): e.credit - total([e.income, e.gain]) for kind, e in income.investments.items()
    }
    return losses | {
        "Credit spreads and defaults": -total(
            earned.credit for earned in income.investments.values()
        ),
        "Reinsurer default": total([income.reinsurer_default]),
        OPERATIONAL: total([income.operational_losses]),
        "Discounting of reserves": -income.discounting,
        TAX: income.tax,
    }


def premium_risk(segment: Segment) -> str:
    return f"Premium: {segment}"


def reserve_risk(segment: Segment) -> str:
    return f"Reserves: {segment}"


def losses_by_risk(company: Company, period: Period) -> dict[str, Amounts]:
    """The same loss, under the standard formula's headings."""
    income, catastrophes = period.income, _shown_apart(company, period)[0]
    losses: dict[str, Amounts] = defaultdict(float)
    for line, own, events in zip(company.lines, income.lines.values(), catastrophes, strict=True):
        premium, reserve = premium_risk(line.segment), reserve_risk(line.segment)
        losses[premium] = losses[premium] - own.result - own.development - events
        losses[reserve] = losses[reserve] + own.development
    losses |= {
        Risk.CATASTROPHE: catastrophes.sum(axis=0),
        Risk.INTEREST: -income.discounting,
        Risk.SPREAD: -total(earned.credit for earned in income.investments.values()),
        Risk.DEFAULT: total([income.reinsurer_default]),
    }
    for kind, earned in income.investments.items():
        risk = _ASSET_RISKS.get(kind, Risk.INTEREST)
        losses[risk] = losses[risk] + earned.credit - total([earned.income, earned.gain])
    return losses | {OPERATIONAL: total([income.operational_losses]), TAX: income.tax}


def drivers(company: Company, period: Period) -> dict[str, Amounts]:
    """Each adds up over the steps of a year. Amounts are before reinsurance and at today's prices,
    so that inflation is a driver of its own; reserve run-off is net."""
    market, income = period.market, period.income
    amounts: dict[str, Amounts] = {}
    lines = company.in_year(period.step.year).lines
    for line, written in zip(lines, period.written, strict=True):
        amounts[f"{line.name}: ordinary claims"] = written.ordinary
        amounts[f"{line.name}: large claims"] = written.large
        amounts[f"{line.name}: reserve deterioration"] = income.lines[line.name].development
        if line.expenses and line.expenses.volatility:
            budget = line.expenses.budget(
                written.premium, period.step.length, market.prices(period.step)
            )
            amounts[f"{line.name}: expenses over budget"] = written.expenses - budget
        if line.pricing.follows_cycle:
            amounts[f"{line.name}: premium in the cycle"] = written.premium
    amounts["Catastrophe losses"] = total(written.catastrophes for written in period.written)
    amounts["Reinsurer default"] = total([income.reinsurer_default])
    amounts[OPERATIONAL] = total([income.operational_losses])
    rates = (
        market.equity_return if AssetClass.EQUITIES in income.investments else 0.0,
        market.property_growth if AssetClass.PROPERTY in income.investments else 0.0,
        market.closing_rate - market.opening_rate,
        np.expm1(market.price_growth),
        market.spread_rise,
    )
    prices = market.prices(period.step)
    return {name: amount / prices for name, amount in amounts.items()} | dict(
        zip(RATE_DRIVERS, rates, strict=True)
    )


def _shown_apart(company: Company, period: Period) -> Floats:
    """By line, the step's net cost of the year's catastrophes, and its stop loss recoveries."""
    before, after = period.claims.years
    if after:
        return (
            _so_far(company, after) - _so_far(company, before)
            if before
            else _so_far(company, after)
        )
    apart = np.zeros((2, len(company.lines), np.size(period.balance.surplus)))
    for position, written in enumerate(period.written):
        apart[0, position] = written.catastrophes
    return apart


def _so_far(company: Company, year: CededYear) -> Floats:
    events, (_, size) = year.business.events, year.business.claims.shape
    costs, (by_line, stop_loss) = events.cost, np.zeros((2, *year.business.claims.shape))
    for treaty in company.treaties:
        if cession := year.cessions.get(treaty.name):
            if treaty.is_for_catastrophes:
                by_line -= cession.ceded.claims - cession.ceded.reinstatement_premium
            elif isinstance(treaty, StopLoss):
                stop_loss += cession.ceded.claims
            elif cession.events is not None:
                costs = costs - cession.events
    return np.array([by_line + events.by_line(costs, size), stop_loss])
