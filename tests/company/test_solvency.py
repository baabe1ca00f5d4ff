import numpy as np
import pytest
from scipy import stats

from dfa_engine.company.model import CompanyScenario
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.simulation.measures import Z_95
from dfa_engine.simulation.streams import Sampling
from tests.support.linear_normal import PROFIT, SD, TAIL, Z, linear_normal
from tests.support.models import SIGMAS, assert_estimate, run, runner

SCR = Z * SD - PROFIT


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"Time step": "Monthly", "Stop at ruin": True, "Opening surplus": 20, "Horizon": 3},
        {"Time step": "Quarterly", "Horizon": 0.5},
        {"Dividend payout": 1, "Surplus kept before dividends": 1},
    ],
    ids=["plain", "ruin", "short", "dividends"],
)
def test_the_scr_is_a_whole_years_loss_whatever_else_happens(changes):
    model = linear_normal(changes)
    (result,) = run({"a": model}, 50_000).scenarios
    assert_estimate(result.figures[FigureKey.SCR], SCR)
    assert_estimate(result.figures[FigureKey.SCR_TVAR], TAIL * SD - PROFIT)
    assert_estimate(result.figures[FigureKey.SOLVENCY_RATIO], model.basis.opening_surplus / SCR)


def test_a_company_that_cannot_lose_has_no_ratio():
    (result,) = run({"a": linear_normal({"Safety loading": 0.5})}, 2000).scenarios
    assert result.figures[FigureKey.SCR].value < 0
    assert FigureKey.SOLVENCY_RATIO not in result.figures


def test_later_requirements_grow_with_the_business():
    (result,) = run({"a": linear_normal({"Horizon": 2, "Policy growth": 0.5})}, 100_000).scenarios
    first, second = result.solvency
    assert_estimate(first.below_scr, stats.norm.cdf(SCR, 200 + PROFIT, SD))
    surplus = stats.norm(200 + 2.5 * PROFIT, SD * np.hypot(1, 1.5))
    assert_estimate(second.scr, 1.5 * SCR)
    assert_estimate(second.below_scr, surplus.cdf(1.5 * SCR))
    assert_estimate(second.below_mcr, surplus.cdf(0.25 * 1.5 * SCR))


@pytest.mark.parametrize("sampling", Sampling)
def test_95_percent_intervals_cover_the_truth(sampling):
    model, seeds = linear_normal({"Opening surplus": 120}), 300
    truths = {
        FigureKey.MEAN: 120 + PROFIT,
        FigureKey.VAR.at(0.995): SCR,
        FigureKey.TVAR.at(0.995): TAIL * SD - PROFIT,
        FigureKey.RUIN: stats.norm.cdf(0, 120 + PROFIT, SD),
    }
    covered = dict.fromkeys(truths, 0)
    for seed in range(seeds):
        measured = runner(16_000, seed=seed, sampling=sampling).measure(CompanyScenario(model))
        for figure, truth in truths.items():
            estimate = measured.estimate(figure)
            covered[figure] += abs(estimate.value - truth) <= Z_95 * estimate.se
    allowance = SIGMAS * np.sqrt(0.05 * 0.95 / seeds)
    assert all(count / seeds > 0.95 - allowance for count in covered.values()), covered
    if sampling is Sampling.RANDOM:
        assert all(count < seeds for count in covered.values()), covered
