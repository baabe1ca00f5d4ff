"""A company's run as plain data, for JSON."""

from dataclasses import asdict
from typing import Any

from dfa_engine.company.results.scenario import Run, ScenarioResult
from dfa_engine.simulation.description import Description
from dfa_engine.version import JSON_HEADER


def run_data(run: Run) -> dict[str, Any]:
    return {
        **JSON_HEADER,
        "iterations": run.settings.iterations,
        "seed": run.settings.seed,
        "scenarios": [_scenario(scenario) for scenario in run.scenarios],
    }


def _scenario(scenario: ScenarioResult) -> dict[str, Any]:
    return {
        "name": scenario.name,
        "outputs": [_output(name, description) for name, description in scenario.outputs.items()],
        "risk": {
            figure.key: asdict(estimate)
            for figure, estimate in scenario.figures.items()
            if not figure.kind.describes_surplus
        },
        "statistic_cells": {},
        "differences": {
            figure.key: asdict(difference.estimate) | {"beyond_noise": difference.beyond_noise}
            for figure, difference in scenario.differences.items()
        },
    }


def _output(name: str, description: Description) -> dict[str, Any]:
    percentiles = description.percentiles.items()
    return {
        "name": name,
        "cell": None,
        "mean": description.mean.value,
        "mean_se": description.mean.se,
        "sd": description.sd.value,
        "sd_se": description.sd.se,
        "errors": 0,
        "percentiles": {f"{p:g}": estimate.value for p, estimate in percentiles},
        "percentiles_se": {f"{p:g}": estimate.se for p, estimate in percentiles},
    }
