"""The opening bonds and reserves as payments, timed as the projection times them."""

import numpy as np

from dfa_engine.actuarial.standard_formula.market import CashFlows
from dfa_engine.arrays import Floats
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.investments.ladder import par_coupon
from dfa_engine.company.investments.strategy import BondModel, Investments
from dfa_engine.company.timeline import Calendar
from dfa_engine.company.underwriting.reserves import Reserves


def claim_payments(reserves: Reserves, calendar: Calendar, market: Market) -> CashFlows:
    """Net of reinsurance."""
    amounts = reserves.opening * (1 - reserves.ceded_share) * reserves.opening_shares
    return _on_curve(calendar.middles(len(amounts)), amounts, market)


def bond_payments(
    strategy: Investments, value: float, calendar: Calendar, market: Market
) -> list[CashFlows]:
    """Each par bond of a ladder, or one zero-coupon bond that matures at the constant duration."""
    if strategy.bond_model is BondModel.DURATION:
        maturity = np.array([strategy.duration])
        return [_on_curve(maturity, value / market.discount(maturity)[:, 0], market)]
    face, bonds = value / strategy.longest_maturity, []
    for years in range(1, strategy.longest_maturity + 1):
        times = np.append(calendar.middles(years), years)
        discount = market.discount(times)[:, 0]
        coupon = par_coupon(discount[:-1].sum(), discount[-1])
        bonds.append(_on_curve(times, face * np.append(np.full(years, coupon), 1), market))
    return bonds


def _on_curve(times: Floats, amounts: Floats, market: Market) -> CashFlows:
    terms = np.maximum(times, 1e-6)  # a payment that is due at once takes the short rate
    return CashFlows(times, amounts, market.discount(terms)[:, 0] ** (-1 / terms) - 1)
