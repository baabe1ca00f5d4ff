"""Claims that are incurred and not yet paid."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Percent,
    Rate,
    Share,
    assumption,
)
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.timeline import Calendar, Step
from dfa_engine.text import percentage


class Reserves(Assumptions):
    opening: Money = assumption(
        "Opening reserve",
        "What past claims are still expected to cost: gross and undiscounted.",
        ge=0,
    )
    ceded_share: Share = assumption(
        "Reinsured share of opening reserve", "The part that reinsurers will pay.", default=0.0
    )
    volatility: Percent = assumption(
        "Reserve volatility",
        "The standard deviation of a year's change in the estimate, as a share of the reserve.",
        ge=0,
        le=0.9,
    )
    inflation_allowed: Rate | None = assumption(
        "Inflation allowed for in reserves",
        "General inflation above this raises the reserves. Blank means that they do not respond.",
        default=None,
        ge=-0.2,
        le=0.5,
    )
    pattern: tuple[Share, ...] = assumption(
        "Paid in year",
        "The share of a claim that is paid in the year it occurs, in the next, and so on.",
        rows=10,
        most=40,
    )

    def faults(self) -> Iterator[Fault]:
        if abs(sum(self.pattern) - 1) > 1e-4:
            text = (
                f"and the pattern adds up to {percentage(sum(self.pattern))}. It must add up "
                "to 100%."
            )
            yield Fault(self, "pattern", text=text)

    @property
    def shares(self) -> Floats:
        return np.array([share / sum(self.pattern) for share in self.pattern])

    @property
    def opening_shares(self) -> Floats:
        """When the opening reserve is paid, had the line always been the same size."""
        later = np.append(np.cumsum(self.shares[::-1])[::-1][1:], 0.0)
        return later / later.sum() if later.any() else self.shares


@dataclass(frozen=True)
class Movement:
    """A step's payments, and the change in the cost of earlier years' claims. Both are net."""

    paid: Amounts
    development: Amounts


class RunOff:
    """One line's unpaid claims. The first axis of each array is gross, then ceded.

    The year's change in the estimate is drawn when the year starts and is recognised evenly, so
    that a year's reserve risk is the same in any time step. Reinsurers' shares move in proportion.
    """

    def __init__(self, reserves: Reserves, size: int) -> None:
        self._reserves = reserves
        self._shares = reserves.shares
        opening = reserves.opening * np.outer([1, reserves.ceded_share], reserves.opening_shares)
        self._earlier = np.repeat(opening[:, :, None], size, axis=2)  # by year of payment
        self._this_year = np.zeros((2, size))
        self._revision = np.zeros(size)

    def start_year(self, score: Floats) -> None:
        sigma = math.sqrt(math.log1p(self._reserves.volatility**2))
        self._revision = np.expm1(sigma * score - sigma**2 / 2)

    def advance(
        self, step: Step, market: Market, gross: Amounts, ceded: Amounts, strengthening: float
    ) -> Movement:
        earlier = self._earlier
        before = earlier.sum(axis=1)
        if strengthening:
            earlier *= 1 + strengthening
        if (allowed := self._reserves.inflation_allowed) is not None:
            earlier *= (1 + market.inflation * step.length) / (1 + allowed * step.length)
        due = earlier[:, 0] / (step.steps_left + 1)
        earlier[:, 0] -= due
        paid = due * (1 + self._revision)
        so_far = 1 + self._revision * (step.position * step.length)
        earlier[:, 1:] *= 1 + self._revision * step.length / so_far
        development = earlier.sum(axis=1) + paid - before

        self._this_year[0] += gross
        self._this_year[1] += ceded
        if step.completes_year:
            self._earlier = np.roll(self._schedule(), -1, axis=1)
            self._this_year[:] = 0
        paid_at_once = self._shares[0] * (gross - ceded)
        return Movement(paid[0] - paid[1] + paid_at_once, development[0] - development[1])

    def outstanding(self) -> Floats:
        unpaid: Floats = self._earlier.sum(axis=1) + (1 - self._shares[0]) * self._this_year
        return unpaid

    def present_value(self, calendar: Calendar, market: Market) -> Floats:
        discount = market.discount(calendar.middles(len(self._shares)))
        value: Floats = (self._schedule() * discount).sum(axis=1)
        return value

    def _schedule(self) -> Floats:
        schedule = self._earlier.copy()
        schedule[:, 1:] += self._shares[1:, None] * self._this_year[:, None]
        return schedule
