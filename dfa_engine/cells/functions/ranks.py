"""Statistics of numbers put in order."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import EVERY, general
from dfa_engine.cells.functions.moments import statistic_of_sample
from dfa_engine.cells.functions.samples import SKIPPED, Sample, first_error, in_blocks
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    NUMBER,
    OMITTED,
    Area,
    Error,
    Value,
    constant,
    fail,
    with_errors_of,
)

# Of the size of the sample and the second argument. Zero is outside the sample.
Position: TypeAlias = Callable[[Floats, Floats], Floats]

_SLACK = 1e-12  # so that rounding does not push a position past the end


def _at(sample: Sample, position: Floats) -> Floats:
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
    sample, numbers = Sample(array), to_numbers(which)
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


def _median(sample: Sample) -> Floats:
    return _at(sample, (sample.size + 1) / 2)


statistic_of_sample(_median, "MEDIAN")


@general("MODE", "MODE.SNGL", arrays=EVERY, ranges=EVERY)
def mode(*arguments: Value) -> Value:
    """Of numbers that are equally common, the first. So ranges are put together, in order."""
    return in_blocks(_mode, *(Area(Value(a.numbers, a.kinds, a.texts)) for a in arguments))


def _mode(*arguments: Value) -> Value:
    sample = Sample(*arguments)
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
    if cells.kinds is not ALL_NUMBERS:
        others = np.where(cells.kinds == NUMBER, others, np.nan)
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
    sample, shares = Sample(array), to_numbers(share)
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
    sample, own, places = Sample(array), to_numbers(number), to_numbers(digits)
    is_below = sample.numbers < own[0]
    lower = np.where(is_below, sample.numbers, -SKIPPED).max(axis=0)
    upper = np.where(is_below, SKIPPED, sample.numbers).min(axis=0)
    rank = is_below.sum(axis=0) - (upper - own) / (upper - lower)
    share, scale = np.where(sample.size > 1, rank / (sample.size - 1), 1), 10 ** np.floor(places)
    is_outside = (upper == SKIPPED) | ((lower == -SKIPPED) & (own < upper))
    share = fail(is_outside, Error.NA, np.floor(share * scale * (1 + _SLACK)) / scale)
    result = Value(fail((places < 1) | (sample.size == 0), Error.NUM, share))
    return with_errors_of(result, first_error(sample.numbers), own, places)
