import numpy as np
import pytest

from dfa_engine.company.projection import FINAL_SURPLUS
from tests.support.models import assert_estimate, outcome, periods
from tests.support.plain import STEPS, Z, lognormal_equities, mix, plain, rates, scr

TAX = {"Tax rate": 0.25, "Tax losses carry forward": True}


@pytest.mark.parametrize("time_step", STEPS)
@pytest.mark.parametrize(
    ("recoverable", "relief"), [(None, 0), (0, 0), (2, 2), (1000, 0.25 * 10 * Z)]
)
def test_a_loss_earns_a_credit_up_to_what_is_recoverable(recoverable, relief, time_step):
    changes = {"Mean cost volatility": 0.1, "Deferred tax recoverable": recoverable}
    assert_estimate(scr(plain(TAX, changes, {"Time step": time_step}), 100_000), 10 * Z - relief)


@pytest.mark.parametrize("time_step", STEPS)
def test_a_crash_releases_the_tax_on_unrealised_gains(time_step):
    assets = rates() | mix(equities=1) | lognormal_equities(0.2)
    changes = {"Opening book value of equities": 0.5, "Mean claim": 80, "Time step": time_step}
    model = plain(TAX, assets, changes, {"Deferred tax recoverable": 0})
    before_tax = -100 * np.expm1(-0.02 - 0.2 * Z) - 20
    assert_estimate(scr(model, 100_000), 0.75 * before_tax)


def test_the_credit_is_used_up_when_the_losses_are():
    """Claims of 120 stay, while the premium of 100 rises by a fifth each year."""
    changes = {"Horizon": 3, "Mean claim": 120, "Premium increase": 0.2}
    deferred, immediate = (
        periods(plain(TAX, changes, {"Deferred tax recoverable": limit}), 2) for limit in (50, None)
    )
    for period in deferred:
        assert period.income.tax == pytest.approx(0.25 * period.income.profit_before_tax)
    assert deferred[0].balance.deferred_tax[0] < 0
    assert deferred[-1].balance.surplus == pytest.approx(immediate[-1].balance.surplus)


def test_opening_losses_are_not_counted_twice():
    changes = {"Opening tax losses": 40, "Deferred tax recoverable": 50, "Mean claim": 80}
    assert outcome(plain(TAX, changes), 2).values[FINAL_SURPLUS] == pytest.approx(115)
