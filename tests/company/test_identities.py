"""The accounts balance on every path and in every period, whatever the choices."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from dfa_engine.company.attribution import losses_by_risk, losses_by_source
from dfa_engine.company.economy.equity import EquityModel
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.investments.strategy import BondModel, Investing
from dfa_engine.company.pages.accounts import balance_rows, income_rows
from dfa_engine.company.paths import YearlyAccounts
from tests.support.models import company, outcome, streams

TREATIES = ("Casualty layer 1", "Home quota share", "Catastrophe cover", "Stop loss")
CHANGES = st.fixed_dictionaries(
    {
        "Time step": st.sampled_from(["Monthly", "Quarterly", "Yearly"]),
        "Opening surplus": st.sampled_from([0, 5e6, 48e6]),
        "Other liabilities": st.sampled_from([0, 38e6]),
        "Opening reserve": st.sampled_from([0, 2e7]),
        "Premium before loadings": st.sampled_from([0, 200, 450]),
        "Discount reserves": st.booleans(),
        "Everything happens at the end of a step": st.booleans(),
        "Deferred tax recoverable": st.sampled_from([None, 0, 5e6]),
        "Reinsurer rating": st.sampled_from([None, "B or lower, or unrated"]),
        "Stop at ruin": st.booleans(),
        "Short rate model": st.sampled_from(["CIR", "Vasicek"]),
        "Equity model": st.sampled_from(EquityModel),
        "Bond model": st.sampled_from(BondModel),
        "Longest bond maturity": st.integers(1, 8),
        "Investment policy": st.sampled_from(Investing),
        "Gains that are taxed": st.sampled_from(["Realised gains", "All gains", "No gains"]),
        "Tax losses carry forward": st.booleans(),
        "Surplus kept before dividends": st.sampled_from([1, 48e6]),
        "Catastrophes a year": st.sampled_from([0, 6]),
        ("Stop loss retention", "Stop loss"): st.sampled_from([0.3, 0.9]),
        **{("In force", name): st.booleans() for name in TREATIES},
    }
)
seeded = settings(max_examples=60, deadline=None, derandomize=True, database=None)


def model(changes):
    return company("multi_line", {"Horizon": 3, "Bond duration": 4} | changes)


def same(one, other):
    np.testing.assert_allclose(one, other, rtol=1e-10, atol=1e-3)


def added_up(rows, first, last):
    """The printed rows from one caption up to another, without the totals."""
    captions = [row.caption for row in rows]
    between = rows[captions.index(first) : captions.index(last)]
    return sum(row.years[0] for row in between if not row.is_total)


def one_year(amounts):
    return [amounts]


@seeded
@given(CHANGES, st.integers(0, 1000))
def test_every_period_balances(changes, seed):
    assumptions = model(changes)
    insurer = Insurer(assumptions, streams(200, seed))
    before = insurer.opening_balance.items
    same(before.surplus, assumptions.basis.opening_surplus)
    for step in assumptions.basis.timeline.steps:
        period = insurer.advance(step)
        income, balance = period.income.items, period.balance.items
        printed = balance_rows(balance.map(one_year))
        assets = added_up(printed, "Cash", "Total assets")
        same(assets - added_up(printed, "Claims reserves", "Surplus"), balance.surplus)
        printed = income_rows(income.with_costs_negative().map(one_year))
        profit = added_up(printed, "Gross premium", "Profit after tax")
        same(profit, income.profit)
        same(balance.surplus - before.surplus, profit - income.dividends)
        same(balance.unrealised_gains - before.unrealised_gains, income.unrealised_gains)
        assert np.all(balance.reserves >= balance.reinsured_reserves - 1e-3)
        before = balance

        recoveries = sum(treaty.recoveries for treaty in period.treaties.values())
        if not step.year:
            same(income.ceded_claims, recoveries)
        if year := period.claims.years[1]:
            net = year.business
            for cession in year.cessions.values():
                net = cession.taken_from(net)
            assert (net.single.amount >= -1e-3).all()
            assert (net.events.cost >= -1e-3).all()
        loss = -income.profit
        same(sum(losses_by_source(assumptions, period).values()), loss)
        same(sum(losses_by_risk(assumptions, period).values()), loss)


@settings(seeded, max_examples=20)
@given(CHANGES)
def test_the_recorded_accounts_balance_after_ruin_too(changes):
    result = outcome(model(changes), 200)
    accounts, values = YearlyAccounts.from_paths(result.paths), result.values
    surplus = accounts.balance.surplus
    same(surplus, accounts.balance.assets - accounts.balance.liabilities)
    same(np.diff(surplus, axis=0), accounts.income.profit - accounts.income.dividends)
    same(surplus[-1], values["Final surplus"])
    same(values["Gross claims"], accounts.income.claims.sum(axis=0))
    same(
        values["Gross claims"],
        values.get("Net claims", values["Gross claims"]) + values["Ceded claims"],
    )


def test_a_line_may_have_a_slash_in_its_name():
    motor = company("motor_pricing")
    renamed = motor.lines[0].model_copy(update={"name": "Motor / own damage"})
    paths = outcome(motor.model_copy(update={"lines": (renamed,)}), 10).paths
    accounts = YearlyAccounts.from_paths(paths)
    same(accounts.lines["Motor / own damage"].premium, accounts.income.premium)
