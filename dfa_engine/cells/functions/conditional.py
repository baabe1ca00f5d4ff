"""Aggregates of the cells that meet criteria."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from math import prod
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.compiler.graph import Node, apply
from dfa_engine.cells.compiler.registry import special
from dfa_engine.cells.compiler.scope import Scope, Term, fixed
from dfa_engine.cells.functions.criteria import COMPARISONS, meeting
from dfa_engine.cells.functions.samples import count_of, first_error, in_blocks, one_cell
from dfa_engine.cells.limits import ELEMENT_STEPS, spend
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Chain, Literal, Omitted, Syntax, UnsupportedError
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    NUMBER,
    Area,
    Error,
    Value,
    constant,
    fail,
    fitted,
    has_errors,
    with_errors_of,
)

# Of the numbers, the flags of those that count, and how many those are.
Summary: TypeAlias = Callable[[Floats, Flags, Floats], Floats]


def _total(numbers: Floats, chosen: Flags, _size: Floats) -> Floats:
    return np.asarray(np.where(chosen, numbers, 0).sum(axis=(0, 1)))


def _mean(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return fail(size == 0, Error.DIV0, _total(numbers, chosen, size) / size)


def _least(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return np.where(size == 0, 0, np.where(chosen, numbers, np.inf).min(axis=(0, 1)))


def _greatest(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return 0 - _least(-numbers, chosen, size)


def _with_one_criterion(
    summary: Summary, scope: Scope, tested: Syntax, criterion: Syntax, summed: Syntax | None = None
) -> Node:
    """Only the first cell of the summed range matters: it takes the shape of the tested one."""
    cells = scope.reference(tested)
    target = cells if summed is None or isinstance(summed, Omitted) else scope.reference(summed)
    if isinstance(cells, Range) and isinstance(target, Range):
        rows, columns = cells.shape
        target = target._replace(bottom=target.top + rows - 1, right=target.left + columns - 1)
    return _compiled(summary, scope, [target, cells], [criterion])


def _with_criteria(summary: Summary | None, scope: Scope, *arguments: Syntax) -> Node:
    pairs = arguments[1:] if summary else arguments
    if not pairs or len(pairs) % 2:
        raise UnsupportedError("has a range to test without its criterion")
    terms = [scope.reference(cells) for cells in pairs[::2]]
    target = scope.reference(arguments[0]) if summary else terms[0]
    return _compiled(summary, scope, [target, *terms], pairs[1::2])


for _name, _summary in {"SUMIF": _total, "AVERAGEIF": _mean}.items():
    special(_name)(partial(_with_one_criterion, _summary))

for _name, _summary in {"SUM": _total, "AVERAGE": _mean, "MIN": _least, "MAX": _greatest}.items():
    special(f"{_name}IFS")(partial(_with_criteria, _summary))

special("COUNTIFS")(partial(_with_criteria, None))


@special("COUNTIF")
def count_if(scope: Scope, tested: Syntax, criterion: Syntax) -> Node:
    return _with_criteria(None, scope, tested, criterion)


@special("COUNTBLANK")
def count_blank(scope: Scope, tested: Syntax) -> Node:
    return count_if(scope, tested, Literal(""))


def _compiled(
    summary: Summary | None, scope: Scope, terms: Sequence[Term], criteria: Sequence[Syntax]
) -> Node:
    """The first term is what is summarised, and the others are tested."""
    if any(isinstance(term, list) for term in terms):
        return fixed(Error.VALUE)
    ranges = [scope.as_whole(term) for term in terms]
    for term, node in zip(terms, ranges, strict=True):
        if isinstance(term, Node) and node.is_constant and not isinstance(node.probe, Area):
            error = node.probe.scalar()
            if node.probe.shape == (1, 1) and isinstance(error, Error):
                return node
    shapes = {
        t.shape if isinstance(t, Range) else n.probe.shape
        for t, n in zip(terms, ranges, strict=True)
    }
    if len(shapes) > 1:
        return fixed(Error.VALUE)
    if len({node.probe.shape for node in ranges}) > 1:
        raise UnsupportedError("tests a very large range beside one that is calculated")
    unused = prod(shapes.pop()) - prod(ranges[0].probe.shape)
    symbols, operands = zip(*(_split(scope, criterion) for criterion in criteria), strict=True)
    operation = partial(_for_each_criterion, summary, symbols, unused)
    return apply(partial(in_blocks, operation), *ranges, *operands)


def _split(scope: Scope, criterion: Syntax) -> tuple[str, Node]:
    match criterion:
        case Chain(Literal(str(symbol)), [("&", operand)]) if symbol in COMPARISONS:
            return symbol, scope.value(operand)
    return "", scope.value(criterion)


def _for_each_criterion(
    summary: Summary | None, symbols: Sequence[str], unused: int, target: Value, *rest: Value
) -> Value:
    """An array of criteria gives an array. ``unused`` blank cells lie beyond the ranges given."""
    tested, criteria = rest[: len(symbols)], rest[len(symbols) :]
    shape = (max(c.shape[0] for c in criteria), max(c.shape[1] for c in criteria))
    each = prod(target.shape) + 10 * ELEMENT_STEPS
    spend((prod(shape) - 1) * len(criteria) * each)
    results = []
    for place in np.ndindex(shape):
        own = [fitted(criterion, shape).cell(*place) for criterion in criteria]
        chosen = reduce(np.logical_and, map(meeting, tested, symbols, own))
        if summary:
            results.append(_summarised(summary, target, chosen))
            continue
        count = count_of(chosen, target)
        if unused:
            blanks = map(partial(meeting, constant(None)), symbols, own)
            count = count + unused * reduce(np.logical_and, blanks)[0, 0]
        results.append(count)
    return Value(np.stack(np.broadcast_arrays(*results)).reshape(*shape, -1))


def _summarised(summary: Summary, target: Value, chosen: Flags) -> Floats:
    counts = chosen if target.kinds is ALL_NUMBERS else chosen & (target.kinds == NUMBER)
    result = one_cell(summary(target.numbers, counts, count_of(counts, target)))
    if has_errors(target.numbers):
        result = with_errors_of(result, first_error(np.where(chosen, target.numbers, 0)))
    return np.asarray(result.numbers[0, 0])
