"""Statistics of a range: its moments, its numbers put in order, and pairs of numbers."""

from collections.abc import Callable
from functools import partial
from math import prod
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.registry import EVERY, general
from dfa_engine.cells.functions.aggregates import also_counting_text
from dfa_engine.cells.functions.samples import (
    SKIPPED,
    CountedNumbers,
    first_error,
    in_blocks,
    one_cell,
)
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import (
    OMITTED,
    Error,
    Kind,
    RangeValue,
    Value,
    constant,
    fail,
    with_errors_of,
)

# Of the size of the sample and the second argument. Zero is outside the sample.
Position: TypeAlias = Callable[[Floats, Floats], Floats]

_SLACK = 1e-12  # so that rounding does not push a position past the end


def _of_sample(statistic: Callable[[CountedNumbers], Floats], *arguments: Value) -> Value:
    sample = CountedNumbers(*arguments)
    return sample.result(statistic(sample))


def statistic_of_sample(
    statistic: Callable[[CountedNumbers], Floats], *names: str
) -> Callable[..., Value]:
    return general(*names, ranges=EVERY)(partial(in_blocks, partial(_of_sample, statistic)))


def _variance(lost: int, sample: CountedNumbers) -> Floats:
    """``lost`` degrees of freedom."""
    squares = sample.total(sample.deviations() ** 2)
    return fail(sample.size <= lost, Error.DIV0, squares / (sample.size - lost))


def _deviation(lost: int, sample: CountedNumbers) -> Floats:
    return np.sqrt(_variance(lost, sample))


def _standard_moment(sample: CountedNumbers, order: int) -> Floats:
    """As of a population. It needs at least ``order`` numbers, that are not all the same."""
    deviations, n = sample.deviations(), sample.size
    squares = deviations**2
    variance = sample.total(squares) / n
    moment = sample.total(squares * (deviations if order == 3 else squares)) / n
    return fail((n < order) | (variance == 0), Error.DIV0, moment / variance ** (order / 2))


def _skewness(sample: CountedNumbers) -> Floats:
    n = sample.size
    return np.asarray(
        _standard_moment(sample, 3) * np.where(n > 2, np.sqrt(n * (n - 1)) / (n - 2), 1)
    )


def _kurtosis(sample: CountedNumbers) -> Floats:
    n = np.maximum(sample.size, 4)
    excess = _standard_moment(sample, 4) - 3
    return np.asarray(((n + 1) * excess + 6) * (n - 1) / ((n - 2) * (n - 3)))


def _geometric_mean(sample: CountedNumbers) -> Floats:
    mean = np.exp(sample.total(np.log(sample.numbers)) / sample.size)
    return fail(sample.numbers.min(axis=0) <= 0, Error.NUM, mean)


def _mean_deviation(sample: CountedNumbers) -> Floats:
    return np.asarray(sample.total(np.abs(sample.deviations())) / sample.size)


def _squared_deviations(sample: CountedNumbers) -> Floats:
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


# Numbers put in order


def _at(sample: CountedNumbers, position: Floats) -> Floats:
    """The number at a position from 1, or between two, in ascending order."""
    ordered = np.sort(sample.numbers, axis=0)
    is_inside = (position >= 1 - _SLACK) & (position <= sample.size * (1 + _SLACK))
    index = np.where(is_inside, np.clip(position, 1, sample.size), 1) - 1
    below, above = (
        np.take_along_axis(ordered, rule(index).astype(np.intp)[None], axis=0)[0]
        for rule in (np.floor, np.ceil)
    )
    return fail(~is_inside, Error.NUM, below + (index - np.floor(index)) * (above - below))


def _inclusive(size: Floats, share: Floats) -> Floats:
    return np.where((share < 0) | (share > 1), 0, 1 + share * (size - 1))


def _exclusive(size: Floats, share: Floats) -> Floats:
    return share * (size + 1)


def _quartile(position: Position, size: Floats, quarter: Floats) -> Floats:
    return position(size, np.floor(quarter) / 4)


def _smallest(size: Floats, k: Floats) -> Floats:
    return np.where((k < 1) | (k > size), 0, np.floor(k))


def _largest(size: Floats, k: Floats) -> Floats:
    return np.where((k < 1) | (k > size), 0, np.floor(size + 1 - k))


