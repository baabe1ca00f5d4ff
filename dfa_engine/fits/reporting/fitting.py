"""Estimating the reporting models from the shares that were unreported, week by week.

A history has one event's share at weeks 0, 1, 2 and so on. It starts at one, and only its last
share may be zero. Given several histories, each estimator treats all their weeks as one sample.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from dfa_engine.actuarial.reporting import (
    AsymptoticRate,
    ConstantRate,
    OrnsteinUhlenbeck,
    Reporting,
)
from dfa_engine.arrays import Floats

# From a rate that takes twenty years to build up, to one that takes a minute.
_BETAS = np.geomspace(1e-3, 1e4, 281)


class NoDecayError(ValueError):
    """A reporting rate comes out at zero or less, so the loss would never be reported."""


@dataclass(frozen=True)
class ReportingFit:
    """``asymptotic`` is None if no rate that levels off fits best.

    ``falls`` are the weekly ln(R[t−1] / R[t]), without the step into zero.
    """

    histories: Sequence[Floats]
    falls: Floats
    constant: ConstantRate
    asymptotic: AsymptoticRate | None
    ornstein_uhlenbeck: OrnsteinUhlenbeck

    @property
    def alpha_se(self) -> float:
        """The standard error of the constant rate, for independent normal falls."""
        count, variance = len(self.falls), self.constant.volatility**2
        return math.sqrt(variance / count + variance**2 / (2 * (count - 1)))

    def forecast_error(self, model: Reporting) -> float:
        """The root mean square error of forecasts made at week 0, over every week from 0."""
        errors = [shares - model.expected(weeks_of(shares)) for shares in self.histories]
        return math.sqrt(np.mean(np.concatenate(errors) ** 2))

    def published_split(self, correlation: float) -> tuple[float, float, float]:
        """Pérez-Fructuoso's α, σ₁ and σ₂, which imply 2 − ρ² times the observed variance."""
        sd = self.constant.volatility
        alpha = float(self.falls.mean()) - (2 - correlation**2) * sd**2 / 2
        return alpha, sd, (1 - correlation) * sd


def weeks_of(history: Floats) -> Floats:
    return np.arange(len(history), dtype=np.float64)


def fit_histories(histories: Sequence[Floats]) -> ReportingFit:
    """The constant rate is α = mean − variance / 2 of the falls, and σ their sample deviation."""
    each = [-np.diff(np.log(shares[shares > 0])) for shares in histories]
    falls = np.concatenate(each)
    sd = float(falls.std(ddof=1))
    rates = falls - sd**2 / 2
    if rates.mean() <= 0:
        raise NoDecayError
    return ReportingFit(
        histories,
        falls,
        ConstantRate(volatility=sd, alpha=float(rates.mean())),
        _asymptotic(rates, np.concatenate([weeks_of(own) for own in each]), sd),
        _ornstein_uhlenbeck(histories),
    )


def _asymptotic(rates: Floats, starts: Floats, volatility: float) -> AsymptoticRate | None:
    """Least squares of each week's rate on γ(1 − (1 − exp(−β)) exp(−β start) / β).

    γ is linear given β, which leaves a search in one dimension. Every minimum that a grid of β
    brackets is found as a root of the slope, and compared with the two ends of the range.
    """

    def lag(beta: float) -> Floats:
        return -math.expm1(-beta) / beta * np.exp(-beta * starts)

    def profile(beta: float) -> tuple[float, Floats]:
        shape = np.ones_like(starts) if math.isinf(beta) else 1 - lag(beta)
        gamma = max(float(shape @ rates / (shape @ shape)), 0.0)
        return gamma, rates - gamma * shape

    def slope(beta: float) -> float:
        """Has the sign of the derivative of the sum of squares."""
        log_derivative = math.exp(-beta) / -math.expm1(-beta) - 1 / beta - starts
        return float(profile(beta)[1] @ (lag(beta) * log_derivative))

    slopes = np.array([slope(beta) for beta in _BETAS])
    turns = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    minima = [float(brentq(slope, _BETAS[i], _BETAS[i + 1])) for i in turns]
    slowest = float(_BETAS[0])
    beta = min([math.inf, *minima, slowest], key=lambda b: float(np.sum(profile(b)[1] ** 2)))
    if beta == slowest:
        return None
    return AsymptoticRate(volatility=volatility, gamma=profile(beta)[0], beta=beta)


def _ornstein_uhlenbeck(histories: Sequence[Floats]) -> OrnsteinUhlenbeck:
    """Maximum likelihood: a regression of each share on the last, with the step into zero."""
    before = np.concatenate([shares[:-1] for shares in histories])
    after = np.concatenate([shares[1:] for shares in histories])
    kept = float(before @ after / (before @ before))
    if kept >= 1:
        raise NoDecayError
    alpha = -math.log(kept)
    variance = 2 * alpha / (1 - kept**2) * np.mean((after - kept * before) ** 2)
    return OrnsteinUhlenbeck(volatility=math.sqrt(variance), alpha=alpha)
