"""One family fitted to data by maximum likelihood."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.distributions import continuous
from dfa_engine.distributions.family import Family
from dfa_engine.fits.distribution.maximum import find_peak


class Link(NamedTuple):
    """Takes a parameter to a coordinate without bounds, and back."""

    forth: Callable[[float], float]
    back: Callable[[float], float]


ANY = Link(float, float)
POSITIVE = Link(np.log, np.exp)
CHANCE = Link(special.logit, special.expit)


@dataclass(frozen=True)
class Law:
    """A member of a family, given that its value is above ``threshold`` if there is one."""

    family: Family
    parameters: tuple[float, ...]
    threshold: float | None = None

    def loglik(self, values: Floats, repeats: Floats) -> float:
        log_densities = self.family.log_density(values, *self.parameters)
        return float(repeats @ (log_densities - self._log_share_above))

    def log_survival(self, x: Floats) -> Floats:
        return np.minimum(self.family.log_survival(x, *self.parameters) - self._log_share_above, 0)

    def cdf(self, x: Floats) -> Floats:
        if self.threshold:
            return -np.expm1(self.log_survival(x))
        return self.family.cdf(x, *self.parameters)

    def quantile(self, probability: Floats) -> Floats:
        if not self.threshold:
            return self.family.quantile(probability, *self.parameters)
        if self.family is continuous.EXPONENTIAL:  # however little of it lies above the threshold
            return self.threshold + self.family.quantile(probability, *self.parameters)
        chance = (1 - probability) * math.exp(self._log_share_above)
        return self.family.exceeded(chance, *self.parameters)

    @property
    def _log_share_above(self) -> float:
        if not self.threshold:
            return 0.0
        return float(self.family.log_survival(self.threshold, *self.parameters))


@dataclass(frozen=True)
class Fit:
    """``error_of`` gives the standard error of a function of the parameters, where it has one."""

    law: Law
    loglik: float
    estimated: int
    error_of: Callable[[Callable[..., float]], float | None]

    @property
    def aic(self) -> float:
        return 2 * self.estimated - 2 * self.loglik

    @property
    def errors(self) -> list[float | None]:
        positions = range(len(self.law.parameters))
        return [self.error_of(lambda *parameters, i=i: parameters[i]) for i in positions]


@dataclass(frozen=True)
class Failure:
    """Why a family has no fit, as a sentence."""

    family: Family
    reason: str


def estimate(
    family: Family,
    data: Floats,
    start: Sequence[float],
    links: Sequence[Link | None],
    threshold: float | None = None,
    limit: str = "",
) -> Fit | Failure:
    """A parameter without a link stays as it starts. ``limit`` is where a search may run off to."""
    values, counts = np.unique(data, return_counts=True)
    repeats = counts.astype(float)
    free = [(i, link) for i, link in enumerate(links) if link]

    def law_at(point: Floats) -> Law:
        moved = {i: link.back(at) for (i, link), at in zip(free, point, strict=True)}
        parameters = tuple(float(moved.get(i, given)) for i, given in enumerate(start))
        return Law(family, parameters, threshold)

    with np.errstate(all="ignore"):
        first = np.array([link.forth(start[i]) for i, link in free])
        peak = find_peak(lambda point: law_at(point).loglik(values, repeats), first)
    if peak is None:
        return Failure(family, f"The search found no peak in the likelihood. {limit}".strip())

    def error_of(figure: Callable[..., float]) -> float | None:
        return peak.error_of(lambda point: figure(*law_at(point).parameters)) or None

    law = law_at(peak.point)
    return Fit(law, law.loglik(values, repeats), len(free), error_of)
