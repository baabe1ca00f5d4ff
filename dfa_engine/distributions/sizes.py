"""Distributions of the size of a claim, in the terms that the template uses."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.distributions.continuous import GAMMA, GENERALISED_PARETO, GUMBEL, LOGNORMAL, PARETO
from dfa_engine.distributions.family import Family

_EDGES = np.linspace(-6, 6, 8193)  # normal scores
_CHANCE_ABOVE = np.concatenate([[1], special.ndtr(-_EDGES[1:-1]), [0]])


class AttritionalSize(Hashable, Protocol):
    """A size distribution with a finite variance, from which compound sums can be built."""

    @property
    def mean(self) -> float: ...

    @property
    def sd(self) -> float: ...

    def limited_moment(self, limit: Floats, order: int) -> Floats:
        """E[min(X, limit)^order], for limits above zero."""


class LargeSize(Hashable, Protocol):
    """A size distribution whose losses are drawn one by one."""

    def quantile(self, probability: Floats) -> Floats: ...


@dataclass(frozen=True)
class SizeByMoments:
    """The member of ``family`` that has this mean and standard deviation."""

    family: ClassVar[Family]
    mean: float
    sd: float

    @property
    def parameters(self) -> tuple[float, float]:
        return self.family.from_moments(self.mean, self.sd)

    def limited_moment(self, limit: Floats, order: int) -> Floats:
        return self.family.limited_moment(limit, order, *self.parameters)

    def survival(self, size: Floats) -> Floats:
        return self.family.survival(size, *self.parameters)

    def quantile(self, probability: Floats) -> Floats:
        return self.family.quantile(probability, *self.parameters)


class Lognormal(SizeByMoments):
    """Given by the mean and standard deviation of the amount itself, not of its logarithm."""

    family = LOGNORMAL

    @property
    def mu(self) -> float:
        return self.parameters[0]

    @property
    def sigma(self) -> float:
        return self.parameters[1]


class Gamma(SizeByMoments):
    """With the standard deviation equal to the mean, this is the exponential distribution."""

    family = GAMMA


class Gumbel(SizeByMoments):
    """The extreme value distribution for maxima."""

    family = GUMBEL


@dataclass(frozen=True)
class Pareto:
    minimum: float
    alpha: float

    def quantile(self, probability: Floats) -> Floats:
        return PARETO.quantile(probability, self.alpha, self.minimum)


@dataclass(frozen=True)
class GeneralisedPareto:
    minimum: float
    scale: float
    shape: float

    def quantile(self, probability: Floats) -> Floats:
        return GENERALISED_PARETO.quantile(probability, self.minimum, self.scale, self.shape)


@dataclass(frozen=True)
class Capped:
    """Losses that are cut to a maximum. Its moments are summed over a fine grid of quantiles, which
    stops at one loss in a billion, so that they are finite for any tail."""

    law: LargeSize
    cap: float

    @property
    def mean(self) -> float:
        return float(self._sums(1)[-1])

    @property
    def sd(self) -> float:
        return math.sqrt(max(self._sums(2)[-1] - self.mean**2, 0))

    def quantile(self, probability: Floats) -> Floats:
        return np.minimum(self.law.quantile(probability), self.cap)

    def limited_moment(self, limit: Floats, order: int) -> Floats:
        below = np.searchsorted(self._sizes, limit)
        moment: Floats = self._sums(order)[below] + limit**order * _CHANCE_ABOVE[below]
        return moment

    @cached_property
    def _sizes(self) -> Floats:
        return self.quantile(special.ndtr((_EDGES[:-1] + _EDGES[1:]) / 2))

    def _sums(self, order: int) -> Floats:
        return np.append(0, np.cumsum(-np.diff(_CHANCE_ABOVE) * self._sizes**order))


def lognormal_factor(volatility: float, score: Floats) -> Floats:
    """With a mean of one and this standard deviation, at a standard normal score."""
    sigma = math.sqrt(math.log1p(volatility**2))
    return np.exp(sigma * score - sigma**2 / 2)
