"""How well a fitted distribution matches the data."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from dfa_engine.arrays import Floats
from dfa_engine.fits.distribution.likelihood import DistributionFit, Law

_LEAST_EXPECTED = 5
_MOST_CLASSES = 20
_MOST_FOR_EXACT = 1000
_LEVEL = 0.05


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
