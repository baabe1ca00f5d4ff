"""Compiling one formula."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import TypeAlias

from dfa_engine.cells.formulas.graph import Node, apply, select
from dfa_engine.cells.formulas.operators import BINARY, UNARY
from dfa_engine.cells.formulas.registry import PREPARED, Function
from dfa_engine.cells.limits import CompilerUsage, Depth
from dfa_engine.cells.spreadsheet.contents import Cell, Range, Spreadsheet
from dfa_engine.cells.spreadsheet.correlations import RankCorrelations
from dfa_engine.cells.spreadsheet.references import cells_in, sheets_in, split_sheet, table_range
from dfa_engine.cells.spreadsheet.syntax import (
    ArrayLiteral,
    Call,
    Chain,
    Literal,
    Omitted,
    Reference,
    Syntax,
    Unary,
    UnsupportedError,
    parse,
)
from dfa_engine.cells.values.value import OMITTED, Error, Scalar, Value, constant, table

# A list is a union of ranges, or one range on several sheets.
Term: TypeAlias = Node | Range | list[Range]

_SMALL_RANGE = 10_000
_REFERENCE_OPERATORS = (":", ",", " ")
_SEVERAL_RANGES = "gives several ranges to a function that is supported with one"


def fixed(scalar: Scalar) -> Node:
    return Node(constant(scalar))


def is_known(node: Node) -> bool:
    """Whether it is one value that is settled before the run."""
    return node.is_constant and not node.depends and node.probe.shape == (1, 1)


def shape_of(term: Term) -> tuple[int, int]:
    if isinstance(term, list):
        raise UnsupportedError(_SEVERAL_RANGES)
    return term.shape if isinstance(term, Range) else term.probe.shape


class Compilation(ABC):
    """What a formula may ask of the compiler, and record in it.

    ``compiled`` has each formula's node, and ``sources`` the random or statistic calls of those
    that have any. The add-in's functions fill in ``output_names``, ``notes`` and ``correlations``.
    """

    def __init__(self, source: Spreadsheet, functions: Mapping[str, Function]) -> None:
        self.source = source
        self.functions = functions
        self.compiled: dict[Cell, Node] = {}
        self.sources: dict[Cell, list[Node]] = {}
        self.output_names: dict[Cell, str] = {}
        self.notes: dict[Cell, str] = {}
        self.correlations: dict[Range, RankCorrelations] = {}
        self.summands: dict[Range, Node] = {}  # what SUM takes in place of each range
        self.usage = CompilerUsage()
        self.depth = Depth(self.usage)

    @abstractmethod
    def cell(self, cell: Cell) -> Node: ...

    @abstractmethod
    def area(self, cells: Range) -> Node: ...

    def in_use(self, cells: Range) -> Range:
        """A large range without the rows and columns that no sheet uses."""
        rows, columns = cells.shape
        if rows * columns <= _SMALL_RANGE:
            return cells
        last_row, last_column = self.source.extent
        bottom = cells.top + min(rows, last_row) - 1
        right = cells.left + min(columns, last_column) - 1
        return cells._replace(bottom=bottom, right=right)

    def spill(self, anchor: Term) -> Term:
        """The # operator."""
        if isinstance(anchor, Range) and anchor.shape == (1, 1):
            formula = self.source.sheet(anchor.sheet).formulas.get((anchor.top, anchor.left))
            if formula and (formula.fills or anchor).corner == anchor.corner:
                return formula.fills or anchor
        return fixed(Error.REF)


