"""Tests of fitted equity models: against one another, and against the months that happened."""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.special import log_ndtr, logsumexp, ndtri_exp, rel_entr

from dfa_engine.arrays import Floats
from dfa_engine.fits.equity.fitting import Fit
from dfa_engine.fits.equity.regimes import standardised

BACKTEST_LEVELS = (0.95, 0.99, 0.995)


@dataclass(frozen=True)
class ChiSquared:
    statistic: float
    degrees: int

    @property
    def p_value(self) -> float:
        return float(stats.chi2.sf(self.statistic, self.degrees))


@dataclass(frozen=True)
class Backtest:
    """How many months lost more than the one-month VaR at ``level``."""

    level: float
    months: int
    breaches: int

    @property
    def expected(self) -> float:
        return self.months * (1 - self.level)

    @property
    def kupiec(self) -> ChiSquared:
        """The likelihood ratio of the share of breaches seen to the share promised."""
        seen = np.array([self.breaches, self.months - self.breaches])
        promised = np.array([self.expected, self.months - self.expected])
        return ChiSquared(max(2 * float(rel_entr(seen, promised).sum()), 0.0), 1)


def likelihood_ratio(simpler: Fit, fuller: Fit) -> ChiSquared:
    statistic = max(2 * (fuller.loglik - simpler.loglik), 0.0)
    return ChiSquared(statistic, fuller.parameter_count - simpler.parameter_count)


def quantile_residuals(fit: Fit, returns: Floats) -> Floats:
    """Φ⁻¹ of each return's percentile, given the months before it.

    They are independent standard normals if the model is right, whichever model it is.
    """
    z, weights = np.array(standardised(fit.model, returns)), [fit.predicted, 1 - fit.predicted]
    below, above = (logsumexp(log_ndtr(side), axis=0, b=np.array(weights)) for side in (z, -z))
    return np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above))


def jarque_bera(residuals: Floats) -> ChiSquared:
    return ChiSquared(float(stats.jarque_bera(residuals).statistic), 2)


def backtests(residuals: Floats) -> list[Backtest]:
    return [
        Backtest(level, len(residuals), int(np.sum(residuals < stats.norm.ppf(1 - level))))
        for level in BACKTEST_LEVELS
    ]
