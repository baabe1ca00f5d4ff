import itertools
import math

import numpy as np
import pytest
from scipy import stats

from dfa_engine.actuarial import ruin
from dfa_engine.fits.premium.portfolio import Year
from dfa_engine.fits.premium.totals import ExactTotal, NormalTotal

LEVELS = (0.6, 0.975, 0.999, 0.99999)


def year(outcomes, probabilities, chance=1):
    return Year(chance, np.array(outcomes, float), np.array(probabilities, float))


@pytest.mark.parametrize("policies", [1, 7, 1000, 1_000_000, 10_000_000])
@pytest.mark.parametrize("chance", [0.1, 0.00002])
def test_two_outcomes_are_binomial_whatever_their_size(policies, chance):
    low, high = 17.31, 1000 * math.pi
    total = ExactTotal([year([high, low], [chance, 1 - chance])], policies, LEVELS[-1])
    assert total.grid_step == 0
    for level in LEVELS:
        claims = stats.binom.ppf(level, policies, chance)
        assert total.quantile(level) == pytest.approx(
            policies * low + claims * (high - low), rel=1e-12
        )


def test_a_level_that_is_reached_exactly_needs_no_more():
    assert ExactTotal([year([0, 5], [0.975, 0.025])], 1, 0.999).quantile(0.975) == 0


def test_cents_agree_with_listing_every_combination():
    outcomes, chances = [0, 12.34, 250.01, 999.99], [0.7, 0.2, 0.07, 0.03]
    picks = np.array(list(itertools.product(range(4), repeat=6)))
    sums, weights = np.take(outcomes, picks).sum(1), np.take(chances, picks).prod(1)
    total = ExactTotal([year(outcomes, chances)], 6, LEVELS[-1])
    expected = np.quantile(sums, LEVELS, weights=weights, method="inverted_cdf")
    assert [total.quantile(level) for level in LEVELS] == pytest.approx(expected)
    assert total.grid_step == 0


def test_a_million_policies_on_a_grid_agree_with_nested_binomials():
    policies, small, large = 1_000_000, 100 * math.e, 1000 * math.pi
    total = ExactTotal([year([0, small, large], [0.9, 0.09, 0.01])], policies, 0.999)
    assert total.grid_step > 0
    counts = np.arange(9000, 11_000)
    for level in (0.975, 0.999):
        room = (total.quantile(level) - counts * large) // small
        rest = stats.binom.cdf(room, policies - counts, 0.09 / 0.99)
        covered = stats.binom.pmf(counts, policies, 0.01) @ rest
        assert 1 - covered == pytest.approx(1 - level, rel=1e-4)


def test_a_remote_huge_outcome_does_not_coarsen_the_rest():
    total = ExactTotal([year([0, 1.01, 1e9], [0.9 - 1e-12, 0.1, 1e-12])], 10_000, 0.999)
    assert total.quantile(0.999) == pytest.approx(1.01 * stats.binom.ppf(0.999, 10_000, 0.1))


def test_the_two_coins_of_the_slides():
    coins = [year([0, 1], [1 - p, p], 0.5) for p in (1 / 3, 2 / 3)]
    total = ExactTotal(coins, 2, 0.999)
    assert 1 - total.cdf(np.array([1.5]))[0] == pytest.approx(5 / 18)
    assert total.sd**2 == pytest.approx(2 * 0.25 * (1 + 1 / 9))


def test_good_and_bad_years_are_mixtures():
    weights, rates = np.array([0.5, 0.3, 0.2]), np.array([0.1, 0.07, 0.15])
    years = [year([0, 1], [1 - p, p], w) for w, p in zip(weights, rates, strict=True)]
    counts = np.arange(1001)
    masses = stats.binom.pmf(counts[:, None], 1000, rates) @ weights
    exact, normal = ExactTotal(years, 1000, 0.999), NormalTotal(years, 1000)
    premium = exact.quantile(0.975)
    assert premium == np.searchsorted(masses.cumsum(), 0.975)
    coefficient = exact.adjustment_coefficient(premium)
    assert coefficient > 0
    assert masses @ np.exp(coefficient * (counts - premium)) == pytest.approx(1)
    laws = stats.norm(1000 * rates, np.sqrt(1000 * rates * (1 - rates)))
    assert laws.cdf(normal.quantile(0.999)) @ weights == pytest.approx(0.999, abs=1e-10)


def test_the_loading_of_the_monthly_fund():
    def loading(count_variance):
        sd = math.sqrt(500_000 * 200**2 + count_variance * 400**2)
        return ruin.safety_loading(200e6, sd, 0.005)

    assert loading(1000**2) == pytest.approx(0.0054642, abs=5e-8)
    assert loading(12 * 1000**2) == pytest.approx(0.0179386, abs=5e-8)


def test_the_closed_forms_give_the_slides_capital():
    coefficient = ruin.adjustment_coefficient(300_000, 30_000, 360_000)
    assert ruin.lundberg_capital(coefficient, 0.001) == pytest.approx(51_808.16, abs=0.01)
    assert ruin.lundberg_bound(coefficient, 51_808.16) == pytest.approx(0.001)
    with pytest.raises(ValueError, match="ruin is certain"):
        ruin.adjustment_coefficient(300, 30, 300)
