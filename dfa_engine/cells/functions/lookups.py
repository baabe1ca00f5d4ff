"""Lookup functions. Each finds an offset, and then takes that part of a table."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.picking import line, offsets, part
from dfa_engine.cells.formulas.registry import special
from dfa_engine.cells.formulas.scope import Scope, Term, fixed, is_known, shape_of
from dfa_engine.cells.functions.logical import branch, choice
from dfa_engine.cells.functions.matching import Search, positions
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Literal, Omitted, Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import to_logicals, to_numbers
from dfa_engine.cells.values.value import Error, Value, aligned, where, with_errors_of

_ONE, _OMITTED = Literal(1.0), Omitted()
_SEARCHES = {
    0: Search(has_wildcards=True),
    1: Search(nearest=-1, order=1, takes_last=True),
    -1: Search(nearest=1, order=-1, takes_last=True),
}
# By ten times the search mode, plus the match mode.
_X_SEARCHES = {
    10 * direction + match: Search(
        nearest=0 if match == 2 else match,
        order=int(direction / 2),
        takes_last=direction < 0,
        has_wildcards=match == 2,
        spans_kinds=True,
    )
    for direction in (1, -1, 2, -2)
    for match in (0, -1, 1, 2)
    if match != 2 or abs(direction) == 1
}


@special("MATCH")
def match(scope: Scope, key: Syntax, vector: Syntax, kind: Syntax = _ONE) -> Node:
    cells = scope.reference(vector)
    if min(shape_of(cells)) > 1:
        return fixed(Error.NA)
    mode = apply(_sign, scope.value(kind))
    return apply(_from_one, _found(_SEARCHES, mode, scope.value(key), scope.as_whole(cells)))


@special("XMATCH")
def xmatch(
    scope: Scope, key: Syntax, vector: Syntax, match: Syntax = _OMITTED, order: Syntax = _OMITTED
) -> Node:
    cells = scope.reference(vector, is_array=True)
    return apply(_from_one, _x_found(scope, scope.value(key), cells, match, order))


@special("VLOOKUP")
def vlookup(scope: Scope, key: Syntax, table: Syntax, column: Syntax, near: Syntax = _ONE) -> Term:
    return _table_lookup(scope, 1, key, table, column, near)


@special("HLOOKUP")
def hlookup(scope: Scope, key: Syntax, table: Syntax, row: Syntax, near: Syntax = _ONE) -> Term:
    return _table_lookup(scope, 0, key, table, row, near)


def _table_lookup(
    scope: Scope, axis: int, key: Syntax, table: Syntax, index: Syntax, near: Syntax
) -> Node:
    if isinstance(table, Literal) and isinstance(table.value, str):
        return fixed(Error.VALUE)
    cells, sought, position = scope.reference(table), scope.value(key), scope.value(index)
    mode = apply(_truth, scope.value(near))
    found = _found(_SEARCHES, mode, sought, line(scope, cells, axis, 0))
    across = apply(partial(_offset, shape_of(cells)[axis]), position)
    result = part(scope, cells, *((found, across) if axis else (across, found)))
    return apply(_unless_failed, scope.as_value(result), sought, position, found)


@special("LOOKUP")
def lookup(scope: Scope, key: Syntax, table: Syntax, results: Syntax | None = None) -> Node:
    cells = scope.reference(table, is_array=True)
    rows, columns = shape_of(cells)
    axis = int(rows >= columns)
    found = _found(_SEARCHES, fixed(1.0), scope.value(key), line(scope, cells, axis, 0))
    vector = line(scope, cells, axis, -1) if results is None else scope.reference(results, True)
    height, width = shape_of(vector)
    if min(height, width) > 1:
        return fixed(Error.NA)
    size = max(rows, columns)
    if isinstance(vector, Range) and max(height, width) < size:  # Excel reads on past its end
        vector = (
            vector._replace(bottom=vector.top + size - 1)
            if height > 1
            else vector._replace(right=vector.left + size - 1)
        )
    elif results is not None and max(height, width) < size:
        found = apply(partial(_within, max(height, width)), found)
    is_column = shape_of(vector)[1] == 1
    result = part(scope, vector, *((found, None) if is_column else (None, found)))
    return apply(_unless_failed, scope.as_value(result))


@special("XLOOKUP")
def xlookup(
    scope: Scope,
    key: Syntax,
    vector: Syntax,
    results: Syntax,
    missing: Syntax = _OMITTED,
    match: Syntax = _OMITTED,
    order: Syntax = _OMITTED,
) -> Term:
    cells, table = (scope.reference(syntax, is_array=True) for syntax in (vector, results))
    (rows, columns), (height, width) = shape_of(cells), shape_of(table)
    is_column = columns == 1 and rows == height
    if not is_column and (rows, columns) != (1, width):
        return fixed(Error.VALUE)
    sought = scope.value(key)
    found = _x_found(scope, sought, cells, match, order)
    result = part(scope, table, *((found, None) if is_column else (None, found)))
    if isinstance(missing, Omitted):
        return result
    is_missing = apply(_is_missing, found, sought)
    if is_known(is_missing):
        return scope.term(missing) if is_missing.probe.scalar() else result
    return choice(_or_else, is_missing, branch(scope, missing), scope.as_whole(result))


@special("INDEX")
def index(
    scope: Scope, table: Syntax, row: Syntax, column: Syntax | None = None, area: Syntax = _ONE
) -> Term:
    cells = scope.reference(table, is_array=True)
    areas = cells if isinstance(cells, list) else [cells]
    chosen = apply(partial(_offset, len(areas)), scope.value(_ONE if area == _OMITTED else area))
    if not is_known(chosen):
        raise UnsupportedError("gives INDEX an area number that varies")
    if not isinstance(offset := chosen.probe.scalar(), float):
        return chosen
    cells = areas[int(offset)]
    shape = shape_of(cells)
    if isinstance(cells, Node) and is_known(cells) and cells.probe.errors.all():
        return cells
    indices = [row, column or _OMITTED]
    if column is None and shape[0] == 1:
        indices.reverse()
    elif column is None and shape[1] > 1 and isinstance(cells, Range):
        return fixed(Error.REF)
    return part(scope, cells, *(_index(scope, cells, axis, indices[axis]) for axis in (0, 1)))


def _index(scope: Scope, cells: Term, axis: int, syntax: Syntax) -> Node | None:
    """None for the whole row or column, which an index of 0 means.

    One that is 0 in only some iterations cannot change the result's shape. It gives the cell in
    line with the formula where Excel would take that, and otherwise #VALUE!.
    """
    node, size = scope.value(syntax), shape_of(cells)[axis]
    if is_known(node) and 0 <= to_numbers(node.probe).item() < 1:
        return None
    for_zero = 1 if size == 1 or node.probe.shape != (1, 1) else 0
    if not for_zero and isinstance(cells, Range) and not (scope.is_array or scope.wants_range):
        own = (scope.cell.row - cells.top, scope.cell.column - cells.left)[axis] + 1
        for_zero = own if own <= size else 0
    return apply(partial(_index_offset, size, for_zero), node)


def _index_offset(size: int, for_zero: int, value: Value) -> Value:
    numbers = to_numbers(value)
    if not numbers.min() >= 1:
        numbers = np.where(np.floor(numbers) == 0, for_zero, numbers)
    return _offset(size, Value(numbers))


def _x_found(scope: Scope, key: Node, cells: Term, match: Syntax, order: Syntax) -> Node:
    if min(shape_of(cells)) > 1:
        return fixed(Error.VALUE)
    mode = apply(_x_mode, scope.value(match), scope.value(_ONE if order == _OMITTED else order))
    if not is_known(mode) or (mode.probe.numbers.item() - 3) % 10 == 0:
        raise UnsupportedError("looks up by a regular expression, or by a mode that varies")
    return _found(_X_SEARCHES, mode, key, scope.as_whole(cells))


def _found(searches: Mapping[int, Search], mode: Node, key: Node, vector: Node) -> Node:
    return apply(partial(_searched, searches), mode, key, vector)


def _searched(searches: Mapping[int, Search], mode: Value, key: Value, vector: Value) -> Value:
    mode, key = aligned((mode, key))
    found = np.full((*key.shape, 1), Error.VALUE.nan)
    for number, search in searches.items():
        if (is_used := mode.numbers == number).any():
            own = positions(search, key, vector)
            found = own if is_used.size == 1 else np.where(is_used, own, found)
    shape = np.broadcast_shapes(found.shape, mode.numbers.shape)
    return with_errors_of(Value(np.broadcast_to(found, shape)), key.numbers, mode.numbers)


def _x_mode(*values: Value) -> Value:
    match, order = (np.trunc(to_numbers(value)) for value in aligned(values))
    return Value(10 * order + np.where(np.abs(match) > 3, Error.VALUE.nan, match))


def _sign(value: Value) -> Value:
    numbers = to_numbers(value)
    return with_errors_of(Value(np.sign(numbers)), numbers)


def _truth(value: Value) -> Value:
    return Value(to_logicals(value))


def _from_one(found: Value) -> Value:
    return Value(found.numbers + 1)


def _offset(size: int, position: Value) -> Value:
    return Value(offsets(position, size, Error.VALUE, Error.REF))


def _within(size: int, found: Value) -> Value:
    return Value(np.where(found.numbers >= size, Error.NA.nan, found.numbers))


def _unless_failed(*values: Value) -> Value:
    """The first value, no longer as a reference, or the first error among the others."""
    result, *steps = aligned(values)
    result = Value(result.numbers, result.kinds, result.texts)
    return with_errors_of(result, *(step.numbers for step in steps))


def _is_missing(found: Value, key: Value) -> Value:
    return Value((Error.NA.is_in(found.numbers) & ~key.errors).astype(np.float64))


def _or_else(*values: Value) -> Value:
    is_missing, fallback, result = aligned(values)
    return where(is_missing.numbers != 0, fallback, result)
