"""Large losses, the cycle, shocks, dependence and reserves, against closed forms."""

import numpy as np
import pytest
from scipy import stats

from tests.support.models import SIGMAS, assert_mean, assert_moments, company, periods

every_step = pytest.mark.parametrize("time_step", ["Quarterly", "Yearly"])
PLAIN = {
    "Horizon": 1,
    "Time step": "Yearly",
    "Policies": 1000,
    "Claims model": "Frequency times mean cost",
    "Claim frequency": 0.1,
    "Frequency volatility": 0,
    "Mean claim": 10,
    "Mean cost volatility": 0,
    "Premium before loadings": 2,
    "Safety loading": 0,
    "Expense loading": 0,
}
RESERVES = {"Opening reserve": 700, "Reserve volatility": 0} | {
    f"Paid in year {year}": share for year, share in enumerate((0.5, 0.3, 0.2), 1)
}


def simulated(changes, size=100_000):
    return periods(company("classic_risk", PLAIN | changes), size)


def item(steps, name, line="Motor"):
    return sum(getattr(period.income.lines[line], name) for period in steps)


def by_line(steps, name):
    return sum(
        np.array(np.broadcast_arrays(*(getattr(w, name) for w in p.written), p.balance.surplus))[
            :-1
        ]
        for p in steps
    )


@every_step
def test_frequency_times_mean_cost(time_step):
    changes = {"Time step": time_step, "Frequency volatility": 0.1, "Mean cost volatility": 0.05}
    assert_moments(item(simulated(changes), "claims"), 1000, 1000**2 * (1.01 * 1.0025 - 1))
    frequency_only = item(simulated(changes | {"Mean cost volatility": 0}), "claims")
    scale = 100 * np.sqrt(6) / np.pi
    assert (
        stats.kstest(
            frequency_only, stats.gumbel_r(1000 - np.euler_gamma * scale, scale).cdf
        ).pvalue
        > 1e-4
    )


def test_new_policies_and_claims_inflation():
    changes = {
        "Horizon": 2,
        "Policy growth": 0.25,
        "Renewal rate": 0.75,
        "Extra claims on new policies": 0.5,
        "Claims inflation above general": 0.1,
    }
    claims = [item([year], "claims")[0] for year in simulated(changes, 2)]
    during = 0.1 / np.log(1.1)  # the mean of 1.1^t over a year
    assert claims == pytest.approx([1000 * 1.2 * during, 1250 * 1.2 * 1.1 * during])


@every_step
def test_large_claims_grow_with_volume_and_respect_their_maximum(time_step):
    changes = {
        "Time step": time_step,
        "Horizon": 2,
        "Policy growth": 0.5,
        "Claim frequency": 0,
        "Large claims a year": 2,
        "Large claim distribution": "Pareto",
        "Large claim threshold": 10,
        "Large claim Pareto alpha": 1,
        "Large claim maximum": 100,
    }
    assert_moments(item(simulated(changes), "claims"), 5 * 10 * (1 + np.log(10)), 5 * 1900)


def test_good_and_bad_years():
    changes = {
        "Chance of a bad year": 0.1,
        "Claims change in a bad year": 0.3,
        "Chance of a good year": 0.2,
        "Claims change in a good year": -0.1,
    }
    assert_moments(item(simulated(changes), "claims"), 1010, 0.1 * 300**2 + 0.2 * 100**2 - 10**2)


@pytest.mark.parametrize("model", ["Poisson", "Frequency times mean cost"])
def test_the_cycle_is_a_markov_chain_with_price_and_volume_effects(model):
    chain = np.array([[0.5, 0.4, 0.1], [0.2, 0.5, 0.3], [0.15, 0.25, 0.6]])
    states = ("hard", "normal", "soft")
    changes = {
        f"Chance of {start} turning {end}": chain[i, j]
        for i, start in enumerate(states)
        for j, end in enumerate(states)
        if i != j
    } | {
        "Horizon": 3,
        "Claims model": model,
        "Claim standard deviation": 5,
        "Pricing": "Follows the cycle",
        "Market in the first year": "Soft",
        "Price change in a hard market": 0.1,
        "Volume change in a hard market": 0.2,
        "Price change in a soft market": -0.2,
        "Volume change in a soft market": -0.3,
    }
    volume, price = np.array([1.2, 1, 0.7]), np.array([1.1, 1, 0.8])
    for year, period in enumerate(simulated(changes)):
        chances = np.linalg.matrix_power(chain, year)[2]
        assert_mean(item([period], "premium"), 2000 * chances @ (volume * price))
        assert_mean(item([period], "claims"), 1000 * chances @ volume)


