"""The catalogue's continuous families that lack a bound on one side, or on both."""

import math

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.distributions import inverses
from dfa_engine.distributions.family import (
    Argument,
    Family,
    by_way_of,
    is_whole,
    standardised,
    stretched,
)

MEAN = Argument("mean", "The mean.")
SD = Argument("sd", "The standard deviation.")
SCALE = Argument("scale", "Stretches the distribution: twice the scale gives twice the spread.")
SHAPE = Argument("shape", "The smaller it is, the heavier the upper tail.")
_LEAST = Argument("location", "The least possible value.")
_CENTRE = Argument("location", "The median, which is also the most likely value.")


def _exponential(probability: Floats) -> Floats:
    """The quantile of the exponential distribution with mean 1."""
    return -np.log1p(-probability)


def over(numerator: Amounts, denominator: Amounts) -> Floats:
    """Infinite unless the denominator is above zero."""
    return np.where(denominator > 0, np.divide(numerator, denominator), np.inf)


def _normal(score: Amounts, mean: Floats, sd: Floats) -> Floats:
    return mean + stretched(score, sd)


def _lognormal(score: Amounts, mean: Floats, sd: Floats) -> Floats:
    sigma = _sigma(mean, sd)
    return mean * np.exp(_normal(score, -(sigma**2) / 2, sigma))


def _sigma(mean: Floats, sd: Floats) -> Floats:
    """The standard deviation of the logarithm."""
    return np.where(sd == 0, 0.0, np.sqrt(np.log1p((sd / mean) ** 2)))


def _lognormal_cdf(x: Floats, mean: Floats, sd: Floats) -> Floats:
    sigma = _sigma(mean, sd)
    return np.where(sd == 0, x >= mean, LOGNORMAL.cdf(x / mean, -(sigma**2) / 2, sigma))


def _lognormal_parameters(mean: float, sd: float) -> tuple[float, float]:
    """Its sigma may differ from ``_sigma`` in the last bit, and seeded results rest on each."""
    sigma = math.sqrt(math.log1p((sd / mean) ** 2))
    return math.log(mean) - sigma**2 / 2, sigma


def _lognormal_limited(limit: Floats, order: int, mu: float, sigma: float) -> Floats:
    score = (np.log(limit) - mu) / sigma
    moment = math.exp(order * mu + (order * sigma) ** 2 / 2)
    return moment * special.ndtr(score - order * sigma) + limit**order * special.ndtr(-score)


def _gamma_limited(limit: Floats, order: int, shape: float, scale: float) -> Floats:
    moment = float(special.poch(shape, order)) * scale**order
    below = moment * special.gammainc(shape + order, limit / scale)
    return below + limit**order * special.gammaincc(shape, limit / scale)


def _gumbel_parameters(mean: float, sd: float) -> tuple[float, float]:
    scale = sd * math.sqrt(6) / math.pi
    return mean - np.euler_gamma * scale, scale


def _generalised_pareto_cdf(x: Floats, minimum: Floats, scale: Floats, shape: Floats) -> Floats:
    excess = np.maximum(x - minimum, 0.0) / scale
    below_the_end = -special.inv_boxcox1p(-excess, -shape)
    return np.where(excess >= over(1.0, -shape), 1.0, below_the_end)


NORMAL = Family(
    name="Normal",
    title="Normal",
    description="The symmetric bell curve, without bounds.",
    arguments=(MEAN, SD),
    rule="The standard deviation must not be negative.",
    is_verified=True,
    is_valid=lambda mean, sd: sd >= 0,
    quantile=lambda q, mean, sd: _normal(special.ndtri(q), mean, sd),
    from_score=_normal,
    cdf=lambda x, mean, sd: special.ndtr(standardised(x - mean, sd)),
    mean=lambda mean, sd: mean + 0.0 * sd,
    in_scipy=lambda mean, sd: ("norm", (mean, sd)),
)

