from dataclasses import astuple

import pytest

from dfa_engine.company.results.figures import FigureKey
from tests.support.models import company, run

YEAR = {"Horizon": 1, "Stop at ruin": False}


def test_common_random_numbers_make_a_fixed_change_exact():
    richer = company("classic_risk", YEAR | {"Opening surplus": 3_006_000})
    _, other = run({"a": company("classic_risk", YEAR), "b": richer}, 2000).scenarios
    mean, var = (other.differences[f] for f in (FigureKey.MEAN, FigureKey.VAR.at(0.995)))
    assert (mean.estimate.value, mean.estimate.se) == pytest.approx((1000, 0), abs=1e-5)
    assert mean.beyond_noise
    assert not var.beyond_noise


def test_identical_scenarios_do_not_differ():
    _, other = run({"a": company(None), "b": company(None)}, 500).scenarios
    assert other.differences
    assert not any(d.beyond_noise or d.estimate.value for d in other.differences.values())


def test_at_the_thesis_size_its_ranking_by_var_is_noise():
    risky = {"Bond share": 0.4, "Equity share": 0.25, "Property share": 0.15, "Equity beta": 1.8}
    scenarios = {"a": company("monthly_fund"), "b": company("monthly_fund", risky)}
    runs = [run(scenarios, 2000, seed=seed).scenarios[1].differences for seed in range(10)]
    assert all(differences[FigureKey.MEAN].beyond_noise for differences in runs)
    assert sum(differences[FigureKey.VAR.at(0.995)].beyond_noise for differences in runs) <= 3


def test_ruin_by_year_adds_up_and_recovery_separates_the_two_ruins():
    thin = company("classic_risk", {"Opening surplus": 1e6, "Horizon": 2.5, "Stop at ruin": False})
    (result,) = run({"a": thin}, 5000).scenarios
    ruin = result.figures[FigureKey.RUIN]
    assert len(result.ruin_in_year) == 3
    assert sum(year.value for year in result.ruin_in_year) == pytest.approx(ruin.value)
    assert astuple(result.ruin_by_year_end[-1]) == pytest.approx(astuple(ruin))
    assert 0 < result.figures[FigureKey.RUIN_AT_HORIZON].value < ruin.value / 2


def test_var_ties_out_with_the_percentile_table():
    (result,) = run({"a": company("classic_risk", YEAR)}, 1234).scenarios
    lowest = result.outputs["Final surplus"].percentiles[0.5].value
    assert result.figures[FigureKey.VAR.at(0.995)].value == pytest.approx(3_005_000 - lowest)
