"""The statistic functions: what each measures, and its cells' values once the run is over.

Those cells' iteration axis has three places: the statistic, and it less and plus its standard
error. A formula of one statistic therefore carries that error with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.inputs import limit
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Error, Kind, Value, constant, with_errors_of
from dfa_engine.simulation.measures import (
    Estimate,
    ExcessKurtosis,
    Mean,
    Percentile,
    Sample,
    Skewness,
    StandardDeviation,
    TailMean,
    standard_error,
)

UNKNOWN = math.nan  # a standard error that there is no formula for
INVALID = Estimate(math.nan, UNKNOWN)

Target: TypeAlias = Cell | str  # or the name of an output or an input, in lower case


@dataclass(frozen=True)
class Measurement:
    """``measure`` takes the sample and then from ``fewest`` to ``most`` numbers.

    One that ``is_positional`` takes the values of all the iterations, errors included, for each of
    its ``targets``. A number that is left out is 1.
    """

    measure: Callable[..., Estimate]
    fewest: int = 0
    most: int = 0
    targets: int = 1
    is_positional: bool = False


def _variance(sample: Sample) -> Estimate:
    sd = StandardDeviation().of(sample)
    return Estimate(sd.value**2, 2 * sd.value * sd.se)


def _skewness(sample: Sample) -> Estimate:
    return INVALID if sample.is_constant else Skewness().of(sample)


def _kurtosis(sample: Sample) -> Estimate:
    """It is 3 for a normal distribution."""
    excess = ExcessKurtosis().of(sample)
    return INVALID if sample.is_constant else Estimate(excess.value + 3, excess.se)


def _exactly(measure: Callable[[Floats], np.floating], sample: Sample) -> Estimate:
    return Estimate(float(measure(sample.values)), UNKNOWN)


def _mode(sample: Sample) -> Estimate:
    """The commonest value. If none repeats, the middle of the narrowest tenth of the values."""
    values, counts = np.unique(sample.ordered, return_counts=True)
    if counts.max() > 1:
        return Estimate(float(values[counts.argmax()]), UNKNOWN)
    span = max(sample.size // 10, 1)
    start = int(np.argmin(values[span:] - values[:-span]))
    return Estimate(float(values[start + span // 2]), UNKNOWN)


def _percentile(sample: Sample, probability: float) -> Estimate:
    """Where values repeat, it is one of them and is not interpolated."""
    if not 0 <= probability <= 1:
        return INVALID
    if probability in (0, 1):
        return Estimate(sample.quantile(probability), UNKNOWN)
    estimate, ordered = Percentile(probability).of(sample), sample.ordered
    if (ordered[1:] == ordered[:-1]).any():
        rank = max(math.ceil(probability * sample.size - 1e-9), 1)
        return Estimate(float(ordered[rank - 1]), estimate.se)
    return estimate


def _percentile_descending(sample: Sample, probability: float) -> Estimate:
    return _percentile(sample, 1 - probability)


def _chance(relation: np.ufunc, sample: Sample, value: float) -> Estimate:
    return Mean().of(Sample(relation(sample.values, value).astype(np.float64)))


def _tail_mean(sample: Sample, level: float) -> Estimate:
    return TailMean(level).of(sample) if 0 <= level < 1 else INVALID


def _mean_bound(sample: Sample, confidence: float, is_lower: float) -> Estimate:
    if not 0 < confidence < 1:
        return INVALID
    mean = Mean().of(sample)
    reach = float(special.stdtrit(sample.size - 1, (1 + confidence) / 2)) * mean.se
    return Estimate(mean.value + (-reach if is_lower else reach), mean.se)


def _data(values: Floats, iteration: float) -> Estimate:
    is_run = 1 <= iteration <= len(values)
    return Estimate(float(values[int(iteration) - 1]), UNKNOWN) if is_run else INVALID


def _correlation(first: Floats, second: Floats, kind: float) -> Estimate:
    """Pearson's if ``kind`` is 1, and Spearman's if it is 2."""
    is_valid = ~np.isnan(first) & ~np.isnan(second)
    if kind not in (1, 2) or is_valid.sum() < 2:
        return INVALID
    pair = [Sample(_ranks(v[is_valid]) if kind == 2 else v[is_valid]) for v in (first, second)]
    if any(sample.is_constant for sample in pair):
        return INVALID
    x, y = (sample.scores() for sample in pair)
    value = float(np.mean(x * y))
    error = standard_error(x * y - value * (x * x + y * y) / 2)
    return Estimate(value, error if kind == 1 else UNKNOWN)


def _ranks(values: Floats) -> Floats:
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[places])


STATISTICS = {
    "Mean": Measurement(Mean().of),
    "StdDev": Measurement(StandardDeviation().of),
    "Variance": Measurement(_variance),
    "Skewness": Measurement(_skewness),
    "Kurtosis": Measurement(_kurtosis),
    "Min": Measurement(partial(_exactly, np.min)),
    "Max": Measurement(partial(_exactly, np.max)),
    "Range": Measurement(partial(_exactly, np.ptp)),
    "Mode": Measurement(_mode),
    **dict.fromkeys(("Percentile", "PtoX"), Measurement(_percentile, 1, 1)),
    **dict.fromkeys(("PercentileD", "QtoX"), Measurement(_percentile_descending, 1, 1)),
    **dict.fromkeys(("Target", "XtoP"), Measurement(partial(_chance, np.less_equal), 1, 1)),
    **dict.fromkeys(("TargetD", "XtoQ"), Measurement(partial(_chance, np.greater), 1, 1)),
    "TVaR": Measurement(_tail_mean, 1, 1),
    "CIMean": Measurement(_mean_bound, 1, 2),
    "Data": Measurement(_data, 1, 1, is_positional=True),
    "Correl": Measurement(_correlation, 0, 1, targets=2, is_positional=True),
}


@dataclass
class FinishedRun:
    """The context in which statistic cells run. Scenarios count from 0.

    ``values`` gives a target's values in a scenario, or None if there is no such thing.
    """

    scenario: int
    values: Callable[[Target, int], Floats | None]
    _latest: dict[tuple[Target, int], Sample] = field(default_factory=dict)

    def sample(self, target: Target, scenario: int, values: Floats) -> Sample:
        """Of the valid iterations. A few are kept, so that they are sorted only once."""
        if (target, scenario) not in self._latest:
            if len(self._latest) >= 8:
                del self._latest[next(iter(self._latest))]
            self._latest[target, scenario] = Sample(values[~np.isnan(values)])
        return self._latest[target, scenario]


@dataclass(frozen=True)
class Statistic:
    """Its arguments are the measure's numbers, the simulation, and any ``truncation``'s limits.

    With no simulation number, it is of the scenario in hand.
    """

    function: str
    targets: tuple[Target, ...]
    truncation: str | None

    def __call__(self, results: FinishedRun, *arguments: Value) -> Value:
        arguments = tuple(value.select((..., slice(1))) for value in arguments)
        given = [to_numbers(value) for value in arguments]
        if np.isnan(given).any():
            return with_errors_of(constant(0.0), *given)
        measurement = STATISTICS[self.function]
        simulation, *limits = arguments[measurement.most :]
        numbers = [
            1.0 if i >= measurement.fewest and value.is_kind(Kind.BLANK).all() else given[i].item()
            for i, value in enumerate(arguments[: measurement.most])
        ]
        scenario = int(limit(simulation, results.scenario + 1).item()) - 1
        found = [v for t in self.targets if (v := results.values(t, scenario)) is not None]
        if len(found) < len(self.targets):
            return constant(Error.NA)
        if measurement.is_positional:
            estimate = measurement.measure(*found, *numbers)
        else:
            whole = results.sample(self.targets[0], scenario, found[0])
            sample = self._truncated(whole, *limits) if limits else whole
            if sample.size < 2:
                return constant(Error.NA)
            estimate = measurement.measure(sample, *numbers)
            if self.truncation == "TRUNCATEP":
                estimate = Estimate(estimate.value, self._error_between(whole, sample))
        spread = estimate.value + np.array([-1, 1]) * estimate.se
        return Value(np.array([[[estimate.value, *spread]]]))

    def _truncated(self, sample: Sample, lower: Value, upper: Value) -> Sample:
        if self.truncation == "TRUNCATEP":
            start, end = limit(lower, 0).item(), limit(upper, 1).item()
            if not 0 <= start <= end <= 1:
                return Sample(np.empty(0))
            return Sample(sample.ordered[round(start * sample.size) : round(end * sample.size)])
        values = sample.values
        return Sample(values[(limit(lower, -np.inf) <= values) & (values <= limit(upper, np.inf))])

    def _error_between(self, whole: Sample, part: Sample) -> float:
        """The percentiles that bound the part are themselves uncertain."""
        if self.function != "Mean":
            return UNKNOWN
        influence = np.clip(whole.values, part.values[0], part.values[-1])
        return standard_error(influence) * whole.size / part.size