LOGNORMAL_BY_MOMENTS = Family(
    name="Lognorm",
    title="Lognormal by its own moments",
    description="A positive, skewed amount with this mean and standard deviation.",
    arguments=(
        Argument("mean", "The mean of the amount itself, not of its logarithm."),
        Argument("sd", "The standard deviation of the amount itself."),
    ),
    rule="The mean must be above 0, and the standard deviation must not be negative.",
    is_verified=True,
    is_valid=lambda mean, sd: ((mean > 0) & (sd >= 0)) | ((mean == 0) & (sd == 0)),
    quantile=lambda q, mean, sd: _lognormal(special.ndtri(q), mean, sd),
    from_score=_lognormal,
    cdf=_lognormal_cdf,
    mean=NORMAL.mean,
)

LOGNORMAL: Family = Family(
    name="Lognorm2",
    title="Lognormal",
    description="A positive, skewed amount whose logarithm is normal.",
    arguments=(
        Argument("mu", "The mean of the natural logarithm."),
        Argument("sigma", "The standard deviation of the natural logarithm."),
    ),
    rule="Sigma must not be negative.",
    is_verified=True,
    is_valid=NORMAL.is_valid,
    quantile=lambda q, mu, sigma: np.exp(NORMAL.quantile(q, mu, sigma)),
    from_score=lambda score, mu, sigma: np.exp(_normal(score, mu, sigma)),
    cdf=lambda x, mu, sigma: np.where(
        sigma == 0, x >= np.exp(mu), NORMAL.cdf(np.log(np.maximum(x, 0)), mu, sigma)
    ),
    mean=lambda mu, sigma: np.exp(mu + sigma**2 / 2),
    sd=lambda mu, sigma: LOGNORMAL.mean(mu, sigma) * np.sqrt(np.expm1(sigma**2)),
    from_moments=_lognormal_parameters,
    limited_moment=_lognormal_limited,
    survival=lambda x, mu, sigma: special.ndtr((mu - np.log(x)) / sigma),
    in_scipy=lambda mu, sigma: ("lognorm", (sigma, 0, np.exp(mu))),
)

GAMMA = Family(
    name="Gamma",
    title="Gamma",
    description="A positive, skewed amount whose mean is shape times scale.",
    arguments=(SHAPE, Argument("scale", "The mean divided by the shape. It is not a rate.")),
    rule="The shape and the scale must be above 0.",
    is_verified=True,
    is_valid=lambda shape, scale: (shape > 0) & (scale > 0),
    quantile=lambda q, shape, scale: scale * inverses.gamma_quantile(q, shape),
    cdf=lambda x, shape, scale: special.gammainc(shape, np.maximum(x, 0) / scale),
    mean=lambda shape, scale: shape * scale,
    sd=lambda shape, scale: math.sqrt(shape) * scale,
    from_moments=lambda mean, sd: ((mean / sd) ** 2, sd**2 / mean),
    limited_moment=_gamma_limited,
    survival=lambda x, shape, scale: special.gammaincc(shape, x / scale),
    in_scipy=lambda shape, scale: ("gamma", (shape, 0, scale)),
)

ERLANG = Family(
    name="Erlang",
    title="Erlang",
    description="The sum of m exponential amounts: a gamma with a whole shape.",
    arguments=(Argument("m", "How many are added."), Argument("scale", "The mean of each.")),
    rule="m must be a whole number above 0, and the scale must be above 0.",
    is_verified=True,
    is_valid=lambda m, scale: GAMMA.is_valid(m, scale) & is_whole(m),
    quantile=GAMMA.quantile,
    cdf=GAMMA.cdf,
    mean=GAMMA.mean,
)

EXPONENTIAL = Family(
    name="Expon",
    title="Exponential",
    description="The wait for an event that is as likely at any moment.",
    arguments=(Argument("mean", "The mean. It is not a rate."),),
    rule="The mean must be above 0.",
    is_verified=True,
    is_valid=lambda mean: mean > 0,
    quantile=lambda q, mean: mean * _exponential(q),
    cdf=lambda x, mean: -np.expm1(-np.maximum(x, 0) / mean),
    mean=lambda mean: mean,
    sd=lambda mean: mean,
    in_scipy=lambda mean: ("expon", (0, mean)),
)

