"""The families that are tried for each kind of data, and their fits in order.

A search starts from scipy's estimate, or from a closed form. Where that is already the peak of
the likelihood, it is only confirmed.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy import stats

from dfa_engine.arrays import Floats
from dfa_engine.distributions import continuous
from dfa_engine.distributions.counts import is_overdispersed
from dfa_engine.distributions.discrete import BINOMIAL, GEOMETRIC, NEGATIVE_BINOMIAL, POISSON
from dfa_engine.fits.distribution.likelihood import (
    ANY,
    CHANCE,
    POSITIVE,
    Distances,
    DistributionFit,
    Failure,
    Law,
    PearsonTest,
    estimate,
    goodness,
)

_LEAST_REGULAR_SHAPE = -0.5
_MOST_TRIALS_PER_COUNT = 1000
_TO_PARETO = "Above a threshold it may run towards the Pareto."
_TO_POISSON = "It runs towards the Poisson."


class SampleKind(StrEnum):
    SIZES = "sizes"
    COUNTS = "counts"
    FREQUENCIES = "frequencies"


def fit_all(
    data: Floats, kind: SampleKind, threshold: float | None
) -> tuple[list[DistributionFit], list[Failure]]:
    """The fits, lowest AIC first, and the failures. All the data are above any threshold."""
    with np.errstate(all="ignore"):
        if kind is SampleKind.SIZES:
            tried = list(_sizes(data, threshold or 0.0))
        else:
            tried = list(_counts(data) if kind is SampleKind.COUNTS else _frequencies(data))
    fits = sorted(
        (fit for fit in tried if isinstance(fit, DistributionFit)), key=lambda fit: fit.aic
    )
    return fits, [failure for failure in tried if isinstance(failure, Failure)]


def _sizes(data: Floats, threshold: float) -> Iterator[DistributionFit | Failure]:
    both = (POSITIVE, POSITIVE)
    to_pareto = _TO_PARETO if threshold else ""
    mu, sigma = stats.norm.fit(np.log(data))
    yield estimate(continuous.LOGNORMAL, data, (mu, sigma), (ANY, POSITIVE), threshold, to_pareto)

    try:
        shape, _, scale = stats.gamma.fit(data, floc=0)
    except ValueError:  # its root is lost in rounding when the values hardly differ
        shape, scale = data.mean() ** 2 / data.var(), data.var() / data.mean()
    to_zero = "Above a threshold its shape may run towards zero." if threshold else ""
    yield estimate(continuous.GAMMA, data, (shape, scale), both, threshold, to_zero)

    excess = float(data.mean()) - threshold
    yield estimate(continuous.EXPONENTIAL, data, (excess,), (POSITIVE,), threshold)

    # Minus the logarithm of a Weibull amount is Gumbel, whose estimator is sound at any scale.
    location, spread = stats.gumbel_r.fit((mu - np.log(data)) / sigma)
    start = (1 / (spread * sigma), math.exp(mu - location * sigma))
    yield estimate(continuous.WEIBULL, data, start, both, threshold, to_pareto)

    yield _pareto(data, threshold)
    yield _generalised_pareto(data, threshold)


def _pareto(data: Floats, threshold: float) -> DistributionFit | Failure:
    """Without a threshold, the minimum is estimated too, by the smallest value."""
    minimum = threshold or float(data.min())
    alpha = 1 / float(np.log(data / minimum).mean())
    fit = estimate(continuous.PARETO, data, (alpha, minimum), (POSITIVE, None))
    if threshold or isinstance(fit, Failure):
        return fit
    minimum_error = minimum / (len(data) * alpha)  # its logarithm is exponential
    alpha_error_of = fit.error_of

    def error_of(figure: Callable[..., float]) -> float | None:
        moved = figure(alpha, minimum + minimum_error) - figure(alpha, minimum)
        return math.hypot(alpha_error_of(figure) or 0, moved) or None

    return replace(fit, estimated=2, error_of=error_of)


def _generalised_pareto(data: Floats, threshold: float) -> DistributionFit | Failure:
    typical = float(np.median(data - threshold))
    shape, _, scale = stats.genpareto.fit((data - threshold) / typical, 0.1, floc=0, scale=1)
    if shape <= _LEAST_REGULAR_SHAPE:
        reason = (
            "The data end so abruptly that its shape runs below −0.5, where maximum likelihood "
            "is not reliable."
        )
        return Failure(continuous.GENERALISED_PARETO, reason)
    start = (threshold, scale * typical, shape)
    return estimate(continuous.GENERALISED_PARETO, data, start, (None, POSITIVE, ANY))


def _counts(data: Floats) -> Iterator[DistributionFit | Failure]:
    mean, variance = float(data.mean()), float(data.var())
    yield estimate(POISSON, data, (mean,), (POSITIVE,))
    yield estimate(GEOMETRIC, data, (1 / (1 + mean),), (CHANCE,))
    if is_overdispersed(mean, variance):
        start = (mean**2 / (variance - mean), mean / variance)
        yield estimate(NEGATIVE_BINOMIAL, data, start, (POSITIVE, CHANCE), limit=_TO_POISSON)
    else:
        yield Failure(NEGATIVE_BINOMIAL, f"The variance is not above the mean. {_TO_POISSON}")
    if variance < mean:
        yield _binomial(data)
    else:
        yield Failure(BINOMIAL, f"The variance is not below the mean. {_TO_POISSON}")


def _binomial(data: Floats) -> DistributionFit | Failure:
    """The likelihood has one peak in the whole number n, and no curvature to give errors.

    Far above the largest count it is nearly level, so its slope is taken over a longer step.
    """
    values, repeats = np.unique(data, return_counts=True)
    mean = float(data.mean())

    def fit_with(n: int) -> DistributionFit:
        law = Law(BINOMIAL, (float(n), mean / n))
        return DistributionFit(law, law.loglik(values, repeats.astype(float)), 2, lambda _: None)

    trials = range(int(values[-1]), _MOST_TRIALS_PER_COUNT * int(values[-1]))
    best = bisect_left(
        trials, True, key=lambda n: fit_with(n + 1 + (n - trials[0]) // 1000).aic >= fit_with(n).aic
    )
    return fit_with(trials[best]) if best < len(trials) else Failure(BINOMIAL, _TO_POISSON)


def _frequencies(data: Floats) -> Iterator[DistributionFit | Failure]:
    mean, sd = stats.norm.fit(data)
    yield estimate(continuous.NORMAL, data, (mean, sd), (POSITIVE, POSITIVE))
    location, scale = stats.gumbel_r.fit((data - mean) / sd)
    yield estimate(
        continuous.GUMBEL, data, (mean + sd * location, sd * scale), (POSITIVE, POSITIVE)
    )


@dataclass(frozen=True)
class Ranking:
    """``data`` is smallest first. ``fits`` are best first, and ``tests`` are in their order."""

    kind: SampleKind
    threshold: float | None
    data: Floats
    fits: list[DistributionFit]
    tests: list[Distances | PearsonTest]
    failures: list[Failure]


def rank(data: Floats, kind: SampleKind, threshold: float | None = None) -> Ranking:
    """The data are not all equal. They suit their kind, and are above any threshold."""
    ordered = np.sort(data)
    fits, failures = fit_all(ordered, kind, threshold)
    tests = [goodness(fit, ordered) for fit in fits]
    return Ranking(kind, threshold, ordered, fits, tests, failures)
