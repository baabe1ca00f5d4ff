"""Common divisors and multiples."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import EVERY, general
from dfa_engine.cells.functions.samples import first_error
from dfa_engine.cells.values.coercion import without_logicals
from dfa_engine.cells.values.value import (
    BLANK,
    OMITTED,
    Error,
    Value,
    cell_by_cell,
    constant,
    fail,
    with_errors_of,
)

_LARGEST = 2.0**53


def _divisor(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.gcd(left.astype(np.int64), right.astype(np.int64)), np.float64)


def _multiple(left: Floats, right: Floats) -> Floats:
    return left / np.maximum(_divisor(left, right), 1) * right


def _common(step: Callable[[Floats, Floats], Floats], neutral: float, *arguments: Value) -> Value:
    """A blank cell is passed over if it is given alone, and is zero in a larger range."""
    if arguments[0] is OMITTED:
        return constant(Error.NA)
    is_empty = np.ones(1, bool)
    result, is_invalid, errors = np.full(1, neutral), np.zeros(1, bool), []
    for argument in arguments:
        is_blank = argument.is_kind(BLANK)[0, 0] & (argument.shape == (1, 1))
        is_empty = is_empty & is_blank
        numbers = np.where(is_blank, neutral, without_logicals(argument))
        errors.append(first_error(numbers))
        for cell in cell_by_cell(numbers):
            is_invalid = is_invalid | ~((cell >= 0) & (cell <= _LARGEST))
            result = step(np.where(is_invalid, 1, result), np.where(is_invalid, 1, np.floor(cell)))
            is_invalid = is_invalid | (result > _LARGEST)
    result = fail(is_empty, Error.VALUE, fail(is_invalid, Error.NUM, result))
    return with_errors_of(Value(result[None, None]), *errors)


general("GCD", ranges=EVERY)(partial(_common, _divisor, 0.0))
general("LCM", ranges=EVERY)(partial(_common, _multiple, 1.0))