WEIBULL = Family(
    name="Weibull",
    title="Weibull",
    description="A lifetime or amount with P(X > x) = exp(−(x / scale)^shape).",
    arguments=(SHAPE, SCALE),
    rule=GAMMA.rule,
    is_valid=GAMMA.is_valid,
    quantile=lambda q, shape, scale: scale * _exponential(q) ** (1 / shape),
    cdf=lambda x, shape, scale: -np.expm1(-((np.maximum(x, 0) / scale) ** shape)),
    mean=lambda shape, scale: scale * special.gamma(1 + 1 / shape),
    in_scipy=lambda shape, scale: ("weibull_min", (shape, 0, scale)),
)

PARETO = Family(
    name="Pareto",
    title="Pareto",
    description="A large loss with P(X > x) = (minimum / x)^alpha.",
    arguments=(Argument("alpha", SHAPE.help), Argument("minimum", "The least value.")),
    rule="Alpha and the minimum must be above 0.",
    is_valid=lambda alpha, minimum: (alpha > 0) & (minimum > 0),
    quantile=lambda q, alpha, minimum: minimum * np.exp(_exponential(q) / alpha),
    cdf=lambda x, alpha, minimum: 1 - (minimum / np.maximum(x, minimum)) ** alpha,
    mean=lambda alpha, minimum: over(alpha * minimum, alpha - 1),
    in_scipy=lambda alpha, minimum: ("pareto", (alpha, 0, minimum)),
)

# @RISK has no such function, so there is nothing to verify it against.
GENERALISED_PARETO = Family(
    name="GenPareto",
    title="Generalised Pareto",
    description="A large loss with P(X > x) = (1 + shape (x − minimum) / scale)^(−1 / shape).",
    arguments=(
        Argument("minimum", "The threshold, which every value exceeds."),
        SCALE,
        Argument("shape", "The larger it is, the heavier the tail. At 0 it is exponential."),
    ),
    rule="The scale must be above 0.",
    is_verified=True,
    is_valid=lambda minimum, scale, shape: scale > 0,
    quantile=lambda q, minimum, scale, shape: minimum - scale * special.boxcox1p(-q, -shape),
    cdf=_generalised_pareto_cdf,
    mean=lambda minimum, scale, shape: minimum + over(scale, 1 - shape),
    in_scipy=lambda minimum, scale, shape: ("genpareto", (shape, minimum, scale)),
)

GUMBEL = Family(
    name="ExtValue",
    title="Gumbel",
    description="The extreme value distribution for the largest of many values.",
    arguments=(Argument("location", "The most likely value."), SCALE),
    rule="The scale must be above 0.",
    is_verified=True,
    is_valid=lambda location, scale: scale > 0,
    quantile=lambda q, location, scale: location - scale * np.log(-np.log(q)),
    cdf=lambda x, location, scale: np.exp(-np.exp((location - x) / scale)),
    mean=lambda location, scale: location + np.euler_gamma * scale,
    sd=lambda location, scale: scale * math.pi / math.sqrt(6),
    from_moments=_gumbel_parameters,
    in_scipy=lambda location, scale: ("gumbel_r", (location, scale)),
)


# Further families for positive, skewed amounts


def _excess(x: Floats, location: Floats | float, scale: Floats) -> Floats:
    return np.maximum(x - location, 0.0) / scale


def _burr_mean(location: Floats, scale: Floats, a: Floats, b: Floats) -> Floats:
    return np.where(a * b > 1, location + scale * b * special.beta(b - 1 / a, 1 + 1 / a), np.inf)


def _pearson6_cdf(x: Floats, a: Floats, b: Floats, scale: Floats) -> Floats:
    odds = _excess(x, 0.0, scale)
    below, above = special.betainc(a, b, odds / (1 + odds)), special.betainc(b, a, 1 / (1 + odds))
    return np.where(odds < 1, below, 1 - above)


CHI_SQUARED = Family(
    name="ChiSq",
    title="Chi-squared",
    description="The sum of the squares of standard normal values.",
    arguments=(Argument("df", "The degrees of freedom, which are also the mean."),),
    rule="The degrees of freedom must be above 0.",
    is_verified=True,
    is_valid=lambda freedom: freedom > 0,
    **by_way_of(GAMMA, lambda freedom: (freedom / 2, 2.0)),
)

