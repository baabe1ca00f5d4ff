"""Splitting a year's total, already drawn, into its steps or into its claims.

The total comes first, so that a copula acts on it, and so that it is the same in any time step and
under any treaty. Then trial years are simulated in detail. Each total takes a trial whose own total
is nearly the same, and the small gap is closed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers, ratio, sum_by
from dfa_engine.distributions.counts import CountDistribution
from dfa_engine.distributions.sizes import Capped, SizeByMoments

MOST_SINGLE_CLAIMS = 12  # expected in a year. Further claims are counted in bands of size.
_WIDEST_BAND = math.log(1.07)
_TRIALS = 2  # for each total, so that most can have one of their own that is very near
_NEGLIGIBLE = 1e-7  # claims a year


@dataclass(frozen=True)
class SplitTotals:
    """Claims one by one, and the ``rest`` of each total.

    The rest is also made up of ``band_counts`` claims of each of ``band_sizes``, if there are any.
    ``rest_variation`` is its variance over the square of its mean.
    """

    iteration: Integers
    amount: Floats
    rest: Floats
    rest_variation: Amounts = 0.0
    band_sizes: Floats = field(default_factory=lambda: np.empty(0))
    band_counts: Floats = field(default_factory=lambda: np.empty((0, 0)))


def split_into_steps(totals: Floats, trials: Floats, groups: Integers | int) -> Floats:
    """``trials`` has a row for each step. Only iterations of one group share a distribution."""
    steps = trials[:, _ranked_like(totals, trials.sum(axis=0), groups)]
    sums = steps.sum(axis=0)
    return np.where(sums > 0, steps * ratio(totals, sums), totals / len(steps))


def split_into_large_claims(
    totals: Floats,
    expected: Amounts,
    groups: Integers | int,
    size: Capped,
    random: np.random.Generator,
) -> SplitTotals:
    """Totals of a Poisson number of claims, each of which is wanted."""
    iteration = _repeated(random.poisson(np.tile(expected + 0 * totals, _TRIALS)))
    sizes = size.quantile(random.random(len(iteration)))
    trial = SplitTotals(iteration, sizes, np.zeros(_TRIALS * len(totals)))
    found, _ = _fitted(totals, trial, 0 * totals, groups)
    return SplitTotals(found.iteration, np.minimum(found.amount, size.cap), 0 * totals)


def split_into_claims(
    totals: Floats,
    counts: Sequence[CountDistribution],
    groups: Integers | int,
    size: SizeByMoments,
    floor: float,
    random: np.random.Generator,
) -> SplitTotals | None:
    """Bring out the claims above ``floor``, at a cost that hardly grows with their number.

    ``groups`` picks each iteration's count. None means that no claim is likely to be so large.
    """
    most = max(count.mean for count in counts)
    above_floor = float(size.survival(np.array(floor))) if floor else 1.0
    if most * above_floor < _NEGLIGIBLE:
        return None
    chance = min(above_floor, MOST_SINGLE_CLAIMS / most)
    threshold = floor if chance == above_floor else float(size.quantile(np.array([1 - chance]))[0])
    of_trials = np.tile(np.broadcast_to(groups, len(totals)), _TRIALS)
    mean = np.take([count.mean for count in counts], of_trials)
    mixing = np.take([max(count.variance - count.mean, 0) for count in counts], of_trials)
    frequency = np.where(mixing > 0, _gamma(mean, mixing, random), mean)

    iteration = _repeated(random.poisson(frequency * chance))
    amount = size.quantile(np.minimum(1 - chance * random.random(len(iteration)), 1 - 2.0**-53))
    m1, m2, m3 = (
        float(_moments_below(size, np.array([threshold]), k)[0]) if threshold else 0.0
        for k in (1, 2, 3)
    )
    # The sum of the smaller claims, as a shifted gamma with its first three moments.
    spread = frequency * (2 * m2 * m2 / m3 if m3 > 0 else 0.0)
    rest = np.maximum(frequency * m1 - spread + _gamma(spread, frequency * m2, random), 0)
    variance = (mean * m2 + mixing * m1 * m1)[: len(totals)]
    found, trials = _fitted(totals, SplitTotals(iteration, amount, rest), variance, groups)
    variation = ratio(variance, (mean[: len(totals)] * m1) ** 2)
    if threshold <= floor:
        return SplitTotals(found.iteration, found.amount, found.rest, variation)
    bands = _bands(found.rest, frequency[trials], size, floor, threshold, random)
    return SplitTotals(found.iteration, found.amount, found.rest, variation, *bands)


def _fitted(
    totals: Floats, trial: SplitTotals, rest_variance: Floats, groups: Integers | int
) -> tuple[SplitTotals, Integers]:
    """Each total's trial, made to add up to it, and which trial that is.

    The gap is shared by variance, so that in a heavy tail it falls on the one great claim.
    """
    size, pool = len(totals), len(trial.rest)
    chosen = _nearest(totals, trial.rest + sum_by(trial.iteration, trial.amount, pool), groups)
    counts = np.bincount(trial.iteration, minlength=pool)
    own = counts[chosen] * (totals > 0)
    iteration, rest = _repeated(own), trial.rest[chosen]
    first = np.cumsum(counts)[chosen] - counts[chosen] - (np.cumsum(own) - own)
    amount = trial.amount[first[iteration] + np.arange(len(iteration))]
    gap = totals - rest - sum_by(iteration, amount, size)
    # Where claims are rare the nearest trial may have none, and the gap is then a claim.
    lone = np.flatnonzero((own == 0) & (gap > 6 * np.sqrt(rest_variance)))
    iteration, amount, gap[lone] = np.append(iteration, lone), np.append(amount, gap[lone]), 0
    share = ratio(gap, rest_variance + sum_by(iteration, amount * amount, size))
    amount = np.maximum(amount + share[iteration] * amount * amount, 0)
    single = sum_by(iteration, amount, size)
    amount *= np.minimum(ratio(totals, single), 1)[iteration]
    return SplitTotals(iteration, amount, np.maximum(totals - single, 0)), chosen


def _bands(
    sums: Floats,
    frequency: Floats,
    size: SizeByMoments,
    floor: float,
    top: float,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Sizes, and numbers of claims that add up to ``sums``. Being many, they are normal.

    Each band has two sizes, which keep its mean and its variance.
    """
    lowest = min(max(floor, float(size.quantile(np.array([0.01]))[0]), top / 1e4), top)
    width = min(_WIDEST_BAND, size.sd / size.mean / 5)
    edges = np.geomspace(lowest, top, math.ceil(math.log(top / lowest) / width) + 1)
    chances, first, second = (np.diff(_moments_below(size, edges, k), prepend=0) for k in range(3))
    used = (chances > 1e-15) & (first > 0) & (second > 0)
    chances, first, second = (each[used, None] for each in (chances, first, second))
    noise = random.standard_normal((len(first), len(sums)))
    amounts = frequency * first + np.sqrt(frequency * second) * noise
    amounts += second / second.sum() * (sums - amounts.sum(axis=0))
    mean, halves = (first / chances)[:, 0], amounts * (chances / first / 2)
    sd = np.sqrt(np.clip((second / chances)[:, 0] - mean**2, 0, (mean * width / 2) ** 2))
    return np.concatenate([mean - sd, mean + sd]), np.concatenate([halves, halves])


