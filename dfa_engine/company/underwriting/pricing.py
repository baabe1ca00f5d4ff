"""The price of cover."""

from enum import StrEnum
from typing import Any

from dfa_engine.arrays import Amounts, Integers
from dfa_engine.assumptions.declaration import Assumptions, Money, Percent, Rate, When, assumption
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.claims import FROM_THE_ACCOUNTS


class PricingRule(StrEnum):
    FIXED = "Fixed increase"
    INFLATION = "Follows inflation"
    CYCLE = "Follows the cycle"


_CYCLE = When("rule", PricingRule.CYCLE)


def _cycle_effect(what: str, market: str) -> Any:
    return assumption(
        f"{what} change in a {market} market",
        f"The {what.lower()} while the market is {market}, against a normal market.",
        when=_CYCLE,
        ge=-0.9,
        le=0.9,
    )


class Pricing(Assumptions):
    base_premium: Money = assumption(
        "Premium before loadings",
        "Per policy and year, at today's prices. With no loadings, enter the full premium.",
        unless=FROM_THE_ACCOUNTS,
        ge=0,
    )
    safety_loading: Percent = assumption(
        "Safety loading",
        "The margin for risk and profit, added first.",
        unless=FROM_THE_ACCOUNTS,
        default=0.0,
        ge=-0.9,
        le=2,
    )
    expense_loading: Percent = assumption(
        "Expense loading",
        "The margin for expenses, added on top of the safety loading.",
        unless=FROM_THE_ACCOUNTS,
        default=0.0,
        ge=0,
        le=2,
    )
    rule: PricingRule = assumption(
        "Pricing",
        "How the premium moves. The cycle, from the Dependence sheet, acts on top of inflation.",
        default=PricingRule.FIXED,
    )
    increase: Rate = assumption(
        "Premium increase",
        "The fixed rise in the price of the same cover, which goes on all through the year.",
        when=When("rule", PricingRule.FIXED),
        default=0.0,
        ge=-0.5,
        le=0.5,
    )
    extra_rise: Rate = assumption(
        "Premium rise above inflation",
        "How much faster than general prices the price of the same cover rises.",
        when=When("rule", PricingRule.INFLATION, PricingRule.CYCLE),
        default=0.0,
        ge=-0.5,
        le=0.5,
    )
    hard_price: Percent = _cycle_effect("Price", "hard")
    hard_volume: Percent = _cycle_effect("Volume", "hard")
    soft_price: Percent = _cycle_effect("Price", "soft")
    soft_volume: Percent = _cycle_effect("Volume", "soft")
    unearned: Money | None = assumption(
        "Unearned premium",
        "Held at the start, less deferred commission. It is invested, and moves with the premium.",
        default=None,
        ge=0,
        since=2,
    )
    carried: float = 1.0  # keeps the index unbroken when a plan changes its rise

    @property
    def price_factors(self) -> list[float]:
        """In a hard, a normal and a soft market; or just one, if the cycle is not followed."""
        return [1 + self.hard_price, 1, 1 + self.soft_price] if self.follows_cycle else [1]

    @property
    def volume_factors(self) -> list[float]:
        return [1 + self.hard_volume, 1, 1 + self.soft_volume] if self.follows_cycle else [1]

    @property
    def follows_cycle(self) -> bool:
        return self.rule is PricingRule.CYCLE

    @property
    def opening_premium(self) -> float:
        return self.base_premium * (1 + self.safety_loading) * (1 + self.expense_loading)

    @property
    def rise(self) -> float:
        """The yearly one that the company chooses, on top of any inflation."""
        return self.increase if self.rule is PricingRule.FIXED else self.extra_rise

    def market_state(self, cycle: Integers | int) -> Integers | int:
        """Which of the price and volume factors apply in this state of the cycle."""
        return cycle if self.follows_cycle else 0

    def index(self, step: Step, market: Market) -> Amounts:
        """The premium per policy in a normal market, as a multiple of the opening one."""
        if self.rule is PricingRule.FIXED:
            return self.carried * market.fixed_prices(step, self.rise)
        return self.carried * market.prices(step, self.rise)
