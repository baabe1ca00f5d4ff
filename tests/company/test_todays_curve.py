"""A company whose short rate is fitted to a curve."""

import pickle

import numpy as np
import openpyxl
import pytest

import dfa_engine
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.investments.strategy import Investing
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.company.stress import Stress
from dfa_engine.simulation.measures import Sample
from tests.company.test_time_step import ALLOWANCE
from tests.support.books import editing, new_book, plan_of, problems_of, set_scenarios, set_values
from tests.support.curves import EURO, STEEP, eiopa_rows, hull_white, list_rows, prices
from tests.support.models import SIGMAS, assert_mean, company, markets, periods, streams
from tests.support.plain import (
    NO_BUSINESS,
    STEPS,
    losses,
    mix,
    plain,
    property_market,
    reserves,
)

every_step = pytest.mark.parametrize("time_step", STEPS)
WITH_MONTHS = {0.25: 0.01, 0.5: 0.015, 1: 0.025, 2: 0.035, 10: 0.04}
DISCOUNTED = {"Discount reserves": True}


def paid_as(payments, volatility=0):
    """An opening reserve with these payments, which must fall from year to year."""
    shares = -np.diff([*payments, 0]) / payments[0]
    return reserves(float(sum(payments)), volatility, [0.0, *shares.tolist()])


def test_the_taylor_ashe_reserve_is_discounted_at_mid_year():
    payments = [5226536, 4179394, 3131668, 2127272, 1561879, 1177744, 744287, 445521, 86555]
    model = plain(NO_BUSINESS, hull_white(0.01, EURO), paid_as(payments), DISCOUNTED)
    opening = Insurer(model, streams(1)).opening_balance.reserves
    assert opening == pytest.approx(17_638_677, abs=2)


@every_step
def test_with_no_volatility_a_discounted_reserve_unwinds_as_its_assets_grow(time_step):
    basis = mix() | {"Horizon": 4, "Time step": time_step}
    model = plain(NO_BUSINESS, hull_white(0), paid_as([500, 300, 200]), DISCOUNTED, basis)
    # Payments are spread through each year, but are valued at its middle.
    assert periods(model, 2)[-1].balance.surplus == pytest.approx(100 / prices(STEEP, 4), abs=0.02)


@every_step
def test_inflation_and_its_outlook_follow_the_forward_rates(time_step):
    tied = {
        "Inflation model": "Tied to the short rate",
        "Inflation at a zero short rate": 0.01,
        "Inflation per unit of short rate": 0.5,
        "Inflation volatility": 0,
    }
    model = plain(hull_white(0, WITH_MONTHS), tied, {"Time step": time_step})
    step, market = model.basis.timeline.steps[0], markets(model, 1)[1][0]
    times = np.unique([0, step.length, *step.length + step.calendar.ends(4)])
    expected = 0.01 - 0.5 * np.diff(np.log(prices(WITH_MONTHS, times))) / np.diff(times)
    assert np.expm1(market.price_growth / step.length) == pytest.approx(expected[0])
    assert market.inflation_outlook(step.calendar, 4)[:, 0] == pytest.approx(expected[1:])


@every_step
def test_property_grows_at_the_forward_yield_of_its_maturity(time_step):
    estate = mix(real_estate=1) | property_market(0) | {"Property reference maturity": 2}
    last = periods(plain(NO_BUSINESS, hull_white(0), estate, {"Time step": time_step}), 1)[-1]
    mean_yield = np.log(prices(STEEP, 0.5) / prices(STEEP, 2.5)) / 2
    assert last.balance.surplus == pytest.approx(100 * np.exp(mean_yield))


@every_step
def test_ten_year_bonds_earn_the_term_premium(time_step):
    rates = hull_white(0.01) | {"Term premium": 0.00787, "Horizon": 3, "Time step": time_step}
    bonds, cash = (
        periods(plain(NO_BUSINESS, rates, held), 40_000)[-1].balance.surplus
        for held in (mix(bonds=1) | {"Bond duration": 10}, mix())
    )
    assert_mean(bonds / cash, np.exp(3 * 0.00787))


