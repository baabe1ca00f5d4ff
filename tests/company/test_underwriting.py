import numpy as np
import pytest

from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.projection import FINAL_SURPLUS, GROSS_CLAIMS, PERIODS_SURVIVED
from tests.support.models import assert_moments, company, outcome

SMALL_BOOK = {
    "Stop at ruin": False,
    "Horizon": 1,
    "Policies": 1000,
    "Claim frequency": 0.1,
    "Frequency volatility": 0.2,
    "Mean claim": 1000,
    "Claim standard deviation": 2000,
}
SIZE_VARIANCE = 100 * 2000**2


def claims(changes):
    return outcome(company("classic_risk", SMALL_BOOK | changes), 100_000).values[GROSS_CLAIMS]


@pytest.mark.parametrize("time_step", ["Monthly", "Quarterly", "Yearly"])
@pytest.mark.parametrize(("counts", "variance"), [("Poisson", 100), ("Negative binomial", 500)])
def test_a_years_claims_do_not_depend_on_the_time_step(time_step, counts, variance):
    totals = claims({"Time step": time_step, "Claims model": counts})
    assert_moments(totals, 100_000, SIZE_VARIANCE + variance * 1000**2)


def test_drift_raises_the_counts_deviation_by_a_uniform_share():
    mean_square = 1 + 0.6 + 0.6**2 / 3
    totals = claims({"Claim count volatility drift": 0.6})
    assert_moments(totals, 100_000, SIZE_VARIANCE + 500 * mean_square * 1000**2)


@pytest.mark.parametrize(("ignores", "second_year"), [(False, 150 + 30**2), (True, 500)])
def test_growth_comes_at_the_anniversary(ignores, second_year):
    growth = {"Horizon": 2, "Policy growth": 0.5, "Claim count volatility ignores growth": ignores}
    assert_moments(claims(growth), 250_000, 2.5 * SIZE_VARIANCE + (500 + second_year) * 1000**2)


def test_premium_and_expenses_by_hand():
    changes = {
        "Claim frequency": 0,
        "Horizon": 2,
        "Time step": "Yearly",
        "Opening surplus": 1,
        "Premium before loadings": 100,
        "Safety loading": 0.1,
        "Expense loading": 0.2,
        "Premium increase": 0.05,
        "Administration expenses": 0.25,
        "Expense volatility": 0.1,
    }
    final = outcome(company("classic_risk", SMALL_BOOK | changes), 100_000).values[FINAL_SURPLUS]
    premiums = 132_000 * np.array([1, 1.05]) * 0.05 / np.log(1.05)  # rising all through the year
    assert_moments(final, 1 + 0.75 * premiums.sum(), ((0.025 * premiums) ** 2).sum())


def test_stopping_at_ruin_keeps_the_first_deficit():
    thin = {"Opening surplus": 500_000, "Horizon": 1.5}
    stopped = outcome(company("classic_risk", thin), 2000)
    free = outcome(company("classic_risk", thin | {"Stop at ruin": False}), 2000)
    paths = free.paths[SURPLUS]
    ruined = (paths <= 0).any(axis=0)
    last = np.where(ruined, (paths <= 0).argmax(axis=0), 18)
    assert 0.1 < ruined.mean() < 0.9
    assert np.allclose(stopped.values[FINAL_SURPLUS], paths[last, np.arange(2000)])
    assert np.array_equal(stopped.values[PERIODS_SURVIVED], last - ruined)
    assert np.array_equal(free.values[PERIODS_SURVIVED], last - ruined)
