"""Claims that are incurred and not yet paid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Annotated

import numpy as np
from annotated_types import Ge, Le
from pydantic import ConfigDict

from dfa_engine.actuarial.chain_ladder import SYSTEMIC_VOLATILITY, ChainLadder, with_systemic
from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Number,
    Percent,
    Rate,
    Share,
    Unit,
    When,
    assumption,
)
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.market import Market
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.timeline import Calendar, Step
from dfa_engine.company.underwriting.triangle import (
    TRIANGLE_AMOUNTS,
    TRIANGLE_CHOICE,
    TriangleAmounts,
    TriangleSheet,
)
from dfa_engine.distributions.sizes import lognormal_factor
from dfa_engine.text import percentage


class ClaimsBasis(StrEnum):
    FIRST_ESTIMATE = "First estimate"
    ULTIMATE = "Ultimate cost"


LEAST_TAIL, MOST_TAIL = 0.5, 5.0
_MOST_VOLATILITY = 0.9
_FROM_TRIANGLE = When("triangle")
_PaidShare = Annotated[float, Unit.PERCENT, Ge(-1), Le(2)]


class Reserves(Assumptions):
    """``opening``, ``volatility`` and ``pattern`` are those in effect: as typed, or else as the
    triangle gives them. The constructor takes the typed ones under those names too."""

    model_config = ConfigDict(
        alias_generator=lambda field: field.removeprefix("typed_"),
        populate_by_name=True,
        loc_by_alias=False,
    )

    if TYPE_CHECKING:

        def __init__(self, **values: object) -> None: ...

    typed_opening: Money | None = assumption(
        "Opening reserve",
        "What past claims are still expected to cost: gross and undiscounted. Blank takes the "
        "triangle's.",
        default=None,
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
    typed_volatility: Percent | None = assumption(
        "Reserve volatility",
        "The standard deviation of a year's change, as a share of the reserve. Blank takes the "
        "triangle's.",
        default=None,
        ge=0,
        le=_MOST_VOLATILITY,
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
    triangle: TriangleSheet | None = assumption(
        "Triangle sheet",
        "The sheet with the line's paid triangle. It gives the reserve, volatility and pattern if "
        "they are blank.",
        default=None,
        since=2,
    )
    triangle_amounts: TriangleAmounts | None = assumption(
        TRIANGLE_AMOUNTS,
        "Blank means cumulative, unless the triangle is headed Incremental or is an S.19.01.",
        default=None,
        when=_FROM_TRIANGLE,
        since=2,
    )
    triangle_choice: str | None = assumption(
        TRIANGLE_CHOICE,
        "Which one, if the sheet has several: such as line=Motor; paid. Or its cells, such as "
        "B4:L14.",
        default=None,
        when=_FROM_TRIANGLE,
        since=2,
    )
    triangle_unit: Number | None = assumption(
        "Triangle multiplier",
        "1,000 if the triangle is in thousands and this workbook is not. Blank means 1.",
        default=None,
        when=_FROM_TRIANGLE,
        ge=1e-9,
        le=1e9,
        since=2,
    )
    tail: Number | None = assumption(
        "Tail factor",
        "For development beyond the triangle's last year, such as 1.03. Blank means none.",
        default=None,
        when=_FROM_TRIANGLE,
        ge=LEAST_TAIL,
        le=MOST_TAIL,
        since=2,
    )
    systemic: Percent = assumption(
        "Systemic reserve volatility",
        "Yearly risk that the triangle cannot show, added to its own. Real outcomes call for 10%.",
        default=SYSTEMIC_VOLATILITY,
        when=_FROM_TRIANGLE,
        ge=0,
        le=0.5,
        since=2,
    )
    typed_pattern: tuple[_PaidShare, ...] | None = assumption(
        "Paid in year",
        "The share of a claim paid in the year it occurs, in the next, and so on. Recoveries are "
        "negative.",
        default=None,
        rows=10,
        most=40,
    )

    def faults(self) -> Iterator[Fault]:
        ladder, paid = self.ladder, sum(self.typed_pattern or ())
        if self.typed_pattern and abs(paid - 1) > 1e-4:
            text = f"and the pattern adds up to {percentage(paid)}. It must add up to 100%."
            yield Fault(self, "typed_pattern", text=text)
        if ladder is None:
            for field in ("typed_opening", "typed_volatility", "typed_pattern"):
                if getattr(self, field) is None:
                    rule = wording.allowed(declarations(Reserves)[field])
                    text = f'and there is no "Triangle sheet". It must be {rule}.'
                    yield Fault(self, field, text=text)
            return
        if self.opening < 0:
            text = f"but the triangle's reserve is {ladder.reserve:,.0f}. Enter one of 0 or more."
            yield Fault(self, "typed_opening", text=text)
        if self.typed_volatility is None and ladder.volatility is None:
            why = "no standard errors" if ladder.sigmas is None else "no reserve above zero"
            text = f"but the triangle gives none, as it has {why}. Enter one."
            yield Fault(self, "typed_volatility", text=text)
        elif self.volatility > _MOST_VOLATILITY:
            text = (
                f"but the triangle gives {self.volatility:,.0%}, which is too erratic to use. "
                f"Enter one of up to {_MOST_VOLATILITY:.0%}."
            )
            yield Fault(self, "typed_volatility", text=text)

    @cached_property
    def ladder(self) -> ChainLadder | None:
        if self.triangle is None:
            return None
        amounts = self.triangle.claims.cumulative * (self.triangle_unit or 1.0)
        return ChainLadder(amounts, self.tail or 1.0)

    @cached_property
    def opening(self) -> float:
        if self.typed_opening is None and self.ladder:
            return self.ladder.reserve
        return self.typed_opening or 0.0

    @cached_property
    def volatility(self) -> float:
        if self.typed_volatility is None and self.ladder:
            return with_systemic(self.ladder.volatility or 0.0, self.systemic)
        return self.typed_volatility or 0.0

    @cached_property
    def pattern(self) -> tuple[float, ...]:
        return self.typed_pattern or (tuple(self.ladder.pattern.tolist()) if self.ladder else ())

    @property
    def shares(self) -> Floats:
        return np.array([share / sum(self.pattern) for share in self.pattern])

    @property
    def has_origin_years(self) -> bool:
        """Whether the opening reserve is split as the triangle's is."""
        return self.ladder is not None and _is_positive(self.ladder.payments)

    @property
    def opening_shares(self) -> Floats:
        """When the opening reserve is paid: each origin year's part over the rest of the pattern.

        Without a triangle, the line is taken to have always been the same size. What the pattern
        leaves no time for is paid in the first year.
        """
        shares, ladder = self.shares, self.ladder
        if not (ladder and self.has_origin_years):
            return _spread(np.append(np.cumsum(shares[::-1])[::-1][1:], 0.0), len(shares))
        if not self.typed_pattern:
            return ladder.payments / ladder.reserve
        rests = [_spread(shares[age + 1 :], len(shares)) for age in ladder.ages]
        return np.asarray(ladder.reserves @ np.array(rests) / ladder.reserve)


def _is_positive(payments: Floats) -> bool:
    """By so clear a margin that a reserve can be paid in proportion to them."""
    return bool(payments.sum() > 0.1 * np.abs(payments).sum())


def _spread(payments: Floats, years: int) -> Floats:
    """As shares of their sum, or all in the first year if recoveries all but cancel them."""
    shares = payments / payments.sum() if _is_positive(payments) else np.ones(1)
    return np.pad(shares, (0, years - len(shares)))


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
