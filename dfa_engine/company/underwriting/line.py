"""A line of business."""

import math
from collections.abc import Iterator
from typing import Self

import numpy as np

from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Amounts, Integers, ratio
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Named,
    Number,
    Percent,
    Rate,
    Share,
    When,
    assumption,
    group,
)
from dfa_engine.company.standard_formula.assumptions import Segmentation
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.claims import FROM_THE_ACCOUNTS, Claims
from dfa_engine.company.underwriting.large_losses import MOST_LOSSES_A_YEAR, LargeClaims
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.company.underwriting.reserves import Reserves


class Expenses(Assumptions):
    acquisition: Share = assumption(
        "Acquisition expenses", "Commission and selling costs, as a share of premium.", default=0.0
    )
    administration: Share = assumption(
        "Administration expenses", "The cost of running the business, as a share of premium."
    )
    other: Share = assumption(
        "Other expenses", "Any further expenses, as a share of premium.", default=0.0
    )
    fixed: Money | None = assumption(
        "Fixed expenses",
        "A year's costs that follow general prices, and not premium. Blank means none.",
        default=None,
        ge=0,
        since=2,
    )
    volatility: Percent = assumption(
        "Expense volatility",
        "The standard deviation of a year's expenses, as a share of the expected ones.",
        default=0.0,
        ge=0,
        le=0.5,
    )

    def budget(self, premium: Amounts, years: float, prices: Amounts) -> Amounts:
        """For a step of this length, with this premium and these general prices."""
        variable = premium * (self.acquisition + self.administration + self.other)
        return variable + self.fixed * years * prices if self.fixed else variable


MOST_CLAIMS_A_YEAR = 1e10


class Volume(Assumptions):
    policies: Number = assumption(
        "Policies",
        "The number in force during the first year.",
        unless=FROM_THE_ACCOUNTS,
        ge=0,
        le=1e10,
    )
    growth: Rate = assumption(
        "Policy growth",
        "The change in the volume of business at each anniversary, before any change in prices.",
        default=0.0,
        ge=-1,
        le=0.9,
    )
    new_policy_excess: Percent | None = assumption(
        "Extra claims on new policies",
        "How much more a policy claims in its first year than once renewed. Blank means no more.",
        default=None,
        ge=-0.9,
        le=2,
    )
    renewal: Share = assumption(
        "Renewal rate",
        "The share of policies that is renewed. New ones make up the rest of the volume.",
        when=When("new_policy_excess"),
    )
    extra_inflation: Rate = assumption(
        "Claims inflation above general",
        "How much faster than general prices all this line's claims rise.",
        default=0.0,
        ge=-0.5,
        le=0.5,
    )
    level: float = 1.0  # of the volume in ``level_year``, where a plan has moved it
    level_year: int = 0

    def planned(self, year: int) -> float:
        """The volume in a normal market, as a multiple of the first year's."""
        return self.level * (1 + self.growth) ** (year - self.level_year)

    def claims_factor(self, last_year: Amounts, this_year: Amounts) -> Amounts:
        """Claims per policy at these volumes, as a multiple of those of renewed policies."""
        if not self.new_policy_excess:
            return 1.0
        renewed: Amounts = np.minimum(ratio(self.renewal * last_year, this_year), 1)
        return 1 + self.new_policy_excess * (1 - renewed)


class Exposure(Assumptions):
    share: Share = assumption(
        "Share of catastrophes", "This line's part of each event. The lines' parts add up to 100%."
    )


