"""Running small cell models."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from dfa_engine.cells.building import build_model
from dfa_engine.cells.results import run_cells
from dfa_engine.errors import InputError
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from tests.support.cells import source_of


def run_model(model, iterations=20_000, sampling=Sampling.RANDOM, threads=1, scenarios=None):
    settings = Settings(iterations=iterations, seed=1, sampling=sampling, levels=(0.995,))
    with ThreadPoolExecutor(threads) as executor:
        return run_cells(model, settings, scenarios or model.scenarios, executor, lambda _: None)


def run_book(cells, *outputs, **options):
    return run_model(build_model(source_of(cells), outputs), **options)


def simulated(cells, *outputs, **options):
    """Each output's values in the first scenario."""
    results = run_book(cells, *outputs, **options).scenarios[0].outputs
    return [result.values for result in results.values()]


def refusal(cells, *outputs):
    with pytest.raises(InputError) as caught:
        build_model(source_of(cells), outputs)
    return str(caught.value)
