"""Spread, shape and the other means."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import EVERY, general
from dfa_engine.cells.functions.aggregates import also_counting_text
from dfa_engine.cells.functions.samples import Sample, in_blocks
from dfa_engine.cells.values.value import Error, Value, fail


def _of_sample(statistic: Callable[[Sample], Floats], *arguments: Value) -> Value:
    sample = Sample(*arguments)
    return sample.result(statistic(sample))


def statistic_of_sample(statistic: Callable[[Sample], Floats], *names: str) -> Callable[..., Value]:
    return general(*names, ranges=EVERY)(partial(in_blocks, partial(_of_sample, statistic)))


def _variance(lost: int, sample: Sample) -> Floats:
    """``lost`` degrees of freedom."""
    squares = sample.total(sample.deviations() ** 2)
    return fail(sample.size <= lost, Error.DIV0, squares / (sample.size - lost))


def _deviation(lost: int, sample: Sample) -> Floats:
    return np.sqrt(_variance(lost, sample))


def _standard_moment(sample: Sample, order: int) -> Floats:
    """As of a population. It needs at least ``order`` numbers, that are not all the same."""
    deviations, n = sample.deviations(), sample.size
    squares = deviations**2
    variance = sample.total(squares) / n
    moment = sample.total(squares * (deviations if order == 3 else squares)) / n
    return fail((n < order) | (variance == 0), Error.DIV0, moment / variance ** (order / 2))


def _skewness(sample: Sample) -> Floats:
    n = sample.size
    return np.asarray(
        _standard_moment(sample, 3) * np.where(n > 2, np.sqrt(n * (n - 1)) / (n - 2), 1)
    )


def _kurtosis(sample: Sample) -> Floats:
    n = np.maximum(sample.size, 4)
    excess = _standard_moment(sample, 4) - 3
    return np.asarray(((n + 1) * excess + 6) * (n - 1) / ((n - 2) * (n - 3)))


def _geometric_mean(sample: Sample) -> Floats:
    mean = np.exp(sample.total(np.log(sample.numbers)) / sample.size)
    return fail(sample.numbers.min(axis=0) <= 0, Error.NUM, mean)


def _mean_deviation(sample: Sample) -> Floats:
    return np.asarray(sample.total(np.abs(sample.deviations())) / sample.size)


def _squared_deviations(sample: Sample) -> Floats:
    return fail(sample.size == 0, Error.NUM, sample.total(sample.deviations() ** 2))


for _name, _statistic in {"VAR": _variance, "STDEV": _deviation}.items():
    also_counting_text(f"{_name}A")(
        statistic_of_sample(partial(_statistic, 1), _name, f"{_name}.S")
    )
    also_counting_text(f"{_name}PA")(
        statistic_of_sample(partial(_statistic, 0), f"{_name}P", f"{_name}.P")
    )

statistic_of_sample(_skewness, "SKEW")
statistic_of_sample(partial(_standard_moment, order=3), "SKEW.P")
statistic_of_sample(_kurtosis, "KURT")
statistic_of_sample(_geometric_mean, "GEOMEAN")
statistic_of_sample(_mean_deviation, "AVEDEV")
statistic_of_sample(_squared_deviations, "DEVSQ")
