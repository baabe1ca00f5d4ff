"""Random cells that serve as the parameters of another kind of model."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from openpyxl.formula.translate import Translator, TranslatorError
from scipy import special

from dfa_engine.arrays import Floats, significant
from dfa_engine.cells.building import compiler_notes
from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.compiler.verification import verify
from dfa_engine.cells.formulas.graph import Depends, Node, precedents
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.inputs import Block, Iterations
from dfa_engine.cells.pages.verification import difference_notes
from dfa_engine.cells.spreadsheet.contents import Cell, Range, Spreadsheet
from dfa_engine.cells.spreadsheet.references import cells_in, sheets_in, split_sheet
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError
from dfa_engine.cells.values.value import Kind
from dfa_engine.errors import Problem
from dfa_engine.simulation.sharing import Sampler
from dfa_engine.simulation.streams import Sampling, Streams
from dfa_engine.workbook.calls import calls_in, is_random, without_texts
from dfa_engine.workbook.random_cells import Position, RandomCell

_SAMPLE_SIZE = 65_536
_MOST_SOURCES_SHOWN = 3
_WORD = re.compile(r"(?:'(?:[^']|'')*'!|[\w.:]+!)?[$\w.:]+")
_SAVED_PREFIX = re.compile(r"\b_xl\w+\.|(?:'[^']*'|\[\d+\])!(?=\w+\()")
_UNTRACEABLE = ("INDIRECT", "OFFSET")


class ParameterCells:
    """The ``RandomCells`` of a workbook. Only what is asked about is compiled."""

    def __init__(self, source: Spreadsheet) -> None:
        self._source = source
        self._compiler = Compiler(source)
        self._certain: set[Cell] = set()

    def positions(self, sheet: str) -> list[Position]:
        own = self._source.sheet(sheet)
        return [at for at in sorted(own.formulas) if self._varies(Cell(own.name, *at))]

    def described(self, sheet: str, position: Position) -> RandomCell:
        cell = Cell(self._source.sheet(sheet).name, *position)
        node = self._compiler.compile(cell)
        if fault := self._fault(cell, node):
            return RandomCell(self._formula(cell), np.empty(0), None, fault)
        (sample,) = _Drawing(Program([node]))(_Midpoints(0, 0, _SAMPLE_SIZE, Sampling.RANDOM))
        return RandomCell(self._explained(cell, node), sample, _mean(sample[np.isfinite(sample)]))

    def sampler(self, cells: Sequence[tuple[str, Position]]) -> tuple[Sampler, list[Problem]]:
        compiler = Compiler(self._source)  # of its own, for notes on these cells alone
        nodes = [compiler.compile(Cell(self._source.sheet(s).name, *at)) for s, at in cells]
        notes = [*difference_notes(verify(compiler)), *compiler_notes(compiler)]
        return _Drawing(Program(nodes)), notes

    def _varies(self, cell: Cell) -> bool:
        """A formula that cannot be compiled keeps its saved value, unless that may be a draw."""
        depends = self._compiler.compile(cell).depends
        if depends & (Depends.DRAWS | Depends.SCENARIO):
            return True
        if Depends.REFUSED not in depends:
            return False
        behind = set()
        for each, formula in _formulas_behind(self._source, cell, self._certain):
            if any(map(self._may_draw, calls_in(formula))):
                return True
            behind.add(each)
        self._certain |= behind
        return False

    def _may_draw(self, function: str) -> bool:
        name = function.upper()
        is_at_risks = name.startswith("_XLL.RISK") and name[5:] not in self._compiler.functions
        return is_random(function) or is_at_risks or name in _UNTRACEABLE

    def _fault(self, cell: Cell, node: Node) -> str:
        if Depends.REFUSED in node.depends:
            refusals = self._compiler.refusals
            behind = (each for each, _ in _formulas_behind(self._source, cell, set()))
            refused = next((each for each in behind if each in refusals), None)
            if refused is None:
                return "rests on a formula that cannot be simulated"
            return (f"rests on {refused}, which " if refused != cell else "") + refusals[refused]
        if Depends.SCENARIO in node.depends:
            return "rests on a Simtable. Give its values columns of the Scenarios sheet instead"
        if Depends.RESULTS in node.depends:
            return "rests on a statistic, which is known only after the run"
        return ""

    def _explained(self, cell: Cell, node: Node) -> str:
        """Its formula, and those of the distributions that feed it."""
        feeding, sources = set(precedents([node])), self._compiler.sources
        others = [c for c in sorted(sources) if c != cell and not feeding.isdisjoint(sources[c])]
        shown = [f"{each} is {self._formula(each)}" for each in others[:_MOST_SOURCES_SHOWN]]
        shown += ["and so on"] * (len(others) > _MOST_SOURCES_SHOWN)
        return self._formula(cell) + (f", where {'; '.join(shown)}" if shown else "")

    def _formula(self, cell: Cell) -> str:
        formula = self._source.sheet(cell.sheet).formulas[cell[1:]]
        text = f"={_SAVED_PREFIX.sub('', formula.text or '')}"
        if formula.origin != cell and not formula.fills:
            with suppress(TranslatorError):
                text = Translator(text, formula.origin.address).translate_formula(cell.address)
        return text


@dataclass(frozen=True)
class _Drawing:
    program: Program

    def __call__(self, streams: Streams) -> Floats:
        # Correlated draws are left as they come: to put so few back in strata would weaken the tie.
        block = Block(streams, Sampling.RANDOM, remembers=False)
        values = self.program.run(Iterations(block, slice(0, streams.size), 0))
        numbers = (np.where(v.is_kind(Kind.NUMBER), v.numbers, np.nan)[0, 0] for v in values)
        return np.array([np.broadcast_to(row, streams.size) for row in numbers])


class _Midpoints(Streams):
    """The middle of every stratum, which gives a symmetric distribution exactly its mean."""

    def uniform(self, driver: str) -> Floats:
        return (self.generator(driver).permutation(self.size) + 0.5) / self.size

    def normal(self, driver: str) -> Floats:
        return special.ndtri(self.uniform(driver))


def _mean(sample: Floats) -> float | None:
    """The round number that the user typed, if the sample cannot tell the two apart."""
    if not sample.size:
        return None
    mean, sd = float(sample.mean()), float(sample.std())
    typed = round(mean, 1 - math.floor(math.log10(sd))) if 0 < sd < math.inf else mean
    return significant(typed if abs(typed - mean) < 1e-4 * sd else mean, 12) + 0.0


def _formulas_behind(
    source: Spreadsheet, start: Cell, known: set[Cell]
) -> Iterator[tuple[Cell, str]]:
    """By their text alone, for formulas that cannot be compiled. A name's counts as its user's."""
    waiting, seen = [start], {start}
    while waiting:
        cell = waiting.pop()
        formula = source.sheet(cell.sheet).formulas[cell[1:]]
        first = formula.fills.corner if formula.fills else cell
        shift = (first.row - formula.origin.row, first.column - formula.origin.column)
        texts, ranges = [formula.text or ""], []
        for text in texts:
            yield cell, text
            for word in _WORD.findall(without_texts(text)):
                with suppress(UnsupportedError):  # another file, which is not drawn from
                    ranges += _ranges(source, word, cell, shift)
                    name = split_sheet(word)[1].lower()
                    texts += [
                        d for (_, n), d in source.names.items() if n == name and d not in texts
                    ]
            if "[" in text:
                tables = (table.whole for table in source.tables.values())
                ranges += [t for t in tables if t.sheet == cell.sheet and t.holds(*cell[1:])]
        for cells in ranges:
            formulas = source.sheet(cells.sheet).formulas
            places = formulas.keys() & {cells.corner[1:]} if cells.shape == (1, 1) else formulas
            found = {Cell(cells.sheet, *at) for at in places if cells.holds(*at)} - seen - known
            seen |= found
            waiting += sorted(found)


def _ranges(source: Spreadsheet, word: str, cell: Cell, shift: tuple[int, int]) -> list[Range]:
    sheet, rest = split_sheet(word)
    if table := source.tables.get(rest.lower()):
        return [table.whole]
    sheets = sheets_in(source, sheet) if sheet else [cell.sheet]
    return [cells for name in sheets if (cells := cells_in(rest, name, shift))]
