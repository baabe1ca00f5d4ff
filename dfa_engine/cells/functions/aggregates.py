"""Sums, averages, extremes and counts."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.cells.compiler.registry import EVERY, Function, general, register
from dfa_engine.cells.functions.samples import (
    SKIPPED,
    count_of,
    folded,
    how_many,
    is_typed,
    one_cell,
    with_text_and_logicals,
)
from dfa_engine.cells.values.coercion import counted_numbers, to_numbers
from dfa_engine.cells.values.value import BLANK, NUMBER, Error, Value, fail


def also_counting_text(name: str) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """Declares the function's -A form."""

    def declare(function: Callable[..., Value]) -> Callable[..., Value]:
        register(name, Function(partial(_counting_text, function), 1, len(EVERY) - 1, EVERY))
        return function

    return declare


def _counting_text(function: Callable[..., Value], *arguments: Value) -> Value:
    return function(*with_text_and_logicals(arguments))


@general("SUM", ranges=EVERY)
def sum_(*arguments: Value) -> Value:
    return one_cell(folded(np.add, arguments, 0))


@general("SUMSQ", ranges=EVERY)
def sum_of_squares(*arguments: Value) -> Value:
    return sum_(*(Value(np.square(part)[None]) for part in counted_numbers(arguments, 0)))


@general("PRODUCT", ranges=EVERY)
def product(*arguments: Value) -> Value:
    return one_cell(folded(np.multiply, arguments, 1) * (how_many(arguments) > 0))


@also_counting_text("AVERAGEA")
@general("AVERAGE", ranges=EVERY)
def average(*arguments: Value) -> Value:
    total, size = folded(np.add, arguments, 0), how_many(arguments)
    return one_cell(
        total / size if size.all() else fail((size == 0) & (total == 0), Error.DIV0, total / size)
    )


@also_counting_text("MINA")
@general("MIN", ranges=EVERY)
def minimum(*arguments: Value) -> Value:
    return _extreme(np.minimum, arguments, SKIPPED)


@also_counting_text("MAXA")
@general("MAX", ranges=EVERY)
def maximum(*arguments: Value) -> Value:
    return _extreme(np.maximum, arguments, -SKIPPED)


def _extreme(operation: np.ufunc, arguments: tuple[Value, ...], neutral: float) -> Value:
    found = folded(operation, arguments, neutral)
    is_empty = found == neutral
    return Value((np.where(is_empty, 0.0, found) if is_empty.any() else found)[None, None])


@general("COUNT", ranges=EVERY)
def count(*arguments: Value) -> Value:
    counts = (
        count_of(~np.isnan(to_numbers(part)) if is_typed(argument) else part.is_kind(NUMBER), part)
        for argument in arguments
        for part in argument.parts
    )
    return one_cell(sum(counts, np.zeros(1)))


@general("COUNTA", ranges=EVERY)
def count_filled(*arguments: Value) -> Value:
    counts = (
        count_of((part.kinds != BLANK) | part.errors | is_typed(argument), part)
        for argument in arguments
        for part in argument.parts
    )
    return one_cell(sum(counts, np.zeros(1)))