def _picked(position: Position, array: Value, which: Value) -> Value:
    sample, numbers = CountedNumbers(array), to_numbers(which)
    picked = Value(_at(sample, position(sample.size, numbers[0, 0]))[None, None])
    return with_errors_of(picked, numbers, first_error(sample.numbers))


def _pick(position: Position, array: Value, which: Value) -> Value:
    return in_blocks(partial(_picked, position), array, which)


_POSITIONS: dict[tuple[str, ...], Position] = {
    ("PERCENTILE", "PERCENTILE.INC"): _inclusive,
    ("PERCENTILE.EXC",): _exclusive,
    ("QUARTILE", "QUARTILE.INC"): partial(_quartile, _inclusive),
    ("QUARTILE.EXC",): partial(_quartile, _exclusive),
    ("SMALL",): _smallest,
    ("LARGE",): _largest,
}
for _names, _position in _POSITIONS.items():
    general(*_names, ranges={0})(partial(_pick, _position))


def _median(sample: CountedNumbers) -> Floats:
    return _at(sample, (sample.size + 1) / 2)


statistic_of_sample(_median, "MEDIAN")


@general("MODE", "MODE.SNGL", arrays=EVERY, ranges=EVERY)
def mode(*arguments: Value) -> Value:
    """Of numbers that are equally common, the first. So ranges are put together, in order."""
    return in_blocks(_mode, *(RangeValue(Value(a.numbers, a.kinds, a.texts)) for a in arguments))


def _mode(*arguments: Value) -> Value:
    sample = CountedNumbers(*arguments)
    order = np.argsort(sample.numbers, axis=0, kind="stable")
    ordered = np.take_along_axis(sample.numbers, order, axis=0)
    index = np.arange(len(ordered))[:, None]
    starts = np.maximum.accumulate(index * (ordered != np.roll(ordered, 1, axis=0)), axis=0)
    repeats = (index - starts) * (ordered != SKIPPED)
    most = repeats.max(axis=0)
    firsts = np.where(repeats == most, np.take_along_axis(order, starts, axis=0), len(order) - 1)
    commonest = np.take_along_axis(sample.numbers, firsts.min(axis=0)[None], axis=0)[0]
    return sample.result(fail(most == 0, Error.NA, commonest))


def _ranked(tie_share: float, number: Value, cells: Value, order: Value) -> Value:
    own, is_ascending = to_numbers(number), to_numbers(order)
    others = cells.numbers
    if not cells.is_numeric:
        others = np.where(cells.kinds == Kind.NUMBER, others, np.nan)
    below, equal, above = (
        test(others, own).sum(axis=(0, 1), keepdims=True)
        for test in (np.less, np.equal, np.greater)
    )
    rank = 1 + np.where(is_ascending != 0, below, above) + tie_share * (equal - 1)
    ranked = Value(fail(equal == 0, Error.NA, rank))
    return with_errors_of(ranked, own, is_ascending, first_error(cells.numbers))


def _rank(tie_share: float, number: Value, cells: Value, order: Value = OMITTED) -> Value:
    return in_blocks(partial(_ranked, tie_share), number, cells, order)


general("RANK", "RANK.EQ", ranges={1})(partial(_rank, 0.0))
general("RANK.AVG", ranges={1})(partial(_rank, 0.5))


@general("TRIMMEAN", ranges={0})
def trimmed_mean(array: Value, share: Value) -> Value:
    return in_blocks(_trimmed_mean, array, share)


def _trimmed_mean(array: Value, share: Value) -> Value:
    sample, shares = CountedNumbers(array), to_numbers(share)
    cut = np.floor(sample.size * shares[0] / 2 + _SLACK)
    index = np.arange(len(sample.numbers))[:, None]
    is_kept = (index >= cut) & (index < sample.size - cut)
    mean = np.where(is_kept, np.sort(sample.numbers, axis=0), 0).sum(axis=0) / is_kept.sum(axis=0)
    mean = fail((shares < 0) | (shares >= 1), Error.NUM, mean[None, None])
    return with_errors_of(Value(mean), first_error(sample.numbers), shares)


@general("PERCENTRANK", "PERCENTRANK.INC", ranges={0})
def percent_rank(array: Value, number: Value, digits: Value | None = None) -> Value:
    return in_blocks(_percent_rank, array, number, digits or constant(3.0))