class Line(Named):
    volume: Volume = group("Volume and trend", required=True)
    claims: Claims | None = group("Ordinary claims")
    pricing: Pricing = group("Premium", required=True)
    expenses: Expenses | None = group("Expenses")
    large_claims: LargeClaims | None = group("Large claims")
    exposure: Exposure | None = group("Catastrophe exposure")
    reserves: Reserves | None = group("Reserves and payment pattern")
    segmentation: Segmentation | None = group("For the standard formula")

    @property
    def chosen_segment(self) -> Segment | None:
        return self.segmentation.segment if self.segmentation else None

    @property
    def segment(self) -> Segment:
        return self.chosen_segment or Segment.MISCELLANEOUS

    @property
    def yearly_premium(self) -> float:
        """At the first year's volume and today's prices, in a normal market."""
        if self.claims and self.claims.is_by_ratio:
            return self.claims.premium
        return self.policies * self.pricing.opening_premium

    @property
    def policies(self) -> float:
        """A line that goes by its loss ratio counts as one."""
        is_by_ratio = self.claims and self.claims.is_by_ratio
        return float(self.size > 0) if is_by_ratio else self.volume.policies

    @property
    def size(self) -> float:
        """The premium or the number of policies, whichever is stated."""
        claims = self.claims
        return claims.premium if claims and claims.is_by_ratio else self.volume.policies

    def of_size(self, size: float) -> Self:
        if self.claims and self.claims.is_by_ratio:
            claims = self.claims.model_copy(update={"premium": size})
            return self.model_copy(update={"claims": claims})
        return self.model_copy(update={"volume": self.volume.model_copy(update={"policies": size})})

    def planned(self, year: int) -> float:
        """The volume in a normal market, as a multiple of its size."""
        return self.volume.planned(year) if self.size else 0.0

    @property
    def catastrophe_share(self) -> float:
        return self.exposure.share if self.exposure else 0.0

    @property
    def holds_reserves(self) -> bool:
        reserves = self.reserves
        return bool(reserves and (reserves.opening or any(reserves.pattern[1:])))

    @property
    def expected_claims(self) -> float:
        """The ordinary ones of the first year, at today's prices."""
        if (claims := self.claims) is None:
            return 0.0
        if claims.is_by_ratio:
            return claims.premium * claims.loss_ratio
        return self.policies * claims.frequency * claims.mean

    @property
    def ordinary_sd(self) -> float:
        """Of the first year's ordinary claims, at today's prices. The next two are alike."""
        return self.claims.yearly_sd(self.policies) if self.claims else 0.0

    @property
    def large_sd(self) -> float:
        """As the worst year in 200 suggests, since a heavy tail's own may be infinite."""
        large = self.large_claims
        if not (large and large.frequency and self.policies):
            return 0.0
        is_reached = large.frequency > 0.005
        worst = large.size.quantile(np.array([1 - 0.005 / large.frequency if is_reached else 0.5]))
        sizes = np.minimum(large.size.quantile((np.arange(1000) + 0.5) / 1000), worst)
        return max(
            math.sqrt(large.frequency * np.mean(sizes**2)), is_reached * float(worst[0]) / 2.576
        )

    @property
    def reserve_sd(self) -> float:
        return self.reserves.opening * self.reserves.volatility if self.reserves else 0.0

    def premium(self, step: Step, state: Integers | int) -> Amounts:
        """A step's, at today's prices, in this state of the market."""
        factors = np.multiply(self.pricing.volume_factors, self.pricing.price_factors)
        normal = self.yearly_premium * step.length * self.planned(step.year)
        premium: Amounts = normal * np.take(factors, state)
        return premium

    def faults(self) -> Iterator[Fault]:
        if self.pricing.unearned and not self.yearly_premium:
            text = "but the line earns no premium in the first year. Enter that, or clear this."
            yield Fault(self.pricing, "unearned", text=text)
        runs_off = self.reserves and not self.yearly_premium
        if self.policies and not (self.claims or self.large_claims or self.exposure or runs_off):
            yield Fault(
                self.volume,
                "policies",
                text="but the line has no claims of any kind. Fill them in.",
            )

    def size_faults(self, years: int) -> Iterator[Fault]:
        peak = max(1.0, self.planned(max(years - 1, self.volume.level_year)))
        ordinary = self.claims.frequency if self.claims and not self.claims.is_by_ratio else 0
        large = self.large_claims.frequency if self.large_claims else 0
        for what, number, most in (
            ("claims", self.policies * ordinary, MOST_CLAIMS_A_YEAR),
            ("large claims", large, MOST_LOSSES_A_YEAR),
        ):
            if peak * number > most:
                text = (
                    f"and the line reaches {peak * number:,.0f} {what} a year. The most is "
                    f"{most:,.0f}."
                )
                yield Fault(self.volume, "growth" if peak > 1 else "policies", text=text)