def _moments_below(size: SizeByMoments, limits: Floats, order: int) -> Floats:
    """E[X^order; X <= limit]."""
    limited = size.limited_moment(limits, order) if order else 1.0
    return np.maximum(limited - limits**order * size.survival(limits), 0)


def _gamma(mean: Floats, variance: Amounts, random: np.random.Generator) -> Floats:
    return random.standard_gamma(ratio(mean * mean, variance)) * ratio(variance, mean)


def _repeated(counts: Integers) -> Integers:
    return np.repeat(np.arange(len(counts)), counts)


def _nearest(totals: Floats, trials: Floats, groups: Integers | int) -> Integers:
    """For each total, a trial of its group with nearly the same value.

    Matching by rank would hand the whole sampling error of the trials to the claims' sizes.
    """
    chosen, labels = np.empty(len(totals), np.intp), np.broadcast_to(groups, len(totals))
    for group in np.flatnonzero(np.bincount(labels)):
        own, pool = (np.flatnonzero(each == group) for each in (labels, np.tile(labels, _TRIALS)))
        own, pool = own[np.argsort(totals[own])], pool[np.argsort(trials[pool])]
        wanted, offered, rank = totals[own], trials[pool], np.arange(len(own))
        nearest = np.searchsorted((offered[1:] + offered[:-1]) / 2, wanted)
        # Totals that want the same trial queue up for those above it, unless these are far off.
        apart = np.clip(np.maximum.accumulate(nearest - rank) + rank - 1, 0, len(pool) - 1)
        is_near = np.abs(offered[apart] - wanted) <= 0.02 * offered.std()
        chosen[own] = pool[np.where(is_near, apart, nearest)]
    return chosen


def _ranked_like(totals: Floats, trials: Floats, groups: Integers | int) -> Integers:
    """For each total, the trial of its group that has the same rank."""

    def order(values: Floats) -> Integers:
        if isinstance(groups, np.ndarray) and groups.min() < groups.max():
            return np.lexsort((values, groups))
        return np.argsort(values, kind="stable")

    chosen = np.empty(len(totals), np.intp)
    chosen[order(totals)] = order(trials)
    return chosen
