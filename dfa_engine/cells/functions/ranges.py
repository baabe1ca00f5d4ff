"""Functions that make or describe references, and SEQUENCE. Their shapes are settled beforehand."""

import re
from dataclasses import replace
from functools import partial
from typing import TypeGuard

import numpy as np

from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.registry import scalar, settled, special
from dfa_engine.cells.formulas.scope import Scope, Term, fixed, is_known, shape_of
from dfa_engine.cells.limits import hold, require_size
from dfa_engine.cells.spreadsheet.contents import LAST_COLUMN, LAST_ROW, Range, column_letters
from dfa_engine.cells.spreadsheet.references import cells_in
from dfa_engine.cells.spreadsheet.syntax import Omitted, Syntax, Unary, UnsupportedError
from dfa_engine.cells.values.coercion import text_of, to_logicals, to_numbers
from dfa_engine.cells.values.value import Error, Scalar, Value, constant, with_errors_of

_OMITTED = Omitted()


@special("ROW")
def row(scope: Scope, reference: Syntax = _OMITTED) -> Node:
    return _numbers(scope, reference, 0)


@special("COLUMN")
def column(scope: Scope, reference: Syntax = _OMITTED) -> Node:
    return _numbers(scope, reference, 1)


def _numbers(scope: Scope, reference: Syntax, axis: int) -> Node:
    own = scope.fills or Range.of(scope.cell)
    cells = own if reference == _OMITTED else scope.reference(reference)
    if not isinstance(cells, Range):
        return _not_a_range(cells, "ROW or COLUMN")
    # Of a whole column, it must match the part in use. ROW(1:1048576) is only a way to count.
    if cells.shape[axis] == (LAST_ROW, LAST_COLUMN)[axis] and cells.shape != (
        LAST_ROW,
        LAST_COLUMN,
    ):
        cells = scope.compiler.in_use(cells)
    count = cells.shape[axis] if scope.is_array else 1
    hold(count)
    numbers = (cells.top, cells.left)[axis] + np.arange(float(count))
    return Node(Value(numbers.reshape((1, -1, 1) if axis else (-1, 1, 1))))


@special("ROWS")
def rows(scope: Scope, array: Syntax) -> Node:
    return _size(scope.reference(array, is_array=True), 0)


@special("COLUMNS")
def columns(scope: Scope, array: Syntax) -> Node:
    return _size(scope.reference(array, is_array=True), 1)


def _size(term: Term, axis: int) -> Node:
    size = fixed(float(shape_of(term)[axis]))
    return apply(_unless_error, size, term) if _is_one_value(term) else size


def _is_one_value(term: Term) -> TypeGuard[Node]:
    return isinstance(term, Node) and term.probe.shape == (1, 1)


def _unless_error(result: Value, value: Value) -> Value:
    return with_errors_of(result, value.numbers)


@special("SINGLE")
def single(scope: Scope, value: Syntax) -> Term:
    return scope.term(Unary("@", value))


@special("ANCHORARRAY")
def anchorarray(scope: Scope, anchor: Syntax) -> Term:
    return scope.term(Unary("#", anchor))


@special("OFFSET")
def offset(
    scope: Scope,
    reference: Syntax,
    down: Syntax,
    across: Syntax,
    height: Syntax = _OMITTED,
    width: Syntax = _OMITTED,
) -> Term:
    cells = scope.reference(reference)
    if not isinstance(cells, Range):
        return _not_a_range(cells, "OFFSET")
    numbers = _known_numbers(
        scope,
        [(down, 0), (across, 0), (height, cells.shape[0]), (width, cells.shape[1])],
        "gives OFFSET a position or size that varies by iteration, or is an array. Use INDEX",
    )
    if isinstance(numbers, Error):
        return fixed(numbers)
    starts = cells.top + int(numbers[0]), cells.left + int(numbers[1])
    sizes = [int(size) or int(np.sign(size)) for size in numbers[2:]]
    (top, bottom), (left, right) = (
        sorted((start, start + size - (1 if size > 0 else -1)))
        for start, size in zip(starts, sizes, strict=True)
    )
    if 0 in sizes or min(top, left) < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        return fixed(Error.REF)
    return Range(cells.sheet, top, left, bottom, right)


