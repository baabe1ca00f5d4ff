"""The gamma function, and the gamma, exponential, Weibull and beta distributions."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.functions.domains import Numbers, either, provided, switched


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
