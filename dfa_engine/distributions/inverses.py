"""Quantiles that have no quick closed form. Those of counts are exact.

For the gamma, beta and related distributions, many draws with the same parameters are read from
cubics in the normal score, fitted on a scale without bounds. Each cubic is checked at its middle,
where it errs most. The exact inverse serves where one fails, and beyond the last.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Floats

_FEWEST_DRAWS = 1000  # to be worth a table
_SCORE_LIMIT = 5.0
_CELLS = 1024
_STEP = 2 * _SCORE_LIMIT / _CELLS
_TOLERANCE = 1e-9
_CUBIC_THROUGH = np.linalg.inv(np.vander([-1.0, 0.0, 1.0, 2.0]))

_MOST_STEPS = 128  # enough to double up to any whole number that a float holds, and halve again
_MOST_TERMS = 64
_LEAST_FIRST_TERM = 1e-15  # below it, the count is too large to be reached term by term
_ROUNDING = 1e-12  # more than a sum of terms can be out by


def gamma_quantile(q: Floats, shape: Floats) -> Floats:
    return _invert(lambda q, a: np.asarray(special.gammaincinv(a, q)), _log_gamma, np.exp, q, shape)


def inverse_gamma_quantile(q: Floats, shape: Floats) -> Floats:
    return _invert(_inverse_gamma, _log_inverse_gamma, np.exp, q, shape)


def beta_quantile(q: Floats, a: Floats, b: Floats) -> Floats:
    return _invert(
        lambda q, a, b: np.asarray(special.betaincinv(a, b, q)), _logit_beta, special.expit, q, a, b
    )


def beta_odds_quantile(q: Floats, a: Floats, b: Floats) -> Floats:
    """Of X / (1 − X), where X is beta distributed."""
    return _invert(_beta_odds, _logit_beta, np.exp, q, a, b)


def student_quantile(q: Floats, freedom: Floats) -> Floats:
    """The square of t, over its degrees of freedom, is the odds of a beta variable."""
    odds = beta_odds_quantile(2 * np.minimum(q, 1 - q), freedom / 2, np.asarray(0.5))
    return np.copysign(np.sqrt(freedom / odds), q - 0.5)


def inverse_gaussian_quantile(q: Floats, shape: Floats) -> Floats:
    """With a mean of 1."""
    return _invert(
        lambda q, shape: np.exp(_log_inverse_gaussian(q, shape)),
        _log_inverse_gaussian,
        np.exp,
        q,
        shape,
    )


def inverse_gaussian_cdf(x: Floats, shape: Floats) -> Floats:
    """With a mean of 1."""
    score = 2 * np.sqrt(shape) * np.sinh(np.log(x) / 2)
    return np.asarray(special.ndtr(score) + _beyond_normal(score, shape))


def _beyond_normal(score: Floats, shape: Floats) -> Floats:
    """What the inverse Gaussian cdf adds to the normal cdf of (x − 1) √(shape / x)."""
    return np.asarray(
        np.exp(-(score**2) / 2) * special.erfcx(np.sqrt(score**2 / 2 + 2 * shape)) / 2
    )


def _log_inverse_gaussian(q: Floats, shape: Floats | float) -> Floats:
    from scipy.optimize.elementwise import find_root

    def excess(score: Floats, q: Floats, shape: Floats) -> Floats:
        tail = special.ndtr(np.where(q < 0.5, score, -score))
        return np.asarray(np.where(q < 0.5, tail - q, 1 - q - tail) + _beyond_normal(score, shape))

    normal = special.ndtri(q)
    root = find_root(excess, (special.ndtri(q / 2) - 0.1, normal + 0.1), args=(q, shape))
    score = np.where(np.isinf(normal), normal, root.x)
    return np.asarray(2 * np.arcsinh(score / (2 * np.sqrt(shape))))


def _inverse_gamma(q: Floats, shape: Floats | float) -> Floats:
    return 1 / special.gammainccinv(shape, q)


def _log_inverse_gamma(q: Floats, shape: float) -> Floats:
    return np.log(_inverse_gamma(q, shape))


def _log_gamma(q: Floats, shape: float) -> Floats:
    return np.log(special.gammaincinv(shape, q))


def _beta_odds(q: Floats, a: Floats | float, b: Floats | float) -> Floats:
    """Whichever of X and 1 − X is the smaller is solved for, so that neither loses digits."""
    low = q <= special.betainc(a, b, 0.5)
    small = special.betaincinv(np.where(low, a, b), np.where(low, b, a), np.where(low, q, 1 - q))
    return np.where(low, small / (1 - small), (1 - small) / small)


def _logit_beta(q: Floats, a: float, b: float) -> Floats:
    return np.log(_beta_odds(q, a, b))


def _invert(
    exact: Callable[..., Floats],
    unbounded: Callable[..., Floats],
    back: Callable[[Floats], Floats],
    q: Floats,
    *parameters: Floats,
) -> Floats:
    if q.size < _FEWEST_DRAWS or any(map(np.ndim, parameters)):
        return exact(q, *parameters)
    position = special.ndtri(q) / _STEP + (_CELLS / 2 + 1)
    cell = np.fmin(np.fmax(position, 0), _CELLS + 1).astype(np.intp)
    position -= cell
    highest, *others = _cubics(unbounded, *map(float, parameters))
    found = highest.take(cell)
    for coefficients in others:
        found *= position
        found += coefficients.take(cell)
    found = back(found)
    missed = np.isnan(found)
    found[missed] = exact(q[missed], *parameters)
    return found


@lru_cache(maxsize=2048)
def _cubics(unbounded: Callable[..., Floats], *parameters: float) -> Floats:
    """A column of coefficients for each cell. NaN marks a failed cell, and one beyond each end."""
    scores = _STEP * (np.arange(-1, _CELLS + 2) - _CELLS / 2)
    knots = unbounded(special.ndtr(scores), *parameters)
    cubics = _CUBIC_THROUGH @ np.lib.stride_tricks.sliding_window_view(knots, 4).T
    middles = unbounded(special.ndtr(scores[1:-2] + _STEP / 2), *parameters)
    cubics[:, ~(np.abs(np.polyval(cubics, 0.5) - middles) < _TOLERANCE)] = np.nan
    return np.pad(cubics, ((0, 0), (1, 1)), constant_values=np.nan)


@dataclass(frozen=True)
class CountInverse:
    """The quantiles of a distribution on the whole numbers from zero.

    Each function takes the parameters, after the count if it needs one.

    ``growth`` is P(k + 1) / P(k). ``cumulants`` are the mean, the variance, and the third central
    moment divided by the variance.
    """

    cdf: Callable[..., Floats]
    chance_of_none: Callable[..., Floats]
    growth: Callable[..., Floats]
    cumulants: Callable[..., tuple[Floats, Floats, Amounts]]
    largest: Callable[..., Amounts] = lambda *parameters: np.inf

    def quantile(self, q: Floats, *parameters: Floats) -> Floats:
        """The least whole number at which the cdf reaches each probability."""
        if q.size > 2 and not any(map(np.ndim, parameters)):
            first, last = self.quantile(np.array([q.min(), q.max()]), *parameters)
            if last - first < q.size:  # one table serves them all
                table = self.cdf(np.arange(first, last), *parameters)
                return np.asarray(first + np.searchsorted(table, q))
        arguments = np.broadcast_arrays(q, *parameters)
        flat = [each.ravel() for each in arguments]
        found = np.full(len(flat[0]), np.nan)
        if len(found) > _MOST_TERMS:
            small = np.flatnonzero(self.chance_of_none(*flat[1:]) > _LEAST_FIRST_TERM)
            found[small] = self._by_terms(*(each[small] for each in flat))
        left = np.flatnonzero(np.isnan(found))
        found[left] = self._by_search(*(each[left] for each in flat))
        return found.reshape(arguments[0].shape)

    def _by_terms(self, q: Floats, *parameters: Floats) -> Floats:
        """Add up the chances from zero. NaN where that is slow, or too close to call."""
        term = self.chance_of_none(*parameters)
        short = q - term
        surely, perhaps = np.zeros((2, len(q)), np.int8)
        for count in range(_MOST_TERMS):
            beyond = short > -_ROUNDING
            if np.count_nonzero(beyond) <= len(q) // 100:
                break
            perhaps += beyond
            surely += short > _ROUNDING
            term *= self.growth(count, *parameters)
            short -= term
        return np.where((surely == perhaps) & (short <= -_ROUNDING), surely, np.nan)

    def _by_search(self, q: Floats, *parameters: Floats) -> Floats:
        """Start from the Cornish-Fisher approximation, which is seldom out by one."""
        mean, variance, skew = self.cumulants(*parameters)
        largest = self.largest(*parameters)
        score = np.clip(special.ndtri(q), -9, 9)
        guess = np.rint(mean + np.sqrt(variance) * score + skew * (score**2 - 1) / 6)
        least = _search(self.cdf, np.clip(guess, 0, largest), q, *parameters)
        return np.where(variance == 0, mean, np.where(q == 1, largest, least))


def _search(cdf: Callable[..., Floats], trial: Floats, q: Floats, *parameters: Floats) -> Floats:
    """Step from the first trial, ever further, until the answer is enclosed, and then halve."""
    short, enough = np.full(len(q), -1.0), np.where(np.isnan(trial), np.nan, np.inf)
    unsettled = np.flatnonzero(np.isfinite(trial))
    trial = trial[unsettled]
    for step in 2.0 ** np.arange(_MOST_STEPS):
        reaches = cdf(trial, *(p[unsettled] for p in parameters)) >= q[unsettled]
        enough[unsettled[reaches]], short[unsettled[~reaches]] = trial[reaches], trial[~reaches]
        low, high = short[unsettled], enough[unsettled]
        middle = np.floor((low + high) / 2)
        trial = np.where(np.isinf(high), low + step, np.maximum(high - step, middle))
        unsettled, trial = unsettled[high - low > 1], trial[high - low > 1]
        if not unsettled.size:
            break
    return enough