@special("INDIRECT")
def indirect(scope: Scope, address: Syntax, is_a1: Syntax | None = None) -> Term:
    text, style = scope.value(address), scope.value(is_a1) if is_a1 else fixed(True)
    if not (is_known(text) and is_known(style)):
        raise UnsupportedError("gives INDIRECT an address that varies by iteration, or is an array")
    if text.probe.errors.all():
        return text
    if to_logicals(style.probe).item() != 1:
        raise UnsupportedError(
            "gives INDIRECT an address in the R1C1 style, which is not supported"
        )
    term = replace(scope, shift=(0, 0), variables={}).resolved(text_of(text.probe.scalar()).strip())
    return term if isinstance(term, Range) else fixed(Error.REF)


@scalar("ADDRESS")
def address(
    row: int, column: int, anchors: Scalar = None, is_a1: Scalar = None, sheet: Scalar = None
) -> Scalar:
    kind = 1 if anchors is None else np.trunc(to_numbers(constant(anchors)).item())
    style = 1 if is_a1 is None else to_logicals(constant(is_a1)).item()
    if kind not in (1, 2, 3, 4) or np.isnan(style):
        return Error.VALUE
    fixes_row, fixes_column = kind in (1, 2), kind in (1, 3)
    for number, is_fixed, last in ((row, fixes_row, LAST_ROW), (column, fixes_column, LAST_COLUMN)):
        if not (1 <= number <= last if style or is_fixed else abs(number) < last):
            return Error.VALUE
    if style:
        cell = f"{'$' * fixes_column}{column_letters(column)}{'$' * fixes_row}{row}"
    else:
        cell = f"R{_r1c1(row, fixes_row)}C{_r1c1(column, fixes_column)}"
    return cell if sheet is None else f"{_quoted(text_of(sheet))}!{cell}"


def _r1c1(number: int, is_fixed: bool) -> str:
    return str(number) if is_fixed else f"[{number}]" if number else ""


def _quoted(sheet: str) -> str:
    is_plain = re.fullmatch(r"(\[[\w.]+\])?([^\W\d][\w.]*)?", sheet) and not cells_in(sheet, "")
    return sheet if is_plain else "'" + sheet.replace("'", "''") + "'"


@special("SEQUENCE")
def sequence(
    scope: Scope,
    height: Syntax,
    width: Syntax = _OMITTED,
    start: Syntax = _OMITTED,
    step: Syntax = _OMITTED,
) -> Node:
    sizes = _known_numbers(
        scope,
        [(height, 1), (width, 1)],
        "gives SEQUENCE a size that varies by iteration, or is an array",
    )
    if isinstance(sizes, Error):
        return fixed(sizes)
    shape = int(sizes[0]), int(sizes[1])
    if min(shape) < 1 or shape[0] > LAST_ROW or shape[1] > LAST_ROW:
        return fixed(Error.CALC if min(shape) == 0 else Error.VALUE)
    require_size(*shape)
    terms = [fixed(1.0) if syntax == _OMITTED else scope.value(syntax) for syntax in (start, step)]
    if any(node.probe.shape != (1, 1) for node in terms):
        raise UnsupportedError("gives SEQUENCE an array for its start or step")
    return apply(partial(_sequence, *shape), *terms)


def _sequence(height: int, width: int, start: Value, step: Value) -> Value:
    first, gap = to_numbers(start), to_numbers(step)
    steps = np.arange(height * width).reshape(height, width, 1)
    return settled(first + gap * steps, first, gap)


def _known_numbers(
    scope: Scope, arguments: list[tuple[Syntax, int]], refusal: str
) -> list[float] | Error:
    """Each argument comes with its default."""
    numbers = []
    for syntax, default in arguments:
        node = fixed(float(default)) if syntax == _OMITTED else scope.value(syntax)
        if not is_known(node):
            raise UnsupportedError(refusal)
        number = Value(to_numbers(node.probe)).scalar()
        if isinstance(number, Error):
            return number
        numbers.append(float(number or 0))
    return numbers


def _not_a_range(term: Term, function: str) -> Node:
    if isinstance(term, Node) and is_known(term):
        return term if term.probe.errors.all() else fixed(Error.VALUE)
    raise UnsupportedError(f"gives {function} several ranges, or one that varies by iteration")
