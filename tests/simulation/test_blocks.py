from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from dfa_engine.errors import InputError
from dfa_engine.simulation.blocks import BLOCK_SIZE, MOST_PATHS, Simulated, Simulation, simulate
from dfa_engine.simulation.streams import Sampling
from tests.support.models import company, outcome, settings


class Exponentiated(Simulation):
    path_length = 1

    def __init__(self, scale):
        self.scale = scale

    def simulate(self, streams, paths):
        values = np.exp(self.scale * streams.normal("x"))
        return Simulated({"x": values}, {"x": values[None, :paths]} if paths else {})


@pytest.mark.parametrize("sampling", Sampling)
def test_threads_change_nothing(sampling):
    model = company(None, {"Horizon": 1})
    one, three = (outcome(model, 2 * BLOCK_SIZE + 7, n, sampling=sampling) for n in (1, 3))
    assert all(np.array_equal(one.values[name], three.values[name]) for name in one.values)
    assert all(np.array_equal(one.paths[name], three.paths[name]) for name in one.paths)


def test_values_are_whole_and_paths_are_bounded():
    done = []
    with ThreadPoolExecutor(2) as executor:
        whole = simulate(Exponentiated(1), settings(1_200_000), executor, done.append)
    assert sum(done) == len(np.unique(whole.values["x"])) == 1_200_000
    assert np.array_equal(whole.paths["x"][0], whole.values["x"][:MOST_PATHS])


def test_overflow_is_reported_and_not_averaged():
    with ThreadPoolExecutor(1) as executor, pytest.raises(InputError, match='"x" grew too large'):
        simulate(Exponentiated(1000), settings(100), executor, lambda _: 0)
