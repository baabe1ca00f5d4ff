"""Large claims inside the copula, and the markets with each other and with the claims."""

import numpy as np
import pytest
from scipy import stats

from dfa_engine.errors import InputError
from tests.support.models import (
    SIGMAS,
    assert_estimate,
    assert_mean,
    assert_moments,
    company,
    markets,
    periods,
)
from tests.support.plain import (
    LINE,
    NO_BUSINESS,
    STEPS,
    column,
    lognormal_equities,
    losses,
    mix,
    normal_pairs,
    plain,
    property_market,
    rates,
    reserves,
    scr,
    worst_year,
)

every_step = pytest.mark.parametrize("time_step", STEPS)
LARGE_ONLY = LINE | {
    "Claim frequency": 0,
    "Large claims a year": 20,
    "Large claim distribution": "Lognormal",
    "Large claim mean": 5,
    "Large claim standard deviation": 4,
}


def assert_copula(one, other, correlation):
    """Kendall's tau is 2/π asin(ρ), whatever the two distributions."""
    tau = 2 / np.pi * np.arcsin(correlation)
    error = np.sqrt(2 * (1 - tau**2) / len(one))  # an upper bound
    assert stats.kendalltau(one, other).statistic == pytest.approx(tau, abs=SIGMAS * error)


@every_step
@pytest.mark.parametrize(("joined", "correlation"), [(True, 0.9), (None, 0)])
def test_large_claims_follow_the_copula_if_asked(time_step, joined, correlation):
    changes = {("Correlation", "Motor / Home"): 0.9, "Large claims follow the copula": joined}
    model = plain(LARGE_ONLY, column("Home", LARGE_ONLY), changes, {"Time step": time_step})
    year = periods(model, 30_000)
    motor, home = (sum(p.income.lines[name].claims for p in year) for name in ("Motor", "Home"))
    assert_copula(motor, home, correlation)
    assert_moments(motor, 100, 20 * (25 + 16))


@pytest.mark.parametrize(("alpha", "threshold"), [(1.2, 0.1), (1.5, 0.3), (3, 5)])
def test_joining_a_heavy_tail_takes_no_capital_away(alpha, threshold):
    large = {"Large claims a year": 2, "Large claim distribution": "Pareto"}
    large |= {"Large claim threshold": threshold, "Large claim Pareto alpha": alpha}
    changes = {"Mean cost volatility": 0.2, "Premium and reserve correlation": 0.8}
    joined, apart = (
        scr(plain(large, changes, reserves(100, 0.2, [1]), {"Large claims follow the copula": on}))
        for on in (True, False)
    )
    assert joined.value > apart.value - SIGMAS * np.hypot(joined.se, apart.se)


def test_rare_joined_claims_are_not_lost():
    rare = LARGE_ONLY | {"Large claims a year": 0.01}
    changes = {("Correlation", "Motor / Home"): 0.5, "Large claims follow the copula": True}
    model = plain(rare, column("Home", rare), changes)
    claims = [periods(model, 200, seed)[0].income.claims for seed in range(500)]
    assert_mean(np.concatenate(claims), 2 * 0.01 * 5)


def test_joined_large_claims_still_give_a_layer_its_due():
    terms = {"Treaty type": "Excess of loss per claim", "Order": 1, "Share ceded": 1}
    layer = column("Layer", terms | {"Retention": 10, "Limit": 20, "Treaty premium": 0})
    pareto = {"Large claim distribution": "Pareto", "Large claim threshold": 5}
    pareto |= {"Large claim Pareto alpha": 2, "Large claims a year": 3, "Large claim maximum": 500}
    changes = {("Correlation", "Motor / Home"): 0.5, "Large claims follow the copula": True}
    (year,) = periods(
        plain(LARGE_ONLY | pareto, column("Home", LARGE_ONLY | pareto), layer, changes)
    )
    assert_mean(year.treaties["Layer"].recoveries, 2 * 3 * 25 * (1 / 10 - 1 / 30))


@every_step
def test_equities_and_property_fall_together(time_step):
    assets = mix(equities=0.4, real_estate=0.6) | lognormal_equities(0.2) | property_market(0.08)
    changes = {"Equity and property correlation": 0.75, "Time step": time_step}
    equity, estate = normal_pairs(0.75)
    reference = worst_year(-40 * np.expm1(0.2 * equity - 0.02) - 60 * 0.08 * estate)
    assert_estimate(scr(plain(NO_BUSINESS, rates(), assets, changes), 100_000), reference.value)


@every_step
def test_each_pair_of_markets_has_its_correlation(time_step):
    changes = {"Horizon": 1, "Time step": time_step, "Equity model": "Lognormal"}
    changes |= {"Short rate reversion speed": 0.001, "Spread reversion speed": None}
    changes |= {"Equity and spread correlation": 0.7, "Property volatility": 0.2}
    changes |= {"Interest rate correlation": 0.3}
    _, year = markets(company("multi_line", changes), 30_000)
    equity = sum(np.log1p(market.equity_return) for market in year)
    estate = sum(np.log1p(market.property_growth) for market in year)
    narrowing, rate = -sum(market.spread_rise for market in year), year[-1].closing_rate
    assert_copula(equity, narrowing, 0.7)
    assert_copula(estate, narrowing, 0.4)
    assert_copula(equity, rate, 0.3)
    assert_copula(narrowing, rate, 0.3)


@every_step
def test_a_slump_comes_with_a_bad_year_for_claims(time_step):
    changes = {"Markets and claims correlation": 0.6, "Mean cost volatility": 0.1}
    assets = rates() | mix(equities=1) | lognormal_equities(0.2)
    year = periods(plain(assets, changes, {"Time step": time_step}), 30_000)
    fall = -sum(np.log1p(period.market.equity_return) for period in year)
    assert_copula(fall, sum(period.income.claims for period in year), 0.6)
    assert_moments(fall, 0.02, 0.04)


def test_a_tiny_holding_does_not_dilute_the_link_with_the_claims():
    changes = {"Markets and claims correlation": 0.6, "Mean cost volatility": 0.15}
    assets = rates() | lognormal_equities(0.2) | property_market(0.1)
    without, tiny = (losses(plain(assets, changes, mix(0, 0.9, x)), 1000) for x in (0, 1e-6))
    np.testing.assert_allclose(tiny, without, atol=1e-3)


def test_impossible_correlations_are_refused():
    changes = {"Equity and property correlation": 0.9, "Equity and spread correlation": 0.9}
    with pytest.raises(InputError, match="no markets can have all these correlations"):
        company("multi_line", changes | {"Property and spread correlation": -0.5})