@every_step
@pytest.mark.parametrize("copula", ["Gaussian", "Student t"])
def test_yearly_claims_and_run_off_have_the_stated_correlation(time_step, copula):
    changes = {
        "Horizon": 1,
        "Time step": time_step,
        "Copula type": copula,
        "Chance of a bad year": 0,
        "Chance of a good year": 0,
        "Inflation volatility": 0,
        "Policies": 1e6,
        "Frequency volatility": 0.01,
        "Large claims follow the copula": False,
        **{("In force", treaty.name): False for treaty in company("multi_line").treaties},
    }
    year = periods(company("multi_line", changes), 20_000)
    ordinary = by_line(year, "ordinary")
    run_off = [item(year, "development", line) for line in ("Motor", "Liability")]
    for one, other in ((ordinary[0], ordinary[2]), run_off):
        tau = stats.kendalltau(one, other).statistic  # 2/π asin(ρ) under either copula
        assert tau == pytest.approx(1 / 3, abs=SIGMAS * np.sqrt(2 * (1 - 1 / 9) / 20_000))


def test_catastrophes_are_shared_among_the_lines():
    changes = {"Horizon": 1, "Catastrophe distribution": "Lognormal", "Catastrophe mean": 100}
    changes |= {"Catastrophe standard deviation": 50, "Claims inflation above general": 0}
    changes |= {"Inflation volatility": 0, "Last year's inflation": 0, "Long-run inflation": 0}
    year = periods(company("multi_line", changes), 50_000)
    motor, home, liability = by_line(year, "catastrophes")
    assert_moments(motor + home, 0.6 * 100, 0.6 * (100**2 + 50**2))
    assert np.allclose(motor * 0.85, home * 0.15)
    assert not liability.any()


def test_adding_a_line_moves_no_other_draw():
    home = {
        (label, "Home"): value
        for label, value in PLAIN.items()
        if label not in ("Horizon", "Time step")
    }
    changes = {"Horizon": 2, "Markets and claims correlation": 0}
    alone = periods(company(None, changes), 100)
    together = periods(company(None, changes | home), 100)
    for name in ("claims", "development", "expenses"):
        assert np.array_equal(item(alone, name), item(together, name))


@every_step
def test_reserves_follow_the_payment_pattern(time_step):
    steps = simulated(RESERVES | {"Horizon": 3, "Time step": time_step, "Policy growth": -1}, 2)
    closing = [period.balance.reserves[0] for period in steps if period.step.ends_year]
    assert closing == pytest.approx([200 + 500, 200, 0], abs=1e-9)
    assert item(steps, "development") == pytest.approx(0, abs=1e-9)


@every_step
def test_a_years_reserve_risk_is_lognormal_and_net(time_step):
    changes = {
        "Time step": time_step,
        "Reserve volatility": 0.2,
        "Reinsured share of opening reserve": 0.5,
    }
    assert_moments(item(simulated(RESERVES | changes), "development"), 0, (350 * 0.2) ** 2)


FLAT_CURVE = {
    "Opening short rate": 0.05,
    "Long-run short rate": 0.05,
    "Short rate reversion speed": 1,
    "CIR volatility": 0,
}


def test_discounting_on_a_flat_curve():
    (year,) = simulated(RESERVES | FLAT_CURVE | {"Discount reserves": True}, 2)
    v = np.exp(-0.05)
    opening, closing = 500 * v**0.5 + 200 * v**1.5, (200 + 300) * v**0.5 + 200 * v**1.5
    assert year.balance.reserves[0] == pytest.approx(closing)
    assert year.income.discounting[0] == pytest.approx((700 - closing) - (700 - opening), abs=1e-9)


def test_inflation_beyond_the_allowance_raises_the_reserves():
    inflation = {
        "Inflation at a zero short rate": 0.122,
        "Inflation per unit of short rate": 0,
        "Inflation volatility": 0,
        "Inflation allowed for in reserves": 0.02,
    }
    first, second = 500 * 0.1 / np.log(1.1), 200 * 1.1**1.5  # paid all through, and at mid-year
    development = item(simulated(RESERVES | FLAT_CURVE | inflation, 2), "development")
    assert development == pytest.approx(first + second - 700)


def test_the_correlation_reaches_the_mean_cost_too():
    changes = {"Horizon": 1, "Claims model": "Frequency times mean cost", "Copula type": "Gaussian"}
    changes |= {"Frequency volatility": 0, "Mean cost volatility": 0.1, "Inflation volatility": 0}
    changes |= {"Chance of a bad year": 0, "Chance of a good year": 0, "Time step": "Yearly"}
    changes |= {"Large claims follow the copula": False}
    year = periods(company("multi_line", changes), 20_000)
    motor, _, liability = stats.zscore(by_line(year, "ordinary"), axis=1)
    assert_mean(motor * liability, 0.5)


def test_a_line_without_policies_has_no_losses():
    assert not item(
        periods(company("multi_line", {("Policies", "Home"): 0}), 500), "claims", "Home"
    ).any()
