import numpy as np
import pytest

from dfa_engine.errors import InputError
from dfa_engine.simulation.measures import Z_95
from dfa_engine.studies.frontier import Frontier, GridAxis, trace_frontier
from dfa_engine.studies.goal import GoalSeek, seek_goal
from dfa_engine.studies.precise import Precision, run_until_precise
from tests.support.linear_normal import COVARIANCE, PROFIT, SD, Z, linear_normal
from tests.support.models import SIGMAS, assert_estimate, company, study_of

SCR = Z * SD - PROFIT


def seek(iterations=40_000, seed=1, **setup):
    return seek_goal(study_of(linear_normal(), iterations, seed=seed), GoalSeek(**setup))


@pytest.mark.parametrize(
    ("label", "low", "high", "figure", "target", "expected"),
    [
        ("opening surplus", 1, 600, "Chance of ruin", 0.005, SCR),
        ("Opening surplus", 1, 600, "Solvency ratio", 1.5, 1.5 * SCR),
        ("Safety loading", 0, 0.2, "SCR", 100, (Z * SD - 100) / 2000),
        ("Safety loading", 0, 0.5, "Solvency ratio", 2, (Z * SD - 100) / 2000),
    ],
)
def test_goal_seek_meets_the_closed_form(label, low, high, figure, target, expected):
    goal = seek(label=label, low=low, high=high, figure=figure, target=target)
    assert goal.is_met
    assert_estimate(goal.answer, expected)


def test_the_answers_error_matches_its_scatter():
    setup = {
        "label": "Opening surplus",
        "low": 1,
        "high": 400,
        "figure": "Chance of ruin",
        "target": 0.02,
    }
    answers = [seek(4000, seed, **setup).answer for seed in range(60)]
    ratio = np.mean([a.se for a in answers]) / np.std([a.value for a in answers])
    assert ratio == pytest.approx(1, abs=SIGMAS / np.sqrt(120))


def test_a_target_out_of_reach_has_no_answer():
    goal = seek(
        2000, label="Opening surplus", low=1, high=50, figure="Chance of ruin", target=0.005
    )
    assert (goal.answer, goal.closest) == (None, 50)


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"label": "Opening surplas"}, 'Did you mean "Opening surplus"'),
        ({"label": "Policies", "item": "Marine"}, 'Choose "Motor" or "Home"'),
        ({"label": "Horizon"}, "Compare horizons as scenarios"),
        ({"low": -5}, "cannot be used"),
        ({"figure": "Standard formula SCR"}, "needs the Standard formula sheet"),
    ],
)
def test_a_goal_that_makes_no_sense_is_refused(setup, words):
    with pytest.raises(InputError, match=words):
        seek(
            10,
            **{"label": "Opening surplus", "low": 1, "high": 2, "figure": "SCR", "target": 1}
            | setup,
        )


def test_the_frontier_of_a_two_line_mix():
    axes = tuple(
        GridAxis(name=n, label="Policies", item=n, low=0, high=1500, points=4)
        for n in ("Motor", "Home")
    )
    setup = Frontier(reward="Mean profit", risk="Standard deviation")
    frontier = trace_frontier(study_of(linear_normal(), 20_000), setup, axes)
    for strategy in frontier.strategies:
        weights = np.array(strategy.values) / 1000
        assert_estimate(strategy.reward, 20 * weights.sum())
        assert_estimate(strategy.risk, np.sqrt(weights @ COVARIANCE @ weights))
    efficient = [s.values for s in frontier.strategies if frontier.is_efficient(s)]
    assert efficient == [
        (0, 0),
        (500, 0),
        (1000, 0),
        (1500, 0),
        (1500, 500),
        (1500, 1000),
        (1500, 1500),
    ]
    assert frontier.current.values == (1000, 1000)


def test_an_offset_keeps_the_total_and_impossible_mixes_are_left_out():
    model = company(None, {"Horizon": 1, "Bond share": 0.7, "Equity share": 0.1})
    axis = GridAxis(
        name="a", label="Equity share", offset="Bond share", low=0.1, high=0.9, points=3
    )
    frontier = trace_frontier(
        study_of(model, 500), Frontier(reward="Mean profit", risk="SCR"), (axis,)
    )
    assert [values for values, _ in frontier.skipped] == [(0.9,)]
    assert '"Bond share" is -10%' in frontier.skipped[0][1]
    assert frontier.strategies[0].reward == frontier.current.reward


def test_running_until_precise():
    found = run_until_precise(
        study_of(linear_normal(), 2), Precision(figure="SCR", tolerance=0.02, most=10**6)
    )
    *earlier, last = found.rounds.values()
    assert found.is_precise
    assert Z_95 * last.se <= 0.02 * last.value < Z_95 * earlier[-1].se
    assert_estimate(last, SCR)


def test_an_event_that_never_happens_is_never_called_precise():
    safe = linear_normal({"Opening surplus": 1e6})
    found = run_until_precise(
        study_of(safe, 2), Precision(figure="Chance of ruin", tolerance=0.1, most=50_000)
    )
    assert (found.is_precise, found.iterations, found.iterations_needed) == (False, 50_000, None)


def test_a_target_that_is_met_at_the_end_of_the_range_is_found():
    goal = seek(500, label="Policies", low=0, high=1000, figure="Standard deviation", target=0)
    assert (goal.answer.value, goal.is_met) == (0, True)


def test_a_chance_too_small_to_count_gives_no_exact_answer():
    setup = {"label": "Opening surplus", "low": 1, "high": 900, "figure": "Chance of ruin"}
    assert all(seek(500, seed, **setup, target=1e-4).answer.se > 0 for seed in range(5))


def test_a_frontier_with_no_ratio_today_names_the_measure():
    axis = GridAxis(name="a", label="Policies", low=1, high=2, points=2)
    setup = Frontier(reward="Mean profit", risk="Solvency ratio")
    with pytest.raises(InputError, match='"Risk measure" has no value'):
        trace_frontier(study_of(linear_normal({"Safety loading": 0.5}), 500), setup, (axis,))
