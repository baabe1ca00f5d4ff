"""What is measured of any scenario."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dfa_engine.arrays import Floats
from dfa_engine.runs.figures import Difference, Figure, Measured, Quantity, Values
from dfa_engine.runs.runner import Runner
from dfa_engine.runs.scenario import Scenario
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Estimate
from dfa_engine.simulation.settings import Settings


@dataclass(frozen=True)
class StatisticResult:
    """What a cell such as ``=DfaMean(B9)`` comes to. ``value`` may be one of Excel's errors."""

    value: object
    se: float | None

    @property
    def plain_value(self) -> float | str | None:
        return self.value if isinstance(self.value, float | bool | str) else None


@dataclass(frozen=True, kw_only=True)
class ScenarioResult:
    """``outputs`` and ``figures`` lack any that have no value, and ``differences`` are from the
    first scenario. ``statistics`` are by cell, and None for a model that has no cells."""

    name: str
    scenario: Scenario
    definitions: Mapping[str, Figure]
    simulated: Values
    outputs: dict[str, Description]
    figures: dict[str, Estimate]
    differences: dict[str, Difference]
    statistics: dict[str, StatisticResult] | None = None

    @property
    def values(self) -> dict[str, Floats]:
        """Of each output, with NaN in the iterations that gave no number."""
        return {output.name: output(self.simulated) for output in self.scenario.outputs}

    @property
    def data(self) -> dict[str, Any]:
        """Any further keys of its JSON."""
        return {}


class _Definitions(dict[str, Figure]):
    """A figure may hold a closure, so results are pickled with what their figures are made from."""

    def __init__(self, scenario: Scenario, settings: Settings) -> None:
        super().__init__(scenario.figures(settings))
        self._made_from = scenario, settings

    def __reduce__(self) -> tuple[type, tuple[Scenario, Settings]]:
        return _Definitions, self._made_from


def measure_scenario(
    name: str, scenario: Scenario, values: Values, base: ScenarioResult | None, runner: Runner
) -> ScenarioResult:
    definitions, outputs = _Definitions(scenario, runner.settings), scenario.outputs
    names: dict[Quantity, str] = {output: output.name for output in outputs}
    by_quantity: dict[Quantity, list[Figure]] = defaultdict(list, {output: [] for output in names})
    for figure in definitions.values():
        by_quantity[figure.quantity].append(figure)
    described: dict[str, Description] = {}
    estimates: dict[str, Estimate | None] = {}
    differences: dict[str, Difference | None] = {}

    def measure(quantity: Quantity) -> None:
        """All that rests on one quantity together, so that it is sorted once."""
        own = Measured(definitions, values)
        first = base and Measured(base.definitions, base.simulated)
        if quantity in names and (sample := own.sample(quantity)).size > 1:
            described[names[quantity]] = describe(sample)
        for figure in by_quantity[quantity]:
            estimates[figure.key] = own.estimate(figure.key)
            if first and figure.is_compared:
                differences[figure.key] = own.difference(figure.key, first)

    runner.map(measure, by_quantity, runner.settings.iterations)
    return ScenarioResult(
        name=name,
        scenario=scenario,
        definitions=definitions,
        simulated=values,
        outputs={each: described[each] for each in names.values() if each in described},
        figures={key: estimate for key in definitions if (estimate := estimates[key])},
        differences={key: change for key in definitions if (change := differences.get(key))},
    )
