"""With no premium for risk, every asset earns the short rate: exactly, or else on average."""

import numpy as np
import pytest

from dfa_engine.actuarial.term_structure import HullWhite
from tests.support.curves import STEEP, hull_white, prices
from tests.support.models import SIGMAS, assert_mean, markets, periods
from tests.support.plain import NO_BUSINESS, STEPS, mix, plain, property_market

RATES = {"Opening short rate": 0.01, "Long-run short rate": 0.04, "Short rate reversion speed": 0.2}
BONDS = mix(bonds=1) | {"Bond duration": 5, "Longest bond maturity": 8}
CAPM = mix(equities=1) | {"Equity beta": 1.2, "Dividend yield": 0.03}
RISKLESS = {
    "cash": mix(),
    "constant duration": BONDS,
    "ladder": BONDS | {"Bond model": "Ladder held to maturity"},
    "reset ladder": BONDS | {"Bond model": "Ladder reset each year"},
}
DEFAULTS = {"Bond default rate": 0.02, "Loss on a defaulted bond": 0.5, "Default correlation": 0.2}
ASSETS = RISKLESS | {
    "corporate bonds": BONDS
    | DEFAULTS
    | {"Corporate share of bonds": 1, "Credit spread": -np.log(0.99), "Spread volatility": 0},
    "property": mix(real_estate=1) | property_market(0.1, rent=0.04),
    "rate-sensitive equities": CAPM
    | {
        "Equity model": "Rate-sensitive CAPM",
        "Equity risk premium": 0,
        "Market volatility": 0.15,
        "Market sensitivity to rates": -4,
    },
}
# What is left of compounding within a step, as a share of the assets after five years.
ALLOWANCE = 0.001


def history(asset, time_step, rates, size):
    return periods(plain(NO_BUSINESS, RATES, asset, rates, {"Horizon": 5} | time_step), size)


@pytest.mark.parametrize("time_step", STEPS)
@pytest.mark.parametrize("asset", RISKLESS)
def test_with_no_risk_each_earns_the_short_rate(asset, time_step):
    last = history(RISKLESS[asset], {"Time step": time_step}, {"CIR volatility": 0}, 2)[-1]
    expected = 100 * np.exp(0.2 - 0.03 * (1 - np.exp(-1)) / 0.2)
    assert last.balance.surplus == pytest.approx(expected, abs=0.02)


WITHOUT_NOISE = RISKLESS | {
    "short bonds": BONDS | {"Bond duration": 0.6},
    "property": ASSETS["property"] | {"Property volatility": 0, "Rental yield": 0},
    "rate-sensitive equities": ASSETS["rate-sensitive equities"]
    | {"Market volatility": 0, "Dividend yield": 0},
}
WITHOUT_NOISE["property"]["Property growth premium"] = 0


@pytest.mark.parametrize("time_step", STEPS)
@pytest.mark.parametrize("asset", WITHOUT_NOISE)
def test_with_no_volatility_each_earns_the_forward_rates_of_a_curve(asset, time_step):
    # A ladder's coupons are paid all the time, but are valued at the middle of each year.
    allowed = 3e-5 if "ladder" in asset else 1e-9
    steps = history(WITHOUT_NOISE[asset], {"Time step": time_step}, hull_white(0), 2)
    times = [(period.step.index + 1) * period.step.length for period in steps]
    surplus = [period.balance.surplus[0] for period in steps]
    assert surplus == pytest.approx(100 / prices(STEEP, times), rel=allowed)


def assert_deflated_bonds_are_at_todays_prices(time_step):
    model = plain(NO_BUSINESS, hull_white(0.01), {"Horizon": 10, "Time step": time_step})
    length, deflator = model.basis.timeline.steps[0].length, 1.0
    for count, market in enumerate(markets(model, 20_000)[1], 1):
        deflator = deflator / (1 + market.interest(length))
        if (time := round(count * length, 9)) in (1, 5, 10):
            terms = np.array([0, 0.5, 10])
            today = prices(STEEP, time + terms)
            for later, price in zip(market.discount(terms), today, strict=True):
                assert_mean(deflator * later, price)


@pytest.mark.parametrize("time_step", ["Yearly", "Monthly"])
def test_the_mean_deflator_is_todays_price(time_step):
    assert_deflated_bonds_are_at_todays_prices(time_step)


@pytest.mark.parametrize("time_step", ["Yearly", "Monthly"])
def test_that_fails_without_the_variance_term(time_step, monkeypatch):
    def forwards_alone(model, ahead, years):
        start = model.time + ahead
        return model.today.log_price(start) - model.today.log_price(start + years)

    monkeypatch.setattr(HullWhite, "_accrued", forwards_alone)
    with pytest.raises(AssertionError, match="standard error"):
        assert_deflated_bonds_are_at_todays_prices(time_step)


@pytest.mark.parametrize("time_step", ["Yearly", "Quarterly"])
@pytest.mark.parametrize("model", ["CIR", "Vasicek", "Hull-White"])
@pytest.mark.parametrize("asset", ASSETS)
def test_deflated_by_cash_each_keeps_its_value(asset, model, time_step):
    volatilities = {"CIR volatility": 0.08, "Vasicek volatility": 0.012}
    rates = hull_white(0.012) | volatilities | {"Short rate model": model}
    held, cash = (
        history(each, {"Time step": time_step}, rates, 50_000)[-1].balance.surplus
        for each in (ASSETS[asset], mix())
    )
    deflated = held / cash
    assert abs(deflated.mean() - 1) <= SIGMAS * deflated.std() / np.sqrt(50_000) + ALLOWANCE


@pytest.mark.parametrize("time_step", STEPS)
@pytest.mark.parametrize(
    "model", ["Lognormal", "Two-regime CAPM", "Normal mixture", "Regime-switching lognormal"]
)
def test_equities_that_are_given_the_short_rate_earn_it(model, time_step):
    returns = dict.fromkeys(["Market return", "Calm market return", "Volatile market return"], 0.03)
    regimes = {
        "Equity model": model,
        "Market volatility": 0.2,
        "Calm market volatility": 0.1,
        "Volatile market volatility": 0.3,
        "Chance of a volatile month": 0.2,
        "Chance of turning volatile": 0.04,
        "Chance of turning calm": 0.16,
    }
    flat = {"Opening short rate": 0.03, "Long-run short rate": 0.03, "CIR volatility": 0}
    last = history(CAPM | returns | regimes, {"Time step": time_step}, flat, 20_000)[-1]
    deflated = last.balance.surplus / (100 * np.exp(0.15))
    assert abs(deflated.mean() - 1) <= SIGMAS * deflated.std() / np.sqrt(20_000)
