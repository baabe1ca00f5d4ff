import numpy as np
import pytest
from scipy import optimize, stats

from dfa_engine.fits.distribution.ranking import SampleKind, rank
from tests.support.models import SIGMAS


def draw(law, size=2000):
    return law.rvs(size, random_state=np.random.default_rng(1)).astype(float)


def named(ranking, title):
    pairs = zip(ranking.fits, ranking.tests, strict=True)
    return next(pair for pair in pairs if pair[0].law.family.title == title)


@pytest.mark.parametrize(
    ("title", "law", "truth", "kind", "threshold"),
    [
        ("Lognormal", stats.lognorm(1.2, scale=np.exp(8)), (8, 1.2), SampleKind.SIZES, None),
        ("Lognormal", stats.lognorm(1.2, scale=np.exp(8)), (8, 1.2), SampleKind.SIZES, 3000),
        ("Gamma", stats.gamma(3, scale=1e9), (3, 1e9), SampleKind.SIZES, 2e9),
        ("Weibull", stats.weibull_min(0.7, scale=1e-3), (0.7, 1e-3), SampleKind.SIZES, 3e-4),
        ("Exponential", stats.expon(scale=40), (40,), SampleKind.SIZES, 30),
        ("Pareto", stats.pareto(1.5, scale=10), (1.5, 10), SampleKind.SIZES, None),
        ("Generalised Pareto", stats.genpareto(0.5, 10, 7), (10, 7, 0.5), SampleKind.SIZES, 10),
        ("Generalised Pareto", stats.genpareto(-0.3, 10, 7), (10, 7, -0.3), SampleKind.SIZES, 10),
        ("Poisson", stats.poisson(50_000), (50_000,), SampleKind.COUNTS, None),
        ("Negative binomial", stats.nbinom(2.5, 0.2), (2.5, 0.2), SampleKind.COUNTS, None),
        ("Geometric", stats.geom(0.3, loc=-1), (0.3,), SampleKind.COUNTS, None),
        ("Gumbel", stats.gumbel_r(0.5, 0.007), (0.5, 0.007), SampleKind.FREQUENCIES, None),
        ("Normal", stats.norm(0.05, 0.002), (0.05, 0.002), SampleKind.FREQUENCIES, None),
    ],
)
def test_a_fit_recovers_the_parameters_and_ranks_near_the_top(title, law, truth, kind, threshold):
    data = draw(law)
    ranking = rank(data[data > (threshold or -1)], kind, threshold)
    fit, _ = named(ranking, title)
    for found, error, true in zip(fit.law.parameters, fit.errors, truth, strict=True):
        assert abs(found - true) <= SIGMAS * (error or 0)
    assert fit.aic - ranking.fits[0].aic < SIGMAS**2


def test_standard_errors_match_their_closed_forms():
    data = draw(stats.lognorm(0.8), 400)
    ranking = rank(data, SampleKind.SIZES)
    sigma = np.log(data).std()
    assert named(ranking, "Lognormal")[0].errors == pytest.approx(
        [sigma / 400**0.5, sigma / 800**0.5], rel=1e-4
    )
    assert named(ranking, "Exponential")[0].errors == pytest.approx([data.mean() / 20], rel=1e-4)


def test_a_truncated_weibull_solves_its_profile_equation():
    data = draw(stats.weibull_min(0.4, scale=5))
    data = data[data > 20]

    def profile(k):
        rate = 1 / np.mean(data**k - 20**k)
        return -(np.log(k * rate) + (k - 1) * np.log(data).mean() - 1) * len(data)

    best = optimize.minimize_scalar(profile, bounds=(0.01, 3))
    fit, _ = named(rank(data, SampleKind.SIZES, 20), "Weibull")
    assert fit.law.parameters[0] == pytest.approx(best.x, rel=1e-3)
    assert fit.loglik == pytest.approx(-best.fun)
    assert fit.law.cdf(fit.law.quantile(np.array([0.1, 0.99]))) == pytest.approx([0.1, 0.99])


def test_fits_that_run_to_a_boundary_are_failures():
    # The logarithms vary more than an exponential's, which no truncated normal can match.
    data = 10 * np.exp(stats.gamma(0.6).ppf((np.arange(300) + 0.5) / 300))
    failed = {failure.family.title for failure in rank(data, SampleKind.SIZES, 10).failures}
    assert failed == {"Lognormal", "Gamma", "Weibull"}
    uniform = rank(np.linspace(10.01, 20, 200), SampleKind.SIZES, 10)
    assert "Generalised Pareto" in {failure.family.title for failure in uniform.failures}


def test_counts_that_vary_little_are_binomial():
    data = draw(stats.binom(12, 0.4), 500)
    ranking = rank(data, SampleKind.COUNTS)
    trials = np.arange(data.max(), 200)
    likelihoods = stats.binom.logpmf(data[:, None], trials, data.mean() / trials).sum(0)
    assert ranking.fits[0].law.parameters[0] == trials[likelihoods.argmax()]
    assert [failure.family.title for failure in ranking.failures] == ["Negative binomial"]


def test_distances_agree_with_scipy():
    data = draw(stats.gamma(2), 300)
    _, test = named(rank(data, SampleKind.SIZES), "Exponential")
    peer = stats.goodness_of_fit(stats.expon, data, known_params={"loc": 0}, n_mc_samples=1)
    assert test.anderson_darling == pytest.approx(peer.statistic)
    assert test.ks == pytest.approx(stats.kstest(data, "expon", (0, data.mean())).statistic)
    assert test.rejects


def test_chi_squared_on_bortkiewicz_horse_kicks():
    data = np.repeat(np.arange(5.0), [109, 65, 22, 3, 1])
    fit, test = named(rank(data, SampleKind.COUNTS), "Poisson")
    expected = 200 * np.array([*stats.poisson.pmf([0, 1], 0.61), stats.poisson.sf(1, 0.61)])
    assert fit.law.parameters == pytest.approx((0.61,))
    assert test.chi_squared == pytest.approx((([109, 65, 26] - expected) ** 2 / expected).sum())
    assert test.degrees_of_freedom == 1


def test_many_large_counts_converge_despite_rounding():
    best = rank(draw(stats.nbinom(400, 0.001), 20_000), SampleKind.COUNTS).fits[0]
    assert abs(best.law.parameters[0] - 400) <= SIGMAS * best.errors[0]
    assert best.errors[0] == pytest.approx(400 * (2 / 20_000) ** 0.5, rel=0.05)
