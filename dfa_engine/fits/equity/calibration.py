"""The three equity models fitted to one market, and tested against each other and its history."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import combinations

import numpy as np
from scipy import stats
from scipy.special import log_ndtr, logsumexp, ndtri_exp, rel_entr

from dfa_engine.arrays import Floats
from dfa_engine.fits.equity.fitting import (
    FitError,
    ReturnsFit,
    fit_mixture,
    fit_normal,
    fit_regime_switching,
    standardised,
)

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


def likelihood_ratio(simpler: ReturnsFit, fuller: ReturnsFit) -> ChiSquared:
    statistic = max(2 * (fuller.loglik - simpler.loglik), 0.0)
    return ChiSquared(statistic, fuller.parameter_count - simpler.parameter_count)


def quantile_residuals(fit: ReturnsFit, returns: Floats) -> Floats:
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


class ModelKind(StrEnum):
    NORMAL = "normal"
    MIXTURE = "mixture"
    REGIME_SWITCHING = "regime_switching"


@dataclass(frozen=True)
class History:
    """Monthly log returns, oldest first. ``reading`` tells the user how they were arrived at."""

    name: str
    dates: list[date]
    returns: Floats
    reading: str


@dataclass(frozen=True)
class MarketFits:
    """Each family has a fit, or else the cause of its failure."""

    history: History
    fits: dict[ModelKind, ReturnsFit]
    failures: dict[ModelKind, str]

    @property
    def preferred(self) -> ModelKind:
        """By the Schwarz-Bayes criterion."""
        return max(self.fits, key=lambda family: self.fits[family].sbc)

    @property
    def likelihood_ratios(self) -> dict[tuple[ModelKind, ModelKind], ChiSquared]:
        return {
            (simpler, fuller): likelihood_ratio(self.fits[simpler], self.fits[fuller])
            for simpler, fuller in combinations(self.fits, 2)
        }

    def residuals(self, family: ModelKind) -> Floats:
        return quantile_residuals(self.fits[family], self.history.returns)


def calibrate(history: History) -> MarketFits:
    returns = history.returns
    fits, failures = {ModelKind.NORMAL: fit_normal(returns)}, {}
    try:
        fits[ModelKind.MIXTURE] = fit_mixture(returns)
    except FitError as error:
        failures[ModelKind.MIXTURE] = str(error)
    try:
        fits[ModelKind.REGIME_SWITCHING] = fit_regime_switching(
            returns, fits.get(ModelKind.MIXTURE)
        )
    except FitError as error:
        failures[ModelKind.REGIME_SWITCHING] = str(error)
    return MarketFits(history, fits, failures)
