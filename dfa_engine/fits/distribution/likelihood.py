"""One family fitted to data, at a confirmed peak of the likelihood, and how well it matches."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import optimize, special, stats

from dfa_engine.arrays import Floats
from dfa_engine.distributions import continuous
from dfa_engine.distributions.family import Family

Surface = Callable[[Floats], float]

_FIRST_STEP = 1e-4
_STEP = 3e-3  # in standard errors
_COARSE_STEP = 0.1  # for a sum of so many large terms that rounding swamps the finer step
_EXACT = 1e-4  # a start this many standard errors from the peak needs no search
_CLOSE = 0.02

_LEAST_EXPECTED = 5
_MOST_CLASSES = 20
_MOST_FOR_EXACT = 1000
_LEVEL = 0.05


@dataclass(frozen=True)
class Peak:
    """The columns of ``spread`` are independent errors: the covariance is spread spreadᵀ."""

    point: Floats
    spread: Floats

    def error_of(self, figure: Surface) -> float:
        """The standard error of a function of the point, by the delta method."""
        steps = _STEP * self.spread.T
        changes = [figure(self.point + step) - figure(self.point - step) for step in steps]
        return float(np.hypot.reduce(np.abs(changes))) / (2 * _STEP)


def find_peak(loglik: Surface, start: Floats) -> Peak | None:
    """None if the search ends where the likelihood still rises, or is level, in some direction."""

    def depth(point: Floats) -> float:
        height = loglik(point)
        return -height if np.isfinite(height) else np.inf

    if peak := _confirmed(depth, start, _EXACT, _STEP):
        return peak
    if not np.isfinite(first := depth(start)):
        return None
    point = start
    for width in (0.2, 0.02):  # a fresh simplex frees one that has collapsed on a ridge
        point = optimize.minimize(
            depth,
            point,
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([point, point + width * np.eye(len(point))]),
                "xatol": 1e-7,
                "fatol": 1e-11 * (1 + abs(first)),
                "maxfev": 600,
            },
        ).x
        for step in (_STEP, _COARSE_STEP):
            if peak := _confirmed(depth, point, _CLOSE, step):
                return peak
    return None


def _confirmed(depth: Surface, point: Floats, tolerance: float, step: float) -> Peak | None:
    """The peak, if the surface curves down every way and Newton's step from here is small.

    Differences are taken again along the axes last found, so that a narrow ridge is measured as
    well as a round hill. The step must be small in the coordinates as well as in standard errors:
    on the way to a limit at infinity it is small only in the second.
    """
    spread = np.eye(len(point)) * _FIRST_STEP / step
    for _ in range(3):
        slope, curvature = _derivatives(depth, point, spread, step)
        if not np.isfinite(curvature).all():
            return None
        values, axes = np.linalg.eigh(curvature)
        if not values.all():
            return None
        rescale = axes / np.sqrt(np.abs(values))
        spread, newton = spread @ rescale, slope @ rescale
    is_settled = bool(np.all(np.abs(values - 1) < 0.2))
    is_near = np.abs([*newton, *(spread @ newton)]).max() < tolerance
    return Peak(point, spread) if is_settled and is_near else None


def _derivatives(depth: Surface, point: Floats, axes: Floats, size: float) -> tuple[Floats, Floats]:
    """The gradient and the Hessian along the columns of ``axes``, by central differences."""
    steps = size * axes.T
    slope = np.array([depth(point + step) - depth(point - step) for step in steps]) / (2 * size)
    curvature = np.empty_like(axes)
    for i, j in combinations_with_replacement(range(len(point)), 2):
        along, across = steps[i] + steps[j], steps[i] - steps[j]
        change = depth(point + along) + depth(point - along)
        change -= depth(point + across) + depth(point - across)
        curvature[i, j] = curvature[j, i] = change / (2 * size) ** 2
    return slope, curvature


class Transform(NamedTuple):
    """Takes a parameter to a coordinate without bounds, and back."""

    forth: Callable[[float], float]
    back: Callable[[float], float]


ANY = Transform(float, float)
POSITIVE = Transform(np.log, np.exp)
CHANCE = Transform(special.logit, special.expit)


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
class DistributionFit:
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
    transforms: Sequence[Transform | None],
    threshold: float | None = None,
    limit: str = "",
) -> DistributionFit | Failure:
    """A parameter with no transform stays fixed. ``limit`` is where a search may run off to."""
    values, counts = np.unique(data, return_counts=True)
    repeats = counts.astype(float)
    free = [(i, transform) for i, transform in enumerate(transforms) if transform]

    def law_at(point: Floats) -> Law:
        moved = {i: transform.back(at) for (i, transform), at in zip(free, point, strict=True)}
        parameters = tuple(float(moved.get(i, given)) for i, given in enumerate(start))
        return Law(family, parameters, threshold)

    with np.errstate(all="ignore"):
        first = np.array([transform.forth(start[i]) for i, transform in free])
        peak = find_peak(lambda point: law_at(point).loglik(values, repeats), first)
    if peak is None:
        return Failure(family, f"The search found no peak in the likelihood. {limit}".strip())

    def error_of(figure: Callable[..., float]) -> float | None:
        return peak.error_of(lambda point: figure(*law_at(point).parameters)) or None

    law = law_at(peak.point)
    return DistributionFit(law, law.loglik(values, repeats), len(free), error_of)


@dataclass(frozen=True)
class Distances:
    """``ks_p_at_most`` is the p-value for known parameters. Estimating them only lowers it."""

    ks: float
    ks_p_at_most: float
    anderson_darling: float

    @property
    def rejects(self) -> bool:
        return self.ks_p_at_most < _LEVEL


@dataclass(frozen=True)
class PearsonTest:
    """All None if the data fill too few classes for the test."""

    chi_squared: float | None = None
    degrees_of_freedom: int | None = None
    chi_squared_p: float | None = None

    @property
    def rejects(self) -> bool:
        return self.chi_squared_p is not None and self.chi_squared_p < _LEVEL


def goodness(fit: DistributionFit, ordered: Floats) -> Distances | PearsonTest:
    """``ordered`` is the data, smallest first."""
    with np.errstate(all="ignore"):
        if fit.law.family.is_discrete:
            return _chi_squared(fit, ordered)
        test = stats.ks_1samp(
            fit.law.cdf(ordered),
            stats.uniform.cdf,
            method="exact" if len(ordered) <= _MOST_FOR_EXACT else "asymp",
        )
        return Distances(
            float(test.statistic), float(test.pvalue), _anderson_darling(fit.law, ordered)
        )


def _anderson_darling(law: Law, ordered: Floats) -> float:
    """A Pareto's estimated minimum would make it infinite, so that value is left out."""
    above = law.log_survival(ordered)
    above = above[above < 0]
    below, n = np.log(-np.expm1(above)), len(above)
    return float(-n - np.arange(1, 2 * n, 2) @ (below + above[::-1]) / n)


def _chi_squared(fit: DistributionFit, ordered: Floats) -> PearsonTest:
    """Classes are joined from the left until each expects five values or more."""
    n = len(ordered)
    shares = np.arange(1, _MOST_CLASSES) / _MOST_CLASSES
    tail = 1 - 0.5 ** np.arange(1, 20) / _MOST_CLASSES
    tops = np.unique(fit.law.quantile(np.concatenate([shares, tail])))
    edges, reached = [], [0.0]
    for top, expected in zip(tops, n * fit.law.cdf(tops), strict=True):
        if min(expected - reached[-1], n - expected) >= _LEAST_EXPECTED:
            edges.append(top)
            reached.append(expected)
    freedom = len(edges) - fit.estimated
    if freedom < 1:
        return PearsonTest()
    observed = np.diff([0, *np.searchsorted(ordered, edges, side="right"), n])
    test = stats.chisquare(observed, np.diff([*reached, n]), ddof=fit.estimated)
    return PearsonTest(float(test.statistic), freedom, float(test.pvalue))
