"""With no premium for risk, every asset earns the short rate: exactly, or else on average."""

import numpy as np
import pytest

from tests.support.models import SIGMAS, periods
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


@pytest.mark.parametrize("time_step", ["Yearly", "Quarterly"])
@pytest.mark.parametrize("model", ["CIR", "Vasicek"])
@pytest.mark.parametrize("asset", ASSETS)
def test_deflated_by_cash_each_keeps_its_value(asset, model, time_step):
    rates = {"Short rate model": model, "CIR volatility": 0.08, "Vasicek volatility": 0.012}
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
