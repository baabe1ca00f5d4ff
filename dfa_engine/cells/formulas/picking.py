"""Taking cells from a table, at positions that may vary by iteration."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.scope import Scope, Term, fixed, is_known, shape_of
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import (
    Error,
    RangeValue,
    Value,
    aligned,
    constant,
    has_errors,
    where,
    with_errors_of,
)


def offsets(value: Value, size: int, too_small: Error, too_large: Error) -> Floats:
    """Positions that count from 1, as whole numbers that count from 0."""
    numbers = np.floor(to_numbers(value))
    numbers -= 1
    if not (numbers.min() >= 0 and numbers.max() < size):
        numbers[numbers < 0] = too_small.nan
        numbers[numbers >= size] = too_large.nan
    return numbers


def picked(table: Value, rows: Floats, columns: Floats) -> Value:
    """Offsets count from 0, or are errors. Beyond the part of a range that is in use is blank."""
    row, column = (
        (np.where(np.isnan(at), 0, at) if has_errors(at) else at).astype(np.intp)
        for at in (rows, columns)
    )
    height, width = table.shape
    if row.max() >= height or column.max() >= width:
        inside = picked(table, np.minimum(rows, height - 1), np.minimum(columns, width - 1))
        found = where((row < height) & (column < width), inside, constant(None))
        return with_errors_of(found, rows, columns)

    def taken(array: NDArray[Any]) -> NDArray[Any]:
        depth = array.shape[2]
        cells = np.broadcast_to(array, (height, width, depth))
        flat = row * width + column if width > 1 or column.size > 1 else row
        return cells.take(flat if depth == 1 else flat * depth + np.arange(depth))

    kinds = table.kinds if table.kinds.size == 1 else taken(table.kinds)
    texts = None if table.texts is None else taken(table.texts)
    return with_errors_of(Value(taken(table.numbers), kinds, texts), rows, columns)


def part(scope: Scope, table: Term, rows: Node | None, columns: Node | None) -> Term:
    """The cells at these offsets, where None is every row or column.

    What is known beforehand narrows a reference, so that only the cells that can be reached are
    compiled, and the result is a reference if everything is known.
    """
    wanted = [rows, columns]
    for axis, node in enumerate(wanted):
        if isinstance(table, Range) and node and is_known(node):
            offset = node.probe.scalar()
            if not isinstance(offset, float):
                if axis == 0 or wanted[0] is None:
                    return fixed(offset)
                continue
            table, wanted[axis] = _line(table, axis, int(offset)), None
    if wanted == [None, None]:
        return table
    cells = scope.as_whole(table)
    is_many = any(node and node.probe.shape != (1, 1) for node in wanted)
    every = [np.arange(1.0 if is_many else size) for size in cells.probe.shape]
    rows = wanted[0] or Node(Value(every[0].reshape(-1, 1, 1)))
    columns = wanted[1] or Node(Value(every[1].reshape(1, -1, 1)))
    return apply(partial(_part, isinstance(table, Range)), cells, rows, columns)


def line(scope: Scope, table: Term, axis: int, offset: int) -> Node:
    """One row, for axis 0, or one column. A negative offset counts from the end."""
    at = fixed(float(offset % shape_of(table)[axis]))
    return scope.as_whole(part(scope, table, *((None, at) if axis else (at, None))))


def _line(cells: Range, axis: int, offset: int) -> Range:
    if axis == 0:
        return cells._replace(top=cells.top + offset, bottom=cells.top + offset)
    return cells._replace(left=cells.left + offset, right=cells.left + offset)


def _part(is_reference: bool, table: Value, rows: Value, columns: Value) -> Value:
    rows, columns = aligned((rows, columns))
    found = picked(table, rows.numbers, columns.numbers)
    return RangeValue(found) if is_reference else found
