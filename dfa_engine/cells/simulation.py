"""A compiled workbook, as the runner takes it."""

from copy import deepcopy
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.inputs.draws import Block, Iterations
from dfa_engine.cells.values.value import ALL_NUMBERS, BLANK, TEXT, Value
from dfa_engine.simulation.blocks import BLOCK_SIZE, LARGE_BLOCK, Simulated, Simulation
from dfa_engine.simulation.streams import Streams

MOST_LIVE_VALUES = 12_000_000  # in one thread
_MOST_IN_LARGE_BLOCK = 12_000_000  # unlike its neighbours, part of what a seed means
MOST_REMEMBERED_INPUTS = 1_500  # beyond this, each slice draws the block's numbers again
# These make a run keep 50,000 iterations of the inputs, or down to 10,000 for many tornados.
_BARS_PER_PATH, _SHORTEST_PATH, _LONGEST_PATH = 50, 600, 3_000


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
    if value.kinds is not ALL_NUMBERS:
        numbers = np.where((value.kinds == TEXT) | (value.kinds == BLANK), np.nan, numbers)
    return np.asarray(numbers[0, 0])
