"""The three equity models, fitted to one market's history."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import combinations

from dfa_engine.arrays import Floats
from dfa_engine.fits.equity import diagnostics
from dfa_engine.fits.equity.fitting import (
    Fit,
    FitError,
    fit_mixture,
    fit_normal,
    fit_regime_switching,
)


class Family(StrEnum):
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
class Calibration:
    """Each family has a fit, or else the cause of its failure."""

    history: History
    fits: dict[Family, Fit]
    failures: dict[Family, str]

    @property
    def preferred(self) -> Family:
        """By the Schwarz-Bayes criterion."""
        return max(self.fits, key=lambda family: self.fits[family].sbc)

    @property
    def likelihood_ratios(self) -> dict[tuple[Family, Family], diagnostics.ChiSquared]:
        return {
            (simpler, fuller): diagnostics.likelihood_ratio(self.fits[simpler], self.fits[fuller])
            for simpler, fuller in combinations(self.fits, 2)
        }

    def residuals(self, family: Family) -> Floats:
        return diagnostics.quantile_residuals(self.fits[family], self.history.returns)


def calibrate(history: History) -> Calibration:
    returns = history.returns
    fits, failures = {Family.NORMAL: fit_normal(returns)}, {}
    try:
        fits[Family.MIXTURE] = fit_mixture(returns)
    except FitError as error:
        failures[Family.MIXTURE] = str(error)
    try:
        fits[Family.REGIME_SWITCHING] = fit_regime_switching(returns, fits.get(Family.MIXTURE))
    except FitError as error:
        failures[Family.REGIME_SWITCHING] = str(error)
    return Calibration(history, fits, failures)
