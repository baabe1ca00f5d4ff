import numpy as np
import pytest
from scipy import stats

from tests.support.models import assert_estimate, assert_mean, assert_moments, periods
from tests.support.plain import (
    NO_BUSINESS,
    STEPS,
    Z,
    column,
    lognormal,
    losses,
    mix,
    plain,
    rates,
    reserves,
    scr,
)

every_step = pytest.mark.parametrize("time_step", STEPS)
BONDS = NO_BUSINESS | rates() | mix(bonds=1) | {"Bond duration": 5, "Corporate share of bonds": 1}
WEAK = "B or lower, or unrated"  # which fails 4.2% of the time


@every_step
def test_defaults_on_bonds_follow_vasiceks_formula(time_step):
    credit = {"Credit spread": 0, "Spread volatility": 0, "Bond default rate": 0.02}
    credit |= {"Loss on a defaulted bond": 0.6, "Default correlation": 0.2, "Time step": time_step}
    model = plain(BONDS, credit)
    worst = stats.norm.cdf((stats.norm.ppf(0.02) + np.sqrt(0.2) * Z) / np.sqrt(0.8))
    assert_mean(losses(model, 50_000), 100 * 0.02 * 0.6)
    assert_estimate(scr(model, 50_000), 100 * 0.6 * worst)


@every_step
@pytest.mark.parametrize("speed", [None, 1])
def test_the_spread_has_the_stated_mean_and_volatility(time_step, speed):
    credit = {"Credit spread": 0.01, "Spread volatility": 0.4, "Spread reversion speed": speed}
    year = periods(plain(BONDS, credit, {"Time step": time_step}), 50_000)
    assert_moments(sum(period.market.spread_rise for period in year), 0, 0.004**2)


@every_step
def test_a_wider_spread_costs_its_duration(time_step):
    model = plain(BONDS, {"Credit spread": 0.01, "Spread volatility": 0.4, "Time step": time_step})
    worst = lognormal(0.01, 0.004).ppf(0.995)
    expected = -100 * np.expm1((0.01 + worst) / 2 - 5 * (worst - 0.01))
    simulated = scr(model, 50_000)  # the spread's path and its convexity add a little
    assert simulated.value == pytest.approx(expected, abs=4 * simulated.se + 0.02 * expected)


def test_only_the_corporate_share_carries_the_risk():
    credit = {"Credit spread": 0.01, "Spread volatility": 0.4}
    whole, part = (
        losses(plain(BONDS, credit, {"Corporate share of bonds": share}), 100) for share in (1, 0.3)
    )
    np.testing.assert_allclose(part, 0.3 * whole)


def quota_share(rating):
    terms = {"Treaty type": "Quota share", "Order": 1, "Share ceded": 0.4}
    return column("Cover", terms | {"Reinsurance commission": 0, "Reinsurer rating": rating})


@every_step
@pytest.mark.parametrize(("rating", "chance"), [("BB", 0.012), (WEAK, 0.042), (None, 0)])
def test_a_failed_reinsurer_pays_half_of_the_years_recoveries(time_step, rating, chance):
    loss = losses(plain(quota_share(rating), {"Time step": time_step}), 50_000).round(9)
    assert set(loss) == ({0, 20} if chance else {0})
    assert_mean(loss > 0, chance)


def test_what_it_owes_for_earlier_years_is_at_risk_too():
    opening = {"Reinsured share of opening reserve": 0.5, "Horizon": 2}
    opening |= {"Rating of the opening reserve's reinsurers": WEAK}
    first, second = periods(plain(reserves(60, 0, [0.5, 0.5]), opening, quota_share(WEAK)), 20_000)
    assert first.income.reinsurer_default.max() == pytest.approx((30 + 40) / 2)
    assert second.income.reinsurer_default.max() == pytest.approx((20 + 40) / 2)
    assert_mean(second.income.reinsurer_default, 0.042 * 30)


@every_step
def test_operational_losses_are_compound_poisson_and_not_reinsured(time_step):
    failures = {"Operational losses a year": 2, "Operational loss distribution": "Lognormal"}
    failures |= {"Operational loss mean": 3, "Operational loss standard deviation": 2}
    model = plain(failures, quota_share(None), {"Time step": time_step})
    assert_moments(losses(model, 50_000), 6, 2 * (9 + 4))
