"""A stress: a named shock that strikes every iteration at one moment, on top of its own events."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dfa_engine.arrays import Amounts, ratio
from dfa_engine.assumptions.declaration import (
    Fault,
    Money,
    Named,
    Percent,
    Share,
    When,
    Years,
    assumption,
)
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Step

_FEEDBACK_ROUNDS = 200


def _shock(label: str, help_text: str, **limits: Any) -> Any:
    return assumption(label, f"{help_text} Blank means none.", default=None, **limits)


class Stress(Named):
    time: Years = assumption(
        "Time of the shock",
        "From the start. It strikes in the step that holds this moment.",
        ge=0,
        le=100,
    )
    equity_fall: Share | None = _shock("Equity fall", "The fall in share prices.")
    property_fall: Share | None = _shock("Property fall", "The fall in property values.")
    rate_shift: Percent | None = _shock(
        "Interest rate shift",
        "A lasting move of the whole yield curve, up or down.",
        ge=-0.2,
        le=0.2,
    )
    inflation: Percent | None = _shock(
        "Extra inflation", "Added to general inflation for one year.", ge=-0.2, le=0.9
    )
    catastrophe: Money | None = _shock(
        "Catastrophe loss", "One more event, before reinsurance and at today's prices.", gt=0
    )
    strengthening: Percent | None = _shock(
        "Reserve strengthening", "The rise in the reserves for earlier years.", ge=-0.9, le=3
    )
    price_impact: Share | None = _shock(
        "Forced selling: further fall",
        "How much deeper the equity fall gets if insurers must sell all.",
        when=When("equity_fall"),
    )
    tolerance: Percent = assumption(
        "Forced selling: loss tolerated",
        "Selling starts when equities have cost this share of the surplus. At twice it, all "
        "is sold.",
        when=When("price_impact"),
        gt=0,
        le=1,
    )

    def faults(self) -> Iterator[Fault]:
        market = (self.equity_fall, self.property_fall, self.rate_shift, self.inflation)
        if not any((*market, self.catastrophe, self.strengthening)):
            yield Fault(self, "time", text="but the stress has no shock. Fill in at least one.")

    def period(self, per_year: int) -> int:
        """The index of the step in which it strikes."""
        return max(math.ceil(self.time * per_year - 1e-9) - 1, 0)

    def strikes(self, step: Step) -> bool:
        return step.index == self.period(step.per_year)

    def fall_with_feedback(self, equities: Amounts, surplus: Amounts) -> Amounts:
        """Selling deepens the fall, which forces more selling, until the two settle."""
        first = self.equity_fall or 0.0
        fall: Amounts = first
        exposure = np.where(np.greater(surplus, 0), ratio(equities, surplus), 1e9)
        for _ in range(_FEEDBACK_ROUNDS if self.price_impact else 0):
            sold = np.clip(exposure * fall / self.tolerance - 1, 0, 1)
            fall = 1 - (1 - first) * (1 - (self.price_impact or 0) * sold)
        return fall

    def shocked(self, market: Market, step: Step, equities: Amounts, surplus: Amounts) -> Market:
        """Each shock acts alone: a rate shift does not move inflation or share prices."""
        steps_since = step.index - self.period(step.per_year)
        if steps_since < 0:
            return market
        shift = self.rate_shift or 0.0
        extra = math.log1p(self.inflation or 0.0) * step.length
        market = replace(
            market,
            opening_shift=shift if steps_since else 0.0,
            closing_shift=shift,
            short_rate=market.short_rate + (shift if steps_since else 0.0),
            opening_prices=market.opening_prices
            * math.exp(extra * min(steps_since, step.per_year)),
            price_growth=market.price_growth + (extra if steps_since < step.per_year else 0.0),
        )
        if steps_since:
            return market
        kept = 1 - self.fall_with_feedback(equities, surplus)
        return replace(
            market,
            equity_return=(1 + market.equity_return) * kept - 1,
            property_growth=(1 + market.property_growth) * (1 - (self.property_fall or 0)) - 1,
        )
