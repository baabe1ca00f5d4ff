"""Distributions of the size of a claim, in the terms that the template uses."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar, Protocol

from dfa_engine.arrays import Floats
from dfa_engine.distributions.continuous import GAMMA, GENERALISED_PARETO, GUMBEL, LOGNORMAL, PARETO
from dfa_engine.distributions.family import Family


class AttritionalSize(Hashable, Protocol):
    """A size distribution with a finite variance, from which compound sums can be built."""

    @property
    def mean(self) -> float: ...

    @property
    def sd(self) -> float: ...

    def limited_moment(self, limit: Floats, order: int) -> Floats:
        """E[min(X, limit)^order], for limits above zero."""


class LargeSize(Protocol):
    """A size distribution whose losses are drawn one by one."""

    def quantile(self, probability: Floats) -> Floats: ...


@dataclass(frozen=True)
class _ByMoments:
    """The member of ``family`` that has this mean and standard deviation."""

    family: ClassVar[Family]
    mean: float
    sd: float

    @property
    def parameters(self) -> tuple[float, float]:
        return self.family.from_moments(self.mean, self.sd)

    def limited_moment(self, limit: Floats, order: int) -> Floats:
        return self.family.limited_moment(limit, order, *self.parameters)

    def quantile(self, probability: Floats) -> Floats:
        return self.family.quantile(probability, *self.parameters)


class Lognormal(_ByMoments):
    """Given by the mean and standard deviation of the amount itself, not of its logarithm."""

    family = LOGNORMAL

    @property
    def mu(self) -> float:
        return self.parameters[0]

    @property
    def sigma(self) -> float:
        return self.parameters[1]


class Gamma(_ByMoments):
    """With the standard deviation equal to the mean, this is the exponential distribution."""

    family = GAMMA


class Gumbel(_ByMoments):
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
