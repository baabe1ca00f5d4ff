"""AND, OR and their kin."""

from collections.abc import Sequence

import numpy as np

from dfa_engine.arrays import Flags
from dfa_engine.cells.compiler.registry import EVERY, general
from dfa_engine.cells.values.coercion import to_logicals
from dfa_engine.cells.values.value import (
    ALL_LOGICAL,
    ALL_NUMBERS,
    BLANK,
    OMITTED,
    TEXT,
    Area,
    Error,
    Value,
    constant,
    fail,
    has_errors,
    logical,
    with_errors_of,
)


@general("TRUE")
def true() -> Value:
    return constant(True)


@general("FALSE")
def false() -> Value:
    return constant(False)


@general("NOT", is_elementwise=True)
def not_(value: Value) -> Value:
    truth = to_logicals(value)
    return with_errors_of(logical(truth == 0), truth)


@general("AND", ranges=EVERY)
def and_(*values: Value) -> Value:
    return _combined(np.logical_and, values)


@general("OR", ranges=EVERY)
def or_(*values: Value) -> Value:
    return _combined(np.logical_or, values)


@general("XOR", ranges=EVERY)
def xor(*values: Value) -> Value:
    return _combined(np.logical_xor, values)


def _combined(operation: np.ufunc, values: Sequence[Value]) -> Value:
    """Blanks and text are skipped, but for "TRUE" or "FALSE" typed in. If all are: #VALUE!."""
    result: Flags = np.full((1, 1, 1), operation.identity, bool)
    is_empty: Flags = np.ones((1, 1, 1), bool)
    errors = []
    for value in values:
        flags = value.numbers != 0
        if value.kinds is ALL_LOGICAL or value.kinds is ALL_NUMBERS or value is OMITTED:
            is_empty = np.zeros((1, 1, 1), bool)
        else:
            skipped = (value.kinds == BLANK) | (value.kinds == TEXT)
            if not isinstance(value, Area) and value.shape == (1, 1):
                truth = to_logicals(value)
                flags, skipped = truth != 0, (value.kinds == BLANK) | np.isnan(truth)
            flags = np.where(skipped, bool(operation.identity), flags)
            is_empty = is_empty & skipped.all(axis=(0, 1), keepdims=True)
        result = operation(result, operation.reduce(flags, axis=(0, 1), keepdims=True))
        if has_errors(value.numbers):
            cells = value.numbers.reshape(1, -1, value.numbers.shape[2])
            errors.append(np.take_along_axis(cells, np.isnan(cells).argmax(1, keepdims=True), 1))
    return with_errors_of(logical(fail(is_empty, Error.VALUE, result.astype(float))), *errors)
