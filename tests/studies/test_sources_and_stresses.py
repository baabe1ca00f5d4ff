import numpy as np
import pytest
from scipy import stats

from dfa_engine.company.insurer import Insurer
from dfa_engine.company.model import CompanyScenario
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.stress import Stress
from dfa_engine.errors import InputError
from dfa_engine.simulation.measures import Sample, TailMean
from dfa_engine.studies.sources import Sources, find_sources
from dfa_engine.studies.stress import run_stresses
from tests.support.linear_normal import COVARIANCE, PROFIT, SD, SDS, TAIL, linear_normal
from tests.support.models import SIGMAS, assert_estimate, company, runner, streams, study_of


def test_the_normal_allocation_is_by_covariance():
    found = find_sources(study_of(linear_normal(), 200_000), Sources(level=0.995))
    assert list(found.sources) == ["Underwriting: Motor", "Underwriting: Home"]
    for source, sd, covariance in zip(
        found.sources.values(), SDS, COVARIANCE.sum(axis=1), strict=True
    ):
        assert_estimate(source.allocated, TAIL * covariance / SD - 20)
        assert_estimate(source.alone, TAIL * sd - 20)
    assert_estimate(found.diversification, TAIL * (SDS.sum() - SD))
    tenth = stats.norm.pdf(stats.norm.ppf(0.9)) / 0.1
    assert list(found.tornado) == ["Home: ordinary claims", "Motor: ordinary claims"]
    assert_estimate(
        found.tornado["Home: ordinary claims"].high, -tenth * COVARIANCE[1].sum() / SDS[1]
    )


def test_the_error_of_an_allocation_matches_its_scatter():
    generator, estimates = np.random.default_rng(1), []
    for _ in range(300):
        part, rest = generator.exponential(size=5000), generator.normal(size=5000)
        estimates.append(TailMean(0.98).allocate(Sample(part), Sample(part + rest)))
    ratio = np.mean([e.se for e in estimates]) / np.std([e.value for e in estimates])
    assert ratio == pytest.approx(1, abs=SIGMAS / np.sqrt(600))


def test_the_parts_add_up_to_the_tvar_of_the_run():
    model = company("multi_line", {"Horizon": 1})
    found = find_sources(study_of(model, 3333), Sources(level=0.995))
    tvar = runner(3333).measure(CompanyScenario(model)).estimate(FigureKey.SCR_TVAR)
    assert sum(s.allocated.value for s in found.sources.values()) == pytest.approx(tvar.value)
    assert found.sources.keys() >= {"Reserves: Liability", "Catastrophes", "Equities", "Tax"}


def stressed_and_not(model, **shock):
    insurers = (Insurer(model, streams(50), Stress(name="s", **shock)), Insurer(model, streams(50)))
    return [[insurer.advance(step) for step in model.basis.timeline.steps] for insurer in insurers]


def test_each_shock_has_its_stated_size_and_time():
    model = company("multi_line", {"Horizon": 2, "Inflation allowed for in reserves": None})
    shock = {"equity_fall": 0.4, "property_fall": 0.2, "rate_shift": 0.02, "inflation": 0.1}
    stressed, plain = stressed_and_not(model, time=0.5, catastrophe=1e7, **shock)
    assert np.array_equal(stressed[0].balance.surplus, plain[0].balance.surplus)
    hit, usual = stressed[1], plain[1]
    assert hit.balance.investments["Property"] == pytest.approx(
        0.8 * usual.balance.investments["Property"]
    )
    assert 1 + hit.market.equity_return == pytest.approx(0.6 * (1 + usual.market.equity_return))
    maturities = np.array([1.0, 10.0])
    ratios = stressed[-1].market.discount(maturities) / plain[-1].market.discount(maturities)
    assert ratios[:, 0] == pytest.approx(np.exp(-0.02 * maturities))
    assert stressed[-1].market.closing_prices == pytest.approx(
        1.1 * plain[-1].market.closing_prices
    )
    added = hit.claims.years[1].business.events.cost[:, -50:].sum(axis=0)
    assert added == pytest.approx(1e7 * hit.market.prices(hit.step))
    assert (
        hit.treaties["Catastrophe cover"].recoveries
        > usual.treaties["Catastrophe cover"].recoveries
    ).all()


def test_strengthening_and_a_rate_shift_on_simple_holdings():
    reserves = {
        "Opening reserve": 500,
        "Reserve volatility": 0,
        "Paid in year 1": 0.5,
        "Paid in year 2": 0.5,
    }
    tests = run_stresses(
        study_of(linear_normal(reserves), 500), (Stress(name="s", time=0, strengthening=0.1),)
    )
    assert tests.stresses["s"].immediate.value == pytest.approx(-100)
    assert tests.stresses["s"].changes[FigureKey.MEAN].beyond_noise
    (hit, *_), (usual, *_) = stressed_and_not(
        company(None, {"Bond duration": 4}), time=0, rate_shift=0.01
    )
    kept = hit.balance.investments["Bonds"] / usual.balance.investments["Bonds"]
    assert kept == pytest.approx(np.exp(-0.04), abs=5e-4)  # the coupon is paid out, and not hit


def test_forced_selling_settles_where_the_fall_and_the_selling_agree():
    stress = Stress(name="s", time=0, equity_fall=0.3, price_impact=0.1, tolerance=0.1)
    falls = stress.fall_with_feedback(
        np.array([30.0, 40, 200, 10]), np.array([100.0, 100, 100, -1])
    )
    assert falls == pytest.approx([0.3, (0.3 - 0.07) / (1 - 0.28), 0.37, 0.37])


def test_the_reverse_stress_finds_the_conditional_means():
    reverse = run_stresses(study_of(linear_normal({"Opening surplus": 120}), 50_000), ()).reverse
    edge = (120 + PROFIT) / SD
    beyond = stats.norm.pdf(edge) / stats.norm.sf(edge)
    assert reverse.examined == reverse.ruined
    assert next(iter(reverse.drivers)) == "Home: ordinary claims"
    trait = reverse.drivers["Motor: ordinary claims"]
    assert_estimate(trait.in_failure_year, 1000 + beyond * COVARIANCE[0].sum() / SD)


def test_a_stress_that_cannot_strike_is_refused():
    for shock, words in (
        ({"time": 2, "inflation": 0.1}, "beyond the horizon"),
        ({"time": 0, "catastrophe": 1}, "Share of catastrophes"),
    ):
        with pytest.raises(InputError, match=words):
            run_stresses(study_of(linear_normal(), 10), (Stress(name="s", **shock),))
