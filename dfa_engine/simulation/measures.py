"""Measures of a simulated sample, each with its sampling error.

A standard error comes from the measure's influence function: the estimate is, to first order,
the mean of one number per iteration. The same numbers give the error of a difference between
two samples drawn on common random numbers. The formulas assume independent iterations, so under
Latin hypercube or Sobol sampling they err on the cautious side. Where iterations share a draw of
the parameters, the error comes from the batches that ``sharing`` describes, if that is larger.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers, indicator
from dfa_engine.simulation.sharing import batch_error, draws_are_shared

Z_95 = float(special.ndtri(0.975))


@dataclass(frozen=True)
class Estimate:
    """A simulated figure and its standard error."""

    value: float
    se: float


class Sample:
    """One quantity in every iteration of a run, or else in these ``iterations``."""

    def __init__(self, values: Floats, iterations: Integers | None = None) -> None:
        self.values = values
        self.iterations = iterations
        self.rank_errors: dict[float, float] = {}  # by probability, under shared draws
        self.size = len(values)
        self._ordered: Floats | None = None

    @property
    def ordered(self) -> Floats:
        if self._ordered is None:  # Python 3.11's cached_property lets one thread sort at a time
            self._ordered = np.sort(self.values)
        return self._ordered

    @cached_property
    def is_constant(self) -> bool:
        """Whether the values differ by no more than rounding error."""
        low, high = float(self.values.min()), float(self.values.max())
        return high - low <= 1e-13 * max(abs(low), abs(high))

    @cached_property
    def mean(self) -> float:
        return float(self.values[0] if self.is_constant else self.values.mean())

    @cached_property
    def sd(self) -> float:
        return 0.0 if self.is_constant else float(self.values.std(ddof=1))

    def scores(self) -> Floats:
        """The values standardised to mean 0 and mean square 1."""
        if self.is_constant:
            return np.zeros(self.size)
        return (self.values - self.mean) / (self.sd * math.sqrt(1 - 1 / self.size))

    def quantile(self, probability: float) -> float:
        """Interpolated between neighbouring values, as Excel's PERCENTILE.INC does."""
        position = min(max(probability, 0.0), 1.0) * (self.size - 1)
        below = min(int(position), self.size - 2)
        low, high = self.ordered[below : below + 2]
        return float(low + (position - below) * (high - low))


class Measure(ABC):
    @abstractmethod
    def value(self, sample: Sample) -> float: ...

    @abstractmethod
    def influence(self, sample: Sample) -> Floats:
        """Each iteration's first-order effect on the value, up to a constant."""

    def exists_for(self, sample: Sample) -> bool:
        return sample.size > 1

    def of(self, sample: Sample) -> Estimate:
        return Estimate(self.value(sample), 0.0 if sample.is_constant else self._error(sample))

    def difference(self, sample: Sample, base: Sample) -> Estimate:
        """This measure of ``sample`` less that of ``base``, with the error of the pair."""
        return Estimate(self.value(sample) - self.value(base), self._paired_error(sample, base))

    def _error(self, sample: Sample) -> float:
        return standard_error(self.influence(sample), sample.iterations)

    def _paired_error(self, sample: Sample, base: Sample) -> float:
        return standard_error(self.influence(sample) - self.influence(base), sample.iterations)


def standard_error(influence: Floats, iterations: Integers | None = None) -> float:
    """``iterations`` are those that the values belong to, unless they are the first, in order."""
    error = float(influence.std(ddof=1)) / math.sqrt(len(influence))
    return max(error, batch_error(influence, iterations)) if draws_are_shared() else error


def paired_difference(
    measure: Measure, sample: Sample, base_measure: Measure, base: Sample
) -> Estimate:
    """As ``Measure.difference``, where the two measures may have different parameters."""
    if measure == base_measure:
        return measure.difference(sample, base)
    error = standard_error(
        measure.influence(sample) - base_measure.influence(base), sample.iterations
    )
    return Estimate(measure.value(sample) - base_measure.value(base), error)


