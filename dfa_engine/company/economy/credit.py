"""Credit spreads, and defaults on bonds."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Number,
    Percent,
    Rate,
    Share,
    When,
    assumption,
)
from dfa_engine.company.timeline import Step


def _new(label: str, help_text: str, **more: Any) -> Any:
    return assumption(label, help_text, since=2, **more)


class Credit(Assumptions):
    share: Share = _new(
        "Corporate share of bonds", "The part of the bonds that carries credit risk."
    )
    spread: Rate = _new(
        "Credit spread",
        "What they yield above the risk-free curve, today and on average.",
        ge=0,
        le=0.3,
    )
    volatility: Percent = _new(
        "Spread volatility",
        "The standard deviation of a year's change, as a share of the spread.",
        ge=0,
        le=1.5,
    )
    speed: Number | None = _new(
        "Spread reversion speed",
        "0.3 closes about a quarter of the gap to today's spread in a year. Blank means none.",
        default=None,
        ge=0,
        le=10,
    )
    default_rate: Rate | None = _new(
        "Bond default rate",
        "The share of them that defaults in an average year. Blank means none.",
        default=None,
        ge=0,
        le=0.3,
    )
    loss: Share = _new(
        "Loss on a defaulted bond", "As a share of its value.", when=When("default_rate")
    )
    correlation: Number = _new(
        "Default correlation",
        "Between the issuers' fortunes. Banks' rules use 0.12 to 0.24.",
        when=When("default_rate"),
        ge=0,
        le=0.9,
    )

    def sd(self, duration: float) -> float:
        """Roughly that of a year's return on all the bonds."""
        defaults = np.ptp(self.defaults(np.array([-1.0, 1.0]))) / 2
        return self.share * (duration * self.spread * self.volatility + float(defaults))

    def defaults(self, score: Floats) -> Amounts:
        """The share of a large portfolio's value that is lost in a year (Vasicek's formula)."""
        if not self.default_rate:
            return 0.0
        threshold = special.ndtri(self.default_rate) + math.sqrt(self.correlation) * score
        return self.loss * special.ndtr(threshold / math.sqrt(1 - self.correlation))


class CreditMarket:
    """The spread is lognormal, with today's as its mean at every time. The score that widens it in
    a year also brings that year's defaults."""

    def __init__(self, credit: Credit) -> None:
        self._credit = credit
        self._sigma = math.sqrt(math.log1p(credit.volatility**2) / self._decayed(1))
        self._log: Amounts = 0.0
        self.spread: Amounts = credit.spread

    def advance(self, step: Step, score: Floats, years_score: Floats) -> Callable[[float], Amounts]:
        """The step's return on all the bonds, over the risk-free one, for a given duration."""
        credit, years, opening = self._credit, step.length, self.spread
        variance = self._sigma**2 * self._decayed(years)
        self._log = self._log * math.exp(-(credit.speed or 0) * years) + math.sqrt(variance) * score
        so_far = self._sigma**2 * self._decayed((step.index + 1) * years)
        self.spread = closing = credit.spread * np.exp(self._log - so_far / 2)
        kept = np.maximum(1 - credit.defaults(years_score), 0) ** years

        def excess(duration: float) -> Amounts:
            # As with interest rates, keeping the duration constant pays for the convexity.
            convexity = (duration * (opening + closing) / 2) ** 2 * variance / 2
            growth = (opening + closing) / 2 * years - duration * (closing - opening) - convexity
            return credit.share * (np.exp(growth) * kept - 1)

        return excess

    def _decayed(self, years: float) -> float:
        """The variance after this time, of a process whose shocks have a variance of 1 a year."""
        return years * float(special.exprel(-2 * (self._credit.speed or 0) * years))