RAYLEIGH = Family(
    name="Rayleigh",
    title="Rayleigh",
    description="The length of a line whose two coordinates are independent and normal.",
    arguments=(Argument("scale", "The most likely value."),),
    rule="The scale must be above 0.",
    is_valid=lambda scale: scale > 0,
    **by_way_of(WEIBULL, lambda scale: (2.0, scale * np.sqrt(2))),
)

LOMAX = Family(
    name="Pareto2",
    title="Pareto of the second kind",
    description="A loss from 0 upwards with P(X > x) = (scale / (x + scale))^shape.",
    arguments=(SCALE, SHAPE),
    rule=GAMMA.rule,
    is_verified=False,  # the order is confirmed, but not the formula
    is_valid=GAMMA.is_valid,
    **by_way_of(GENERALISED_PARETO, lambda scale, shape: (0.0, scale / shape, 1 / shape)),
)

FRECHET = Family(
    name="Frechet",
    title="Fréchet",
    description="The extreme value distribution for the largest of many heavy-tailed values.",
    arguments=(_LEAST, SCALE, SHAPE),
    rule=GAMMA.rule,
    is_valid=lambda location, scale, shape: GAMMA.is_valid(shape, scale),
    quantile=lambda q, location, scale, shape: location + scale / np.abs(np.log(q)) ** (1 / shape),
    cdf=lambda x, location, scale, shape: np.exp(-(_excess(x, location, scale) ** -shape)),
    mean=lambda location, scale, shape: np.where(
        shape > 1, location + scale * special.gamma(1 - 1 / shape), np.inf
    ),
)

BURR = Family(
    name="Burr12",
    title="Burr",
    description="A loss with P(X > x) = (1 + ((x − location) / scale)^alpha1)^−alpha2.",
    arguments=(
        _LEAST,
        SCALE,
        Argument("alpha1", "The inner power, which shapes both tails."),
        Argument("alpha2", "The outer power. The smaller it is, the heavier the upper tail."),
    ),
    rule="The scale and both shapes must be above 0.",
    is_valid=lambda location, scale, a, b: (scale > 0) & (a > 0) & (b > 0),
    quantile=lambda q, location, scale, a, b: (
        location + scale * np.expm1(-np.log1p(-q) / b) ** (1 / a)
    ),
    cdf=lambda x, location, scale, a, b: -np.expm1(-b * np.log1p(_excess(x, location, scale) ** a)),
    mean=_burr_mean,
)

LOGLOGISTIC = Family(
    name="Loglogistic",
    title="Log-logistic",
    description="A heavy-tailed amount whose excess over the location has a logistic logarithm.",
    arguments=(_LEAST, Argument("scale", "The median less the location."), SHAPE),
    rule=GAMMA.rule,
    is_valid=FRECHET.is_valid,
    **by_way_of(BURR, lambda location, scale, shape: (location, scale, shape, 1.0)),
)

INVERSE_GAMMA = Family(
    name="Pearson5",
    title="Pearson type 5",
    description="The inverse gamma: the scale divided by a gamma amount.",
    arguments=(SHAPE, SCALE),
    rule=GAMMA.rule,
    is_valid=GAMMA.is_valid,
    quantile=lambda q, shape, scale: scale * inverses.inverse_gamma_quantile(q, shape),
    cdf=lambda x, shape, scale: special.gammaincc(shape, 1 / _excess(x, 0.0, scale)),
    mean=lambda shape, scale: over(scale, shape - 1),
)

BETA_PRIME = Family(
    name="Pearson6",
    title="Pearson type 6",
    description="The beta prime: the scale times the ratio of two gamma amounts.",
    arguments=(
        Argument("alpha1", "The larger it is, the fewer values are near 0."),
        Argument("alpha2", SHAPE.help),
        SCALE,
    ),
    rule=BURR.rule,
    is_valid=lambda a, b, scale: (a > 0) & (b > 0) & (scale > 0),
    quantile=lambda q, a, b, scale: scale * inverses.beta_odds_quantile(q, a, b),
    cdf=_pearson6_cdf,
    mean=lambda a, b, scale: over(scale * a, b - 1),
)