@every_step
def test_a_rate_stress_moves_the_whole_curve(time_step):
    bonds = mix(bonds=1) | {"Bond duration": 5, "Horizon": 3, "Time step": time_step}
    model = plain(NO_BUSINESS, hull_white(0), bonds, {"Investment policy": Investing.REBALANCE})
    insurer = Insurer(model, streams(1), Stress(name="Up", time=1, rate_shift=0.01))
    *_, last = map(insurer.advance, model.basis.timeline.steps)
    assert last.balance.surplus == pytest.approx(100 / prices(STEEP, 3) * np.exp(0.02 - 0.05))
    forward = prices(STEEP, 10) / prices(STEEP, 3)
    assert last.market.discount(np.array([7.0])).item() == pytest.approx(forward * np.exp(-0.07))


@pytest.mark.parametrize("bonds", ["Constant duration", "Ladder held to maturity"])
def test_a_years_loss_is_the_same_in_any_step(bonds):
    changes = hull_white(0.012, WITH_MONTHS) | DISCOUNTED
    changes |= {"Horizon": 1, "Bond model": bonds, "Bond duration": 6, "Term premium": 0.005}
    changes |= {"Inflation model": "Tied to the short rate"}
    yearly, *finer = (
        Sample(losses(company("multi_line", changes | {"Time step": step}), 16_000))
        for step in STEPS
    )
    for sample in finer:
        for measure, allowance in ALLOWANCE.items():
            gap = measure.difference(sample, yearly)
            assert abs(gap.value) <= SIGMAS * gap.se + allowance * yearly.sd, measure


def test_the_standard_formula_shocks_the_rates_as_they_were_given():
    bonds = {"Bond model": "Constant duration", "Bond duration": 5}
    exposures = standard_capital(company("multi_line", hull_white(0.02, EURO) | bonds)).exposures
    assert exposures.bonds[0].rates == pytest.approx([0.02479], abs=1e-12)
    for flows in exposures.claim_payments:
        assert flows.value == pytest.approx(flows.amounts @ prices(EURO, flows.times))


def test_the_other_models_options_are_not_used():
    options = {"Yield curve has its own parameters": True, "Short rate moves by Euler steps": True}
    one, other = (
        losses(plain(hull_white(0.01), mix(bonds=1), {"Bond duration": 5}, each), 50)
        for each in (options, {})
    )
    assert one.tolist() == other.tolist()


@pytest.fixture
def book(tmp_path):
    path = new_book(tmp_path)
    curves = {("Euro", "EUR"): [*EURO.values()], ("Sweden", "SE"): [0.04] * len(EURO)}
    with editing(path) as workbook:
        for name, rows in {"RFR": eiopa_rows(curves, 14), "Own": list_rows(STEEP)}.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
    blank = {"Opening short rate": None, "Long-run short rate": None}
    sizes = {"Iterations": 200, "Horizon": 2}
    set_values(path, hull_white(0.01) | blank | sizes | {"Yield curve sheet": "rfr"})
    return path


def test_each_scenario_has_its_curve_and_the_results_run_again(book, tmp_path):
    changes = [["Curve name", None, None, "SEK"], ["Yield curve sheet", None, None, None, "Own"]]
    set_scenarios(book, ["Euro", "Krona", "Typed"], changes)
    companies = pickle.loads(pickle.dumps(plan_of(book).scenarios))
    opening = [np.expm1(each.economy.interest.opening_rate) for each in companies.values()]
    assert opening == pytest.approx([0.02076, 0.04, -0.006])

    first = dfa_engine.run(book)
    saved = first.save(tmp_path / "results.xlsx")
    assert dfa_engine.run(saved).to_dict()["scenarios"] == first.to_dict()["scenarios"]
    workbook = openpyxl.load_workbook(saved)
    for sheet in ("Rates", "Standard SCR"):
        text = " ".join(str(value) for row in workbook[sheet].values for value in row)
        assert "EIOPA’s Sweden curve of 30 June 2020, with a volatility adjustment" in text
        assert "not EIOPA’s" not in text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Curve name": "Norway"}, 'RFR: There is no curve "Norway". Choose one with "Curve name"'),
        ({"Yield curve sheet": None}, '"Yield curve sheet" is blank'),
        ({"Yield curve sheet": "Owm"}, 'Did you mean "Own"'),
    ],
)
def test_a_curve_that_is_not_there_stops_the_run(book, changes, words):
    set_values(book, changes)
    assert words in problems_of(book)[0]
