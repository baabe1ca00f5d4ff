"""How reserves respond to inflation and to the year's claims, and how treaties follow them."""

import numpy as np
import pytest

from dfa_engine.company.expected import expected_revaluation
from dfa_engine.company.projection import FINAL_SURPLUS
from tests.support.models import assert_estimate, assert_mean, assert_moments, outcome, periods
from tests.support.plain import (
    NO_BUSINESS,
    STEPS,
    Z,
    column,
    inflation,
    lognormal,
    losses,
    normal_pairs,
    plain,
    reserves,
    scr,
    worst_year,
)

every_step = pytest.mark.parametrize("time_step", STEPS)
TEN_YEARS = reserves(100, 0, [0.1] * 10) | {"Inflation allowed for in reserves": 0.02}
WEIGHTS = np.arange(9, 0, -1) / 45  # of the opening reserve, by year of payment


def cost_at_mid_year(rises):
    """Of a reserve of 100, if prices outrun the allowance by these factors in the years ahead."""
    return 100 * WEIGHTS @ (np.cumprod(rises) / np.sqrt(rises)) - 100


@every_step
@pytest.mark.parametrize("persistence", [0, 0.8])
def test_reserves_take_in_all_the_inflation_that_is_then_expected(persistence, time_step):
    model = plain(
        NO_BUSINESS, TEN_YEARS, inflation(0.02, 0.015, persistence), {"Time step": time_step}
    )
    expected = cost_at_mid_year(1 + persistence ** np.arange(9) * 0.015 * Z / 1.02)
    assert expected == pytest.approx(8.79 if persistence else 3.41, abs=0.005)
    assert_estimate(scr(model, 100_000), expected)


@every_step
def test_a_lines_own_inflation_reaches_its_reserves(time_step):
    changes = {"Claims inflation above general": 0.03, "Time step": time_step}
    model = plain(NO_BUSINESS, TEN_YEARS, inflation(0.02, 0), changes)
    expected = cost_at_mid_year(np.full(9, 1.03))
    assert losses(model, 2) == pytest.approx(expected, abs=0.005)
    assert 100 * expected_revaluation(model, model.lines[0]) == pytest.approx(expected, abs=0.005)


@every_step
def test_reserves_that_allow_for_what_happens_never_move(time_step):
    changes = {"Claims inflation above general": 0.03, "Time step": time_step, "Horizon": 4}
    changes |= {"Inflation allowed for in reserves": 1.02 * 1.03 - 1}
    for period in periods(plain(TEN_YEARS, inflation(0.02, 0), changes), 2):
        assert period.income.lines["Motor"].development == pytest.approx(0, abs=1e-9)


def test_a_re_estimate_is_unbiased():
    model = plain(NO_BUSINESS, TEN_YEARS, inflation(0.02, 0.015, 0.8), {"Horizon": 3})
    for period in periods(model, 2000)[1:]:
        assert_mean(period.income.lines["Motor"].development, 0)


@pytest.mark.parametrize(
    ("basis", "added"), [(None, 1), ("First estimate", 1), ("Ultimate cost", 0)]
)
def test_an_ultimate_cost_is_not_revised_again(basis, added):
    changes = {"Horizon": 5, "Policy growth": -1, "Mean cost volatility": 0.1}
    model = plain(reserves(0, 0.09, [0.2] * 5), changes, {"Claims inputs describe": basis})
    # After its k-th year, a claim has (5 - k) / 5 unpaid, which earlier revisions have scaled.
    revisions = sum(((5 - k) / 5) ** 2 * 0.09**2 * 1.0081 ** (k - 1) for k in range(1, 5))
    variance = 100 + added * (100**2 + 100) * revisions
    assert_moments(outcome(model, 100_000).values[FINAL_SURPLUS], 100, variance)


@every_step
def test_premium_and_reserve_risk_have_the_stated_correlation(time_step):
    changes = {"Mean cost volatility": 0.1, "Premium and reserve correlation": 0.5}
    model = plain(reserves(100, 0.1, [0.5, 0.5]), changes, {"Time step": time_step})
    claims, reserve = normal_pairs(0.5)
    sigma = np.sqrt(np.log(1.01))
    reference = worst_year(10 * claims + 100 * np.expm1(sigma * reserve - sigma**2 / 2))
    assert_estimate(scr(model, 100_000), reference.value)


def stop_loss(limit):
    terms = {"Treaty type": "Stop loss", "Order": 1, "Share ceded": 1, "Treaty premium": 0}
    return column("Cover", terms | {"Stop loss retention": 0.8, "Stop loss limit": limit})


TWO_YEARS = reserves(0, 0.15, [0.1, 0.9]) | {"Horizon": 2}


def two_years_loss(*changes):
    return 100 - outcome(plain(TWO_YEARS, *changes), 100_000).values[FINAL_SURPLUS]


@every_step
def test_a_stop_loss_holds_as_the_claims_develop(time_step):
    loss = two_years_loss({"Mean claim": 80, "Time step": time_step}, stop_loss(1))
    assert loss.max() == pytest.approx(-40)
    assert loss.min() < -50


@every_step
def test_an_exhausted_stop_loss_pays_no_more(time_step):
    loss = two_years_loss({"Mean claim": 120, "Time step": time_step}, stop_loss(0.4))
    assert_estimate(worst_year(loss), 108 * (lognormal(1, 0.15).ppf(0.995) - 1) - 40)


def test_a_claim_that_grows_into_a_layer_is_recovered():
    """Every claim is 90, of which 81 is then revised, and the layer is 30 over 100."""
    claims = {"Claim frequency": 0, "Large claims a year": 2, "Large claim mean": 90}
    claims |= {"Large claim distribution": "Lognormal", "Large claim standard deviation": 0}
    terms = {"Treaty type": "Excess of loss per claim", "Order": 1, "Share ceded": 1}
    layer = column("Layer", terms | {"Retention": 100, "Limit": 30, "Treaty premium": 0})
    first, second = periods(plain(TWO_YEARS, claims, layer))
    assert not first.treaties["Layer"].recoveries.any()
    each = lognormal(1, 0.15).expect(lambda factor: np.clip(9 + 81 * factor - 100, 0, 30))
    assert_mean(second.treaties["Layer"].recoveries, 2 * each)
