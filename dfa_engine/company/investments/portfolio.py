"""All the company's assets."""

from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.investments.holdings import (
    DurationBonds,
    Earned,
    Equities,
    Holding,
    IdleBonds,
    Ladder,
    Property,
)
from dfa_engine.company.investments.strategy import BondModel, Investing, Investments
from dfa_engine.company.timeline import Calendar, Step

UNINVESTED = Investments(bond_share=0, equity_share=0, property_share=0, cash_earns_nothing=True)


class AssetClass(StrEnum):
    CASH = "Cash"
    BONDS = "Bonds"
    EQUITIES = "Equities"
    PROPERTY = "Property"


class Portfolio:
    """Money is received at the end of a step, and invested at the start of the next.

    Nothing is sold short: what the holdings cannot meet is an overdraft, at the cash rate.
    """

    def __init__(
        self, strategy: Investments, assets: Floats, calendar: Calendar, market: Market
    ) -> None:
        self._strategy = strategy
        shares = {
            AssetClass.BONDS: strategy.bond_share,
            AssetClass.EQUITIES: strategy.equity_share,
            AssetClass.PROPERTY: strategy.property_share,
        }
        self._shares = {kind: share for kind, share in shares.items() if share}
        self.holdings = {
            kind: _holding(kind, strategy, share * np.maximum(assets, 0), calendar, market)
            for kind, share in self._shares.items()
        }
        self.cash = assets - total(holding.value for holding in self.holdings.values())
        self._received: Amounts = 0.0

    @property
    def value(self) -> Amounts:
        return total([self.cash, *(holding.value for holding in self.holdings.values())])

    def earn(self, step: Step, market: Market) -> dict[AssetClass, Earned]:
        """Invest, and hold for a step. The income is for the caller to pass to ``receive``."""
        if self.holdings:
            self._invest()
        interest: Amounts = 0.0
        if not self._strategy.cash_earns_nothing:
            interest = self.cash * (market.short_rate * step.length)
        earned = {kind: holding.earn(step, market) for kind, holding in self.holdings.items()}
        return {AssetClass.CASH: Earned(income=interest)} | earned

    def take_realised(self) -> Amounts:
        return total(holding.take_realised() for holding in self.holdings.values())

    def receive(self, net_cash_flow: Amounts) -> None:
        self.cash = self.cash + net_cash_flow
        self._received = net_cash_flow

    def _invest(self) -> None:
        assets = self.value
        invested = np.maximum(assets, 0)
        targets = []
        for kind, holding in self.holdings.items():
            if self._strategy.investing is Investing.REBALANCE:
                target = self._shares[kind] * invested
            else:
                target = np.maximum(holding.value + self._shares[kind] * self._received, 0)
            holding.trade_to(target)
            targets.append(target)
        self.cash = np.asarray(assets - total(targets))


def _holding(
    kind: AssetClass, strategy: Investments, value: Floats, calendar: Calendar, market: Market
) -> Holding:
    if kind is AssetClass.EQUITIES:
        return Equities(value, strategy.equity_book)
    if kind is AssetClass.PROPERTY:
        return Property(value, strategy.property_book)
    if strategy.bonds_earn_nothing:
        return IdleBonds(value)
    if strategy.bond_model is BondModel.DURATION:
        return DurationBonds(value, strategy.duration)
    reset = strategy.bond_model is BondModel.RESET_LADDER
    return Ladder(value, strategy.longest_maturity, reset, calendar, market)
