"""What is measured of a cell model beyond its key figures, and what a workbook keeps of it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.building import CompiledModel
from dfa_engine.cells.inputs import limit
from dfa_engine.cells.statistics import STATISTICS, FinishedRun, Statistic, Target
from dfa_engine.cells.values.value import Value, has_errors
from dfa_engine.errors import Problem
from dfa_engine.runs.figures import without_gaps
from dfa_engine.runs.result import ScenarioResult, StatisticResult
from dfa_engine.runs.runner import Runner
from dfa_engine.runs.stored import Record, StoredResult, digest, moments, question
from dfa_engine.simulation.blocks import Simulated
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Sample
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.tornado import Drivers, Swing

TORNADO_BARS = 12

Answers = dict[tuple[str, int], dict[str, float | None]]  # by output and scenario, from 1


@dataclass(frozen=True, kw_only=True)
class CellResult(ScenarioResult):
    """``tornados`` have the inputs that move each output most, the widest first. They and the
    ``inputs`` are of the first ``input_iterations``."""

    statistics: dict[str, StatisticResult]
    inputs: dict[str, Description | None]
    tornados: dict[str, dict[str, Swing]]
    input_iterations: int
    notes: list[Problem]


def cell_result(
    result: ScenarioResult,
    model: CompiledModel,
    simulated: Callable[[str], Simulated],
    runner: Runner,
) -> CellResult:
    drawn = {name: rows[0] for name, rows in simulated(result.name).paths.items()}
    kept = len(next(iter(drawn.values())))
    inputs = dict(zip(drawn, runner.map(_described, drawn.values(), kept), strict=True))
    varying = {name: drawn[name] for name, each in inputs.items() if each and each.sd.value}
    drivers = Drivers(varying)
    notes = []

    def tornado(output: str) -> dict[str, Swing]:
        among = [name for name in model.drivers[output] if name in varying]
        return drivers.tornado(result.simulated[output][:kept], among, TORNADO_BARS)

    def values(target: Target, scenario: int) -> Floats | None:
        if target not in model.targets:
            notes.append(f'A statistic is of "{target}", which is not an output.')
        elif not 0 <= scenario < len(model.scenarios):
            notes.append(
                f"A statistic is of simulation {scenario + 1}, which this workbook does not have."
            )
        else:
            return simulated(model.scenarios[scenario]).values[model.targets[target]]
        return None

    found = model.statistics.run(FinishedRun(model.scenarios.index(result.name), values))
    statistics = {
        str(each.cell): _statistic(value, count)
        for each, value, count in zip(
            model.statistic_cells, found, model.statistic_counts, strict=True
        )
    }
    outputs = [name for name, described in result.outputs.items() if described.sd.value]
    return CellResult(
        **vars(replace(result, statistics=statistics)),
        inputs=inputs,
        tornados=dict(zip(outputs, runner.map(tornado, outputs, kept), strict=True)),
        input_iterations=kept,
        notes=[Problem(note) for note in dict.fromkeys(notes)],
    )


def stored_results(
    model: CompiledModel, results: list[CellResult], settings: Settings
) -> Iterator[StoredResult]:
    by_position = {model.scenarios.index(result.name): result for result in results}
    answers, aliases = _answers(model, by_position), defaultdict(list)
    for target, name in model.targets.items():
        if isinstance(target, str) and target != name.lower():
            aliases[name].append(target)
    for position, result in by_position.items():
        for output in model.outputs:
            name, kept, exact = output.name, None, answers[output.name, position + 1]
            if described := result.outputs.get(name):
                kept = digest(Sample(without_gaps(result.simulated[name])), settings.levels, [0.0])
                exact = moments(described) | exact
            record = Record(name, result.name, position + 1, kept, exact)
            yield StoredResult(name, (output.cell.sheet, output.cell.address), None, record)
            yield from (StoredResult(alias, None, None, record) for alias in aliases[name])


def _answers(model: CompiledModel, results: dict[int, CellResult]) -> Answers:
    """To the statistics that the workbook's own formulas ask for."""
    names = model.targets
    answers: Answers = defaultdict(dict)

    def values(target: Target, scenario: int) -> Floats | None:
        is_known = target in names and scenario in results
        return results[scenario].simulated[names[target]] if is_known else None

    def noting(statistic: Statistic, run: FinishedRun, *arguments: Value) -> Value:
        answer = statistic(run, *arguments)
        if isinstance(number := answer.scalar(), float) and math.isfinite(number):
            given = list(arguments)
            simulation = given.pop(STATISTICS[statistic.function].most)
            first, *others = (names[target] for target in statistic.targets)
            title = statistic.function + (statistic.truncation or "")
            key = question(title, others, [value.scalar() for value in given])
            answers[first, int(limit(simulation, run.scenario + 1).item())][key] = number
        return answer

    program = model.statistics.intercepted(Statistic, noting)
    for scenario in results:
        program.run(FinishedRun(scenario, values))
    return answers


def _described(values: Floats) -> Description | None:
    valid = without_gaps(values)
    return describe(Sample(valid)) if len(valid) > 1 else None


def _statistic(value: Value, count: int) -> StatisticResult:
    """The error of a formula of several statistics would need their covariances."""
    scalar, numbers = value.scalar(), value.numbers[0, 0]
    has_error = count == 1 and isinstance(scalar, float) and len(numbers) == 3
    if not has_error or has_errors(numbers):
        return StatisticResult(scalar, None)
    return StatisticResult(scalar, float(np.abs(numbers[1:] - numbers[0]).mean()))
