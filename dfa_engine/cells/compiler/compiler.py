"""Compiling the cells that are asked for, and all that feed them."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial
from itertools import product
from operator import gt

import numpy as np

from dfa_engine.cells.formulas.graph import Depends, Node, apply, select
from dfa_engine.cells.formulas.scope import Compilation, ElementScope, Scope, first_cell, fixed
from dfa_engine.cells.limits import (
    CELL_STEPS,
    FormulaUsage,
    LimitError,
    hold,
    hold_text,
    require_size,
    spend,
)
from dfa_engine.cells.spreadsheet.contents import Cell, Formula, Range, Sheet, Spreadsheet
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError, parse
from dfa_engine.cells.values.coercion import distinct_texts
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    Error,
    Kind,
    RangeBuilder,
    RangeValue,
    Scalar,
    Value,
    fitted,
    scattered,
    sparse,
)

_DEEPEST_RECURSION = 24
_VARYING_CELL = 5  # values' worth of memory, to record where in a range it goes


class PostponedError(Exception):
    """These cells are to be compiled first, in order, from the top of the stack.

    Each comes with the number of formulas that are open beneath it.
    """

    def __init__(self, cell: Cell, beneath: int) -> None:
        self.cells = [(cell, beneath)]


class SplitError(Exception):
    """An array formula is to be compiled a cell at a time, so the open formulas start again."""


class OpenFormulas:
    """The formulas that are being compiled, each waiting for the next."""

    def __init__(self) -> None:
        self._places: dict[Cell, int] = {}

    def __contains__(self, cell: Cell) -> bool:
        return cell in self._places

    def __len__(self) -> int:
        return len(self._places)

    def add(self, cell: Cell) -> None:
        self._places[cell] = len(self._places)

    def cut(self, length: int) -> None:
        while len(self._places) > length:
            self._places.popitem()

    def since(self, cell: Cell) -> list[Cell]:
        return list(self._places)[self._places[cell] :]


class Constants:
    """A sheet's constants as arrays, so that a large range is read without a loop over it."""

    def __init__(self, sheet: Sheet) -> None:
        places = sorted(sheet.values.keys() - sheet.formulas.keys())
        self._rows, self._columns = np.array(places, np.intp).reshape(-1, 2).T.copy()
        scalars = {(position, 0): sheet.values[place] for position, place in enumerate(places)}
        self._listed = sparse((len(places) + 1, 1), scalars)

    def within(self, cells: Range, others: dict[tuple[int, int], Scalar]) -> Value:
        """Blank but for the constants, and these ``others``, whose places count from its corner."""
        start, end = self._rows.searchsorted((cells.top, cells.bottom + 1))
        spend(int(end - start))
        columns = self._columns[start:end]
        chosen = start + np.flatnonzero((cells.left <= columns) & (columns <= cells.right))
        places = self._rows[chosen] - cells.top, self._columns[chosen] - cells.left
        return scattered(sparse(cells.shape, others), places, self._listed.select(chosen))