def proportion(count: int, size: int) -> Estimate:
    """The mean of a sample of ones and zeros, from the number of ones. They must be independent."""
    share = count / size
    return Estimate(share, math.sqrt(share * (1 - share) / (size - 1)))


def mean_ratio(numerator: Floats, denominator: Floats) -> Estimate:
    """The ratio of two means, with its error by the delta method."""
    base = float(denominator.mean())
    value = float(numerator.mean()) / base
    return Estimate(value, standard_error((numerator - value * denominator) / base))


@dataclass(frozen=True)
class Mean(Measure):
    """Of a sample of ones and zeros, this is a probability."""

    def value(self, sample: Sample) -> float:
        return sample.mean

    def influence(self, sample: Sample) -> Floats:
        return sample.values


@dataclass(frozen=True)
class StandardDeviation(Measure):
    def value(self, sample: Sample) -> float:
        return sample.sd

    def influence(self, sample: Sample) -> Floats:
        return sample.scores() ** 2 * (sample.sd / 2)


class Skewness(Measure):
    def value(self, sample: Sample) -> float:
        z = sample.scores()
        return float(np.mean(z * z * z))

    def influence(self, sample: Sample) -> Floats:
        z = sample.scores()
        return z * (z * (z - 1.5 * self.value(sample)) - 3)


class ExcessKurtosis(Measure):
    """Zero for a normal distribution."""

    def value(self, sample: Sample) -> float:
        return 0.0 if sample.is_constant else float(np.mean(np.square(sample.scores() ** 2))) - 3

    def influence(self, sample: Sample) -> Floats:
        z = sample.scores()
        return z * (z * (z * z - 2 * (self.value(sample) + 3)) - 4 * Skewness().value(sample))


@dataclass(frozen=True)
class Percentile(Measure):
    """Of a sample of losses, this is the value at risk."""

    probability: float

    def value(self, sample: Sample) -> float:
        return sample.quantile(self.probability)

    def influence(self, sample: Sample) -> Floats:
        return np.where(sample.values > self.value(sample), self._slope(sample), 0.0)

    def _error(self, sample: Sample) -> float:
        return self._slope(sample) * self._rank_error(sample)

    def _paired_error(self, sample: Sample, base: Sample) -> float:
        # When two samples are nearly the same, few iterations change sides and the influence
        # function sees no noise. The scatter of neighbouring percentiles' differences still does.
        low, high = (p * (sample.size - 1) for p in self._interval(sample))
        nearby = slice(math.floor(low), math.ceil(high) + 1)
        scatter = np.std(sample.ordered[nearby] - base.ordered[nearby], ddof=1)
        return max(super()._paired_error(sample, base), float(scatter))

    def _rank_error(self, sample: Sample) -> float:
        error = math.sqrt(self.probability * (1 - self.probability) / sample.size)
        if not draws_are_shared():
            return error
        if self.probability not in sample.rank_errors:  # Woodruff's method
            edge = self.value(sample)
            beyond = sample.values >= edge if self.probability > 0.5 else sample.values <= edge
            sample.rank_errors[self.probability] = batch_error(indicator(beyond), sample.iterations)
        return max(error, sample.rank_errors[self.probability])

    def _interval(self, sample: Sample) -> tuple[float, float]:
        """The probabilities whose percentiles enclose the true one 95 times in 100."""
        reach = Z_95 * self._rank_error(sample)
        return max(self.probability - reach, 0.0), min(self.probability + reach, 1.0)

    def _slope(self, sample: Sample) -> float:
        """One over the density at the percentile."""
        low, high = self._interval(sample)
        return (sample.quantile(high) - sample.quantile(low)) / (high - low)


