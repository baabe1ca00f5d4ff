"""Sampling errors where iterations share a draw of the parameters."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

from dfa_engine.company.results.uncertainty import few_draws_caution
from dfa_engine.runs.run import run_model
from dfa_engine.runs.runner import Runner
from dfa_engine.simulation import blocks, sharing
from dfa_engine.simulation.measures import (
    Z_95,
    Mean,
    Percentile,
    Sample,
    StandardDeviation,
    TailMean,
)
from tests.support.models import InThisThread, assert_estimate, settings
from tests.support.uncertain import uncertain_loading

Z = stats.norm.ppf(0.95)
TRUE = [(Mean(), 0), (StandardDeviation(), 1), (Percentile(0.95), Z)]
TRUE += [(TailMean(0.95), stats.norm.pdf(Z) / 0.05)]


def assert_covered(estimates, expected):
    """Neither too narrow for the misses, nor much too wide for the scatter."""
    values, errors = np.array([(e.value, e.se) for e in estimates]).T
    misses = int((np.abs(values - expected) > Z_95 * errors).sum())
    assert stats.binom.sf(misses - 1, len(values), 0.05) > 1e-4
    assert errors.mean() < 1.5 * values.std()


def two_parts(seed, iterations=20_000, count=200):
    (draws,) = sharing.in_batches(lambda streams: streams.normal("draw")[None], seed, count)
    return np.resize(draws, iterations), np.random.default_rng(seed).standard_normal(iterations)


def test_intervals_cover_figures_differences_and_parts_of_a_run():
    found = []
    with sharing.sharing_draws(True):
        for seed in range(200):
            draw, noise = two_parts(seed)
            whole, other = 0.6 * draw + 0.8 * noise, Sample(0.8 * noise)
            some = np.flatnonzero(np.random.default_rng([seed, 1]).random(len(whole)) < 0.7)
            samples = Sample(whole), Sample(whole[:9_990]), Sample(whole[some], some)
            found.append([[*map(m.of, samples), m.difference(samples[0], other)] for m, _ in TRUE])
    for (_, value), by_seed in zip(TRUE, zip(*found, strict=True), strict=True):
        for estimates, share in zip(zip(*by_seed, strict=True), (1, 1, 1, 0.2), strict=True):
            assert_covered(estimates, share * value)


def test_errors_that_ignore_the_sharing_would_be_far_too_small():
    estimates = [StandardDeviation().of(Sample(sum(two_parts(seed)))) for seed in range(50)]
    assert np.std([e.value for e in estimates]) > 2 * estimates[0].se


def test_intervals_cover_a_companys_figures():
    sd, found = np.hypot(10, 10), []
    for seed in range(40):
        model = uncertain_loading(0.1, 2500, seed, draws=50)
        with model.measuring():
            runner = Runner(model.settings, InThisThread(), lambda _: 0)
            measured = runner.measure(model.scenarios["Base"])
            found.append([measured.estimate(key) for key in ("mean", "sd", "var_95")])
    for estimates, expected in zip(zip(*found, strict=True), (100, sd, Z * sd), strict=True):
        assert_covered(estimates, expected)


def test_the_accounts_have_the_same_errors_as_the_key_figures_on_threads():
    model = uncertain_loading(0.2, 40_000, seed=1, draws=50)
    with ThreadPoolExecutor(2) as threads:
        (base,) = run_model(model, ["Base"], Runner(model.settings, threads, lambda _: 0)).scenarios
    mean = base.figures["mean"]
    assert_estimate(mean, 100)
    assert mean.se > 5 * base.figures["sd"].value / 200
    for final in (base.by_period["Surplus"][-1], base.accounts.balance.surplus[-1]):
        assert final.mean.se == pytest.approx(mean.se)
        assert final.design_effect > 25
    assert base.ruin_by_year_end[-1].se == pytest.approx(base.figures["ruin_probability"].se)


@pytest.mark.parametrize(("sd", "is_warned"), [(0.01, False), (0.2, True)])
def test_a_tail_that_few_draws_drive_is_warned_of(sd, is_warned):
    model = uncertain_loading(sd, 20_000, seed=1, draws=50)
    with model.measuring():
        runner = Runner(model.settings, InThisThread(), lambda _: 0)
        assert any(few_draws_caution([runner.measure(model.scenarios["Base"])], 50)) is is_warned


@dataclass
class Constant(blocks.Simulation):
    value: int
    path_length = 100_000  # so that 300 iterations' paths are kept

    def block_size(self, iterations):
        return 8

    def simulate(self, streams, paths):
        values = {"draw": np.full(streams.size, self.value), "noise": streams.uniform("noise")}
        values |= {"seldom": np.ones(streams.size)} if self.value == 3 else {}
        return blocks.Simulated(values, {"noise": values["noise"][None, :paths]} if paths else {})


def test_the_draws_take_the_iterations_in_turn():
    model = blocks.ByDraw(lambda _: [Constant(draw) for draw in range(25)])
    found = blocks.simulate(model, settings(1010), InThisThread(), lambda _: 0)
    assert np.array_equal(found.values["draw"], np.arange(1010) % 25)
    assert np.array_equal(found.values["seldom"], found.values["draw"] == 3)
    assert np.array_equal(found.paths["noise"][0], found.values["noise"][:300])
    assert len(set(found.values["noise"])) == 1010