def _percent_rank(array: Value, number: Value, digits: Value) -> Value:
    """Excel cuts the result short, and does not round it."""
    sample, own, places = CountedNumbers(array), to_numbers(number), to_numbers(digits)
    is_below = sample.numbers < own[0]
    lower = np.where(is_below, sample.numbers, -SKIPPED).max(axis=0)
    upper = np.where(is_below, SKIPPED, sample.numbers).min(axis=0)
    rank = is_below.sum(axis=0) - (upper - own) / (upper - lower)
    share, scale = np.where(sample.size > 1, rank / (sample.size - 1), 1), 10 ** np.floor(places)
    is_outside = (upper == SKIPPED) | ((lower == -SKIPPED) & (own < upper))
    share = fail(is_outside, Error.NA, np.floor(share * scale * (1 + _SLACK)) / scale)
    result = Value(fail((places < 1) | (sample.size == 0), Error.NUM, share))
    return with_errors_of(result, first_error(sample.numbers), own, places)


# Pairs of numbers


class _Pairs:
    """Means, and sums of products of deviations, over the places where both are numbers."""

    def __init__(self, ys: Value, xs: Value) -> None:
        y_counts, x_counts = (
            np.broadcast_to(v.kinds == Kind.NUMBER, (*v.shape, v.kinds.shape[2])).reshape(
                prod(v.shape), -1
            )
            for v in (ys, xs)
        )
        self._counts = y_counts & x_counts
        self.size: Floats = self._counts.sum(axis=0, dtype=float)
        (self.mean_y, y), (self.mean_x, x) = self._centred(ys), self._centred(xs)
        self.xx: Floats = (x * x).sum(axis=0)
        self.xy: Floats = (x * y).sum(axis=0)
        self.yy: Floats = (y * y).sum(axis=0)

    def _centred(self, cells: Value) -> tuple[Floats, Floats]:
        """Numbers that are all the same have deviations of exactly zero."""
        numbers = cells.numbers.reshape(len(self._counts), -1)
        least = np.where(self._counts, numbers, np.inf).min(axis=0)
        shifted = np.where(self._counts, numbers - least, 0)
        mean = shifted.sum(axis=0) / self.size
        return least + mean, np.where(self._counts, shifted - mean, 0)


def _covariance(lost: int, pairs: _Pairs) -> Floats:
    return fail(pairs.size <= lost, Error.DIV0, pairs.xy / (pairs.size - lost))


def _correlation(pairs: _Pairs) -> Floats:
    scale = np.sqrt(pairs.xx) * np.sqrt(pairs.yy)
    return fail(scale == 0, Error.DIV0, np.clip(pairs.xy / scale, -1, 1))


def _r_squared(pairs: _Pairs) -> Floats:
    return _correlation(pairs) ** 2


def _slope(pairs: _Pairs) -> Floats:
    return fail(pairs.xx == 0, Error.DIV0, pairs.xy / pairs.xx)


def _intercept(pairs: _Pairs) -> Floats:
    return fail(pairs.xx == 0, Error.DIV0, pairs.mean_y - _slope(pairs) * pairs.mean_x)


def _of_block(statistic: Callable[[_Pairs], Floats], ys: Value, xs: Value) -> Value:
    result = one_cell(statistic(_Pairs(ys, xs)))
    return with_errors_of(result, first_error(ys.numbers), first_error(xs.numbers))


def _of_pairs(statistic: Callable[[_Pairs], Floats], ys: Value, xs: Value) -> Value:
    if prod(ys.shape) != prod(xs.shape):
        return constant(Error.NA)
    return in_blocks(partial(_of_block, statistic), ys, xs)


_OF_PAIRS: dict[tuple[str, ...], Callable[[_Pairs], Floats]] = {
    ("COVAR", "COVARIANCE.P"): partial(_covariance, 0),
    ("COVARIANCE.S",): partial(_covariance, 1),
    ("CORREL", "PEARSON"): _correlation,
    ("RSQ",): _r_squared,
    ("SLOPE",): _slope,
    ("INTERCEPT",): _intercept,
}
for _names, _of_two in _OF_PAIRS.items():
    general(*_names, arrays=EVERY)(partial(_of_pairs, _of_two))


@general("FORECAST", "FORECAST.LINEAR", arrays={1, 2})
def forecast(at: Value, ys: Value, xs: Value) -> Value:
    x = to_numbers(at)
    intercept, slope = (_of_pairs(part, ys, xs).numbers for part in (_intercept, _slope))
    return with_errors_of(one_cell((intercept + slope * x)[0, 0]), x, slope)
