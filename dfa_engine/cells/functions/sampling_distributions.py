"""Student's t, chi-squared and F. Excel drops any fraction from the degrees of freedom."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.functions.domains import either, provided, switched
from dfa_engine.cells.functions.gamma_beta import gamma_dist, gamma_inv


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
