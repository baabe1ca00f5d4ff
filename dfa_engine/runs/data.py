"""Results as plain data, for JSON."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from dfa_engine.runs.figures import Difference, Output
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.simulation.description import PERCENTILES
from dfa_engine.simulation.measures import Estimate, Mean, Percentile, StandardDeviation
from dfa_engine.simulation.settings import Settings

_COMPARED = {"mean": Mean(), "sd": StandardDeviation(), "median": Percentile(0.5)}


def plain(value: Any) -> Any:
    """Records become objects. JSON has no number that is not finite, so that becomes null."""
    if isinstance(value, Difference):
        return plain(value.estimate) | {"beyond_noise": value.beyond_noise}
    if is_dataclass(value):
        return plain(vars(value))
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def run_data(settings: Settings, results: Sequence[ScenarioResult]) -> dict[str, Any]:
    scenarios = plain([_scenario(result) for result in results])
    return {"iterations": settings.iterations, "seed": settings.seed, "scenarios": scenarios}


def _scenario(result: ScenarioResult) -> dict[str, Any]:
    """The differences of an output in the user's own cell are listed with that output."""
    outputs = {output: _output(output, result) for output in result.scenario.outputs}
    in_cells: dict[Any, dict[str, Difference]] = {output: {} for output in outputs if output.cell}
    differences = {}
    for key, difference in result.differences.items():
        figure = result.definitions[key]
        if figure.quantity not in in_cells:
            differences[key] = difference
        elif names := [name for name, measure in _COMPARED.items() if measure == figure.measure]:
            in_cells[figure.quantity][names[0]] = difference
    for output, own in in_cells.items():
        outputs[output]["differences"] = own
    statistics = (result.statistics or {}).items()
    errors = {"statistic_cells_se": {cell: each.se for cell, each in statistics}}
    return {
        "name": result.name,
        "outputs": list(outputs.values()),
        "risk": {key: e for key, e in result.figures.items() if result.definitions[key].is_risk},
        "statistic_cells": {cell: each.plain_value for cell, each in statistics},
        **({} if result.statistics is None else errors),
        "differences": differences,
        **result.data,
    }


def _output(output: Output, result: ScenarioResult) -> dict[str, Any]:
    described, unknown = result.outputs.get(output.name), Estimate(math.nan, math.nan)
    mean, sd = (described.mean, described.sd) if described else (unknown, unknown)
    percentiles = described.percentiles if described else dict.fromkeys(PERCENTILES, unknown)
    return {
        "name": output.name,
        "cell": output.cell,
        "mean": mean.value,
        "mean_se": mean.se,
        "sd": sd.value,
        "sd_se": sd.se,
        "errors": int(np.isnan(output(result.simulated)).sum()),
        "percentiles": {f"{p:g}": estimate.value for p, estimate in percentiles.items()},
        "percentiles_se": {f"{p:g}": estimate.se for p, estimate in percentiles.items()},
    }
