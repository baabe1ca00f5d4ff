"""A line that is entered by its premium and its loss ratio."""

import numpy as np
import pytest
from scipy import stats

from dfa_engine.assumptions.schema import flatten
from dfa_engine.errors import InputError
from dfa_engine.simulation.measures import Sample, TailMean
from tests.support.models import assert_estimate, assert_moments, periods
from tests.support.plain import (
    STEPS,
    by_ratio,
    column,
    inflation,
    lognormal,
    losses,
    mix,
    plain,
    property_market,
    rates,
)

every_step = pytest.mark.parametrize("time_step", STEPS)


@every_step
def test_the_loss_ratio_is_lognormal(time_step):
    claims = losses(plain(by_ratio(600, 0.75, 0.5), {"Time step": time_step}), 50_000) + 600
    assert stats.kstest(claims, lognormal(450, 225).cdf).pvalue > 1e-4


def test_policies_and_claim_sizes_are_not_used_even_if_they_are_there():
    leftovers = {"Policies": 5000, "Premium before loadings": 7, "Safety loading": 0.3}
    model = plain(by_ratio(100, 0.7, 0), leftovers, {"Mean claim": 9, "Claim frequency": 2})
    assert losses(model, 2) == pytest.approx(-30)
    assert not {key.label for key in flatten(model, in_use=True)} & {*leftovers, "Mean claim"}


def test_another_model_still_needs_its_policies():
    with pytest.raises(InputError, match='"Policies" for Motor is missing'):
        plain({"Policies": None})
    with pytest.raises(InputError, match='"Yearly premium" for Motor is missing'):
        plain(by_ratio(None, 0.7, 0))


def test_kriele_and_wolfs_company():
    lines = {"Motor": (600, 0.5), "B": (300, 0.6), "C": (100, 0.7)}
    taus = {"Motor / B": 0.3, "Motor / C": 0.2, "B / C": 0.6}
    assets = rates(np.log(1.045)) | mix(real_estate=1) | property_market(0.02 / 1.045)
    model = plain(
        by_ratio(600, 0.75, 0.5),
        *(
            column(name, by_ratio(premium, 0.75, cv) | {"Administration expenses": 0.07})
            for name, (premium, cv) in lines.items()
        ),
        {("Correlation", pair): np.sin(np.pi * tau / 2) for pair, tau in taus.items()},
        assets | {"Opening surplus": 2400, "Cash earns nothing": True},
    )
    assert_estimate(TailMean(0.99).of(Sample(losses(model, 1_000_000))), 1145)


@every_step
def test_fixed_expenses_follow_prices_and_not_premium(time_step):
    changes = {"Fixed expenses": 10, "Administration expenses": 0.2, "Policy growth": 0.5}
    changes |= {"Horizon": 2, "Time step": time_step}
    steps = periods(plain(by_ratio(100, 0, 0), inflation(0.05, 0), changes), 2)
    second = sum(p.income.lines["Motor"].expenses for p in steps if p.step.year)
    assert second == pytest.approx(30 + 10 * 1.05 * 0.05 / np.log(1.05))


def test_the_expense_volatility_is_of_all_the_expenses():
    changes = {"Fixed expenses": 10, "Administration expenses": 0.2, "Expense volatility": 0.1}
    assert_moments(losses(plain(by_ratio(100, 0, 0), changes), 50_000), -70, 9)


@every_step
def test_unearned_premium_is_invested_and_moves_with_the_premium(time_step):
    changes = {"Unearned premium": 40, "Policy growth": 0.5, "Horizon": 2, "Time step": time_step}
    steps = periods(plain(by_ratio(100, 1, 0), rates(0.05), mix(), changes), 2)
    first, second = (period.balance for period in steps if period.step.ends_year)
    assert (first.unearned_premium, second.unearned_premium) == pytest.approx((40, 60))
    assert first.surplus == pytest.approx(140 * np.exp(0.05) - 40)


STOP_LOSS = {"Treaty type": "Stop loss", "Order": 1, "Share ceded": 1, "Treaty premium": 0}
AMOUNTS = {"Stop loss retention amount": 90, "Stop loss limit amount": 25}


@every_step
@pytest.mark.parametrize(("ratio", "recovered"), [(0.8, 0), (1, 10), (1.5, 25)])
def test_a_stop_loss_in_amounts(time_step, ratio, recovered):
    cover = column("Cover", STOP_LOSS | AMOUNTS)
    model = plain(by_ratio(100, ratio, 0), cover, {"Time step": time_step})
    assert losses(model, 2) == pytest.approx(100 * ratio - 100 - recovered)


@pytest.mark.parametrize("terms", [{}, AMOUNTS | {"Stop loss retention": 0.9}])
def test_a_stop_loss_needs_each_term_once(terms):
    with pytest.raises(InputError, match="Fill in just one of them"):
        plain(column("Cover", STOP_LOSS | terms))
