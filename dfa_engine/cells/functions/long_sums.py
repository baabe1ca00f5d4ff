"""Shortcuts for the aggregates that large models use most."""

import numpy as np

from dfa_engine.cells.compiler.graph import QUICK, Node, apply
from dfa_engine.cells.compiler.registry import PREPARED, declared
from dfa_engine.cells.compiler.scope import Scope, Term
from dfa_engine.cells.functions.aggregates import sum_
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.values.value import ALL_NUMBERS, Area, Gathering, Value

_PIECE = 16
_SHORT_TOTAL = 64  # rows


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
    if not isinstance(node.operation, Gathering) or len(node.arguments) <= 4 * _PIECE:
        return node
    total = Node(sum_(Area(node.operation.constants)))
    for start in range(0, len(node.arguments), _PIECE):
        total = apply(_added, total, *node.arguments[start : start + _PIECE])
    return total


def _added(total: Value, *cells: Value) -> Value:
    if any(
        cell.kinds is not ALL_NUMBERS or cell.numbers.shape != cells[0].numbers.shape
        for cell in cells
    ):
        return sum_(total, *map(Area, cells))
    numbers = total.numbers + cells[0].numbers
    for cell in cells[1:]:
        numbers += cell.numbers
    return Value(numbers)


PREPARED["SUM"] = summand
QUICK.update({declared("MAX").call: np.maximum, declared("MIN").call: np.minimum})
