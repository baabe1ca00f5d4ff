"""SUBTOTAL, which leaves out other subtotals and may leave out hidden rows."""

import re
from collections.abc import Iterator

from dfa_engine.cells.compiler.graph import Node, apply
from dfa_engine.cells.compiler.registry import functions, special
from dfa_engine.cells.compiler.scope import Scope, fixed, is_known
from dfa_engine.cells.limits import CELL_STEPS, require_size, spend
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Area, Error, sparse

_FUNCTIONS = (
    *("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT"),
    *("STDEV", "STDEVP", "SUM", "VAR", "VARP"),
)
_TEXT_OR_CALL = re.compile(r'"[^"]*"|\b(SUBTOTAL)\(', re.IGNORECASE)


@special("SUBTOTAL")
def subtotal(scope: Scope, function: Syntax, first: Syntax, *others: Syntax) -> Node:
    """``function`` counts from 1, or from 101 to leave out the rows that were hidden by hand."""
    code = scope.value(function)
    if not is_known(code):
        raise UnsupportedError("gives SUBTOTAL a function number that varies, or is an array")
    if code.probe.errors.all():
        return code
    hundreds, number = divmod(to_numbers(code.probe).item() // 1, 100)
    if hundreds not in (0, 1) or not 1 <= number <= len(_FUNCTIONS):
        return fixed(Error.VALUE)
    areas: list[Node] = []
    for term in map(scope.reference, (first, *others)):
        if not isinstance(term, Range):
            raise UnsupportedError("gives SUBTOTAL something other than a fixed range of cells")
        areas += map(scope.compiler.area, _counted(scope, term, skips_hidden=hundreds == 1))
    nothing = Node(Area(sparse((1, 1), {})))
    return apply(functions()[_FUNCTIONS[int(number) - 1]].call, *(areas or [nothing]))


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
