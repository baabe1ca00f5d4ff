"""The three equity models fitted to a market's monthly log returns, and the tests of those fits."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from datetime import date
from enum import StrEnum
from itertools import combinations, product

import numpy as np
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, log_ndtr, logit, logsumexp, ndtri_exp, rel_entr

from dfa_engine.actuarial.equity_returns import ReturnModel
from dfa_engine.arrays import Floats

# The likelihood grows without limit as a regime closes in on a few months. Such a peak is no fit.
_LEAST_SD = 0.1  # these two are shares of the returns' own standard deviation
_NARROW_SD = 0.3
_LEAST_MONTHS = 2
_LEAST_NARROW_SHARE = 0.2

_MOST_LOG_ODDS = 12.0
_CERTAIN_LOG_ODDS = 7.0  # a chance this near 0 or 1 is at the edge, and has no standard error
_STEP = 1e-5

# Each model's free parameters, spread over the six of regime switching.
_SWITCHING = np.eye(6)
_MIXTURE = np.eye(6)[:, [0, 1, 2, 3, 5]] - np.outer(np.eye(6)[4], np.eye(5)[4])

BACKTEST_LEVELS = (0.95, 0.99, 0.995)


@dataclass(frozen=True)
class Regimes:
    """The chance that each month is volatile, given the months before it, and given them all.

    ``score`` is the gradient of ``loglik`` in the model's parameters, in their order, with the
    standard deviations as logarithms and the chances as log odds.
    """

    loglik: float
    predicted: Floats
    smoothed: Floats
    score: Floats


def standardised(model: ReturnModel, returns: Floats) -> tuple[Floats, Floats]:
    """The returns in standard deviations from the volatile mean, and from the calm mean."""
    return (
        (returns - model.volatile_mean) / model.volatile_sd,
        (returns - model.calm_mean) / model.calm_sd,
    )


def infer_regimes(model: ReturnModel, returns: Floats) -> Regimes:
    """The chain starts from its long-run mix, and its chances are strictly between 0 and 1."""
    leave, enter = model.to_calm, model.to_volatile
    z_volatile, z_calm = standardised(model, returns)
    logs = -0.5 * np.array([z_volatile, z_calm]) ** 2
    logs -= np.log([[model.volatile_sd], [model.calm_sd]]) + 0.5 * np.log(2 * np.pi)
    scale = logs.max(axis=0)  # keeps a crash from underflowing in both regimes

    chance, steps = model.volatile_share, []
    for volatile, calm in np.exp(logs - scale).T.tolist():
        density = chance * volatile + (1 - chance) * calm
        seen = chance * volatile / density
        steps.append((chance, seen, density))
        chance = enter + (1 - leave - enter) * seen
    backwards = [steps[-1][1]]
    for (_, seen, _), (ahead, _, _) in zip(steps[-2::-1], steps[:0:-1], strict=True):
        later = backwards[-1]
        backwards.append(seen * ((1 - leave) * later / ahead + leave * (1 - later) / (1 - ahead)))
    predicted, filtered, densities = np.array(steps).T
    smoothed = np.clip(backwards[::-1], 0, 1)

    # Fisher's identity: the score is the expected score of the returns and regimes together.
    left = np.sum(filtered[:-1] * leave * (1 - smoothed[1:]) / (1 - predicted[1:]))
    entered = np.sum((1 - filtered[:-1]) * enter * smoothed[1:] / predicted[1:])
    first = smoothed[0] - model.volatile_share
    score = [
        smoothed @ z_volatile / model.volatile_sd,
        smoothed @ (z_volatile**2 - 1),
        (1 - smoothed) @ z_calm / model.calm_sd,
        (1 - smoothed) @ (z_calm**2 - 1),
        left - leave * smoothed[:-1].sum() - (1 - leave) * first,
        entered - enter * (1 - smoothed[:-1]).sum() + (1 - enter) * first,
    ]
    loglik = float(np.sum(np.log(densities) + scale))
    return Regimes(loglik, predicted, smoothed, np.array(score))


class FitError(Exception):
    """The message says why there is no fit, and continues a sentence."""


@dataclass(frozen=True)
class ReturnsFit:
    """``covariance`` is of the model's six fields, or None if the data do not pin them down.

    ``predicted`` and ``smoothed`` are each month's chance of being volatile, as in ``Regimes``.
    """

    model: ReturnModel
    parameter_count: int
    loglik: float
    covariance: Floats | None
    predicted: Floats
    smoothed: Floats

    @property
    def aic(self) -> float:
        """In Hardy's form, where higher is better: −1/2 of the usual one."""
        return self.loglik - self.parameter_count

    @property
    def sbc(self) -> float:
        return self.loglik - self.parameter_count / 2 * math.log(len(self.smoothed))

    def standard_error(self, figure: Callable[[ReturnModel], float]) -> float | None:
        """Of any figure worked out from the model, by the delta method."""
        if self.covariance is None:
            return None
        centre, value = np.array(astuple(self.model)), figure(self.model)
        steps = 1e-7 * np.where(centre > 0.5, -1, 1)  # keeps a chance within 0 and 1
        moved = [figure(ReturnModel(*point.tolist())) for point in centre + np.diag(steps)]
        slope = (np.array(moved) - value) / steps
        return math.sqrt(max(slope @ self.covariance @ slope, 0)) or None


def fit_normal(returns: Floats) -> ReturnsFit:
    count, mean, sd = len(returns), float(returns.mean()), float(returns.std())
    loglik = -count / 2 * (math.log(2 * math.pi * sd**2) + 1)
    covariance = np.zeros((6, 6))
    covariance[:4, :4] = np.tile(np.diag([1, 0.5]) * sd**2 / count, (2, 2))
    return ReturnsFit(ReturnModel.normal(mean, sd), 2, loglik, covariance, *np.zeros((2, count)))