INVERSE_GAUSSIAN = Family(
    name="Invgauss",
    title="Inverse Gaussian",
    description="A positive, skewed amount whose variance is mean^3 / lambda.",
    arguments=(MEAN, Argument("lambda", "The larger it is, the smaller the spread.")),
    rule="The mean and lambda must be above 0.",
    is_valid=lambda mean, shape: (mean > 0) & (shape > 0),
    quantile=lambda q, mean, shape: mean * inverses.inverse_gaussian_quantile(q, shape / mean),
    cdf=lambda x, mean, shape: inverses.inverse_gaussian_cdf(_excess(x, 0.0, mean), shape / mean),
    mean=lambda mean, shape: mean + 0.0 * shape,
)


# Further families that have no bound on either side


def _laplace_quantile(q: Floats, mean: Floats, sd: Floats) -> Floats:
    standard = np.copysign(np.log(2 * np.minimum(q, 1 - q)), q - 0.5)
    return mean + stretched(standard, sd / np.sqrt(2))


def _laplace_cdf(x: Floats, mean: Floats, sd: Floats) -> Floats:
    tail = np.exp(-np.abs(standardised(x - mean, sd / np.sqrt(2)))) / 2
    return np.where(x < mean, tail, 1 - tail)


def _cauchy_quantile(q: Floats, location: Floats, scale: Floats) -> Floats:
    tangent = special.cotdg(180 * np.minimum(q, 1 - q))
    return np.asarray(location + scale * np.copysign(tangent, q - 0.5))


SMALLEST_EXTREME = Family(
    name="ExtValueMin",
    title="Gumbel for minima",
    description="The extreme value distribution for the smallest of many values.",
    arguments=GUMBEL.arguments,
    rule=GUMBEL.rule,
    is_verified=True,
    is_valid=GUMBEL.is_valid,
    quantile=lambda q, location, scale: location + scale * np.log(-np.log1p(-q)),
    cdf=lambda x, location, scale: -np.expm1(-np.exp((x - location) / scale)),
    mean=lambda location, scale: location - np.euler_gamma * scale,
)

LOGISTIC = Family(
    name="Logistic",
    title="Logistic",
    description="A symmetric bell curve with somewhat heavier tails than the normal.",
    arguments=(_CENTRE, SCALE),
    rule=GUMBEL.rule,
    is_valid=GUMBEL.is_valid,
    quantile=lambda q, location, scale: location + scale * special.logit(q),
    cdf=lambda x, location, scale: special.expit((x - location) / scale),
    mean=NORMAL.mean,
)

LAPLACE = Family(
    name="Laplace",
    title="Laplace",
    description="A symmetric peak with an exponential tail on each side.",
    arguments=(MEAN, SD),
    rule=NORMAL.rule,
    is_valid=NORMAL.is_valid,
    quantile=_laplace_quantile,
    cdf=_laplace_cdf,
    mean=NORMAL.mean,
)

CAUCHY = Family(
    name="Cauchy",
    title="Cauchy",
    description="A symmetric curve with tails so heavy that it has no mean.",
    arguments=(_CENTRE, Argument("scale", "Half the distance between the quartiles.")),
    rule=GUMBEL.rule,
    is_valid=GUMBEL.is_valid,
    quantile=_cauchy_quantile,
    cdf=lambda x, location, scale: np.arctan2(scale, location - x) / np.pi,
    mean=lambda location, scale: np.nan * (location + scale),
)

STUDENT = Family(
    name="Student",
    title="Student's t",
    description="A symmetric bell curve round 0, with heavier tails than the normal.",
    arguments=(Argument("df", "The degrees of freedom. The fewer, the heavier the tails."),),
    rule="The degrees of freedom must be above 0.",
    is_valid=lambda freedom: freedom > 0,
    quantile=inverses.student_quantile,
    cdf=lambda x, freedom: np.asarray(special.stdtr(freedom, x)),
    mean=lambda freedom: np.where(freedom > 1, 0.0, np.nan),
)
