"""A year's loss is the same in yearly, quarterly and monthly steps."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import stats

from dfa_engine.company.economy.equity import EquityModel
from dfa_engine.company.investments.strategy import BondModel
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.simulation.measures import Mean, Percentile, Sample, StandardDeviation
from tests.support.models import SIGMAS, assert_estimate, assert_mean, company
from tests.support.plain import STEPS, column, inflation, losses, plain, scr, worst_year

every_step = pytest.mark.parametrize("time_step", STEPS)

# Beyond sampling error, as a share of the standard deviation of the year's loss.
ALLOWANCE = {Mean(): 0.02, StandardDeviation(): 0.02, Percentile(0.995): 0.05}
TREATIES = [treaty.name for treaty in company("multi_line").treaties]
COMPANIES = st.fixed_dictionaries(
    {
        "Policies": st.sampled_from([300, 5000, 100_000]),
        "Frequency volatility": st.floats(0, 0.3),
        "Claim standard deviation": st.sampled_from([2000, 26_000]),
        "Claims model": st.sampled_from(["Poisson", "Negative binomial"]),
        "Claims inflation above general": st.floats(-0.02, 0.08),
        "Large claims a year": st.floats(0, 6),
        "Catastrophes a year": st.floats(0, 2),
        "Reserve volatility": st.floats(0, 0.2),
        "Discount reserves": st.booleans(),
        "Copula type": st.sampled_from(["Gaussian", "Student t"]),
        "Premium and reserve correlation": st.sampled_from([None, 0.7]),
        "Large claims follow the copula": st.booleans(),
        "Markets and claims correlation": st.sampled_from([None, 0.6]),
        "Short rate model": st.sampled_from(["CIR", "Vasicek"]),
        "Opening short rate": st.floats(0, 0.08),
        "Inflation model": st.sampled_from(["Mean-reverting", "Tied to the short rate"]),
        "Last year's inflation": st.floats(0, 0.1),
        "Inflation volatility": st.floats(0, 0.03),
        "Equity model": st.sampled_from(EquityModel),
        "Equity share": st.floats(0, 0.24),
        "Bond model": st.sampled_from(BondModel),
        "Bond duration": st.floats(1, 10),
        "Corporate share of bonds": st.floats(0, 1),
        "Gains that are taxed": st.sampled_from(["Realised gains", "All gains"]),
        "Deferred tax recoverable": st.sampled_from([None, 5e6]),
        **{("In force", name): st.booleans() for name in TREATIES},
    }
)


@settings(max_examples=15, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(COMPANIES)
def test_the_steps_agree_on_the_years_loss(changes):
    yearly, *finer = (
        Sample(losses(company("multi_line", changes | {"Horizon": 1, "Time step": step}), 16_000))
        for step in STEPS
    )
    for sample in finer:
        for measure, allowance in ALLOWANCE.items():
            gap = measure.difference(sample, yearly)
            assert abs(gap.value) <= SIGMAS * gap.se + allowance * yearly.sd, measure


@every_step
def test_claims_are_priced_as_they_occur_through_the_year(time_step):
    claims = {"Mean claim": 95, "Mean cost volatility": 0.05, "Time step": time_step}
    noise = np.random.default_rng(7).standard_normal((2, 4_000_000))
    rise = 0.06 + 0.02 * noise[0]
    reference = worst_year(95 * (1 + 0.05 * noise[1]) * rise / np.log1p(rise) - 100)
    assert reference.value == pytest.approx(10.68, abs=SIGMAS * reference.se + 0.005)
    assert_estimate(scr(plain(claims, inflation(0.06, 0.02))), 10.68)


def test_the_papers_convention_charges_the_whole_years_inflation():
    option = {"Everything happens at the end of a step": True}
    assert losses(plain(inflation(0.06, 0), option), 2) == pytest.approx(6)
    implied = {"Short rate that applies to a step": "Closing rate"}
    assert losses(plain(inflation(0.06, 0), implied), 2) == pytest.approx(6)
    assert losses(plain(inflation(0.06, 0)), 2) == pytest.approx(6 / math.log(1.06) - 100)


@pytest.fixture(scope="module")
def four_lines_total():
    """Each line's total by FFT, joined by a t copula."""
    grid = np.arange(2**17) * 4000.0
    size = np.diff(stats.lognorm(np.sqrt(np.log(10)), scale=4e4 / np.sqrt(10)).cdf(grid + 2000))
    size = np.append(1 - size.sum(), size)
    total = np.cumsum(np.fft.irfft((1 + 100 / 16 * (1 - np.fft.rfft(size))) ** -16.0))
    shape = 0.5 + 0.5 * np.eye(4)
    scores = stats.multivariate_t(shape=shape, df=4, seed=7).rvs(1_000_000)
    return np.interp(stats.t(4).cdf(scores), total, grid).sum(axis=1)


@every_step
def test_the_copula_acts_on_the_years_claims(time_step, four_lines_total):
    line = {
        "Policies": 100,
        "Claims model": "Negative binomial",
        "Claim frequency": 1,
        "Frequency volatility": 0.25,
        "Mean claim": 40_000,
        "Claim standard deviation": 120_000,
        "Premium before loadings": 0,
    }
    names = ["Motor", "B", "C", "D"]
    pairs = [f"{a} / {b}" for i, a in enumerate(names) for b in names[:i]]
    model = plain(
        *(column(name, line) for name in names),
        {("Correlation", pair): 0.5 for pair in pairs},
        {"Copula type": "Student t", "Copula degrees of freedom": 4, "Time step": time_step},
    )
    loss, reference = losses(model, 100_000), worst_year(four_lines_total)
    own = worst_year(loss)
    assert abs(own.value - reference.value) <= SIGMAS * math.hypot(own.se, reference.se)
    assert_mean(loss > 34e6, np.mean(four_lines_total > 34e6))


def test_the_standard_formula_does_not_depend_on_the_step():
    first, *others = (standard_capital(company("multi_line", {"Time step": s})) for s in STEPS)
    for other in others:
        assert (other.scr, other.mcr) == pytest.approx((first.scr, first.mcr), rel=1e-12)
