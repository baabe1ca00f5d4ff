"""Distributions of the number of claims or events."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import special

from dfa_engine.arrays import Amounts, Floats, Integers

Complexes = NDArray[np.complex128]


class CountDistribution(Hashable, Protocol):
    @property
    def mean(self) -> float: ...

    @property
    def variance(self) -> float: ...

    def log_pgf(self, z_less_one: Complexes) -> Complexes:
        """ln E[z^N]. It takes z − 1, which keeps its digits when z is close to 1."""


@dataclass(frozen=True)
class Poisson:
    mean: float

    @property
    def variance(self) -> float:
        return self.mean

    def log_pgf(self, z_less_one: Complexes) -> Complexes:
        return self.mean * z_less_one


@dataclass(frozen=True)
class NegativeBinomial:
    """A Poisson count whose mean is itself gamma distributed. The variance exceeds the mean."""

    mean: float
    variance: float

    def log_pgf(self, z_less_one: Complexes) -> Complexes:
        excess = self.variance / self.mean - 1
        logarithm: Complexes = special.log1p(-excess * z_less_one)
        return -self.mean / excess * logarithm


def is_overdispersed(mean: float, variance: float) -> bool:
    """Whether the variance is above a Poisson count's, by more than rounding."""
    return variance > mean * (1 + 1e-9)


def count_with(mean: float, variance: float) -> CountDistribution:
    """The negative binomial with these moments, or its Poisson limit."""
    return NegativeBinomial(mean, variance) if is_overdispersed(mean, variance) else Poisson(mean)


def poisson_arrivals(probability: Floats, mean: Amounts) -> Iterator[Integers]:
    """The positions whose Poisson quantile is at least 1, then at least 2, and so on."""
    means = np.broadcast_to(mean, probability.shape)
    cumulative = np.exp(-means)
    reached = np.flatnonzero(probability > cumulative)
    cumulative = cumulative[reached]
    count = 0
    while reached.size:
        yield reached
        count += 1
        own = means[reached]
        term = np.exp(count * np.log(own) - own - math.lgamma(count + 1))
        cumulative += term
        more = (probability[reached] > cumulative) & ((term > 1e-17) | (count < own))
        reached, cumulative = reached[more], cumulative[more]