def fit_mixture(returns: Floats) -> ReturnsFit:
    starts = [[*shape, logit(weight)] for shape, weight in product(_shapes(), (0.08, 0.3, 0.65))]
    return _best_fit(returns, _MIXTURE, starts, fit_normal(returns).loglik)


def fit_regime_switching(returns: Floats, mixture: ReturnsFit | None = None) -> ReturnsFit:
    """Given the fitted ``mixture``, the search also starts there, and never ends below it."""
    chances = logit([(0.04, 0.04), (0.25, 0.04), (0.6, 0.3)])
    starts = [[*shape, *pair] for shape, pair in product(_shapes(), chances)]
    if mixture:
        values = np.array(astuple(mixture.model))
        means, sds = (values[[0, 2]] - returns.mean()) / returns.std(), values[[1, 3]]
        shape = np.column_stack([means, np.log(sds / returns.std())]).ravel()
        starts.append([*shape, *logit(values[4:])])
    return _best_fit(returns, _SWITCHING, starts, (mixture or fit_normal(returns)).loglik)


def _shapes() -> Iterator[list[float]]:
    """Two regimes' means and log standard deviations, for returns of mean 0 and variance 1."""
    for mean, sd, other_mean, other_sd in (
        (-0.2, 1.3, 0.2, 0.6),
        (-0.5, 2.2, 0.0, 0.8),
        (-1.8, 0.8, 0.2, 0.8),
        (1.5, 0.8, -0.2, 0.8),
        (0.0, 1.1, 0.0, 0.35),
    ):
        yield [mean, math.log(sd), other_mean, math.log(other_sd)]


def _model(point: Floats, mean: float = 0.0, sd: float = 1.0) -> ReturnModel:
    """From the search's six numbers, for returns with this mean and standard deviation."""
    means, sds = (mean + sd * point[[0, 2]]).tolist(), (sd * np.exp(point[[1, 3]])).tolist()
    return ReturnModel(means[0], sds[0], means[1], sds[1], *expit(point[4:]).tolist())


def _best_fit(
    returns: Floats, spread: Floats, starts: Sequence[Sequence[float]], simpler_loglik: float
) -> ReturnsFit:
    mean, sd, count = float(returns.mean()), float(returns.std()), len(returns)
    scaled, free = (returns - mean) / sd, spread.shape[1]

    def cost(values: Floats) -> tuple[float, Floats]:
        regimes = infer_regimes(_model(spread @ values), scaled)
        return -regimes.loglik / count, -regimes.score @ spread / count

    bounds = [(scaled.min(), scaled.max()), (math.log(_LEAST_SD), math.log(30))] * 2
    bounds += [(-_MOST_LOG_ODDS, _MOST_LOG_ODDS)] * (free - 4)
    # L-BFGS-B finds the same peaks, but its threads make it ten times slower on a busy machine.
    ends = [
        minimize(cost, np.array(start), jac=True, method="SLSQP", bounds=bounds, tol=1e-12)
        for start in starts
    ]
    peaks = [spread @ end.x for end in sorted(ends, key=lambda end: end.fun)]
    sound = [point for point in peaks if not _is_collapsed(_model(point), scaled)]
    converged = [point for point in sound if np.abs(cost(_free(point, free))[1]).max() < 1e-4]
    if sound and not converged:
        raise FitError(f"the search did not converge from any of its {len(starts)} starting points")
    for point in converged[:1]:
        point = point if point[1] >= point[3] else point[[2, 3, 0, 1, 5, 4]]  # volatile first
        model = _model(point, mean, sd)
        regimes = infer_regimes(model, returns)
        if regimes.loglik > simpler_loglik - 1e-6:
            covariance = _covariance(point, spread, scaled, sd)
            return ReturnsFit(
                model, free, regimes.loglik, covariance, regimes.predicted, regimes.smoothed
            )
    raise FitError(
        "it improves on a simpler model only by collapsing one regime onto a few months, or onto "
        "months with much the same return"
    )


def _free(point: Floats, count: int) -> Floats:
    return point if count == len(point) else np.delete(point, 4)


def _is_collapsed(model: ReturnModel, scaled: Floats) -> bool:
    volatile = float(infer_regimes(model, scaled).smoothed.mean())
    return any(
        sd < 1.001 * _LEAST_SD
        or share * len(scaled) < _LEAST_MONTHS
        or (sd < _NARROW_SD and share < _LEAST_NARROW_SHARE)
        for sd, share in ((model.volatile_sd, volatile), (model.calm_sd, 1 - volatile))
    )


def _covariance(point: Floats, spread: Floats, scaled: Floats, sd: float) -> Floats | None:
    """The inverse of the observed information, carried over to the model's own fields."""

    def score(at: Floats) -> Floats:
        return infer_regimes(_model(at), scaled).score

    at_edge = np.abs(_free(point, spread.shape[1])) > _CERTAIN_LOG_ODDS
    at_edge[:4] = False
    spread = spread[:, ~at_edge]
    slopes = np.array([score(point - move) - score(point + move) for move in _STEP * spread.T])
    information = slopes @ spread / (2 * _STEP)
    if np.linalg.eigvalsh(information).min() < 1e-2:
        return None
    chances = expit(point[4:])
    stretch = [sd, sd * math.exp(point[1]), sd, sd * math.exp(point[3]), *chances * (1 - chances)]
    carry = np.diag(stretch) @ spread
    return np.asarray(carry @ np.linalg.inv(information) @ carry.T)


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