@dataclass(frozen=True)
class TailMean(Measure):
    """The mean of the highest ``1 − level`` of the values. Of losses, this is the TVaR."""

    level: float

    def value(self, sample: Sample) -> float:
        edge = self._edge(sample)
        excess = sample.ordered[np.searchsorted(sample.ordered, edge) :] - edge
        return edge + float(excess.sum()) / (sample.size * (1 - self.level))

    def influence(self, sample: Sample) -> Floats:
        return np.maximum(sample.values - sample.quantile(self.level), 0) / (1 - self.level)

    def allocate(self, part: Sample, whole: Sample) -> Estimate:
        """The mean of ``part`` where ``whole`` is in its tail. The parts add up to the whole's."""
        edge, count = self._edge(whole), whole.size * (1 - self.level)
        weights = (whole.values > edge).astype(np.float64)
        at_edge = whole.values == edge
        weights[at_edge] = (count - weights.sum()) / at_edge.sum()
        # The part's mean at the edge takes the place that VaR has in the whole's influence.
        reach = (1 - self.level) / 2
        low, high = whole.quantile(self.level - reach), whole.quantile(self.level + reach)
        near = at_edge | ((low <= whole.values) & (whole.values <= high))
        influence = weights * (part.values - part.values[near].mean()) / (1 - self.level)
        return Estimate(float((weights * part.values).sum()) / count, standard_error(influence))

    def _edge(self, sample: Sample) -> float:
        """The value that straddles the level, and so counts only in part."""
        return float(sample.ordered[min(int(self.level * sample.size), sample.size - 1)])


@dataclass(frozen=True)
class Negated(Measure):
    """Of a sample with its signs reversed, this makes a measure of the top one of the bottom."""

    measure: Measure

    def value(self, sample: Sample) -> float:
        return 0.0 - self.measure.value(sample)

    def influence(self, sample: Sample) -> Floats:
        return -self.measure.influence(sample)


@dataclass(frozen=True)
class CoverRatio(Measure):
    """A fixed amount over a requirement that is measured, as own funds over the SCR."""

    amount: float
    requirement: Measure

    def exists_for(self, sample: Sample) -> bool:
        return self.requirement.value(sample) > 1e-9 * self.amount

    def value(self, sample: Sample) -> float:
        return self.amount / self.requirement.value(sample)

    def influence(self, sample: Sample) -> Floats:
        return self.requirement.influence(sample) * self._slope(sample)

    def _error(self, sample: Sample) -> float:
        return self.requirement.of(sample).se * -self._slope(sample)

    def _paired_error(self, sample: Sample, base: Sample) -> float:
        slope = math.sqrt(self._slope(sample) * self._slope(base))
        return self.requirement.difference(sample, base).se * slope

    def _slope(self, sample: Sample) -> float:
        return -self.amount / self.requirement.value(sample) ** 2


@dataclass(frozen=True)
class NormalFit(Measure):
    """The mean plus a multiple of the standard deviation."""

    multiple: float

    @classmethod
    def percentile(cls, level: float) -> "NormalFit":
        return cls(float(special.ndtri(level)))

    @classmethod
    def tail_mean(cls, level: float) -> "NormalFit":
        return cls(_normal_density(float(special.ndtri(level))) / (1 - level))

    def value(self, sample: Sample) -> float:
        return sample.mean + self.multiple * sample.sd

    def influence(self, sample: Sample) -> Floats:
        return sample.values + self.multiple * StandardDeviation().influence(sample)


@dataclass(frozen=True)
class NormalFitBelow(Measure):
    """The chance of a value below ``threshold``, under a normal distribution fitted by moments."""

    threshold: float

    def value(self, sample: Sample) -> float:
        if sample.is_constant:
            return float(sample.mean < self.threshold)
        return float(special.ndtr((self.threshold - sample.mean) / sample.sd))

    def influence(self, sample: Sample) -> Floats:
        if sample.is_constant:
            return np.zeros(sample.size)
        score = (self.threshold - sample.mean) / sample.sd
        return -_normal_density(score) / sample.sd * NormalFit(score).influence(sample)


def jarque_bera(size: int, skewness: float, excess_kurtosis: float) -> tuple[float, float]:
    """The Jarque-Bera statistic n/6 (S² + K²/4), and its p-value under normality."""
    statistic = size / 6 * (skewness**2 + excess_kurtosis**2 / 4)
    return statistic, math.exp(-statistic / 2)


def _normal_density(score: float) -> float:
    return math.exp(-score * score / 2) / math.sqrt(2 * math.pi)
