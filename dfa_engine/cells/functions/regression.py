"""Statistics of pairs of numbers."""

from collections.abc import Callable
from functools import partial
from math import prod

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import EVERY, general
from dfa_engine.cells.functions.samples import first_error, in_blocks, one_cell
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import NUMBER, Error, Value, constant, fail, with_errors_of


class _Pairs:
    """Means, and sums of products of deviations, over the places where both are numbers."""

    def __init__(self, ys: Value, xs: Value) -> None:
        y_counts, x_counts = (
            np.broadcast_to(v.kinds == NUMBER, (*v.shape, v.kinds.shape[2])).reshape(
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


_STATISTICS: dict[tuple[str, ...], Callable[[_Pairs], Floats]] = {
    ("COVAR", "COVARIANCE.P"): partial(_covariance, 0),
    ("COVARIANCE.S",): partial(_covariance, 1),
    ("CORREL", "PEARSON"): _correlation,
    ("RSQ",): _r_squared,
    ("SLOPE",): _slope,
    ("INTERCEPT",): _intercept,
}
for _names, _statistic in _STATISTICS.items():
    general(*_names, arrays=EVERY)(partial(_of_pairs, _statistic))


@general("FORECAST", "FORECAST.LINEAR", arrays={1, 2})
def forecast(at: Value, ys: Value, xs: Value) -> Value:
    x = to_numbers(at)
    intercept, slope = (_of_pairs(part, ys, xs).numbers for part in (_intercept, _slope))
    return with_errors_of(one_cell((intercept + slope * x)[0, 0]), x, slope)
