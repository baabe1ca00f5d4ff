"""Sums, averages, extremes, counts and SUBTOTAL, with shortcuts for long ranges."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dfa_engine.cells.formulas.graph import QUICK, Node, apply
from dfa_engine.cells.formulas.registry import (
    DECLARED,
    EVERY,
    PREPARED,
    Function,
    general,
    register,
    special,
)
from dfa_engine.cells.formulas.scope import Scope, Term, fixed, is_known
from dfa_engine.cells.functions.samples import (
    SKIPPED,
    count_of,
    folded,
    how_many,
    is_typed,
    one_cell,
    with_text_and_logicals,
)
from dfa_engine.cells.limits import CELL_STEPS, require_size, spend
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import counted_numbers, to_numbers
from dfa_engine.cells.values.value import Error, Kind, RangeBuilder, RangeValue, Value, fail, sparse

_PIECE = 16
_SHORT_TOTAL = 64  # rows

_SUBTOTALS = (
    *("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT"),
    *("STDEV", "STDEVP", "SUM", "VAR", "VARP"),
)
_TEXT_OR_CALL = re.compile(r'"[^"]*"|\b(SUBTOTAL)\(', re.IGNORECASE)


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
        count_of(
            ~np.isnan(to_numbers(part)) if is_typed(argument) else part.is_kind(Kind.NUMBER), part
        )
        for argument in arguments
        for part in argument.parts
    )
    return one_cell(sum(counts, np.zeros(1)))


@general("COUNTA", ranges=EVERY)
def count_filled(*arguments: Value) -> Value:
    counts = (
        count_of((part.kinds != Kind.BLANK) | part.errors | is_typed(argument), part)
        for argument in arguments
        for part in argument.parts
    )
    return one_cell(sum(counts, np.zeros(1)))


# Shortcuts for the aggregates that large models use most


def summand(scope: Scope, term: Term) -> Node:
    """A range's total, made once. That of B$1:B90 adds one row to that of the rows above."""
    if not isinstance(term, Range):
        return _in_pieces(scope.as_whole(term))
    known = scope.compiler.summands
    if term not in known:
        above = known.get(term._replace(bottom=term.bottom - 1))
        if above and term.shape[0] > _SHORT_TOTAL:
            known[term] = apply(sum_, above, scope.as_whole(term._replace(top=term.bottom)))
        else:
            known[term] = apply(sum_, _in_pieces(scope.as_whole(term)))
    return known[term]


def _in_pieces(node: Node) -> Node:
    """A long range as a running total, so that its cells need not all be held at once."""
    if not isinstance(node.operation, RangeBuilder) or len(node.arguments) <= 4 * _PIECE:
        return node
    total = Node(sum_(RangeValue(node.operation.constants)))
    for start in range(0, len(node.arguments), _PIECE):
        total = apply(_added, total, *node.arguments[start : start + _PIECE])
    return total


def _added(total: Value, *cells: Value) -> Value:
    if any(not cell.is_numeric or cell.numbers.shape != cells[0].numbers.shape for cell in cells):
        return sum_(total, *map(RangeValue, cells))
    numbers = total.numbers + cells[0].numbers
    for cell in cells[1:]:
        numbers += cell.numbers
    return Value(numbers)


PREPARED["SUM"] = summand
QUICK.update({DECLARED["MAX"].call: np.maximum, DECLARED["MIN"].call: np.minimum})


@special("SUBTOTAL")
def subtotal(scope: Scope, function: Syntax, first: Syntax, *others: Syntax) -> Node:
    """It leaves out other subtotals. ``function`` counts from 1, or from 101 to leave out the rows
    that were hidden by hand as well."""
    code = scope.value(function)
    if not is_known(code):
        raise UnsupportedError("gives SUBTOTAL a function number that varies, or is an array")
    if code.probe.errors.all():
        return code
    hundreds, number = divmod(to_numbers(code.probe).item() // 1, 100)
    if hundreds not in (0, 1) or not 1 <= number <= len(_SUBTOTALS):
        return fixed(Error.VALUE)
    areas: list[Node] = []
    for term in map(scope.reference, (first, *others)):
        if not isinstance(term, Range):
            raise UnsupportedError("gives SUBTOTAL something other than a fixed range of cells")
        areas += map(scope.compiler.area, _counted(scope, term, skips_hidden=hundreds == 1))
    nothing = Node(RangeValue(sparse((1, 1), {})))
    return apply(scope.compiler.functions[_SUBTOTALS[int(number) - 1]].call, *(areas or [nothing]))


def _counted(scope: Scope, cells: Range, skips_hidden: bool) -> Iterator[Range]:
    """The runs of cells, down each column, between those that are left out."""
    sheet, cells = scope.compiler.source.sheet(cells.sheet), scope.compiler.in_use(cells)
    require_size(*cells.shape)
    spend(cells.shape[0] * cells.shape[1] * CELL_STEPS // 5)
    hidden = {row for row in sheet.hidden_rows if cells.top <= row <= cells.bottom}
    if hidden and sheet.is_filtered and not skips_hidden:
        raise UnsupportedError(
            "takes a SUBTOTAL of rows that may be hidden either by a filter or by hand. "
            "Clear the filter, or add 100 to the function number to leave out both"
        )
    for column in range(cells.left, cells.right + 1):
        nested = {
            row
            for row in range(cells.top, cells.bottom + 1)
            if (formula := sheet.formulas.get((row, column)))
            and any(_TEXT_OR_CALL.findall(formula.text or ""))
            and (sheet.name, row, column) != scope.cell
        }
        top = cells.top
        for row in (*sorted(nested | hidden if skips_hidden else nested), cells.bottom + 1):
            if row > top:
                yield Range(cells.sheet, top, column, row - 1, column)
            top = row + 1
