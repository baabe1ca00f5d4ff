"""Powers, logarithms, trigonometry, counting, rounding and divisors.

Excel rounds on a number's first 15 decimal digits.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.operators import power
from dfa_engine.cells.formulas.registry import EVERY, general, numeric
from dfa_engine.cells.functions.samples import first_error
from dfa_engine.cells.values.coercion import to_numbers, without_logicals
from dfa_engine.cells.values.value import (
    OMITTED,
    Error,
    Kind,
    Value,
    cell_by_cell,
    constant,
    fail,
    with_errors_of,
)

_LARGEST_ANGLE = 2**27

_ZERO, _ONE = np.zeros((1, 1, 1)), np.ones((1, 1, 1))
_LARGEST_QUOTIENT = 1_125_900_000_000  # of MOD

_LARGEST_WHOLE = 2.0**53


def _plain(operation: Callable[[Floats], Floats], number: Floats) -> Floats:
    return operation(number)


def _circular(operation: Callable[[Floats], Floats], angle: Floats) -> Floats:
    return fail(np.abs(angle) >= _LARGEST_ANGLE, Error.NUM, operation(angle))


for _name, _operation in {
    "ABS": np.abs,
    "SIGN": np.sign,
    "SQRT": np.sqrt,
    "EXP": np.exp,
    "LN": np.log,
    "LOG10": np.log10,
    "DEGREES": np.degrees,
    "RADIANS": np.radians,
    "ASIN": np.arcsin,
    "ACOS": np.arccos,
    "ATAN": np.arctan,
    "SINH": np.sinh,
    "COSH": np.cosh,
    "TANH": np.tanh,
    "ASINH": np.arcsinh,
    "ACOSH": np.arccosh,
    "ATANH": np.arctanh,
}.items():
    numeric(_name)(partial(_plain, _operation))

for _name, _operation in {"SIN": np.sin, "COS": np.cos, "TAN": np.tan}.items():
    numeric(_name)(partial(_circular, _operation))

numeric("POWER")(power)


@numeric("PI")
def pi() -> float:
    return np.pi


@numeric("LOG")
def logarithm(number: Floats, base: Floats | float = 10.0) -> Floats:
    result = fail(np.equal(base, 1), Error.DIV0, np.log10(number) / np.log10(base))
    return fail((number <= 0) | (base <= 0), Error.NUM, result)


@numeric("ATAN2")
def angle_of(x: Floats, y: Floats) -> Floats:
    return fail((x == 0) & (y == 0), Error.DIV0, np.arctan2(y + 0.0, x))


@numeric("FACT")
def factorial(number: Floats) -> Floats:
    from scipy.special import gamma

    return fail(number < 0, Error.NUM, gamma(np.floor(number) + 1))


@numeric("COMBIN")
def combinations(number: Floats, chosen: Floats) -> Floats:
    from scipy.special import binom

    n, k = np.floor(number), np.floor(chosen)
    return fail((k < 0) | (n < k), Error.NUM, np.rint(binom(n, k)))


@numeric("PERMUT")
def permutations(number: Floats, chosen: Floats) -> Floats:
    return combinations(number, chosen) * factorial(chosen)


# Rounding


def to_15_digits(numbers: Floats) -> Floats:
    places = 14 - np.floor(np.log10(np.abs(numbers)))
    return _at_places(np.rint, numbers, places)


def _at_places(rule: Callable[[Floats], Floats], numbers: Floats, places: Floats) -> Floats:
    """Negative powers of ten are not exact, so we divide by positive ones."""
    places = np.trunc(np.clip(places, -308, 308))
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    if (down == 1).all():
        scaled = numbers * up
        rounded = rule(scaled) / up
    else:
        scaled = numbers * up / down
        rounded = rule(scaled) * down / up
    has_fraction = np.abs(scaled) < 2.0**52
    return rounded if has_fraction.all() else np.where(has_fraction, rounded, numbers)


def _decimal(numbers: Floats) -> Floats:
    """What is a whole number or a half to 15 digits becomes exactly that."""
    doubled = numbers * 2
    gap = np.abs(doubled - np.rint(doubled))
    is_close = (gap < 5e-15 * np.abs(doubled)) & (gap > 0)
    if not is_close.any():
        return numbers
    close, numbers = numbers[is_close], numbers.copy()
    numbers[is_close] = np.where(np.abs(close) < 1e14, to_15_digits(close), close)
    return numbers


def _nearest(numbers: Floats) -> Floats:
    return np.trunc(_decimal(numbers) + np.copysign(0.5, numbers)) + 0.0


def _towards_zero(numbers: Floats) -> Floats:
    return np.trunc(_decimal(numbers)) + 0.0


def _away_from_zero(numbers: Floats) -> Floats:
    return np.copysign(np.ceil(_decimal(np.abs(numbers))), numbers)


def _up(numbers: Floats) -> Floats:
    return np.ceil(_decimal(numbers)) + 0.0


@numeric("INT")
def down(number: Floats) -> Floats:
    return np.floor(_decimal(number))


@numeric("ROUND")
def round_(number: Floats, places: Floats) -> Floats:
    return _at_places(_nearest, number, places)


@numeric("ROUNDUP")
def round_up(number: Floats, places: Floats) -> Floats:
    return _at_places(_away_from_zero, number, places)


@numeric("ROUNDDOWN", "TRUNC")
def round_down(number: Floats, places: Floats = _ZERO) -> Floats:
    return _at_places(_towards_zero, number, places)


@general("MROUND", is_elementwise=True)
def round_to_multiple(number: Value, step: Value) -> Value:
    """This one works in binary: Microsoft documents that MROUND(6.05, 0.1) is 6."""
    if number is OMITTED or step is OMITTED:
        return constant(Error.NA)
    x, size = without_logicals(number), without_logicals(step)
    rounded = _multiple(lambda steps: np.floor(steps + 0.5), x, size)
    return with_errors_of(
        Value(fail((x * size < 0) | np.isinf(rounded), Error.NUM, rounded)), x, size
    )


def _multiple(rule: Callable[[Floats], Floats], number: Floats, step: Floats) -> Floats:
    rounded = rule(number / step) * step
    return rounded if step.all() else np.where(step == 0, 0, rounded)


@numeric("CEILING")
def ceiling(number: Floats, step: Floats) -> Floats:
    return fail((number > 0) & (step < 0), Error.NUM, _multiple(_up, number, step))


@numeric("FLOOR")
def floor(number: Floats, step: Floats) -> Floats:
    rounded = fail((number > 0) & (step < 0), Error.NUM, _multiple(down, number, step))
    return fail((step == 0) & (number != 0), Error.DIV0, rounded)


def _whatever_the_sign(
    rule: Callable[[Floats], Floats], number: Value, step: Value = OMITTED, mode: Value = OMITTED
) -> Value:
    """A step that is left out is 1. A mode other than 0 mirrors the rule for negative numbers."""
    x, mirrors = to_numbers(number), to_numbers(mode)
    size = _ONE if step is OMITTED else to_numbers(step)
    rounded = _multiple(rule, x, np.copysign(size, np.where(mirrors == 0, 1, x)))
    return with_errors_of(Value(fail(np.isinf(rounded), Error.NUM, rounded)), x, size, mirrors)


general("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING", is_elementwise=True)(
    partial(_whatever_the_sign, _up)
)
general("FLOOR.MATH", "FLOOR.PRECISE", is_elementwise=True)(partial(_whatever_the_sign, down))


@numeric("EVEN")
def even(number: Floats) -> Floats:
    return 2 * _away_from_zero(number / 2)


@numeric("ODD")
def odd(number: Floats) -> Floats:
    size = 2 * _up((np.abs(number) + 1) / 2) - 1
    return np.where(number < 0, -size, size)


@numeric("QUOTIENT", takes_logicals=False)
def quotient(number: Floats, divisor: Floats) -> Floats:
    return fail(divisor == 0, Error.DIV0, np.trunc(number / divisor))


@numeric("MOD")
def remainder(number: Floats, divisor: Floats) -> Floats:
    is_too_large = np.abs(number / divisor) >= _LARGEST_QUOTIENT
    return fail(divisor == 0, Error.DIV0, fail(is_too_large, Error.NUM, np.mod(number, divisor)))


# Common divisors and multiples


def _greatest_divisor(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.gcd(left.astype(np.int64), right.astype(np.int64)), np.float64)


def _least_multiple(left: Floats, right: Floats) -> Floats:
    return left / np.maximum(_greatest_divisor(left, right), 1) * right


def _common(step: Callable[[Floats, Floats], Floats], neutral: float, *arguments: Value) -> Value:
    """A blank cell is passed over if it is given alone, and is zero in a larger range."""
    if arguments[0] is OMITTED:
        return constant(Error.NA)
    is_empty = np.ones(1, bool)
    result, is_invalid, errors = np.full(1, neutral), np.zeros(1, bool), []
    for argument in arguments:
        is_blank = argument.is_kind(Kind.BLANK)[0, 0] & (argument.shape == (1, 1))
        is_empty = is_empty & is_blank
        numbers = np.where(is_blank, neutral, without_logicals(argument))
        errors.append(first_error(numbers))
        for cell in cell_by_cell(numbers):
            is_invalid = is_invalid | ~((cell >= 0) & (cell <= _LARGEST_WHOLE))
            result = step(np.where(is_invalid, 1, result), np.where(is_invalid, 1, np.floor(cell)))
            is_invalid = is_invalid | (result > _LARGEST_WHOLE)
    result = fail(is_empty, Error.VALUE, fail(is_invalid, Error.NUM, result))
    return with_errors_of(Value(result[None, None]), *errors)


general("GCD", ranges=EVERY)(partial(_common, _greatest_divisor, 0.0))
general("LCM", ranges=EVERY)(partial(_common, _least_multiple, 1.0))
