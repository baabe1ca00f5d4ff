"""Excel's own distribution functions, each with Excel's domain and errors."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.registry import Numbers, either, numeric, provided, switched
from dfa_engine.distributions.discrete import binomial_cdf

_MOST_TRIALS = 2**53
_LONGEST_TABLE = 10_000
_ROUNDING = 1 - 1e-14  # so that a probability which is exactly a step's height counts as reached


# The normal and lognormal distributions, and the error function


@numeric("STANDARDIZE")
def standardize(x: Floats, mean: Floats, sd: Floats) -> Floats:
    return provided((x - mean) / sd, sd > 0)


@numeric("PHI")
def phi(z: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi))


@numeric("NORMSDIST")
def normsdist(z: Floats) -> Floats:
    return special.ndtr(z)


@numeric("GAUSS")
def gauss(z: Floats) -> Floats:
    return np.asarray(special.erf(z / np.sqrt(2)) / 2)


@switched("NORM.S.DIST")
def norm_s_dist(z: Floats, cumulative: Floats) -> Floats:
    return either(cumulative, lambda: special.ndtr(z), lambda: phi(z))


@numeric("NORM.S.INV", "NORMSINV")
def norm_s_inv(probability: Floats) -> Floats:
    return special.ndtri(probability)


@switched("NORM.DIST", "NORMDIST")
def norm_dist(x: Floats, mean: Floats, sd: Floats, cumulative: Floats) -> Floats:
    z = standardize(x, mean, sd)
    return either(cumulative, lambda: special.ndtr(z), lambda: phi(z) / sd)


@numeric("NORM.INV", "NORMINV")
def norm_inv(probability: Floats, mean: Floats, sd: Floats) -> Floats:
    return provided(mean + sd * special.ndtri(probability), sd > 0)


@numeric("LOGNORMDIST")
def lognormdist(x: Floats, mean: Floats, sd: Floats) -> Floats:
    return provided(special.ndtr(standardize(np.log(x), mean, sd)), x > 0)


@switched("LOGNORM.DIST")
def lognorm_dist(x: Floats, mean: Floats, sd: Floats, cumulative: Floats) -> Floats:
    return either(
        cumulative,
        lambda: lognormdist(x, mean, sd),
        lambda: phi(standardize(np.log(x), mean, sd)) / (sd * x),
    )


@numeric("LOGNORM.INV", "LOGINV")
def lognorm_inv(probability: Floats, mean: Floats, sd: Floats) -> Floats:
    return provided(np.exp(norm_inv(probability, mean, sd)), probability > 0)


@numeric("ERF.PRECISE", takes_logicals=False)
def erf_precise(x: Floats) -> Floats:
    return special.erf(x)


@numeric("ERF", takes_logicals=False)
def erf(lower: Floats, upper: Numbers = None) -> Floats:
    return special.erf(lower) if upper is None else special.erf(upper) - special.erf(lower)


@numeric("ERFC", "ERFC.PRECISE", takes_logicals=False)
def erfc(x: Floats) -> Floats:
    return special.erfc(x)


# The gamma function, and the gamma, exponential, Weibull and beta distributions


@numeric("GAMMA")
def gamma(x: Floats) -> Floats:
    return special.gamma(x)


@numeric("GAMMALN", "GAMMALN.PRECISE")
def gammaln(x: Floats) -> Floats:
    return provided(special.gammaln(x), x > 0)


@switched("GAMMA.DIST", "GAMMADIST")
def gamma_dist(x: Floats, shape: Floats, scale: Numbers, cumulative: Floats) -> Floats:
    z = x / scale
    result = either(
        cumulative,
        lambda: special.gammainc(shape, z),
        lambda: np.exp(special.xlogy(shape - 1, z) - z - special.gammaln(shape)) / scale,
    )
    return provided(result, x >= 0, shape > 0, scale > 0)


@numeric("GAMMA.INV", "GAMMAINV")
def gamma_inv(probability: Floats, shape: Floats, scale: Numbers) -> Floats:
    return provided(scale * special.gammaincinv(shape, probability), shape > 0, scale > 0)


@switched("EXPON.DIST", "EXPONDIST")
def expon_dist(x: Floats, rate: Floats, cumulative: Floats) -> Floats:
    result = either(cumulative, lambda: -np.expm1(-rate * x), lambda: rate * np.exp(-rate * x))
    return provided(result, x >= 0, rate > 0)


@switched("WEIBULL.DIST", "WEIBULL")
def weibull_dist(x: Floats, shape: Floats, scale: Floats, cumulative: Floats) -> Floats:
    z = x / scale
    result = either(
        cumulative,
        lambda: -np.expm1(-(z**shape)),
        lambda: shape / scale * np.exp(special.xlogy(shape - 1, z) - z**shape),
    )
    return provided(result, x >= 0, shape > 0, scale > 0)


@switched("BETA.DIST")
def beta_dist(
    x: Floats, a: Floats, b: Floats, cumulative: Numbers, low: Numbers = 0.0, high: Numbers = 1.0
) -> Floats:
    z = (x - low) / (high - low)
    result = either(
        cumulative,
        lambda: special.betainc(a, b, z),
        lambda: (
            np.exp(special.xlogy(a - 1, z) + special.xlog1py(b - 1, -z) - special.betaln(a, b))
            / (high - low)
        ),
    )
    return provided(result, a > 0, b > 0, x >= low, x <= high, low < high)


@numeric("BETADIST")
def betadist(x: Floats, a: Floats, b: Floats, low: Numbers = 0.0, high: Numbers = 1.0) -> Floats:
    return beta_dist(x, a, b, True, low, high)


@numeric("BETA.INV", "BETAINV")
def beta_inv(
    probability: Floats, a: Floats, b: Floats, low: Numbers = 0.0, high: Numbers = 1.0
) -> Floats:
    x = low + (high - low) * special.betaincinv(a, b, probability)
    return provided(x, probability > 0, probability < 1, a > 0, b > 0, low < high)


# Student's t, chi-squared and F. Excel drops any fraction from the degrees of freedom.


@switched("T.DIST")
def t_dist(x: Floats, freedom: Floats, cumulative: Floats) -> Floats:
    n = _degrees(freedom)
    return either(
        cumulative,
        lambda: special.stdtr(n, x),
        lambda: (
            np.exp(-(n + 1) / 2 * np.log1p(x * x / n) - special.betaln(0.5, n / 2)) / np.sqrt(n)
        ),
    )


@numeric("T.DIST.RT")
def t_dist_rt(x: Floats, freedom: Floats) -> Floats:
    return special.stdtr(_degrees(freedom), -x)


@numeric("T.DIST.2T")
def t_dist_2t(x: Floats, freedom: Floats) -> Floats:
    return provided(2 * t_dist_rt(x, freedom), x >= 0)


@numeric("TDIST")
def tdist(x: Floats, freedom: Floats, tails: Floats) -> Floats:
    return provided(np.floor(tails) * t_dist_rt(x, freedom), x >= 0, tails >= 1, tails < 3)


@numeric("T.INV")
def t_inv(probability: Floats, freedom: Floats) -> Floats:
    x = special.stdtrit(_degrees(freedom), probability)
    return provided(x, probability > 0, probability < 1)


@numeric("T.INV.2T", "TINV")
def t_inv_2t(probability: Floats, freedom: Floats) -> Floats:
    return provided(np.abs(t_inv(probability / 2, freedom)), probability <= 1)


@switched("CHISQ.DIST")
def chisq_dist(x: Floats, freedom: Floats, cumulative: Floats) -> Floats:
    return gamma_dist(x, _degrees(freedom) / 2, 2.0, cumulative)


@numeric("CHISQ.DIST.RT", "CHIDIST")
def chisq_dist_rt(x: Floats, freedom: Floats) -> Floats:
    return provided(special.chdtrc(_degrees(freedom), x), x >= 0)


@numeric("CHISQ.INV")
def chisq_inv(probability: Floats, freedom: Floats) -> Floats:
    return gamma_inv(probability, _degrees(freedom) / 2, 2.0)


@numeric("CHISQ.INV.RT", "CHIINV")
def chisq_inv_rt(probability: Floats, freedom: Floats) -> Floats:
    return special.chdtri(_degrees(freedom), probability)


@switched("F.DIST")
def f_dist(x: Floats, numerator: Floats, denominator: Floats, cumulative: Floats) -> Floats:
    m, n = _degrees(numerator), _degrees(denominator)

    def density() -> Floats:
        z = m * x / n
        logarithm = special.xlogy(m / 2 - 1, z) - (m + n) / 2 * np.log1p(z)
        return np.asarray(m / n * np.exp(logarithm - special.betaln(m / 2, n / 2)))

    return provided(either(cumulative, lambda: special.fdtr(m, n, x), density), x >= 0)


@numeric("F.DIST.RT", "FDIST")
def f_dist_rt(x: Floats, numerator: Floats, denominator: Floats) -> Floats:
    return provided(special.fdtrc(_degrees(numerator), _degrees(denominator), x), x >= 0)


@numeric("F.INV")
def f_inv(probability: Floats, numerator: Floats, denominator: Floats) -> Floats:
    return np.asarray(
        special.fdtri(_degrees(numerator), _degrees(denominator), probability), np.float64
    )


@numeric("F.INV.RT", "FINV")
def f_inv_rt(probability: Floats, numerator: Floats, denominator: Floats) -> Floats:
    return np.asarray(1 / f_inv(probability, denominator, numerator), np.float64)


def _degrees(freedom: Floats) -> Floats:
    return provided(np.floor(freedom), freedom >= 1, freedom <= 1e10)


# The binomial, negative binomial, Poisson and hypergeometric distributions


@switched("BINOM.DIST", "BINOMDIST")
def binom_dist(successes: Floats, trials: Floats, p: Floats, cumulative: Floats) -> Floats:
    k, n = _count(successes), _count(trials)
    result = either(
        cumulative,
        lambda: binomial_cdf(k, n, p),
        lambda: np.exp(_log_choose(n, k) + special.xlogy(k, p) + special.xlog1py(n - k, -p)),
    )
    return provided(result, k <= n, n < _MOST_TRIALS, p >= 0, p <= 1)


@numeric("BINOM.INV", "CRITBINOM")
def binom_inv(trials: Floats, p: Floats, probability: Floats) -> Floats:
    """The fewest successes whose cumulative probability is at least the one given."""
    n = _count(trials)
    is_valid = (n < _MOST_TRIALS) & (p > 0) & (p < 1) & (probability > 0) & (probability < 1)
    level = probability * _ROUNDING
    if n.size == p.size == 1 and n.item() < min(_LONGEST_TABLE, level.size):
        steps = binomial_cdf(np.arange(n.item() + 1), n.ravel(), p.ravel())
        return provided(np.searchsorted(steps, level).astype(np.float64), is_valid)
    result = np.full(is_valid.shape, np.nan)
    result[is_valid] = _binomial_quantile(
        *(np.broadcast_to(a, result.shape)[is_valid] for a in (n, p, level))
    )
    return result


@switched("NEGBINOM.DIST")
def negbinom_dist(failures: Floats, successes: Floats, p: Floats, cumulative: Numbers) -> Floats:
    k, r = _count(failures), _count(successes)
    result = either(
        cumulative,
        lambda: special.betainc(r, k + 1, p),
        lambda: np.exp(_log_choose(k + r - 1, k) + r * np.log(p) + k * np.log1p(-p)),
    )
    return provided(result, r >= 1, p > 0, p < 1)


@numeric("NEGBINOMDIST")
def negbinomdist(failures: Floats, successes: Floats, p: Floats) -> Floats:
    return negbinom_dist(failures, successes, p, False)


@switched("POISSON.DIST", "POISSON")
def poisson_dist(events: Floats, mean: Floats, cumulative: Floats) -> Floats:
    k = _count(events)
    result = either(
        cumulative,
        lambda: special.pdtr(k, mean),
        lambda: np.exp(special.xlogy(k, mean) - mean - special.gammaln(k + 1)),
    )
    return provided(result, mean >= 0)


@switched("HYPGEOM.DIST")
def hypgeom_dist(
    successes: Floats, sample: Floats, marked: Floats, population: Floats, cumulative: Numbers
) -> Floats:
    k, n, m, total = map(_count, (successes, sample, marked, population))
    is_valid = (k >= 0) & (n > 0) & (n <= total) & (m > 0) & (m <= total)

    def mass(j: Floats) -> Floats:
        ways = _log_choose(m, j) + _log_choose(total - m, n - j) - _log_choose(total, n)
        return np.where((j >= 0) & (j <= m) & (j <= n) & (n - j <= total - m), np.exp(ways), 0)

    def accumulated() -> Floats:
        # By Hoeffding's bound, what lies further than this from the mean is below 1e-31.
        reach, mean = np.ceil(6 * np.sqrt(np.minimum(n, m))), np.ceil(n * m / total)
        top = np.minimum(k, mean + reach)
        terms = np.max(np.where(is_valid, np.minimum(top, 2 * reach + 1), 0))
        return np.asarray(np.minimum(sum(mass(top - j) for j in range(int(terms) + 1)), 1))

    return provided(either(cumulative, accumulated, lambda: mass(k)), is_valid)


@numeric("HYPGEOMDIST")
def hypgeomdist(successes: Floats, sample: Floats, marked: Floats, population: Floats) -> Floats:
    return hypgeom_dist(successes, sample, marked, population, False)


def _count(number: Floats) -> Floats:
    return provided(np.floor(number), number >= 0)


def _log_choose(n: Floats, k: Floats) -> Floats:
    return np.asarray(-np.log1p(n) - special.betaln(n - k + 1, k + 1))


def _binomial_quantile(n: Floats, p: Floats, level: Floats) -> Floats:
    """Steps from the Cornish-Fisher approximation, which is seldom out by more than one."""
    z = special.ndtri(level)
    k = np.clip(
        np.round(n * p + z * np.sqrt(n * p * (1 - p)) + (1 - 2 * p) * (z * z - 1) / 6), 0, n
    )
    is_low = binomial_cdf(k, n, p) < level
    at = np.flatnonzero(is_low)
    while at.size:
        k[at] += 1
        at = at[binomial_cdf(k[at], n[at], p[at]) < level[at]]
    at = np.flatnonzero(~is_low)
    while at.size:
        at = at[(k[at] > 0) & (binomial_cdf(k[at] - 1, n[at], p[at]) >= level[at])]
        k[at] -= 1
    return np.asarray(k)
