"""Reading and checking numeric arguments, at next to no cost when they pass."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.formulas.registry import (
    F,
    Function,
    Reader,
    argument_counts,
    call_with,
    register,
)
from dfa_engine.cells.values.coercion import to_logicals, to_numbers
from dfa_engine.cells.values.value import Error, fail

Numbers: TypeAlias = Any  # an array, or an argument's default, which is a float


def provided(result: Numbers, *conditions: Flags | bool, error: Error = Error.NUM) -> Floats:
    """The result, with the error wherever one of the conditions does not hold."""
    for condition in conditions:
        if not np.all(condition):
            result = fail(np.logical_not(condition), error, result)
    return np.asarray(result)


def either(condition: Numbers, then: Callable[[], Any], otherwise: Callable[[], Any]) -> Floats:
    """As ``np.where``, but a side that is never taken is not worked out."""
    if np.all(condition):
        return np.asarray(then())
    return (
        np.where(condition, then(), otherwise()) if np.any(condition) else np.asarray(otherwise())
    )


def switched(*names: str) -> Callable[[F], F]:
    """As ``numeric``, but an argument named ``cumulative`` may also be the text TRUE or FALSE."""

    def declare(function: F) -> F:
        call = partial(call_with, function, readers(function, to_numbers))
        for name in names:
            register(name, Function(call, *argument_counts(function)))
        return function

    return declare


def readers(function: Callable[..., Any], usual: Reader) -> list[Reader]:
    names = inspect.signature(function).parameters
    return [to_logicals if name in ("cumulative", "european") else usual for name in names]
