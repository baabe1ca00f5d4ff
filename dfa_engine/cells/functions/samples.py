"""Gathering the numbers that a statistic is taken of."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.values.coercion import counted_numbers
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    Kind,
    RangeValue,
    Value,
    has_errors,
    with_errors_of,
)

SKIPPED = np.inf  # no cell can hold it, and it sorts last

_BLOCK = 500_000  # cells times iterations


class CountedNumbers:
    """``numbers`` has the shape (cells, iterations), with ``SKIPPED`` for what does not count."""

    def __init__(self, *arguments: Value) -> None:
        parts = [
            p if p.shape[1] > 1 else p[p[:, 0] != SKIPPED]
            for p in counted_numbers(arguments, SKIPPED)
        ]
        size = max(part.shape[1] for part in parts)
        rows = [np.broadcast_to(part, (len(part), size)) for part in parts if len(part)]
        self.numbers = np.concatenate(rows or [np.full((1, size), SKIPPED)])
        self.counts = self.numbers != SKIPPED
        self.is_full = bool(self.counts.all())
        self.size = (self.counts[:, :1] if self.is_full else self.counts).sum(axis=0, dtype=float)

    def total(self, terms: Floats) -> Floats:
        """Of one term for each number."""
        return np.asarray(terms.sum(axis=0, where=True if self.is_full else self.counts))

    def deviations(self) -> Floats:
        """From the mean, and exactly zero if the numbers are all the same."""
        shifted = self.numbers - self.numbers.min(axis=0)
        shifted -= self.total(shifted) / self.size
        return np.asarray(shifted)

    def result(self, numbers: Floats) -> Value:
        """But for an error among the sample, where there is one."""
        return with_errors_of(one_cell(numbers), first_error(self.numbers))


def one_cell(numbers: Floats) -> Value:
    """From a number for each iteration. One that has overflowed is #NUM!."""
    overflowed = np.isinf(numbers)
    return Value(
        (np.where(overflowed, np.nan, numbers) if overflowed.any() else numbers)[None, None]
    )


def first_error(numbers: Floats) -> Floats:
    """One cell, that holds the first error among these cells in each iteration that has any."""
    if not has_errors(numbers):
        return np.zeros((1, 1, 1))
    cells = numbers.reshape(-1, numbers.shape[-1])
    return np.take_along_axis(cells, np.isnan(cells).argmax(axis=0)[None], axis=0)[None]


def folded(operation: np.ufunc, arguments: Sequence[Value], neutral: float) -> Floats:
    """All the numbers combined, cell by cell, so that a range is never put together."""
    parts = counted_numbers(tuple(arguments), neutral)
    result = reduce(operation, (p[0] if len(p) == 1 else operation.reduce(p) for p in parts))
    if has_errors(result):  # an operation on two errors may keep either
        errors = [first_error(part) for part in counted_numbers(tuple(arguments), 0)]
        result = with_errors_of(Value(result[None, None]), *errors).numbers[0, 0]
    return np.asarray(result)


def how_many(arguments: Sequence[Value]) -> Floats:
    """The count of numbers, where there are no errors."""
    count = np.zeros(1)
    for argument in arguments:
        for part in argument.parts:
            if part.is_numeric or is_typed(argument):
                count = count + part.shape[0] * part.shape[1]
            else:
                count = count + count_of(part.kinds == Kind.NUMBER, part)
    return count


def count_of(flags: Flags, cells: Value) -> Floats:
    """How many of these cells are flagged, in each iteration."""
    return np.asarray(np.broadcast_to(flags, (*cells.shape, flags.shape[2])).sum((0, 1), float))


def is_typed(argument: Value) -> bool:
    return not isinstance(argument, RangeValue) and argument.shape == (1, 1)


def with_text_and_logicals(arguments: Sequence[Value]) -> list[Value]:
    """For such as AVERAGEA, which count text in a range as 0 and TRUE as 1."""
    return [
        part
        if is_typed(argument)
        else RangeValue(
            Value(
                part.numbers,
                part.kinds * (part.kinds == Kind.BLANK) if part.kinds.any() else ALL_NUMBERS,
            )
        )
        for argument in arguments
        for part in argument.parts
    ]


def in_blocks(operation: Callable[..., Value], *arguments: Value) -> Value:
    """A few iterations at a time, since a long fixed range times them all may not fit in memory.

    The operation must give numbers.
    """
    size = max(part.numbers.shape[2] for argument in arguments for part in argument.parts)
    step = max(1, _BLOCK // sum(argument.shape[0] * argument.shape[1] for argument in arguments))
    if size <= step:
        return operation(*arguments)
    blocks = []
    for start in range(0, size, step):
        block = operation(*(_iterations(a, slice(start, start + step)) for a in arguments))
        blocks.append(np.broadcast_to(block.numbers, (*block.shape, min(step, size - start))))
    return Value(np.concatenate(blocks, axis=2))


def _iterations(value: Value, some: slice) -> Value:
    def cut(array: Any) -> Any:
        return array if array is None or array.shape[2] == 1 else array[:, :, some]

    block = Value(cut(value.numbers), cut(value.kinds), cut(value.texts))
    return RangeValue(block) if isinstance(value, RangeValue) else block
