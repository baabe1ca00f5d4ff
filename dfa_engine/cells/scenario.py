"""One scenario of a cell model, as the runs and the studies see it."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.schema import Key
from dfa_engine.cells.building import CompiledModel, build_model
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.inputs import Block, Iterations
from dfa_engine.cells.spreadsheet.contents import Cell, Spreadsheet
from dfa_engine.cells.values.value import Kind, Value
from dfa_engine.runs.figures import Figure, FigureUnit, Output, Values
from dfa_engine.runs.scenario import Input
from dfa_engine.simulation.blocks import BLOCK_SIZE, LARGE_BLOCK, Simulated, Simulation
from dfa_engine.simulation.description import PERCENTILES
from dfa_engine.simulation.measures import (
    Mean,
    Measure,
    Negated,
    Percentile,
    StandardDeviation,
    TailMean,
)
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Streams

MOST_LIVE_VALUES = 12_000_000  # in one thread
_MOST_IN_LARGE_BLOCK = 12_000_000  # unlike its neighbours, part of what a seed means
MOST_REMEMBERED_INPUTS = 1_500  # beyond this, each slice draws the block's numbers again
# These make a run keep 50,000 iterations of the inputs, or down to 10,000 for many tornados.
_BARS_PER_PATH, _SHORTEST_PATH, _LONGEST_PATH = 50, 600, 3_000

TAIL_SHARES = (0.005, 0.05)
# Each output's key figures, with how far into a tail they reach. Their names are part of the
# workbook format.
_CENTRAL: dict[str, tuple[Measure, float]] = {
    "mean": (Mean(), 0),
    "standard deviation": (StandardDeviation(), 0),
    **{f"percentile {p:g}": (Percentile(p / 100), max(p, 100 - p) / 100) for p in PERCENTILES},
}
TAILS: dict[str, tuple[Measure, float]] = {
    **{f"mean of lowest {s * 100:g}%": (Negated(TailMean(1 - s)), 1 - s) for s in TAIL_SHARES},
    **{f"mean of highest {s * 100:g}%": (TailMean(1 - s), 1 - s) for s in reversed(TAIL_SHARES)},
}
FIGURES = _CENTRAL | TAILS


@dataclass(frozen=True)
class CellSimulation(Simulation):
    """One scenario. ``program`` gives the outputs and then the inputs, which become the paths
    if they are named."""

    program: Program
    outputs_program: Program
    outputs: list[str]
    inputs: list[str]
    scenario: int
    bars: int  # in all the tornados

    has_errors: ClassVar[bool] = True

    @property
    def path_length(self) -> int:
        return max(
            len(self.inputs), _SHORTEST_PATH, min(self.bars // _BARS_PER_PATH, _LONGEST_PATH)
        )

    def block_size(self, iterations: int) -> int:
        """Each operation is so brief that threads gain only on larger blocks, if those fit."""
        fits = self.program.peak_cells * LARGE_BLOCK <= _MOST_IN_LARGE_BLOCK
        return LARGE_BLOCK if fits else BLOCK_SIZE

    def simulate(self, streams: Streams, paths: int) -> Simulated:
        """A large model is worked out in slices, which changes no number."""
        paths = paths if self.inputs else 0
        step = max(MOST_LIVE_VALUES // max(self.program.peak_cells, 1), 1)
        is_sliced = step < streams.size
        redraws = is_sliced and len(self.inputs) > MOST_REMEMBERED_INPUTS
        block = Block(streams, streams.sampling, remembers=is_sliced)
        outputs = np.empty((len(self.outputs), streams.size))
        inputs = np.empty((len(self.inputs), 1, paths))
        for start in range(0, streams.size, step):
            rows = slice(start, min(start + step, streams.size))
            if redraws:
                block = Block(deepcopy(streams), streams.sampling, remembers=False)
            program = self.program if start < paths else self.outputs_program
            values = program.run(Iterations(block, rows, self.scenario))
            for output, value in zip(outputs, values, strict=False):
                output[rows] = _numbers(value)
            if start < paths:
                for path, value in zip(inputs, values[len(outputs) :], strict=True):
                    path[0, rows] = _numbers(value)[: paths - start]
        return Simulated(
            dict(zip(self.outputs, outputs, strict=True)),
            dict(zip(self.inputs, inputs, strict=True)) if paths else {},
        )


def _numbers(value: Value) -> Floats:
    """TRUE is 1. Text, a blank and an error are NaN."""
    numbers = value.numbers
    if not value.is_numeric:
        numbers = np.where(
            (value.kinds == Kind.TEXT) | (value.kinds == Kind.BLANK), np.nan, numbers
        )
    return np.asarray(numbers[0, 0])


def figure_key(output: str, figure: str) -> str:
    return f"{output}: {figure}"


@dataclass(frozen=True)
class CellScenario:
    """One position of the Simtables, from 0. ``cells`` are the outputs that the user asked for."""

    spreadsheet: Spreadsheet
    cells: Sequence[str]
    compiled: CompiledModel
    position: int

    @property
    def inputs(self) -> dict[Key, Input]:
        return {
            Key(str(cell)): Input(value, Unit.PERCENT if is_percentage else Unit.NUMBER)
            for cell, value, is_percentage in self._numbers()
        }

    @property
    def outputs(self) -> list[Output]:
        return [Output(output.name, str(output.cell)) for output in self.compiled.outputs]

    @property
    def typical_amount(self) -> float:
        saved = (output.saved for output in self.compiled.outputs)
        return max((abs(value) for value in saved if isinstance(value, float)), default=0.0)

    def simulation(self, *, keep_paths: bool) -> CellSimulation:
        model = self.compiled
        return CellSimulation(
            model.program,
            model.outputs_program,
            [output.name for output in model.outputs],
            [each.name for each in model.inputs] if keep_paths else [],
            self.position,
            sum(map(len, model.drivers.values())),
        )

    def figures(self, settings: Settings) -> dict[str, Figure]:
        figures = {}
        for output in self.outputs:
            reversed_output = partial(_reversed, output)
            for name, (measure, level) in FIGURES.items():
                key = figure_key(output.name, name)
                figures[key] = Figure(
                    key,
                    key,
                    FigureUnit.AMOUNT,
                    measure,
                    reversed_output if isinstance(measure, Negated) else output,
                    level,
                    more_is_better=not isinstance(measure, StandardDeviation),
                    is_compared=name not in TAILS,
                )
        return figures

    def cautions(self) -> tuple[()]:
        return ()

    def with_inputs(self, values: Mapping[Key, float]) -> "CellScenario":
        sheets = dict(self.spreadsheet.sheets)
        for cell, _, _ in self._numbers():
            if (key := Key(str(cell))) in values:
                sheet = sheets[name := cell.sheet.lower()]
                sheets[name] = replace(sheet, values=sheet.values | {cell[1:]: float(values[key])})
        changed = replace(self.spreadsheet, sheets=sheets)
        compiled = build_model(changed, self.cells, self.compiled.verification)
        return replace(self, spreadsheet=changed, compiled=compiled)

    def _numbers(self) -> Iterator[tuple[Cell, float, bool]]:
        """Those that are typed in, and whether each is shown as a percentage."""
        for sheet in self.spreadsheet.sheets.values():
            for place, value in sheet.values.items():
                if isinstance(value, float) and place not in sheet.formulas:
                    yield Cell(sheet.name, *place), value, place in sheet.percentages


def _reversed(output: Output, values: Values) -> Floats:
    return -output(values)
