"""Excel's operators."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.graph import QUICK
from dfa_engine.cells.formulas.registry import each_scalar
from dfa_engine.cells.limits import LONGEST_TEXT
from dfa_engine.cells.values.coercion import text_of, text_ranks, to_numbers
from dfa_engine.cells.values.value import (
    ALL_TEXT,
    Error,
    Kind,
    Scalar,
    Value,
    aligned,
    fail,
    logical,
    with_errors_of,
)

_SAME = 2e-15  # Excel compares numbers to about 15 digits


def _arithmetic(operation: np.ufunc, left: Value, right: Value) -> Value:
    """The processor's own flags say when a result needs a closer look."""
    if left.numbers.shape[:2] != right.numbers.shape[:2]:
        left, right = aligned((left, right))
    a, b = to_numbers(left), to_numbers(right)
    try:
        with np.errstate(all="raise", under="ignore"):
            return Value(operation(a, b))
    except FloatingPointError:
        result = operation(a, b)
    by_zero = (b == 0) if operation is np.divide else False
    return with_errors_of(
        Value(fail(by_zero, Error.DIV0, fail(np.isinf(result), Error.NUM, result))), a, b
    )


def power(base: Floats, exponent: Floats) -> Floats:
    result = base ** exponent.item() if exponent.size == 1 else np.power(base, exponent)
    if np.isfinite(result).all() and exponent.all():
        return result
    result = fail(~np.isfinite(result) | ((base == 0) & (exponent == 0)), Error.NUM, result)
    return fail((base == 0) & (exponent < 0), Error.DIV0, result)


def _power(left: Value, right: Value) -> Value:
    a, b = map(to_numbers, aligned((left, right)))
    return with_errors_of(Value(power(a, b)), a, b)


def order(left: Value, right: Value) -> tuple[Floats, Floats]:
    """A gap that is above zero where the left is the greater, and the size below which it is nil.

    Numbers come before text, which ignores case, and text before logical values. A blank is the
    zero of the other side's kind.
    """
    gap = left.numbers - right.numbers
    smaller = min(left.numbers, right.numbers, key=np.size)
    if left.is_numeric and right.is_numeric:
        return gap, _SAME * np.abs(smaller)
    left_kind = np.where(left.kinds == Kind.BLANK, right.kinds, left.kinds).astype(np.float64)
    right_kind = np.where(right.kinds == Kind.BLANK, left.kinds, right.kinds)
    if left.texts is not None or right.texts is not None:
        a, b = text_ranks(left.texts, right.texts)
        if left.kinds is ALL_TEXT and right.kinds is ALL_TEXT:
            return a - b, np.zeros(1)
        gap = np.where(left_kind == Kind.TEXT, a - b, gap)
    both_numbers = (left_kind == Kind.NUMBER) & (right_kind == Kind.NUMBER)
    gap = np.where(left_kind == right_kind, gap, left_kind - right_kind)
    return gap, np.where(both_numbers, _SAME * np.abs(smaller), 0)


_TESTS: dict[str, Callable[[Floats, Floats], Any]] = {
    "=": lambda gap, nil: np.abs(gap) <= nil,
    "<>": lambda gap, nil: np.abs(gap) > nil,
    "<": lambda gap, nil: gap < -nil,
    "<=": lambda gap, nil: gap <= nil,
    ">": lambda gap, nil: gap > nil,
    ">=": lambda gap, nil: gap >= -nil,
}


def compare(symbol: str, left: Value, right: Value) -> Value:
    left, right = aligned((left, right))
    flags = _TESTS[symbol](*order(left, right))
    flags = np.broadcast_to(flags, np.broadcast_shapes(left.numbers.shape, right.numbers.shape))
    return with_errors_of(logical(flags), left.numbers, right.numbers)


def _joined(left: Scalar, right: Scalar) -> Scalar:
    errors = (side for side in (left, right) if isinstance(side, Error))
    text = text_of(left) + text_of(right)
    return next(errors, text if len(text) <= LONGEST_TEXT else Error.VALUE)


def _join(left: Value, right: Value) -> Value:
    return each_scalar(_joined, (left, right))


def _negate(value: Value) -> Value:
    return Value(0.0 - to_numbers(value))


def _percent(value: Value) -> Value:
    return Value(to_numbers(value) / 100)


_ARITHMETIC: dict[str, np.ufunc] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
BINARY: dict[str, Callable[[Value, Value], Value]] = {
    **{symbol: partial(_arithmetic, operation) for symbol, operation in _ARITHMETIC.items()},
    "^": _power,
    "&": _join,
    **{symbol: partial(compare, symbol) for symbol in _TESTS},
}
UNARY: dict[str, Callable[[Value], Value]] = {"-": _negate, "%": _percent}
QUICK.update({BINARY[symbol]: operation for symbol, operation in _ARITHMETIC.items()})
