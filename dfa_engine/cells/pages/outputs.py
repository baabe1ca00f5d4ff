"""An output in one scenario, with what several pages need to know about it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dfa_engine.arrays import Floats, indicator
from dfa_engine.cells.building import CompiledModel
from dfa_engine.cells.pages.scale import Scale
from dfa_engine.cells.results import CellResult
from dfa_engine.cells.scenario import figure_key
from dfa_engine.cells.spreadsheet.labels import NamedCell
from dfa_engine.report.document import Block, Section
from dfa_engine.runs.figures import Difference, without_gaps
from dfa_engine.runs.run import Run
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate, Mean, Sample
from dfa_engine.simulation.tornado import Swing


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
