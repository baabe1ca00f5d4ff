"""The chain ladder against R's ChainLadder, chainladder-python, simulation and real outcomes."""

import csv
from dataclasses import asdict

import numpy as np
import pytest

from dfa_engine.actuarial.chain_ladder import ChainLadder
from tests.support.tools import ROOT, corpus
from tests.support.triangles import TAYLOR_ASHE, as_array
from tools import backtest

# Reserve, Mack, one year; suggested tail; with a tail of 1.05 its sigma, its error and Mack's;
# a prior and its reserve.
KNOWN = {
    "taylor_ashe": (
        *(18_680_855.61, 2_447_094.86, 1_778_967.66, 1.029499),
        *(38.308765, 0.01213968, 2_663_547.5, 5_500_000, 18_539_124.17),
    ),
    "raa": (
        *(52_135.23, 26_909.01, 25_181.95, 1.009436),
        *(4.559962, 0.02056950, 28_669.91, 22_000, 59_088.26),
    ),
    "merz_wuthrich_2008": (
        *(2_237_826.11, 108_401.39, 81_080.55, 1.000606),
        *(12.433783, 0.00286795, 164_837.3, 3_700_000, 2_305_486.52),
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_textbook_triangles(name):
    amounts = as_array(TAYLOR_ASHE)
    if name != "taylor_ashe":
        amounts = np.genfromtxt(corpus(f"insurer/triangle_{name}.csv"), delimiter=",")[1:, 1:]
    ladder, tailed, prior = ChainLadder(amounts), ChainLadder(amounts, 1.05), KNOWN[name][-2]
    found = (
        *(ladder.reserve, ladder.mack_error.total, ladder.one_year_error.total),
        *(ladder.suggested_tail, *tailed.tail_uncertainty, tailed.mack_error.total),
        *(prior, ladder.bornhuetter_ferguson(np.full(len(amounts), prior)).sum()),
    )
    assert found == pytest.approx(KNOWN[name], rel=2e-6)


def test_taylor_and_ashe_by_origin_and_by_year():
    ladder = ChainLadder(as_array(TAYLOR_ASHE))
    mack = [0, 75535, 121699, 133549, 261406, 411010, 558317, 875328, 971258, 1363155]
    one_year = [0, 75535, 105309, 79846, 235115, 318427, 361089, 629681, 588662, 1029925]
    assert ladder.mack_error.by_origin == pytest.approx(mack, abs=0.5)
    assert ladder.one_year_error.by_origin == pytest.approx(one_year, abs=0.5)
    paid = [5227, 4179, 3132, 2127, 1562, 1178, 744, 446, 87, 0]
    assert ladder.payments / 1000 == pytest.approx(paid, abs=0.5)


@pytest.mark.parametrize("tail", [0.98, 1.0, 1.0001, 1.3, 5.0])
def test_the_pattern_pays_the_whole_of_a_claim_and_of_the_reserve(tail):
    ladder = ChainLadder(as_array(TAYLOR_ASHE), tail)
    assert (ladder.pattern.sum(), ladder.payments.sum()) == pytest.approx((1, ladder.reserve))
    assert ladder.pattern[10:].sum() == pytest.approx(1 - 1 / tail)
    assert ladder.one_year_error.total < ladder.mack_error.total


def test_the_one_year_error_of_a_ragged_triangle_is_that_of_reserving_again():
    """More origins than years, a hole, and two origins of the same age."""
    amounts = as_array(TAYLOR_ASHE)[:, :7]
    amounts[1, 2] = amounts[6, 3] = np.nan
    ladder, size, rng = ChainLadder(amounts), 40_000, np.random.default_rng(1)
    factors = rng.normal(ladder.factors, ladder.sigmas / np.sqrt(ladder.volumes), (size, 6))
    later = np.repeat(amounts[None], size, axis=0)
    for row, age in enumerate(ladder.ages):
        if age < 6:
            now = amounts[row, age]
            later[:, row, age + 1] = rng.normal(
                now * factors[:, age], ladder.sigmas[age] * now**0.5
            )
    pairs = ~np.isnan(np.diff(later[0]))
    refitted = np.where(pairs, later[..., 1:], 0).sum(1) / np.where(pairs, later[..., :-1], 0).sum(
        1
    )
    ages = np.minimum(ladder.ages + 1, 6)
    ultimate = sum(later[:, row, age] * refitted[:, age:].prod(1) for row, age in enumerate(ages))
    assert ultimate.std() == pytest.approx(ladder.one_year_error.total, rel=4 / np.sqrt(2 * size))


def test_a_zero_counts_in_the_factor_and_not_in_its_variance():
    ladder = ChainLadder(as_array([[0, 50, 50, 50], [100, 200, 200], [100, 300], [100]]))
    assert ladder.factors == pytest.approx([2.75, 1, 1])
    assert ladder.sigmas**2 == pytest.approx([100 * (0.75**2 + 0.25**2), 0, 0])
    assert ladder.suggested_tail is None


@pytest.fixture(scope="module")
def trials():
    return list(backtest.trials(corpus("insurer/schedule_p_comauto_wkcomp.csv")))


def test_schedule_p_gives_the_expected_reserves_errors_and_outcomes(trials):
    with corpus("insurer/schedule_p_expected.csv").open() as file:
        expected = {(r["line"], r["valuation"], r["group"]): r for r in csv.DictReader(file)}
    assert {trial.key for trial in trials} == set(expected)
    for found in map(asdict, trials):
        row = expected[found.pop("key")]
        assert found == pytest.approx({name: float(row[name]) for name in found}, abs=1e-3)


def test_the_manual_gives_the_result_of_the_back_test(trials):
    page = (ROOT / "docs" / "calibration" / "triangles.md").read_text(encoding="utf-8")
    assert "\n".join(backtest.table(trials)) in page
