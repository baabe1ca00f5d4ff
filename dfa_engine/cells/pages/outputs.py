"""An output in one scenario, with what several pages need to know about it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.pages.scale import Scale
from dfa_engine.cells.results import CellRun, CellScenario, Difference, OutputResult
from dfa_engine.cells.spreadsheet.labels import NamedCell
from dfa_engine.report.document import Block, Section
from dfa_engine.report.estimates import margin
from dfa_engine.simulation.description import PERCENTILES, Description
from dfa_engine.simulation.measures import Estimate, Mean, Sample, TailMean

TAIL_SHARES = (0.005, 0.05)
FIGURES = ("mean", "standard deviation", *(f"percentile {p:g}" for p in PERCENTILES))


@dataclass(frozen=True)
class Output:
    quantity: NamedCell
    result: OutputResult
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
        return self.result.values[~np.isnan(self.result.values)]

    @property
    def varies(self) -> bool:
        return bool(self.result.description and self.result.description.sd.value)

    @cached_property
    def tails(self) -> dict[str, Estimate | None]:
        """The mean of each tail, from the lowest to the highest."""
        low = [f"Mean of lowest {share * 100:g}%" for share in TAIL_SHARES]
        high = [f"Mean of highest {share * 100:g}%" for share in reversed(TAIL_SHARES)]
        if not self.result.description:
            return dict.fromkeys([*low, *high])
        upwards, downwards = Sample(self.valid), Sample(-self.valid)
        losses = [TailMean(1 - share).of(downwards) for share in TAIL_SHARES]
        gains = [TailMean(1 - share).of(upwards) for share in reversed(TAIL_SHARES)]
        means = [*(Estimate(0.0 - loss.value, loss.se) for loss in losses), *gains]
        return dict(zip([*low, *high], means, strict=True))

    @property
    def figures(self) -> dict[str, Estimate | None]:
        """Its key figures, whose names are part of the workbook format."""
        d = self.result.description
        tails = {name.lower(): estimate for name, estimate in self.tails.items()}
        return {**(_named(d) if d else dict.fromkeys(FIGURES)), **tails}

    @property
    def changes(self) -> dict[str, Estimate]:
        """Its figures less those of the first scenario."""
        return _named(self.result.difference) if self.result.difference else {}

    @cached_property
    def chance_below_zero(self) -> Estimate | None:
        if not self.result.description:
            return None
        return Mean().of(Sample((self.valid < 0).astype(np.float64)))


class Context:
    """A run, with its outputs by scenario. An output has one scale in all of them."""

    def __init__(self, run: CellRun) -> None:
        self.run = run
        self.base = run.scenarios[0]
        self.outputs: dict[str, list[Output]] = {scenario.name: [] for scenario in run.scenarios}
        for quantity in run.model.outputs:
            results = {s.name: s.outputs[quantity.name] for s in run.scenarios}
            scales = (Scale.of(r.description, quantity.is_percentage) for r in results.values())
            scale = max(scales, key=lambda scale: scale.typical)
            for name, result in results.items():
                self.outputs[name].append(Output(quantity, result, scale))

    @property
    def has_scenarios(self) -> bool:
        """Whether the model has several, even if only one was run."""
        return len(self.run.model.scenarios) > 1

    def leading(self, most: int) -> list[dict[str, Output]]:
        """The first outputs, each by scenario. Those that never vary come last."""
        across = [
            dict(zip(self.outputs, outputs, strict=True))
            for outputs in zip(*self.outputs.values(), strict=True)
        ]
        return sorted(across, key=lambda each: not any(o.varies for o in each.values()))[:most]

    def for_each_scenario(self, blocks: Callable[[CellScenario], Iterable[Block]]) -> list[Block]:
        return [
            block
            for scenario in self.run.scenarios
            for block in (*[Section(scenario.name)] * self.has_scenarios, *blocks(scenario))
        ]


def is_beyond_noise(difference: Estimate) -> bool:
    return abs(difference.value) > margin(difference)


def _named(of: Description | Difference) -> dict[str, Estimate]:
    estimates = (of.mean, of.sd, *(of.percentiles[p] for p in PERCENTILES))
    return dict(zip(FIGURES, estimates, strict=True))
