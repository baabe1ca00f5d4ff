"""The ordinary claims of a line: many, each small beside the total."""

import math
from collections.abc import Iterator
from enum import StrEnum

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Number,
    Percent,
    When,
    assumption,
)
from dfa_engine.distributions.counts import CountDistribution, Poisson, count_with
from dfa_engine.distributions.dependence import two_parts
from dfa_engine.distributions.sizes import Gamma, Gumbel, Lognormal, SizeByMoments, lognormal_factor

MOST_CLAIM_VARIATION = 20

# Four Gauss-Legendre points stand for a uniform drift. They share its first seven moments.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_DRIFTS = (_NODES + 1) / 2
_DRIFT_EDGES = np.cumsum(_WEIGHTS / 2)[:-1]


class ClaimsModel(StrEnum):
    NEGATIVE_BINOMIAL = "Negative binomial"
    POISSON = "Poisson"
    FREQUENCY_AND_COST = "Frequency times mean cost"
    LOSS_RATIO = "Loss ratio"


class SizeShape(StrEnum):
    LOGNORMAL = "Lognormal"
    GAMMA = "Gamma"


_MIXED = When("model", ClaimsModel.NEGATIVE_BINOMIAL)

_COUNTED = When("model", ClaimsModel.NEGATIVE_BINOMIAL, ClaimsModel.POISSON)
_PER_POLICY = When("model", *_COUNTED.choices, ClaimsModel.FREQUENCY_AND_COST)
_BY_RATIO = When("model", ClaimsModel.LOSS_RATIO)
FROM_THE_ACCOUNTS = ("Claims model", ClaimsModel.LOSS_RATIO)  # such a line counts no policies


class Claims(Assumptions):
    model: ClaimsModel = assumption(
        "Claims model",
        "Loss ratio needs only figures from the accounts. The others count policies and claims.",
        default=ClaimsModel.NEGATIVE_BINOMIAL,
    )
    premium: Money = assumption(
        "Yearly premium",
        "Earned in the first year, before reinsurance and at today's prices.",
        when=_BY_RATIO,
        ge=0,
        since=2,
    )
    loss_ratio: Percent = assumption(
        "Expected loss ratio",
        "Gross claims over premium, without large claims or catastrophes that are entered apart.",
        when=_BY_RATIO,
        ge=0,
        le=5,
        since=2,
    )
    ratio_volatility: Percent = assumption(
        "Loss ratio volatility",
        "Its standard deviation as a share of its mean: 10% of a ratio of 70% is 7 points.",
        when=_BY_RATIO,
        ge=0,
        le=1.9,
        since=2,
    )
    frequency: Number = assumption(
        "Claim frequency",
        "The expected number of ordinary claims per policy in a year.",
        when=_PER_POLICY,
        ge=0,
        le=1e6,
    )
    frequency_volatility: Percent = assumption(
        "Frequency volatility",
        "The standard deviation of a year's underlying frequency, as a share of its mean.",
        when=When("model", ClaimsModel.NEGATIVE_BINOMIAL, ClaimsModel.FREQUENCY_AND_COST),
        ge=0,
        le=1,
    )
    drift: Percent = assumption(
        "Claim count volatility drift",
        "Each year the count's standard deviation is raised by a random share, up to this.",
        when=_MIXED,
        default=0.0,
        ge=0,
        le=1,
    )
    ignores_growth: bool = assumption(
        "Claim count volatility ignores growth",
        "Yes, as in Arribas' thesis, keeps the count's standard deviation at its opening size.",
        when=_MIXED,
        default=False,
    )
    mean: Money = assumption(
        "Mean claim", "The average cost of a claim, at today's prices.", when=_PER_POLICY, gt=0
    )
    sd: Money = assumption(
        "Claim standard deviation", "How much single claims vary.", when=_COUNTED, gt=0
    )
    shape: SizeShape = assumption(
        "Claim size distribution",
        "The lognormal has the heavier tail.",
        when=_COUNTED,
        default=SizeShape.LOGNORMAL,
    )
    cost_volatility: Percent = assumption(
        "Mean cost volatility",
        "The standard deviation of a year's average claim, as a share of its mean.",
        when=When("model", ClaimsModel.FREQUENCY_AND_COST),
        ge=0,
        le=0.5,
    )

    def faults(self) -> Iterator[Fault]:
        if self.is_counted and not 1e-6 <= self.sd / self.mean <= MOST_CLAIM_VARIATION:
            yield Fault(
                self,
                "sd",
                "mean",
                text=f"which makes the standard deviation {self.sd / self.mean:.3g} times the mean "
                f"claim. It must be from a millionth of it to {MOST_CLAIM_VARIATION} times.",
            )

    @property
    def is_counted(self) -> bool:
        return self.model in _COUNTED.choices

    @property
    def is_by_ratio(self) -> bool:
        return self.model is ClaimsModel.LOSS_RATIO

    @property
    def drifts(self) -> bool:
        return self.model is ClaimsModel.NEGATIVE_BINOMIAL and self.drift > 0

    @property
    def size(self) -> SizeByMoments:
        return (Gamma if self.shape is SizeShape.GAMMA else Lognormal)(self.mean, self.sd)

    def counts(
        self, volumes: list[float], opening_policies: float, years: float
    ) -> list[CountDistribution]:
        """Of this many years: for each state of the drift, at each volume."""
        drifts = self.drift * _DRIFTS if self.drifts else [0.0]
        return [self._count(v, opening_policies, years, float(d)) for d in drifts for v in volumes]

    def yearly_sd(self, policies: float) -> float:
        """Of the total at today's prices, without any drift."""
        if self.is_by_ratio:
            return policies * self.premium * self.loss_ratio * self.ratio_volatility
        if not self.is_counted:
            return (
                policies
                * self.frequency
                * self.mean
                * math.hypot(self.frequency_volatility, self.cost_volatility)
            )
        count = self._count(policies, policies, 1, 0)
        return math.sqrt(count.mean * self.sd**2 + count.variance * self.mean**2)

    def cost_per_policy(self, score: Floats, split: Floats) -> Floats:
        """A year's, at today's prices, where claims are not counted.

        Frequency and mean cost are independent, but ``score`` drives their product, for the copula
        to act on. A line that goes by its loss ratio is one policy.
        """
        if self.is_by_ratio:
            return self.premium * self.loss_ratio * lognormal_factor(self.ratio_volatility, score)
        frequency_score, cost_score = two_parts(
            score, split, self.frequency_volatility, self.cost_volatility
        )
        law = Gumbel(self.frequency, self.frequency * self.frequency_volatility)
        frequency = law.quantile(special.ndtr(np.clip(frequency_score, -8, 8)))
        cost = self.mean * (1 + self.cost_volatility * cost_score)
        return np.maximum(frequency, 0) * np.maximum(cost, 0)

    def _count(
        self, policies: float, opening_policies: float, years: float, drift: float
    ) -> CountDistribution:
        """Steps are independent, and a year's count has the same distribution in any steps."""
        mean = policies * self.frequency * years
        if self.model is ClaimsModel.POISSON:
            return Poisson(mean)
        yearly = (opening_policies if self.ignores_growth else policies) * self.frequency
        sd = math.sqrt((yearly + (self.frequency_volatility * yearly) ** 2) * years)
        return count_with(mean, (sd * (1 + drift)) ** 2)


def drift_state(uniform: Floats) -> Integers:
    """Which state of the drift applies for a year."""
    return np.searchsorted(_DRIFT_EDGES, uniform)
