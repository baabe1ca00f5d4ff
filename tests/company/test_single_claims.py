"""A layer per claim takes its part of ordinary claims, however many there are."""

import numpy as np
import pytest
from scipy import integrate

from dfa_engine.company.projection import CEDED_CLAIMS, GROSS_CLAIMS, OWN_FUNDS_LOSS
from dfa_engine.distributions.splitting import MOST_SINGLE_CLAIMS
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
    # Claims that are counted in bands take their band's mean size.
    error = 4 * ceded.std() / np.sqrt(len(ceded))
    assert ceded.mean() == pytest.approx(mean, abs=error + 0.002 * mean)
    assert_moments(ceded - ceded.mean(), 0, variance)


def test_the_work_does_not_grow_with_the_number_of_policies():
    def entries(claims):
        (year,) = periods(insurer(claims, 50_000, 1e6), 500)
        return len(year.claims.years[1].business.single.amount) / 500

    assert entries(5e8) < 2 * entries(5e4) < 20 * MOST_SINGLE_CLAIMS


@pytest.mark.parametrize("time_step", STEPS)
def test_a_layer_leaves_the_gross_claims_as_they_were(time_step):
    covered, bare = (
        outcome(insurer(500, 5e5, 5e7, {"Time step": time_step, "In force": on}), 2000).values
        for on in (True, False)
    )
    np.testing.assert_allclose(covered[GROSS_CLAIMS], bare[GROSS_CLAIMS], rtol=1e-12)
