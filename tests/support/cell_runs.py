"""Running small cell models."""

import pytest

from dfa_engine.cells.building import build_model
from dfa_engine.cells.model import CellModel
from dfa_engine.errors import InputError
from dfa_engine.runs import run
from dfa_engine.runs.runner import RunOptions
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from tests.support.cells import source_of


def model_of(spreadsheet, *outputs):
    return CellModel(spreadsheet, RunOptions(cells=outputs))


def run_model(model, iterations=20_000, sampling=Sampling.RANDOM, threads=1, scenarios=None):
    settings = Settings(iterations=iterations, seed=1, sampling=sampling, levels=(0.995,))
    with RunOptions(threads=threads).runner(settings) as runner:
        return run.run_model(model, scenarios or list(model.scenarios), runner)


def run_book(cells, *outputs, **options):
    return run_model(model_of(source_of(cells), *outputs), **options)


def simulated(cells, *outputs, **options):
    """Each output's values in the first scenario."""
    return list(run_book(cells, *outputs, **options).scenarios[0].values.values())


def refusal(cells, *outputs):
    with pytest.raises(InputError) as caught:
        build_model(source_of(cells), outputs)
    return str(caught.value)
