"""A cell model's scenario as the runs and the studies see it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.schema import Key
from dfa_engine.cells.building import CompiledModel, build_model
from dfa_engine.cells.simulation import CellSimulation
from dfa_engine.cells.spreadsheet.contents import Cell, Spreadsheet
from dfa_engine.runs.figures import Figure, FigureUnit, Output, Values
from dfa_engine.runs.scenario import Input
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
                    allows_for_rounding=False,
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
