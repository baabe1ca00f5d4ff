import numpy as np
import pytest

from tests.support import models
from tests.support.models import assert_mean, assert_moments, company

STEADY_RATE = {"Opening short rate": 0.03, "Long-run short rate": 0.03, "CIR volatility": 0}
every_step = pytest.mark.parametrize("time_step", ["Monthly", "Quarterly", "Yearly"])


def markets(changes, time_step="Monthly", horizon=1, example=None):
    model = company(example, {"Time step": time_step, "Horizon": horizon} | changes)
    return models.markets(model)[1]


@every_step
def test_a_years_inflation_has_the_stated_mean_and_volatility(time_step):
    regression = {
        "Inflation at a zero short rate": 0.01,
        "Inflation per unit of short rate": 0.5,
        "Inflation volatility": 0.02,
    }
    year = markets(STEADY_RATE | regression, time_step)
    assert_moments(year[-1].closing_prices - 1, 0.025, 0.02**2)


@every_step
def test_two_regime_equity_has_the_markov_chains_moments(time_step):
    changes = STEADY_RATE | {"Equity return by twelfth root": False}
    year = markets(changes, time_step, example="monthly_fund")
    growth = np.prod([1 + market.equity_return for market in year], axis=0)
    switch = np.array([[0.9, 0.1], [0.15, 0.85]])
    mean = 1 + (0.03 + 0.8 * (np.array([0.0682, 0.005]) - 0.03)) / 12
    square = mean**2 + (0.8 * np.array([0.12, 0.3])) ** 2 / 12
    assert_mean(growth, np.linalg.matrix_power(switch * mean, 12)[0].sum())
    assert_mean(growth**2, np.linalg.matrix_power(switch * square, 12)[0].sum())


def test_the_twelfth_root_understates_equity_risk_as_the_thesis_does():
    for root, sd in ((True, 0.0125), (False, 0.0488)):
        changes = {"Equity return by twelfth root": root}
        late = markets(changes, horizon=5, example="monthly_fund")
        assert np.std([market.equity_return for market in late]) == pytest.approx(sd, rel=0.02)


@every_step
def test_a_years_property_growth_and_rent(time_step):
    changes = {
        "Property reference maturity": 0,
        "Property growth premium": 0.02,
        "Property volatility": 0.1,
        "Rental yield": 0.04,
        "Occupancy": 0.5,
        "Rent volatility": 0.05,
    }
    year = markets(STEADY_RATE | changes, time_step)
    growth = np.prod([1 + m.property_growth + 0.02 / len(year) for m in year], axis=0)
    assert_moments(growth, np.exp(0.05 + 0.02), (0.1 * np.exp(0.07)) ** 2)
    assert_moments(sum(market.rent for market in year), 0.02, (0.02 * 0.05) ** 2)


@every_step
def test_mean_reverting_inflation_has_the_ar1_moments(time_step):
    changes = {
        "Inflation model": "Mean-reverting",
        "Last year's inflation": 0.08,
        "Long-run inflation": 0.02,
        "Inflation persistence": 0.5,
        "Inflation volatility": 0.01,
    }
    steps = markets(changes, time_step, horizon=3)
    assert_moments(
        np.expm1(steps[-1].price_growth * len(steps) / 3),
        0.02 + 0.06 / 8,
        0.01**2 * (1 + 1 / 4 + 1 / 16),
    )


def log_return(changes, time_step):
    return sum(np.log1p(market.equity_return) for market in markets(changes, time_step))


@every_step
def test_lognormal_equity(time_step):
    changes = {"Equity model": "Lognormal", "Market return": 0.07, "Market volatility": 0.2}
    assert_moments(log_return(changes, time_step), 0.07 - 0.02, 0.04)


@pytest.mark.parametrize("time_step", ["Monthly", "Yearly"])
@pytest.mark.parametrize(
    ("model", "persistence"), [("Normal mixture", 0), ("Regime-switching lognormal", 0.8)]
)
def test_two_state_equity(time_step, model, persistence):
    changes = {
        "Equity model": model,
        "Calm market return": 0.3,
        "Calm market volatility": 0.1,
        "Volatile market return": -0.6,
        "Volatile market volatility": 0.3,
        "Chance of a volatile month": 0.2,
        "Chance of turning volatile": 0.04,
        "Chance of turning calm": 0.16,
    }
    calm, volatile = (0.3 - 0.1**2 / 2) / 12, (-0.6 - 0.3**2 / 2) / 12
    lags = np.abs(np.subtract.outer(range(12), range(12)))
    months_variance = 0.2 * 0.8 * (float(persistence) ** lags).sum()
    variance = 0.8 * 0.1**2 + 0.2 * 0.3**2 + (calm - volatile) ** 2 * months_variance
    assert_moments(log_return(changes, time_step), 12 * (0.8 * calm + 0.2 * volatile), variance)


def test_rate_sensitive_capm():
    (year,) = markets({}, "Yearly", example="motor_pricing")
    rise, rise_variance = 0.2 * 0.025, 0.05**2 * 0.02
    mean = 0.02 + rise + 0.75 * (0.05 - 6 * rise)
    assert_moments(year.equity_return, mean, (1 - 4.5) ** 2 * rise_variance + (0.75 * 0.2) ** 2)
    assert_mean((year.equity_return - mean) * (year.closing_rate - 0.025), -3.5 * rise_variance)
