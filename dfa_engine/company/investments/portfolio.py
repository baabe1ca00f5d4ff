"""All the company's assets."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.company.economy.market import Market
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
    """Money that comes in stays in cash until the policy next invests, at the start of a step.

    Nothing is sold short: what the holdings cannot meet is an overdraft, at the cash rate.
    """

    def __init__(
        self, plan: Sequence[Investments], assets: Floats, calendar: Calendar, market: Market
    ) -> None:
        """``plan`` has the strategy of each year, of which the last goes on."""
        self._plan, self._at_step_end = plan, market.at_step_end
        self._follow(plan[0])
        held = {kind: each for each in plan[::-1] for kind, share in _shares(each).items() if share}
        self.holdings = {
            kind: _holding(kind, held[kind], share * np.maximum(assets, 0), calendar, market)
            for kind, share in self._shares.items()
            if kind in held
        }
        self.cash = assets - total(holding.value for holding in self.holdings.values())
        self._received: Amounts = 0.0

    @property
    def value(self) -> Amounts:
        return total([self.cash, *(holding.value for holding in self.holdings.values())])

    def earn(self, step: Step, market: Market, inflow: Amounts) -> dict[AssetClass, Earned]:
        """Invest, and hold for a step, during which ``inflow`` arrives.

        That and the income are for the caller to pass to ``receive``.
        """
        if step.starts_year and step.year < len(self._plan):
            self._follow(self._plan[step.year])
        if self.holdings and (step.starts_year or self._policy is not Investing.YEARLY):
            self._invest()
        interest: Amounts = 0.0
        if not self._strategy.cash_earns_nothing:
            interest = self.cash * market.interest(step.length)
            interest = interest + inflow * market.interest(market.wait(step))
        earned = {kind: holding.earn(step, market) for kind, holding in self.holdings.items()}
        return {AssetClass.CASH: Earned(income=interest)} | earned

    def take_realised(self) -> Amounts:
        return total(holding.take_realised() for holding in self.holdings.values())

    def receive(self, net_cash_flow: Amounts) -> None:
        self.cash = self.cash + net_cash_flow
        self._received = net_cash_flow

    def pay_in(self, capital: float) -> None:
        """Before the step's investing."""
        self.cash, self._received = self.cash + capital, self._received + capital

    def _follow(self, strategy: Investments) -> None:
        self._strategy, self._shares = strategy, _shares(strategy)
        usual = Investing.REBALANCE if self._at_step_end else Investing.YEARLY
        self._policy = strategy.investing or usual

    def _invest(self) -> None:
        assets = self.value
        invested = np.maximum(assets, 0)
        targets = []
        for kind, holding in self.holdings.items():
            if self._policy is not Investing.CASH_FLOW:
                target = self._shares[kind] * invested
            else:
                target = np.maximum(holding.value + self._shares[kind] * self._received, 0)
            holding.trade_to(target)
            targets.append(target)
        self.cash = np.asarray(assets - total(targets))


def _shares(strategy: Investments) -> dict[AssetClass, float]:
    return {
        AssetClass.BONDS: strategy.bond_share,
        AssetClass.EQUITIES: strategy.equity_share,
        AssetClass.PROPERTY: strategy.property_share,
    }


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
