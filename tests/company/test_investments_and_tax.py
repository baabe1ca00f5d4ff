import numpy as np
import pytest

from dfa_engine.company.accounts.tax_and_dividends import Dividends, Tax, TaxAccount
from dfa_engine.company.economy.market import Market
from dfa_engine.company.investments.holdings import Ladder
from dfa_engine.company.investments.portfolio import AssetClass, Portfolio
from dfa_engine.company.investments.strategy import Investments
from dfa_engine.company.timeline import Timeline, TimeStep
from tests.support.models import assert_mean, company, markets

NO_CREDIT = {"Corporate share of bonds": 0, "Markets and claims correlation": 0}


def ladder_history(changes, reset=False, years=3, size=2):
    model = company(None, changes | NO_CREDIT)
    (opening, steps), timeline = markets(model, size), model.basis.timeline
    ladder = Ladder(np.full(size, 300.0), years, reset, timeline.opening_calendar, opening)
    for step, market in zip(timeline.steps, steps, strict=True):
        yield ladder, ladder.earn(step, market), market


@pytest.mark.parametrize("reset", [False, True])
@pytest.mark.parametrize("time_step", ["Monthly", "Yearly"])
def test_on_a_flat_curve_a_ladder_stays_at_par(time_step, reset):
    flat = {"Opening short rate": 0.04, "Long-run short rate": 0.04, "CIR volatility": 0}
    step_rate = np.expm1(0.04 / TimeStep(time_step).per_year)
    for ladder, earned, _ in ladder_history(flat | {"Time step": time_step}, reset):
        assert ladder.value == pytest.approx(300, rel=2e-5)
        assert earned.income == pytest.approx(300 * step_rate, rel=1e-4)


def test_a_ladder_is_repriced_on_the_closing_curve():
    changes = {"Time step": "Yearly", "Horizon": 1, "CIR volatility": 0.2}
    changes |= {"Everything happens at the end of a step": True}  # so that coupons are yearly
    ((ladder, earned, market),) = ladder_history(changes)
    maturities = np.array([1.0, 2, 3])
    opening = market.curve.prices(0.025, maturities)[:, 0]
    coupons = (1 - opening) / np.cumsum(opening)
    one, two, _ = market.discount(maturities)
    value = 100 * (1 + (1 + coupons[1]) * one + coupons[2] * one + (1 + coupons[2]) * two)
    assert ladder.value == pytest.approx(value)
    assert earned.income == pytest.approx(100 * coupons.sum())
    assert (ladder.book, ladder.take_realised()) == (pytest.approx(300), pytest.approx(0))


@pytest.mark.parametrize("reset", [False, True])
@pytest.mark.parametrize("rates", ["CIR", "Vasicek"])
def test_a_ladder_earns_the_short_rate_on_average(rates, reset):
    changes = {"Time step": "Monthly", "Short rate model": rates, "Long-run short rate": 0.06}
    discount, coupons = 1.0, 0.0
    for history in ladder_history(changes, reset, size=20_000):
        ladder, earned, market = history
        discount = discount * np.exp(-(market.opening_rate + market.closing_rate) / 24)
        coupons = coupons + discount * earned.income
    assert_mean(coupons + discount * ladder.value, 300)


def after_a_boom(policy, cash_flow):
    """Equities of 50 that cost 40 double, and then the company invests a cash flow."""
    strategy = Investments(
        bond_share=0, equity_share=0.5, property_share=0, equity_book=0.8, investing=policy
    )
    timeline = Timeline(TimeStep.YEARLY, 2)
    portfolio = Portfolio([strategy], np.array([100.0]), timeline.opening_calendar, Market())
    earned = portfolio.earn(timeline.steps[0], Market(equity_return=1.04, dividends=0.04), 0.0)
    assert earned[AssetClass.EQUITIES].income == pytest.approx(2)
    portfolio.receive(cash_flow)
    portfolio.earn(timeline.steps[1], Market(), 0.0)
    equities = portfolio.holdings[AssetClass.EQUITIES]
    amounts = (portfolio.cash, equities.value, equities.book, portfolio.take_realised())
    return pytest.approx([float(amount[0]) for amount in amounts])


def test_rebalancing_and_investing_the_cash_flow():
    assert after_a_boom("Rebalance every step", 10) == [80, 80, 32, 12]
    assert after_a_boom("Invest the net cash flow", 10) == [55, 105, 45, 0]
    assert after_a_boom("Invest the net cash flow", -250) == [-100, 0, 0, 60]
    assert after_a_boom("Rebalance every step", -250) == [-100, 0, 0, 60]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, [0, 10, 30]),
        ({"carries_forward": True}, [0, 0, 15]),
        ({"carries_forward": True, "opening_losses": 20}, [0, 0, 10]),
        ({"gains": "All gains"}, [0, 12, 32]),
        ({"gains": "No gains"}, [0, 9, 29]),
    ],
)
def test_tax_is_on_the_years_profit_whatever_its_quarters(terms, expected):
    account, charges, payments = TaxAccount(Tax(rate=0.25, **terms), 0.0), [], []
    cash_profits = [50, -200, 30, 16, 100, -80, 0, 16, 29, 29, 29, 29]
    for step, profit in zip(Timeline(TimeStep.QUARTERLY, 12).steps, cash_profits, strict=True):
        charge, paid = account.advance(step, profit + 3, 1, 2)
        charges.append(charge)
        payments.append(paid)
    assert np.reshape(charges, (3, 4)).sum(axis=1) == pytest.approx(expected)
    assert payments[3::4] == pytest.approx(expected)


def test_dividends_come_from_profit_and_stop_at_the_floor():
    paid = Dividends(payout=0.5, floor=100).paid(
        np.array([20, 20, 20, -5]), np.array([150, 104, 90, 150])
    )
    assert paid.tolist() == [10, 4, 0, 0]
