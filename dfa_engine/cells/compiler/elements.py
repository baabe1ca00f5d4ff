"""Compiling one cell of an array formula, without touching what only its other cells need."""

from dataclasses import fields
from functools import partial

from dfa_engine.cells.compiler.graph import Node, select
from dfa_engine.cells.compiler.scope import Scope, Term, fixed
from dfa_engine.cells.spreadsheet.contents import Cell, Range
from dfa_engine.cells.spreadsheet.syntax import Syntax
from dfa_engine.cells.values.value import Error, Value


class ElementScope(Scope):
    """Where one value is wanted, a range or an array means its element at this cell's position."""

    def reference(self, syntax: Syntax, is_array: bool = False) -> Term:
        whole = Scope(**{field.name: getattr(self, field.name) for field in fields(self)})
        return whole.reference(syntax, is_array)

    def as_value(self, term: Term) -> Node:
        if isinstance(term, list):
            return super().as_value(term)
        first = self.fills.corner if self.fills else self.cell
        rows, columns = term.shape if isinstance(term, Range) else term.probe.shape
        row = self.cell.row - first.row if rows > 1 else 0
        column = self.cell.column - first.column if columns > 1 else 0
        if row >= rows or column >= columns:
            return fixed(Error.NA)
        if isinstance(term, Range):
            return self.compiler.cell(Cell(term.sheet, term.top + row, term.left + column))
        return term if rows * columns == 1 else select(partial(_element, row, column), term)


def _element(row: int, column: int, value: Value) -> Value:
    return value.cell(row, column)
