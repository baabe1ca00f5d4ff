import pytest
from scipy import stats

from dfa_engine.cells.values.value import Error
from tests.support.arguments import assert_each_argument_may_vary
from tests.support.cells import across_iterations, calculate

LOGNORMAL = stats.lognorm(0.5)
# Each has a place for the cumulative flag.
DISTRIBUTIONS = [
    ("NORM.DIST NORMDIST", "1.5,1,2,{}", stats.norm(1, 2), 1.5),
    ("NORM.S.DIST", "-1.5,{}", stats.norm(), -1.5),
    ("LOGNORM.DIST", "1.5,0,0.5,{}", LOGNORMAL, 1.5),
    ("GAMMA.DIST GAMMADIST", "4,2.5,3,{}", stats.gamma(2.5, scale=3), 4),
    ("BETA.DIST", "2,3,4,{},1,5", stats.beta(3, 4, 1, 4), 2),
    ("EXPON.DIST EXPONDIST", "2,0.3,{}", stats.expon(scale=1 / 0.3), 2),
    ("WEIBULL.DIST WEIBULL", "2,1.5,3,{}", stats.weibull_min(1.5, scale=3), 2),
    ("T.DIST", "-1.2,5.9,{}", stats.t(5), -1.2),
    ("CHISQ.DIST", "3,5,{}", stats.chi2(5), 3),
    ("F.DIST", "2,5,7,{}", stats.f(5, 7), 2),
    ("BINOM.DIST BINOMDIST", "3.7,12,0.4,{}", stats.binom(12, 0.4), 3),
    ("NEGBINOM.DIST", "6,4,0.3,{}", stats.nbinom(4, 0.3), 6),
    ("POISSON.DIST POISSON", "3,4.5,{}", stats.poisson(4.5), 3),
    ("HYPGEOM.DIST", "2,6,8,20,{}", stats.hypergeom(20, 8, 6), 2),
    ("HYPGEOM.DIST", "1190,3000,8000,20000,{}", stats.hypergeom(20000, 8000, 3000), 1190),
]
CASES = [
    ("NORMSDIST", "0.7", stats.norm.cdf(0.7)),
    ("GAUSS", "0.7", stats.norm.cdf(0.7) - 0.5),
    ("PHI", "0.7", stats.norm.pdf(0.7)),
    ("NORM.S.INV NORMSINV", "0.995", stats.norm.ppf(0.995)),
    ("NORM.INV NORMINV", "0.2,1,2", stats.norm.ppf(0.2, 1, 2)),
    ("LOGNORMDIST", "1.5,0,0.5", LOGNORMAL.cdf(1.5)),
    ("LOGNORM.INV LOGINV", "0.2,0,0.5", LOGNORMAL.ppf(0.2)),
    ("GAMMA.INV GAMMAINV", "0.2,2.5,3", stats.gamma.ppf(0.2, 2.5, scale=3)),
    ("BETADIST", "2,3,4,1,5", stats.beta.cdf(2, 3, 4, 1, 4)),
    ("BETA.INV BETAINV", "0.2,3,4,1,5", stats.beta.ppf(0.2, 3, 4, 1, 4)),
    ("T.DIST.RT", "1.2,5", stats.t.sf(1.2, 5)),
    ("T.DIST.2T", "1.2,5", 2 * stats.t.sf(1.2, 5)),
    ("TDIST", "1.2,5,2", 2 * stats.t.sf(1.2, 5)),
    ("T.INV", "0.2,5", stats.t.ppf(0.2, 5)),
    ("T.INV.2T TINV", "0.2,5", stats.t.isf(0.1, 5)),
    ("CHISQ.DIST.RT CHIDIST", "3,5", stats.chi2.sf(3, 5)),
    ("CHISQ.INV", "0.2,5", stats.chi2.ppf(0.2, 5)),
    ("CHISQ.INV.RT CHIINV", "0.2,5", stats.chi2.isf(0.2, 5)),
    ("F.DIST.RT FDIST", "2,5,7", stats.f.sf(2, 5, 7)),
    ("F.INV", "0.2,5,7", stats.f.ppf(0.2, 5, 7)),
    ("F.INV.RT FINV", "0.2,5,7", stats.f.isf(0.2, 5, 7)),
    ("BINOM.INV CRITBINOM", "6,0.3,0.9", stats.binom.ppf(0.9, 6, 0.3)),
    ("BINOM.INV", "3,0.5,0.5", 1),
    ("NEGBINOMDIST", "6,4,0.3", stats.nbinom.pmf(6, 4, 0.3)),
    ("HYPGEOMDIST", "2,6,8,20", stats.hypergeom.pmf(2, 20, 8, 6)),
    ("GAMMA", "5", 24),
    ("GAMMALN GAMMALN.PRECISE", "4", 1.791759469228055),
    ("STANDARDIZE", "42,40,1.6", 1.25),
    ("ERF ERF.PRECISE", "1", 0.8427007929497149),
    ("ERF", "1,2", 0.1526214720692379),
    ("ERFC ERFC.PRECISE", "1", 0.1572992070502851),
]
for names, arguments, law, x in DISTRIBUTIONS:
    CASES.append((names, arguments.format("TRUE"), law.cdf(x)))
    density = law.pmf if hasattr(law, "pmf") else law.pdf
    CASES.append((names, arguments.format("FALSE"), density(x)))


@pytest.mark.parametrize(("names", "arguments", "expected"), CASES)
def test_agrees_with_scipy_in_every_iteration(names, arguments, expected):
    for name in names.split():
        assert calculate(f"={name}({arguments})") == pytest.approx(expected, rel=1e-9)
    assert_each_argument_may_vary(name, arguments)


@pytest.mark.parametrize(
    "formula",
    [
        "NORM.INV(0,0,1)",
        "NORM.DIST(0,0,0,TRUE)",
        "LOGNORM.INV(0,0,1)",
        "GAMMA(-1)",
        "GAMMA.INV(1,2,2)",
        "T.INV(0.5,0.5)",
        "CHISQ.INV.RT(0,3)",
        "F.INV(1,2,3)",
        "BINOM.DIST(5,4,0.5,TRUE)",
        "POISSON(-1,2,TRUE)",
        "HYPGEOMDIST(1,30,8,20)",
    ],
)
def test_out_of_range(formula):
    assert calculate(f"={formula}") is Error.NUM


@pytest.mark.parametrize("trials", [1, 40, 10**6])
@pytest.mark.parametrize("p", [0.001, 0.3, 0.98])
def test_binomial_quantiles_from_tail_to_tail(trials, p):
    levels = [1e-12, *((i + 0.37) / 100 for i in range(100)), 1 - 1e-7]
    ours = across_iterations(f"=BINOM.INV({trials},{p},A1)", {}, {"A1": levels})
    assert ours == list(stats.binom.ppf(levels, trials, p))
