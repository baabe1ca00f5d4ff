"""The normal and lognormal distributions, and the error function."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.functions.domains import Numbers, either, provided, switched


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
