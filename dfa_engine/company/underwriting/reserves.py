"""Claims that are incurred and not yet paid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Percent,
    Rate,
    Share,
    When,
    assumption,
)
from dfa_engine.company.economy.market import Market
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.timeline import Calendar, Step
from dfa_engine.distributions.sizes import lognormal_factor
from dfa_engine.text import percentage


class ClaimsBasis(StrEnum):
    FIRST_ESTIMATE = "First estimate"
    ULTIMATE = "Ultimate cost"


class Reserves(Assumptions):
    opening: Money = assumption(
        "Opening reserve",
        "What past claims are still expected to cost: gross and undiscounted.",
        ge=0,
    )
    ceded_share: Share = assumption(
        "Reinsured share of opening reserve", "The part that reinsurers will pay.", default=0.0
    )
    rating: Rating | None = assumption(
        "Rating of the opening reserve's reinsurers",
        "It sets their chance of failing. Blank means that they never do.",
        default=None,
        when=When("ceded_share"),
        since=2,
    )
    volatility: Percent = assumption(
        "Reserve volatility",
        "The standard deviation of a year's change in the estimate, as a share of the reserve.",
        ge=0,
        le=0.9,
    )
    inflation_allowed: Rate | None = assumption(
        "Inflation allowed for in reserves",
        "General and the line's own together. Reserves move as expectations differ. Blank "
        "means they do not.",
        default=None,
        ge=-0.2,
        le=0.5,
    )
    basis: ClaimsBasis | None = assumption(
        "Claims inputs describe",
        "The reserve volatility adds to a first estimate, but not to an ultimate cost. Blank means "
        "First estimate.",
        default=None,
        since=2,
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


OPENING = -1  # stands for the accident years of the opening reserve


@dataclass(frozen=True)
class Outlook:
    """For the payments of each year ahead, as seen at the end of a step. Each has a row a year.

    ``prices`` is the rise in general prices that is expected by then.
    """

    times: Floats
    prices: Floats
    discount: Floats | None


@dataclass
class AccidentYear:
    """One line's claims of one year, before reinsurance.

    It pays ``size`` times each of ``shares``, in this calendar year and those that follow, before
    any inflation beyond what the reserves allow for.
    """

    shares: Floats
    is_revised: bool
    size: Amounts = 0.0
    first_estimate: Amounts = 0.0
    paid: Amounts = 0.0
    unpaid: Amounts = 0.0
    present_value: Amounts = 0.0

    @property
    def ultimate(self) -> Amounts:
        return self.paid + self.unpaid

    def value(self, shares: Sequence[Amounts], prices: Floats, discounted: Floats | None) -> None:
        """``prices`` are relative to those allowed for. ``discounted`` is the same, discounted."""

        def expected(weights: Floats) -> Amounts:
            return self.size * total(share * weights[year] for year, share in enumerate(shares))

        self.unpaid = expected(prices)
        self.present_value = self.unpaid if discounted is None else expected(discounted)


class RunOff:
    """One line's unpaid claims, by accident year.

    The year's revision is drawn when the year starts and is recognised evenly, so that a year's
    reserve risk is the same in any time step.
    """

    def __init__(self, reserves: Reserves, extra_inflation: float, discount: Floats | None) -> None:
        self._reserves, self._extra_inflation = reserves, extra_inflation
        self._revision: Amounts = 0.0
        self._level: Amounts = 1.0  # of claims' prices, against those that the reserves allow for
        opening = AccidentYear(reserves.opening_shares, True, reserves.opening, reserves.opening)
        opening.value(list(opening.shares), np.ones((len(opening.shares), 1)), discount)
        self.years = {OPENING: opening}

    def start_year(self, step: Step, score: Floats, this_year: Reserves | None) -> None:
        """``this_year`` has the plan's volatility. None makes no revision."""
        reserves = self._reserves
        volatility = this_year.volatility if this_year else 0.0
        self._revision = lognormal_factor(volatility, score) - 1 if volatility else 0.0
        later = np.append(0.0, reserves.shares[1:])  # the first share is paid as the claims occur
        self.years[step.year] = AccidentYear(later, reserves.basis is not ClaimsBasis.ULTIMATE)

    def advance(
        self, step: Step, market: Market, outlook: Outlook, claims: Amounts, strengthening: float
    ) -> None:
        during, prices = self._inflate(step, market, outlook)
        discounted = None if outlook.discount is None else prices * outlook.discount[: len(prices)]
        for year, own in self.years.items():
            if not own.shares.size:
                continue
            revision = self._revision if own.is_revised and year != step.year else 0.0
            if year == step.year:
                own.first_estimate = own.first_estimate + claims
                own.paid = own.paid + self._reserves.shares[0] * claims
                own.size = own.size + claims / during
            else:
                own.size = own.size * (1 + strengthening)
                own.paid = (
                    own.paid + own.size * (own.shares[0] * step.length) * (1 + revision) * during
                )
            if step.completes_year:
                own.size, own.shares = own.size * (1 + revision), own.shares[1:]
                own.value(list(own.shares), prices, discounted)
            else:
                recognised = 1 + revision * step.elapsed
                later = (share * recognised for share in own.shares[1:])
                own.value([own.shares[0] * (1 - step.elapsed), *later], prices, discounted)

    def _inflate(self, step: Step, market: Market, outlook: Outlook) -> tuple[Amounts, Floats]:
        """Against those allowed for: the step's prices, and those expected in each year ahead."""
        years, allowed = len(self._reserves.pattern), self._reserves.inflation_allowed
        if allowed is None:
            return 1.0, np.ones((years, 1))
        own = market.growth(self._extra_inflation, step) - market.growth(allowed, step)
        growth = market.price_growth + own
        during, self._level = self._level * market.within_step(growth), self._level * np.exp(growth)
        ahead = np.exp(own * step.per_year * outlook.times[:years, None])
        return during, outlook.prices[:years] * (ahead * self._level)


def outlook_for(
    calendar: Calendar, market: Market, years: int, inflates: bool, discounts: bool
) -> Outlook:
    times, prices = market.payment_times(calendar, years), np.ones((years, 1))
    if inflates:
        any_step = Step(0, calendar.per_year, is_last=False)
        rates = (
            np.asarray(market.growth(market.inflation_outlook(calendar, years), any_step))
            * calendar.per_year
        )
        to_year_ends = np.cumsum(rates * calendar.lengths(years)[:, None], axis=0)
        prices = np.exp(to_year_ends - rates * (calendar.ends(years) - times)[:, None])
    return Outlook(times, prices, market.discount(times) if discounts else None)
