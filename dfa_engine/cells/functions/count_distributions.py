"""The binomial, negative binomial, Poisson and hypergeometric distributions."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.functions.domains import Numbers, either, provided, switched
from dfa_engine.distributions.discrete import binomial_cdf

_MOST_TRIALS = 2**53
_LONGEST_TABLE = 10_000
_ROUNDING = 1 - 1e-14  # so that a probability which is exactly a step's height counts as reached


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
