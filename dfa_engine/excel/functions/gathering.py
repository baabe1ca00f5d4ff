"""Choosing what a workbook keeps of a run."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.inputs.operations import limit
from dfa_engine.cells.results import CellRun, CellScenario
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.statistic_cells import FinishedRun, Statistic, Target
from dfa_engine.cells.statistics import STATISTICS
from dfa_engine.cells.values.value import Value
from dfa_engine.company.paths import INFLATION, SURPLUS
from dfa_engine.company.projection import (
    FINAL_SURPLUS,
    FIRST_YEAR_SURPLUS,
    GROSS_CLAIMS,
    NET_CLAIMS,
)
from dfa_engine.company.results.scenario import Run, ScenarioResult
from dfa_engine.excel.functions.records import RUIN, Record, question
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.digest import digest
from dfa_engine.simulation.measures import Sample

Answers = dict[str, float | None]


class Entry(NamedTuple):
    name: str
    cell: Cell | None
    period: int | None
    record: Record


def entries(run: Run | CellRun) -> Iterator[Entry]:
    if isinstance(run, Run):
        for number, result in enumerate(run.scenarios, 1):
            yield from _company_entries(result, number)
    else:
        asked = _asked(run)
        for scenario in run.scenarios:
            yield from _cell_entries(run, scenario, asked)


def _company_entries(result: ScenarioResult, number: int) -> Iterator[Entry]:
    basis = result.company.basis
    for (name, period), (description, kept) in result.digests.items():
        is_surplus = name in (SURPLUS, FINAL_SURPLUS, FIRST_YEAR_SURPLUS)
        opening = basis.opening_surplus if is_surplus else None
        record = Record(name, result.name, number, kept, _moments(description), opening)
        if name == INFLATION and period is not None:  # it is kept by year
            period = basis.timeline.year_ends[period]
        yield Entry(name, None, period, record)
        if name == FINAL_SURPLUS:
            yield Entry(SURPLUS, None, None, record)
        if name == GROSS_CLAIMS and NET_CLAIMS not in result.values:  # nothing is ceded
            yield Entry(NET_CLAIMS, None, None, record)
    for end, chance in [*enumerate(result.ruin_by_period), (None, result.ruin_by_period[-1])]:
        yield Entry(RUIN, None, end, Record(RUIN, result.name, number, None, {"Mean": chance}))


def _cell_entries(
    run: CellRun, scenario: CellScenario, asked: dict[tuple[str, int], Answers]
) -> Iterator[Entry]:
    number = run.model.scenarios.index(scenario.name) + 1
    aliases = defaultdict(list)
    for target, name in run.model.targets.items():
        if isinstance(target, str) and target != name.lower():
            aliases[name].append(target)
    for output in run.model.outputs:
        result = scenario.outputs[output.name]
        record = Record(output.name, scenario.name, number, None, asked[output.name, number])
        if result.description:
            sample = Sample(result.values[~np.isnan(result.values)])
            record = replace(
                record,
                digest=digest(sample, run.settings.levels, [0.0]),
                exact=_moments(result.description) | record.exact,
            )
        yield Entry(output.name, output.cell, None, record)
        yield from (Entry(alias, None, None, record) for alias in aliases[output.name])


def _moments(description: Description) -> Answers:
    skewness, excess = description.skewness, description.excess_kurtosis
    moments = {
        "Mean": description.mean.value,
        "StdDev": description.sd.value,
        "Variance": description.sd.value * description.sd.value,
        "Skewness": skewness.value if skewness else math.nan,
        "Kurtosis": excess.value + 3 if excess else math.nan,
    }
    return {name: value if math.isfinite(value) else None for name, value in moments.items()}


def _asked(run: CellRun) -> dict[tuple[str, int], Answers]:
    """The statistics that the workbook's own formulas ask for, by output and scenario."""
    names = run.model.targets
    scenarios = {run.model.scenarios.index(each.name): each for each in run.scenarios}
    asked: dict[tuple[str, int], Answers] = defaultdict(dict)

    def values(target: Target, scenario: int) -> Floats | None:
        is_known = target in names and scenario in scenarios
        return scenarios[scenario].outputs[names[target]].values if is_known else None

    def noting(statistic: Statistic, results: FinishedRun, *arguments: Value) -> Value:
        answer = statistic(results, *arguments)
        if isinstance(number := answer.scalar(), float) and math.isfinite(number):
            given = list(arguments)
            simulation = given.pop(STATISTICS[statistic.function].most)
            first, *others = (names[target] for target in statistic.targets)
            title = statistic.function + (statistic.truncation or "")
            key = question(title, others, [value.scalar() for value in given])
            asked[first, int(limit(simulation, results.scenario + 1).item())][key] = number
        return answer

    program = run.model.statistics.intercepted(Statistic, noting)
    for scenario in scenarios:
        program.run(FinishedRun(scenario, values))
    return asked
