"""A layer per claim takes its part of ordinary claims, however many there are."""

import numpy as np
import pytest
from scipy import integrate, stats

from dfa_engine.company.projection import CEDED_CLAIMS, GROSS_CLAIMS, OWN_FUNDS_LOSS
from tests.support.models import assert_estimate, assert_mean, assert_moments, outcome, periods
from tests.support.plain import STEPS, column, lognormal, plain, worst_year

SIZE = lognormal(40_000, 200_000)


def insurer(claims, retention, limit, *changes):
    line = {"Claims model": "Poisson", "Policies": claims, "Premium before loadings": 48_000}
    line |= {"Mean claim": 40_000, "Claim standard deviation": 200_000}
    terms = {"Treaty type": "Excess of loss per claim", "Order": 1, "Share ceded": 1}
    terms |= {"Retention": retention, "Limit": limit, "Treaty premium": 4e6}
    return plain(line, column("Layer", terms), *changes)


def layer_moment(retention, limit, order):
    def term(log):
        return order * (np.exp(log) - retention) ** (order - 1) * SIZE.sf(np.exp(log)) * np.exp(log)

    return integrate.quad(term, np.log(retention), np.log(retention + limit))[0]


@pytest.mark.parametrize("time_step", STEPS)
def test_recoveries_and_net_capital_meet_the_integral_and_the_fft(time_step):
    values = outcome(insurer(500, 5e5, 5e7, {"Time step": time_step}), 100_000).values
    assert 500 * layer_moment(5e5, 5e7, 1) == pytest.approx(3_517_446, abs=1)
    assert_mean(values[CEDED_CLAIMS], 3_517_446)
    grid = np.arange(2**19) * 500.0
    edges = grid + 250
    kept = np.diff(SIZE.cdf(np.where(edges < 5e5, edges, edges + 5e7)), prepend=0)
    net = np.cumsum(np.fft.irfft(np.exp(500 * (np.fft.rfft(kept) - kept.sum()))))
    assert_estimate(worst_year(values[OWN_FUNDS_LOSS]), np.interp(0.995, net, grid) - 24e6 + 4e6)


@pytest.mark.parametrize("claims", [5, 500, 50_000, 5_000_000])
@pytest.mark.parametrize(("retention", "limit"), [(50_000, 100_000), (1e6, 4e6)])
def test_a_layer_has_the_compound_poisson_moments(claims, retention, limit):
    ceded = outcome(insurer(claims, retention, limit), 20_000).values[CEDED_CLAIMS]
    mean, variance = (claims * layer_moment(retention, limit, order) for order in (1, 2))
    # Claims that are counted in bands take one of their band's two sizes.
    error = 4 * ceded.std() / np.sqrt(len(ceded))
    assert ceded.mean() == pytest.approx(mean, abs=error + 0.002 * mean)
    assert_moments(ceded - ceded.mean(), 0, variance)


def narrow(claims, sd, retention, limit):
    sizes = {"Mean claim": 100, "Claim standard deviation": sd, "Claim size distribution": "Gamma"}
    return insurer(claims, retention, limit, sizes)


@pytest.mark.parametrize("claims", [0.01, 0.7, 5])
def test_full_cover_of_a_few_claims_leaves_nothing(claims):
    values = outcome(narrow(claims, 20, 0, 1e6), 20_000).values
    np.testing.assert_allclose(values[CEDED_CLAIMS], values[GROSS_CLAIMS], atol=1e-6)


@pytest.mark.parametrize(
    ("claims", "sd", "retention", "limit"),
    [(1000, 10, 110, 1e4), (5000, 20, 150, 1e4), (100_000, 100, 700, 1e4), (10_000, 200, 520, 25)],
)
def test_bands_follow_a_steep_tail_and_a_thin_layer(claims, sd, retention, limit):
    size = stats.gamma((100 / sd) ** 2, scale=sd**2 / 100)
    exact = claims * integrate.quad(size.sf, retention, min(retention + limit, size.isf(1e-14)))[0]
    ceded = outcome(narrow(claims, sd, retention, limit), 20_000).values[CEDED_CLAIMS]
    assert ceded.mean() == pytest.approx(
        exact, abs=4 * ceded.std() / np.sqrt(20_000) + 0.005 * exact
    )


@pytest.mark.parametrize(("sd", "retention"), [(10, 90), (50, 150)])
def test_the_error_of_the_recoveries_is_their_scatter_over_seeds(sd, retention):
    runs = [
        outcome(narrow(8, sd, retention, 1e4), 4000, seed=s).values[CEDED_CLAIMS] for s in range(60)
    ]
    scatter, stated = np.std(np.mean(runs, axis=1), ddof=1), np.std(runs) / np.sqrt(4000)
    assert scatter / stated == pytest.approx(1, abs=4 / np.sqrt(2 * 59))


def test_the_work_does_not_grow_with_the_number_of_policies():
    def entries(claims):
        (year,) = periods(insurer(claims, 50_000, 1e6), 500)
        return len(year.claims.years[1].business.single.amount) / 500

    assert entries(5e8) < 2 * entries(5e4) < 5e4 * SIZE.sf(50_000) / 10


@pytest.mark.parametrize("time_step", STEPS)
def test_a_layer_leaves_the_gross_claims_as_they_were(time_step):
    covered, bare = (
        outcome(insurer(500, 5e5, 5e7, {"Time step": time_step, "In force": on}), 2000).values
        for on in (True, False)
    )
    np.testing.assert_allclose(covered[GROSS_CLAIMS], bare[GROSS_CLAIMS], rtol=1e-12)
