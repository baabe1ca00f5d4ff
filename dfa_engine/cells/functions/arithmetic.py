"""Powers, logarithms, trigonometry and counting."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.operators import power
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.values.value import Error, fail

_LARGEST_ANGLE = 2**27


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
