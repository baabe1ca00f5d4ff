"""A cell model's run as plain data, for JSON."""

import math
from typing import Any

from dfa_engine.cells.pages.outputs import is_beyond_noise
from dfa_engine.cells.pages.verification import verification_data
from dfa_engine.cells.results import CellRun, CellScenario, OutputResult
from dfa_engine.cells.spreadsheet.labels import NamedCell
from dfa_engine.cells.values.value import Error
from dfa_engine.simulation.description import PERCENTILES
from dfa_engine.simulation.measures import Estimate
from dfa_engine.version import JSON_HEADER


def cell_run_data(run: CellRun) -> dict[str, Any]:
    return {
        **JSON_HEADER,
        "iterations": run.settings.iterations,
        "seed": run.settings.seed,
        "scenarios": [_scenario(run, scenario) for scenario in run.scenarios],
        **verification_data(run.model.verification),
    }


def _scenario(run: CellRun, scenario: CellScenario) -> dict[str, Any]:
    statistics = {str(cell): result for cell, result in scenario.statistics.items()}
    return {
        "name": scenario.name,
        "outputs": [_output(q, scenario.outputs[q.name]) for q in run.model.outputs],
        "risk": {},
        "statistic_cells": {cell: _plain(result.value) for cell, result in statistics.items()},
        "statistic_cells_se": {cell: _plain(result.se) for cell, result in statistics.items()},
        "differences": {},
    }


def _output(quantity: NamedCell, result: OutputResult) -> dict[str, Any]:
    d = result.description
    percentiles = {f"{p:g}": _pair(d.percentiles[p] if d else None) for p in PERCENTILES}
    mean, sd = (_pair(d.mean), _pair(d.sd)) if d else (_pair(None),) * 2
    changes = {}
    if change := result.difference:
        changes = {"mean": change.mean, "sd": change.sd, "median": change.percentiles[50]}
    return {
        "name": quantity.name,
        "cell": str(quantity.cell),
        "mean": mean["value"],
        "mean_se": mean["se"],
        "sd": sd["value"],
        "sd_se": sd["se"],
        "errors": result.errors,
        "percentiles": {p: pair["value"] for p, pair in percentiles.items()},
        "percentiles_se": {p: pair["se"] for p, pair in percentiles.items()},
        "differences": {
            figure: _pair(change) | {"beyond_noise": is_beyond_noise(change)}
            for figure, change in changes.items()
        },
    }


def _pair(estimate: Estimate | None) -> dict[str, Any]:
    value, se = (estimate.value, estimate.se) if estimate else (None, None)
    return {"value": _plain(value), "se": _plain(se)}


def _plain(value: object) -> object:
    """JSON has no errors, and no number that is not finite."""
    is_unfit = isinstance(value, Error) or (isinstance(value, float) and not math.isfinite(value))
    return None if is_unfit else value
