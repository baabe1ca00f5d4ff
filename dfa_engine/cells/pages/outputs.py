"""An output as the pages show it, on a scale that suits tiny chances, percentages or billions."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dfa_engine.arrays import Floats, indicator, significant
from dfa_engine.cells.building import CompiledModel
from dfa_engine.cells.results import CellResult
from dfa_engine.cells.scenario import figure_key
from dfa_engine.cells.spreadsheet.labels import NamedCell
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.report.document import Block, Cell, Number, Section, Style
from dfa_engine.report.estimates import margin
from dfa_engine.report.language import MoneyScale
from dfa_engine.runs.figures import Difference, without_gaps
from dfa_engine.runs.run import Run
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate, Mean, Sample
from dfa_engine.simulation.tornado import Swing

DECIMALS = 2  # of Style.MONEY

_STYLES = ((1000, Style.WHOLE), (10, Style.MONEY), (0.1, Style.NUMBER))
_LAST_DIGIT = {Style.WHOLE: 1, Style.MONEY: 0.01, Style.NUMBER: 0.001, Style.PERCENT: 0.0001}
_SMALLEST_PERCENTAGE = 0.005
_TOO_SMALL, _TOO_LONG = 1e-4, 1e15
_MULTIPLES = {3: "thousands", 6: "millions", 9: "billions"}


@dataclass(frozen=True)
class Scale:
    """For a quantity of this ``typical`` size."""

    typical: float
    is_percentage: bool = False

    @classmethod
    def of(cls, description: Description | None, is_percentage: bool) -> "Scale":
        typical = max(abs(description.mean.value), description.sd.value) if description else 0
        return cls(typical, is_percentage and (typical >= _SMALLEST_PERCENTAGE or not typical))

    @property
    def style(self) -> Style:
        if self.is_percentage:
            return Style.PERCENT
        if self.typical >= _TOO_LONG:
            return Style.SCIENTIFIC
        return next((style for least, style in _STYLES if self.typical >= least), Style.EXACT)

    def number(self, value: float | None, is_margin: bool = False) -> Cell:
        """A figure that the style would show as zero is given in significant digits instead."""
        if value is None or not math.isfinite(value):
            return None
        if abs(value) >= _TOO_LONG:
            return Number(value, Style.SCIENTIFIC, is_margin)
        style = self.style
        if value and abs(value) < _LAST_DIGIT.get(style, math.inf) and not self.is_percentage:
            style = Style.SCIENTIFIC if abs(value) < _TOO_SMALL else Style.EXACT
            value = significant(value, 2 if is_margin else 4)
        return Number(value, style, is_margin)

    def with_margin(self, estimate: Estimate | None) -> list[Cell]:
        if estimate is None:
            return [None, None]
        return [self.number(estimate.value), self.number(margin(estimate), is_margin=True)]

    def words(self, value: float, digits: int = 3) -> str:
        if self.is_percentage:
            return f"{MoneyScale(None, 0).words(100 * value, digits)}%"
        if value and not _TOO_SMALL <= abs(value) < _TOO_LONG:
            return f"{value:.{digits - 1}E}"
        return MoneyScale(None, 0).words(value, digits)

    @property
    def divisor(self) -> float:
        """What a chart's values are divided by."""
        return 0.01 if self.is_percentage else 10.0**self._power

    def axis_title(self, what: str) -> str:
        if self.is_percentage:
            return f"{what} (%)"
        unit = _MULTIPLES.get(self._power, f"× 1E{self._power:+}")
        return f"{what} ({unit})" if self._power else what

    @property
    def _power(self) -> int:
        if not self.typical or 0.01 <= self.typical < 10_000 or math.isinf(self.typical):
            return 0
        power = math.floor(math.log10(self.typical))
        return max(power, -300) if power < 0 else power - power % 3


def scalar_scale(value: object, is_percentage: bool) -> Scale:
    typical = abs(value) if isinstance(value, float) else 0
    return Scale(typical, is_percentage and not 0 < typical < _TOO_SMALL / 10)


def scalar_cell(value: Any, scale: Scale) -> Cell:
    return scale.number(value) if isinstance(value, float) else text_of(value)


@dataclass(frozen=True)
class ShownOutput:
    quantity: NamedCell
    result: CellResult
    scale: Scale

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def place(self) -> str:
        """Its cell in brackets, to follow its name, unless the name already has it."""
        return "" if str(self.quantity.cell) in self.name else f" ({self.quantity.cell})"

    @property
    def valid(self) -> Floats:
        return without_gaps(self.result.simulated[self.name])

    @property
    def errors(self) -> int:
        return int(np.isnan(self.result.simulated[self.name]).sum())

    @property
    def description(self) -> Description | None:
        return self.result.outputs.get(self.name)

    @property
    def varies(self) -> bool:
        return bool(self.description and self.description.sd.value)

    @property
    def tornado(self) -> dict[str, Swing]:
        return self.result.tornados.get(self.name, {})

    def figure(self, name: str) -> Estimate | None:
        return self.result.figures.get(figure_key(self.name, name))

    def change(self, name: str) -> Difference | None:
        """In a figure, from the first scenario."""
        return self.result.differences.get(figure_key(self.name, name))

    @cached_property
    def chance_below_zero(self) -> Estimate | None:
        return Mean().of(Sample(indicator(self.valid < 0))) if self.description else None


class CellContext:
    """A run, with its outputs by scenario. An output has one scale in all of them."""

    def __init__(self, model: CompiledModel, run: Run[CellResult]) -> None:
        self.model = model
        self.run = run
        self.base = run.scenarios[0]
        self.notes = [*model.notes, *dict.fromkeys(n for s in run.scenarios for n in s.notes)]
        self.outputs: dict[str, list[ShownOutput]] = {result.name: [] for result in run.scenarios}
        for quantity in model.outputs:
            described = (result.outputs.get(quantity.name) for result in run.scenarios)
            scales = (Scale.of(each, quantity.is_percentage) for each in described)
            scale = max(scales, key=lambda scale: scale.typical)
            for result in run.scenarios:
                self.outputs[result.name].append(ShownOutput(quantity, result, scale))

    @property
    def has_scenarios(self) -> bool:
        """Whether the model has several, even if only one was run."""
        return len(self.model.scenarios) > 1

    def leading(self, most: int) -> list[dict[str, ShownOutput]]:
        """The first outputs, each by scenario. Those that never vary come last."""
        across = [
            dict(zip(self.outputs, outputs, strict=True))
            for outputs in zip(*self.outputs.values(), strict=True)
        ]
        return sorted(across, key=lambda each: not any(o.varies for o in each.values()))[:most]

    def for_each_scenario(self, blocks: Callable[[CellResult], Iterable[Block]]) -> list[Block]:
        return [
            block
            for scenario in self.run.scenarios
            for block in (*[Section(scenario.name)] * self.has_scenarios, *blocks(scenario))
        ]