class Compiler(Compilation):
    """A cell that cannot be compiled goes into ``refusals``, and its saved value stands in for it,
    so that one pass finds every such cell. An array formula is listed under its first cell, unless
    it refers to its own cells: Excel then works it out a cell at a time, and so do we."""

    def __init__(self, source: Spreadsheet) -> None:
        # Imported late, so that a run which compiles nothing does not wait for them.
        from dfa_engine.cells.functions.catalogue import FUNCTIONS

        super().__init__(source, FUNCTIONS)
        self.refusals: dict[Cell, str] = {}
        self._cells: dict[Cell, Node] = {}
        self._formulas: dict[Cell, Node] = {}
        self._areas: dict[Range, Node] = {}
        self._constants: dict[str, Constants] = {}
        self._open = OpenFormulas()
        self._split: set[Range] = set()

    def compile(self, cell: Cell) -> Node:
        """A chain of cells may be of any length: the stack here takes over from recursion."""
        waiting = [(cell, 0)]  # each with the number of formulas that are open beneath it
        with np.errstate(all="ignore"), self.usage.counting():
            while waiting:
                self._open.cut(waiting[-1][1])
                try:
                    self.cell(waiting[-1][0])
                except PostponedError as postponed:
                    waiting += reversed(postponed.cells)
                except SplitError:
                    del waiting[1:]
                except UnsupportedError:  # a circle, which the formula that needs it will meet
                    waiting.pop()
                else:
                    waiting.pop()
        return self._cells[cell]

    def cell(self, cell: Cell) -> Node:
        """For use while a formula is being compiled. From outside, call ``compile``."""
        if (node := self._cells.get(cell)) is None:
            sheet = self.source.sheet(cell.sheet)
            formula = sheet.formulas.get(cell[1:])
            if formula is None:
                node = fixed(sheet.values.get(cell[1:]))
            elif fills := self._fills(cell):
                node = self._part(formula, fills, Range.of(cell))
            else:
                node = self._formula(cell, formula)
            self._cells[cell] = node
        return node

    def area(self, cells: Range) -> Node:
        if (node := self._areas.get(cells)) is None:
            self._areas[cells] = node = self._area(self.in_use(cells))
        return node

    def _fills(self, cell: Cell) -> Range | None:
        """The range of the cell's array formula, if that is compiled as a whole."""
        formula = self.source.sheet(cell.sheet).formulas.get(cell[1:])
        return formula.fills if formula and formula.fills not in self._split else None

    def _formula(self, cell: Cell, formula: Formula) -> Node:
        if cell in self._formulas:
            return self._formulas[cell]
        if cell in self._open:
            self._split_up(self._open.since(cell))
            raise UnsupportedError(f"is part of a circular reference, through {cell}")
        if self.depth.level > _DEEPEST_RECURSION:
            raise PostponedError(cell, len(self._open))
        self._open.add(cell)
        cells = self._fills(cell) or Range.of(cell)
        try:
            self.compiled[cell] = node = self._counted(cells, formula)
        except (UnsupportedError, LimitError) as error:
            self.refusals[cell] = str(error)
            saved = self._saved(cells)
            depends = Depends.REFUSED if saved else Depends.REFUSED | Depends.UNSAVED
            node = Node(saved or fixed(Error.NA).probe, depends=depends)
        self._open.cut(len(self._open) - 1)
        self._formulas[cell] = node
        return node

    def _split_up(self, cells: Iterable[Cell]) -> None:
        """Start again, with any array formulas among these cells taken a cell at a time."""
        arrays = {fills for cell in cells if (fills := self._fills(cell)) and fills.shape != (1, 1)}
        if arrays:
            self._split |= arrays
            raise SplitError

    def _counted(self, cells: Range, formula: Formula) -> Node:
        """Of what a formula holds while it is compiled, the text in its result stays."""
        usage, outer = self.usage, self.usage.formula
        usage.formula = own = FormulaUsage(self.depth.level)
        try:
            with self.depth:
                node = self._translated(cells, formula)
        finally:
            usage.values -= own.values
            usage.formula = outer
        if own.values and node.probe.texts is not None:
            hold_text(sum(map(len, distinct_texts(node.probe.texts)[0])), is_lasting=True)
        return node

    def _translated(self, cells: Range, formula: Formula) -> Node:
        if formula.text is None:
            raise UnsupportedError("is part of a data table, which cannot be simulated")
        cell, fills = cells.corner, formula.fills
        first = fills.corner if fills else cell
        shift = (first.row - formula.origin.row, first.column - formula.origin.column)
        kind = ElementScope if fills in self._split else Scope
        scope = kind(self, cell, shift, fills, is_array=fills is not None)
        result = scope.value(parse(formula.text))
        if formula.may_spill and fills and any(map(gt, result.probe.shape, fills.shape)):
            raise UnsupportedError(
                "spills into cells that the file does not record. Open it in Excel and save it"
            )
        if cells.shape != (1, 1) and any(Depends.DRAWS in s.depends for s in scope.sources):
            if result.probe.shape == (1, 1):
                self._split_up([cell])
            raise UnsupportedError(
                "draws a random number inside an array formula. Give the draw a cell of its own"
            )
        node = apply(partial(_settled, cells.shape), result)
        if scope.sources and not node.is_constant:
            self.sources[cell] = scope.sources
            saved = self._saved(cells)
            if saved is None or _lacked_addin(formula.text, saved):
                node.depends |= Depends.UNSAVED
            else:
                node.probe, node.depends = saved, node.depends & ~Depends.UNSAVED
        return node

    def _saved(self, cells: Range) -> Value | None:
        values = self.source.sheet(cells.sheet).values
        saved = {(r - cells.top, c - cells.left): values[r, c] for r, c in _within(cells, values)}
        return sparse(cells.shape, saved) if saved else None

    def _part(self, formula: Formula, fills: Range, cells: Range) -> Node:
        """Some of the cells of one array formula."""
        whole = self._formula(fills.corner, formula)
        if cells == fills:
            return whole
        rows = slice(cells.top - fills.top, cells.bottom - fills.top + 1)
        columns = slice(cells.left - fills.left, cells.right - fills.left + 1)
        return select(partial(_selected, fills.shape, (rows, columns)), whole)

    def _area(self, cells: Range) -> Node:
        require_size(*cells.shape)
        sheet: Sheet = self.source.sheet(cells.sheet)
        fills = self._fills(cells.corner)
        if fills and fills.holds(cells.bottom, cells.right):
            return apply(RangeValue, self._part(sheet.formulas[cells.corner[1:]], fills, cells))
        size = cells.shape[0] * cells.shape[1]
        spend(size)
        nodes = self._formulas_in(cells)
        constants: dict[tuple[int, int], Scalar] = {}
        varying: dict[tuple[int, int], Node] = {}
        for (row, column), node in nodes.items():
            place = (row - cells.top, column - cells.left)
            if node.is_constant and not node.depends:
                constants[place] = node.probe.scalar()
            else:
                varying[place] = node
        hold(size + len(varying) * _VARYING_CELL, is_lasting=True)
        if sheet.name not in self._constants:
            self._constants[sheet.name] = Constants(sheet)
        settled = self._constants[sheet.name].within(cells, constants)
        return apply(RangeBuilder(settled, tuple(varying)), *varying.values())

    def _formulas_in(self, cells: Range) -> dict[tuple[int, int], Node]:
        """If one is put off then so are the rest, or the range would be read again for each."""
        sheet, beneath = self.source.sheet(cells.sheet), len(self._open)
        spend(min(cells.shape[0] * cells.shape[1], len(sheet.formulas)) * CELL_STEPS // 10)
        places, nodes = list(_within(cells, sheet.formulas)), {}
        spend(len(places) * 2 * CELL_STEPS)
        for position, place in enumerate(places):
            try:
                nodes[place] = self.cell(Cell(sheet.name, *place))
            except PostponedError as postponed:
                postponed.cells += [(Cell(sheet.name, *p), beneath) for p in places[position:]]
                raise
        return nodes


def _within(cells: Range, filled: Collection[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    rows, columns = cells.shape
    if rows * columns > len(filled):
        return iter(sorted(place for place in filled if cells.holds(*place)))
    places = product(range(cells.top, cells.bottom + 1), range(cells.left, cells.right + 1))
    return (place for place in places if place in filled)


def _settled(shape: tuple[int, int], value: Value) -> Value:
    """A formula's result as its cells hold it. A blank becomes zero."""
    value = first_cell(value) if shape == (1, 1) else fitted(value, shape)
    if value.is_numeric:
        return value if type(value) is Value else Value(value.numbers)
    kinds = value.kinds
    if (kinds == Kind.BLANK).any():
        kinds = np.where(kinds == Kind.BLANK, np.uint8(Kind.NUMBER), kinds)
    return Value(value.numbers, kinds if kinds.any() else ALL_NUMBERS, value.texts)


def _selected(shape: tuple[int, int], index: tuple[slice, slice], value: Value) -> Value:
    return fitted(value, shape).select(index)


def _lacked_addin(formula: str, saved: Value) -> bool:
    """Without an add-in its functions are #NAME?. On a Mac ours are #N/A even with it."""
    is_ours = "dfa" in formula.lower()
    errors = (Error.NAME, Error.NA) if is_ours else (Error.NAME,)
    return any(error.is_in(saved.numbers).any() for error in errors)
