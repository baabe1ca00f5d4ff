"""Where a step's loss came from, and the random drivers behind it."""

import numpy as np

from dfa_engine.arrays import Amounts, total
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Period
from dfa_engine.company.investments.portfolio import AssetClass
from dfa_engine.company.reinsurance.kinds import StopLoss

TAX = "Tax"

# The drivers that are rates. All the others are amounts.
RATE_DRIVERS = ("Equity return", "Property growth", "Change in the short rate", "Inflation")


def losses_by_source(company: Company, period: Period) -> dict[str, Amounts]:
    """Net of reinsurance. They add up to the loss after tax and before dividends."""
    shape, income = period.gross.premium.shape, period.income
    catastrophes = period.gross.catastrophes.by_line(*shape)
    stop_loss = np.zeros(shape)
    for treaty in company.treaties:
        if cession := period.cessions.get(treaty.name):
            if treaty.is_for_catastrophes:
                catastrophes -= cession.business.claims - cession.reinstatement_premium
            elif isinstance(treaty, StopLoss):
                stop_loss += cession.business.claims
            else:
                catastrophes -= cession.business.catastrophes.by_line(*shape)
    losses: dict[str, Amounts] = {}
    for position, (name, line) in enumerate(income.lines.items()):
        shown_apart = line.development + catastrophes[position] - stop_loss[position]
        losses[f"Underwriting: {name}"] = -line.result - shown_apart
    losses |= {f"Reserves: {name}": line.development for name, line in income.lines.items()}
    losses |= {
        "Catastrophes": catastrophes.sum(axis=0),
        "Stop loss recoveries": -stop_loss.sum(axis=0),
    }
    losses |= {str(kind): -total([e.income, e.gain]) for kind, e in income.investments.items()}
    return losses | {"Discounting of reserves": -income.discounting, TAX: income.tax}


def drivers(company: Company, period: Period) -> dict[str, Amounts]:
    """Each adds up over the steps of a year. Amounts are before reinsurance and at today's prices,
    so that inflation is a driver of its own; reserve run-off is net."""
    gross, market = period.gross, period.market
    large = gross.large.by_line(*gross.premium.shape)
    amounts: dict[str, Amounts] = {}
    for position, line in enumerate(company.lines):
        account = period.income.lines[line.name]
        amounts[f"{line.name}: ordinary claims"] = gross.ordinary[position]
        amounts[f"{line.name}: large claims"] = large[position]
        amounts[f"{line.name}: reserve deterioration"] = account.development
        if line.expenses and line.expenses.volatility:
            budget = account.premium * line.expenses.ratio(period.step.length, 0.0)
            amounts[f"{line.name}: expenses over budget"] = account.expenses - budget
        if line.pricing.follows_cycle:
            amounts[f"{line.name}: premium in the cycle"] = account.premium
    amounts["Catastrophe losses"] = gross.catastrophes.by_line(*gross.premium.shape).sum(axis=0)
    held = period.income.investments
    rates = (
        market.equity_return if AssetClass.EQUITIES in held else 0.0,
        market.property_growth if AssetClass.PROPERTY in held else 0.0,
        market.closing_rate - market.opening_rate,
        market.inflation * period.step.length,
    )
    real = {name: amount / market.price_index for name, amount in amounts.items()}
    return real | dict(zip(RATE_DRIVERS, rates, strict=True))