@dataclass(frozen=True)
class Scope:
    """Where a formula, or a part of one, is being compiled.

    Outside an array formula, a range that stands where one value is wanted means its cell in the
    formula's own row or column. ``wants_range`` says that the function around takes a range here.
    ``sources`` gathers the formula's own random or statistic calls, in order.
    """

    compiler: Compilation
    cell: Cell
    shift: tuple[int, int]
    fills: Range | None
    is_array: bool
    wants_range: bool = False
    variables: dict[str, Term] = field(default_factory=dict)
    names: frozenset[str] = frozenset()
    sources: list[Node] = field(default_factory=list)

    def value(self, syntax: Syntax) -> Node:
        """For an argument that takes one value, or in an array formula many."""
        scope = replace(self, wants_range=False) if self.wants_range else self
        return self.as_value(scope.term(syntax))

    def whole(self, syntax: Syntax, is_array: bool = False) -> Node:
        """For an argument that takes a range."""
        return self.as_whole(self.reference(syntax, is_array))

    def reference(self, syntax: Syntax, is_array: bool = False) -> Term:
        """As ``whole``, but a reference is left as one."""
        return replace(self, wants_range=True, is_array=self.is_array or is_array).term(syntax)

    def as_value(self, term: Term) -> Node:
        if isinstance(term, list):
            return fixed(Error.VALUE)
        if isinstance(term, Node):
            return term
        if term.shape == (1, 1):
            return self.compiler.cell(term.corner)
        return self.compiler.area(term) if self.is_array else self.intersected(term)

    def as_whole(self, term: Term) -> Node:
        if isinstance(term, list):
            raise UnsupportedError(_SEVERAL_RANGES)
        return self.compiler.area(term) if isinstance(term, Range) else term

    def intersected(self, term: Term) -> Node:
        """The @ operator."""
        if not isinstance(term, Range):
            return apply(first_cell, self.as_value(term))
        rows, columns = term.shape
        row = self.cell.row if rows > 1 else term.top
        column = self.cell.column if columns > 1 else term.left
        return (
            self.compiler.cell(Cell(term.sheet, row, column))
            if term.holds(row, column)
            else fixed(Error.VALUE)
        )

    def term(self, syntax: Syntax) -> Term:
        with self.compiler.depth:
            match syntax:
                case Literal(value):
                    return fixed(value)
                case Reference(text):
                    return self._reference(text)
                case Chain():
                    return self._chain(syntax)
                case Call():
                    return self._call(syntax)
                case Unary():
                    return self._unary(syntax)
                case ArrayLiteral(rows):
                    return Node(table(rows))
                case Omitted():
                    return Node(OMITTED)

    def _unary(self, syntax: Unary) -> Term:
        match syntax.operator:
            case "+":
                return self.term(syntax.operand)
            case "@":
                return self.intersected(self.reference(syntax.operand))
            case "#":
                return self.compiler.spill(self.reference(syntax.operand))
        return apply(UNARY[syntax.operator], self.value(syntax.operand))

    def _chain(self, chain: Chain) -> Term:
        joins = chain.rest[0][0] in _REFERENCE_OPERATORS
        left = self.reference(chain.first) if joins else self.value(chain.first)
        for operator, operand in chain.rest:
            if operator in _REFERENCE_OPERATORS:
                left = _joined(operator, left, self.reference(operand))
            else:
                left = apply(BINARY[operator], self.as_value(left), self.value(operand))
        return left

    def _call(self, call: Call) -> Term:
        function = self.compiler.functions.get(call.name)
        if function is None:
            raise UnsupportedError(f"uses the function {call.name}, which is not supported")
        if not function.fewest <= len(call.arguments) <= function.most:
            raise UnsupportedError(f"gives {call.name} the wrong number of arguments")
        if function.is_special:
            term: Term = function.call(self, *call.arguments)
            return term
        nodes: list[Node] = []
        whole = PREPARED.get(call.name, Scope.as_whole)
        for position, argument in enumerate(call.arguments):
            if position not in function.ranges and position not in function.arrays:
                nodes.append(self.value(argument))
                continue
            term = self.reference(argument, position in function.arrays)
            is_a_list = function.fewest == 1 and function.most > 30 and position in function.ranges
            terms = term if isinstance(term, list) and is_a_list else [term]
            nodes += (whole(self, each) for each in terms)
        return apply(function.call, *nodes)

    def _reference(self, text: str) -> Term:
        if (term := self.resolved(text)) is None:
            raise UnsupportedError(f'uses the name "{split_sheet(text)[1]}", which is not defined')
        return term

    def resolved(self, text: str) -> Term | None:
        """What an address or a name stands for, if anything."""
        key = text.lower().removeprefix("_xlpm.")
        if key in self.variables:
            return self.variables[key]
        source = self.compiler.source
        named_sheet, rest = split_sheet(text)
        sheets = sheets_in(source, named_sheet) if named_sheet else [self.cell.sheet]
        if not sheets:
            return fixed(Error.REF)
        if cells := cells_in(rest, sheets[0], self.shift):
            return cells if len(sheets) == 1 else [cells._replace(sheet=sheet) for sheet in sheets]
        for scope in (sheets[0].lower(), ""):
            if (definition := source.names.get((scope, rest.lower()))) is not None:
                return self._defined(rest, definition)
        if part := table_range(source, rest, self.cell):
            return fixed(part) if isinstance(part, Error) else part
        if ":" in rest:
            first, _, second = rest.partition(":")
            prefix = text.removesuffix(rest)
            return _joined(":", self._reference(prefix + first), self._reference(prefix + second))
        return None

    def _defined(self, name: str, definition: str) -> Term:
        """A name's formula is an array formula, written as if for cell A1."""
        if name.lower() in self.names:
            raise UnsupportedError(f'uses the name "{name}", which is defined by itself')
        self.compiler.usage.formula.write_out(definition)
        shift = (self.cell.row - 1, self.cell.column - 1)
        scope = replace(
            self, shift=shift, is_array=True, variables={}, names=self.names | {name.lower()}
        )
        return scope.term(parse(definition))


def first_cell(value: Value) -> Value:
    return value if value.shape == (1, 1) else value.cell(0, 0)


def _joined(operator: str, left: Term, right: Term) -> Term:
    for side in (left, right):
        if isinstance(side, Node):
            if not side.is_constant:
                raise UnsupportedError("builds a range whose cells vary by iteration")
            error = side.probe.scalar()
            return fixed(error if isinstance(error, Error) else Error.VALUE)
    ranges = [
        r
        for side in (left, right)
        for r in (side if isinstance(side, list) else [side])
        if isinstance(r, Range)
    ]
    if operator == ",":
        return ranges
    if len({cells.sheet for cells in ranges}) > 1:
        return fixed(Error.VALUE)
    outer, inner = (min, max) if operator == ":" else (max, min)
    _, tops, lefts, bottoms, rights = zip(*ranges, strict=True)
    joined = Range(ranges[0].sheet, outer(tops), outer(lefts), inner(bottoms), inner(rights))
    return joined if min(joined.shape) > 0 else fixed(Error.NULL)


class ElementScope(Scope):
    """For one cell of an array formula, without touching what only its other cells need.

    Where one value is wanted, a range or an array means its element at this cell's position.
    """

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
