"""Running a cell model's scenarios, and measuring the results."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.building import CompiledModel
from dfa_engine.cells.simulation import CellSimulation
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.statistic_cells import FinishedRun, Target
from dfa_engine.cells.values.value import Scalar, Value, has_errors
from dfa_engine.errors import Problem
from dfa_engine.simulation.blocks import Simulated, map_locally, simulate
from dfa_engine.simulation.description import PERCENTILES, Description, describe
from dfa_engine.simulation.measures import Estimate, Mean, Percentile, Sample, StandardDeviation
from dfa_engine.simulation.memory import require_memory
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.tornado import Drivers, Swing

T = TypeVar("T")

TORNADO_BARS = 12

# These make the runner keep 50,000 iterations of the inputs, or down to 10,000 for many tornados.
_BARS_PER_PATH, _SHORTEST_PATH, _LONGEST_PATH = 50, 600, 3_000


@dataclass(frozen=True)
class Difference:
    """An output less that of the first scenario, over the iterations that are valid in both."""

    mean: Estimate
    sd: Estimate
    percentiles: dict[float, Estimate]


@dataclass(frozen=True)
class OutputResult:
    """``values`` is NaN in the ``errors`` iterations that gave an error, text or a blank.

    ``description`` is of the others, and None if there are fewer than two. ``tornado`` has the
    inputs that move the output most, by name, the widest first.
    """

    values: Floats
    description: Description | None
    errors: int
    tornado: dict[str, Swing]
    difference: Difference | None


@dataclass(frozen=True)
class StatisticResult:
    """``value`` may be an Error. ``se`` is None where there is no standard error."""

    value: Scalar
    se: float | None


@dataclass(frozen=True)
class CellScenario:
    """Outputs and inputs are keyed by name. All three are in the model's order."""

    name: str
    outputs: dict[str, OutputResult]
    inputs: dict[str, Description | None]
    statistics: dict[Cell, StatisticResult]


@dataclass(frozen=True)
class CellRun:
    """``settings`` has the seed that was used. The inputs' descriptions and the tornados are of
    the first ``input_iterations``. ``notes`` are the model's, and then the run's own."""

    model: CompiledModel
    settings: Settings
    scenarios: list[CellScenario]
    input_iterations: int
    notes: list[Problem]


def run_cells(
    model: CompiledModel,
    settings: Settings,
    scenarios: Sequence[str],
    executor: Executor,
    progress: Callable[[float], None],
) -> CellRun:
    """``scenarios`` are some of the model's. ``progress`` is told the share done, from 0 to 1.

    Raises InputError if the outputs would not fit in memory, with a size that would.
    """
    settings = settings.seeded()
    require_memory(settings.iterations, len(model.outputs) * len(scenarios))
    runs = _Runs(model, settings, executor, progress, len(scenarios))
    measured: list[CellScenario] = []
    for name in dict.fromkeys(scenarios):
        base = measured[0] if measured else None
        measured.append(_measured(model, name, runs, base))
    progress(1.0)
    return CellRun(model, settings, measured, runs.kept, [*model.notes, *runs.notes.values()])


class _Runs:
    """Each scenario is run when it is first needed, which may be for a statistic of another."""

    def __init__(
        self,
        model: CompiledModel,
        settings: Settings,
        executor: Executor,
        progress: Callable[[float], None],
        expected: int,
    ) -> None:
        self.kept = 0  # iterations of the inputs
        self.notes: dict[object, Problem] = {}
        self._model, self._settings, self._executor = model, settings, executor
        self._progress, self._done, self._total = progress, 0, expected * settings.iterations
        self._outcomes: dict[int, Simulated] = {}

    def outcome(self, scenario: int) -> Simulated:
        if scenario not in self._outcomes:
            model, settings = self._model, self._settings
            bars = sum(map(len, model.drivers.values()))
            simulation = CellSimulation(
                model.program,
                model.outputs_program,
                [output.name for output in model.outputs],
                [each.name for each in model.inputs],
                scenario,
                settings.sampling,
                max(len(model.inputs), _SHORTEST_PATH, min(bars // _BARS_PER_PATH, _LONGEST_PATH)),
            )
            self._outcomes[scenario] = simulate(
                simulation,
                settings,
                self._executor,
                self._advance,
                block_size=simulation.block_size,
                has_errors=True,
            )
        return self._outcomes[scenario]

    def values(self, target: Target, scenario: int) -> Floats | None:
        if target not in self._model.targets:
            self.notes[target] = Problem(f'A statistic is of "{target}", which is not an output.')
        elif not 0 <= scenario < len(self._model.scenarios):
            self.notes[scenario] = Problem(
                f"A statistic is of simulation {scenario + 1}, which this workbook does not have."
            )
        else:
            return self.outcome(scenario).values[self._model.targets[target]]
        return None

    def each(self, work: Callable[[str], T], names: Collection[str]) -> dict[str, T]:
        return dict(zip(names, map_locally(self._executor, work, names), strict=True))

    def _advance(self, iterations: int) -> None:
        self._done += iterations
        self._progress(min(self._done / self._total, 1.0))


def _measured(
    model: CompiledModel, name: str, runs: _Runs, base: CellScenario | None
) -> CellScenario:
    scenario = model.scenarios.index(name)
    outcome = runs.outcome(scenario)
    inputs = runs.each(lambda each: _described(outcome.paths[each][0]), outcome.paths)
    varying = {
        n: outcome.paths[n][0]
        for n, described in inputs.items()
        if described and described.sd.value
    }
    drivers = Drivers(varying)
    runs.kept = next(iter(outcome.paths.values())).shape[1]
    outcome.paths.clear()

    def result(output: str) -> OutputResult:
        values = outcome.values[output]
        description = _described(values)
        among = [each for each in model.drivers[output] if each in varying]
        varies = description and description.sd.value
        return OutputResult(
            values,
            description,
            int(np.isnan(values).sum()),
            drivers.tornado(values[: runs.kept], among, TORNADO_BARS) if varies else {},
            _difference(values, base.outputs[output].values) if base else None,
        )

    values = model.statistics.run(FinishedRun(scenario, runs.values))
    statistics = {
        quantity.cell: _statistic(value, count)
        for quantity, value, count in zip(
            model.statistic_cells, values, model.statistic_counts, strict=True
        )
    }
    return CellScenario(name, runs.each(result, outcome.values), inputs, statistics)


def _described(values: Floats) -> Description | None:
    valid = values[~np.isnan(values)] if has_errors(values) else values
    return describe(Sample(valid)) if len(valid) > 1 else None


def _difference(values: Floats, base: Floats) -> Difference | None:
    is_valid = ~np.isnan(values) & ~np.isnan(base)
    if is_valid.sum() < 2:
        return None
    pair = Sample(values[is_valid]), Sample(base[is_valid])
    return Difference(
        Mean().difference(*pair),
        StandardDeviation().difference(*pair),
        {p: Percentile(p / 100).difference(*pair) for p in PERCENTILES},
    )


def _statistic(value: Value, count: int) -> StatisticResult:
    """The error of a formula of several statistics would need their covariances."""
    scalar, numbers = value.scalar(), value.numbers[0, 0]
    has_error = count == 1 and isinstance(scalar, float) and len(numbers) == 3
    if not has_error or has_errors(numbers):
        return StatisticResult(scalar, None)
    return StatisticResult(scalar, float(np.abs(numbers[1:] - numbers[0]).mean()))
