import numpy as np
import pytest
from scipy import integrate, stats

from dfa_engine.actuarial.reporting import AsymptoticRate, ConstantRate, OrnsteinUhlenbeck
from dfa_engine.company.results.loss_index import index_paths
from tests.support.models import SIGMAS, assert_mean, assert_moments, company, periods, run, streams

LIGHT_TAIL = {"Catastrophe standard deviation": 1e6, "Reporting volatility": 0.1}
# Changes, and the mean and the mean square of the unreported share t weeks after an event.
MODELS = {
    "Constant rate": ({}, lambda t: np.exp(-0.05 * t), lambda t: np.exp(-0.09 * t)),
    "Asymptotic rate": (
        {"Reporting rate build-up": 0.1},
        lambda t: np.exp(-0.05 * t + 0.5 * (1 - np.exp(-0.1 * t))),
        lambda t: np.exp(-0.09 * t + 1 - np.exp(-0.1 * t)),
    ),
    "Two Wiener terms": (
        {"Second reporting volatility": 0.1, "Correlation of the two terms": -0.25},
        lambda t: np.exp(-0.05 * t),
        lambda t: np.exp(-0.085 * t),
    ),
    "Ornstein-Uhlenbeck": (
        {},
        lambda t: np.exp(-0.05 * t),
        lambda t: np.exp(-0.1 * t) + 0.1 * (1 - np.exp(-0.1 * t)),
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_index_has_campbells_moments(name):
    changes, mean, square = MODELS[name]
    changes = changes | LIGHT_TAIL | {"Reporting model": name, "Reporting rate": 0.05}
    model = company("index_cover", changes | {"Time step": "Quarterly"})
    loss, loss_square = 4e6 / 0.05, (4e6**2 + 1e6**2) * 1.09 / 0.05**2

    def moments(week):
        ages = (max(week - 52, 0), week)
        first = integrate.quad(lambda t: 1 - mean(t), *ages)[0]
        second = integrate.quad(lambda t: 1 - 2 * mean(t) + square(t), *ages)[0]
        return 1.5 / 52 * loss * first, 1.5 / 52 * loss_square * second

    paths = index_paths(model.catastrophes, model.catastrophes.index, streams(30_000))
    assert_moments(paths[20], *moments(20))
    assert_moments(paths[56], *moments(56))
    events = periods(model, 30_000)[3].claims.years[1].business.events
    read = np.bincount(events.iteration, events.reported, 30_000)
    assert_moments(read, *moments(56))


@pytest.mark.parametrize(
    "model", [ConstantRate(0.2, 0.3), AsymptoticRate(0.2, 0.3, 1), OrnsteinUhlenbeck(0.05, 0.3)]
)
def test_each_model_keeps_its_mean_over_uneven_steps(model):
    source, unreported = streams(100_000), 1.0
    for start, end in ((0, 0.5), (0.5, 4)):
        unreported = model.advance(unreported, np.array(start), np.array(end), source.normal("w"))
    assert_mean(unreported, model.expected(np.array(4.0)))


PERFECT = {"Market loss volatility": 0, "Weeks until the index is read": 260}


@pytest.mark.parametrize("time_step", ["Monthly", "Yearly"])
def test_covers_on_a_perfect_index_meet_their_closed_forms(time_step):
    changes = PERFECT | {"Time step": time_step, "Catastrophe standard deviation": 0}
    changes |= {
        ("Index attachment", "Flood bond"): 100e6,
        ("Index exhaustion", "Flood bond"): 300e6,
    }
    (result,) = run({"a": company("index_cover", changes)}, 30_000).scenarios
    bond, counts = result.accounts.index_covers["Flood bond"], np.arange(40)  # each event is 80m
    for estimate, expected in (
        (
            bond.expected_loss,
            stats.poisson.pmf(counts, 1.5) @ np.clip((80 * counts - 100) / 200, 0, 1),
        ),
        (bond.attachment_probability, stats.poisson.sf(1, 1.5)),
        (bond.exhaustion_probability, stats.poisson.sf(3, 1.5)),
    ):
        assert estimate.value == pytest.approx(expected, abs=SIGMAS * estimate.se)
    assert (bond.mean_shortfall.value, bond.mean_windfall.value) == pytest.approx((0, 0), abs=1e-3)


def test_a_warranty_on_the_largest_event_and_its_basis_risk():
    changes = PERFECT | {"Market loss volatility": 0.5, "Time step": "Quarterly"}
    changes |= {("Index attachment", "Loss warranty"): 200e6}
    (result,) = run({"a": company("index_cover", changes)}, 50_000).scenarios
    warranty = result.accounts.index_covers["Loss warranty"]

    def chance(variance):
        return -np.expm1(
            -1.5 * stats.norm.sf((np.log(200 / 80) + variance / 2) / np.sqrt(variance))
        )

    for estimate, expected in (
        (warranty.attachment_probability, chance(np.log(3.25 * 1.25))),
        (warranty.mean_own_payout, 10e6 * chance(np.log(3.25))),
    ):
        assert estimate.value == pytest.approx(expected, abs=SIGMAS * estimate.se)
    assert warranty.exhaustion_probability == warranty.attachment_probability
    gap = warranty.mean_shortfall.value - warranty.mean_windfall.value
    assert gap == pytest.approx(warranty.mean_own_payout.value - warranty.mean_payout.value)
    assert 0.1 < warranty.chance_of_nothing_when_needed.value < 0.5
