"""The catalogue's families on the whole numbers."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from dfa_engine.arrays import Flags, Floats
from dfa_engine.distributions.bounded import MAXIMUM, MINIMUM
from dfa_engine.distributions.family import Argument, Family, is_chance, is_whole
from dfa_engine.distributions.inverses import CountInverse
from dfa_engine.distributions.listed import DISCRETE

_CHANCE = Argument("p", "The chance of success at each try.")
_LARGEST_TABLE = 2**20


def _poisson_cdf(x: Floats, mean: Floats) -> Floats:
    return np.where(x < 0, 0.0, special.gammaincc(np.floor(x) + 1, mean))


def _negative_binomial_cdf(x: Floats, s: Floats, p: Floats) -> Floats:
    certain = (x == np.inf) | (s == 0)
    return np.where(x < 0, 0.0, np.where(certain, 1.0, special.betainc(s, np.floor(x) + 1, p)))


def binomial_cdf(x: Floats, n: Floats, p: Floats) -> Floats:
    count = np.floor(x)
    return np.where(x < 0, 0.0, np.where(x >= n, 1.0, special.betainc(n - count, count + 1, 1 - p)))


def _is_hypergeometric(n: Floats, marked: Floats, population: Floats) -> Flags:
    whole = is_whole(n) & is_whole(marked) & is_whole(population)
    fewer = np.minimum(n, marked)
    return whole & (fewer >= 0) & (fewer <= 1e9) & (np.maximum(n, marked) <= population)


def _hypergeometric_mean(n: Floats, marked: Floats, population: Floats) -> Floats:
    return n * marked / np.maximum(population, 1)


def _hypergeometric(of_list: Callable[..., Floats], at: Floats, *parameters: Floats) -> Floats:
    """A function of the list of every count with a chance above about 1e-20."""
    valid = _is_hypergeometric(*parameters)
    n, marked, population = (np.where(valid, each, 0.0) for each in parameters)
    mean = _hypergeometric_mean(n, marked, population)
    reach = 10 * np.sqrt(mean * (1 - np.maximum(n, marked) / np.maximum(population, 1))) + 30
    first = np.maximum(np.floor(mean - reach), np.maximum(n + marked - population, 0))
    last = np.minimum(np.ceil(mean + reach), np.minimum(n, marked))
    steps = np.arange(np.max(last - first, initial=0) + 1)

    def look_up(at: Floats, *columns: Floats) -> Floats:
        first, n, marked, population = (column[..., None] for column in columns)
        k = first + steps
        growth = (marked - k + 1) * (n - k + 1) / (k * (population - marked - n + k))
        growth = np.where(k > np.minimum(n, marked), 0.0, growth)
        growth[..., 0] = 1
        logarithms = np.cumsum(np.log(growth), axis=-1)
        return of_list(at, k, np.exp(logarithms - logarithms.max(axis=-1, keepdims=True)))

    if not first.ndim:
        return look_up(at, first, n, marked, population)
    arguments = np.broadcast_arrays(at, first, n, marked, population)
    parts = arguments[0].size * len(steps) // _LARGEST_TABLE + 1
    found = map(look_up, *(np.array_split(each.ravel(), parts) for each in arguments))
    return np.concatenate(list(found)).reshape(arguments[0].shape)


POISSON = Family(
    name="Poisson",
    title="Poisson",
    description="The number of events that happen independently at a steady rate.",
    arguments=(Argument("mean", "The expected number of events."),),
    rule="The mean must not be negative.",
    is_verified=True,
    is_valid=lambda mean: mean >= 0,
    quantile=CountInverse(
        cdf=_poisson_cdf,
        chance_of_none=lambda mean: np.exp(-mean),
        growth=lambda k, mean: mean / (k + 1),
        cumulants=lambda mean: (mean, mean, 1.0),
    ).quantile,
    cdf=_poisson_cdf,
    mean=lambda mean: mean,
    is_discrete=True,
    in_scipy=lambda mean: ("poisson", (mean,)),
)

NEGATIVE_BINOMIAL = Family(
    name="Negbin",
    title="Negative binomial",
    description="The number of failures before the s-th success.",
    arguments=(Argument("s", "The number of successes. It need not be whole."), _CHANCE),
    rule="s must not be negative, and p must be above 0 and at most 1.",
    is_verified=True,
    is_valid=lambda s, p: (s >= 0) & (p > 0) & (p <= 1),
    quantile=CountInverse(
        cdf=_negative_binomial_cdf,
        chance_of_none=lambda s, p: p**s,
        growth=lambda k, s, p: (s + k) * (1 - p) / (k + 1),
        cumulants=lambda s, p: (s * (1 - p) / p, s * (1 - p) / p**2, (2 - p) / p),
    ).quantile,
    cdf=_negative_binomial_cdf,
    mean=lambda s, p: s * (1 - p) / p,
    is_discrete=True,
    in_scipy=lambda s, p: ("nbinom", (s, p)),
)

GEOMETRIC = Family(
    name="Geomet",
    title="Geometric",
    description="The number of failures before the first success, from 0 upwards.",
    arguments=(_CHANCE,),
    rule="p must be above 0 and at most 1.",
    is_verified=True,
    is_valid=lambda p: NEGATIVE_BINOMIAL.is_valid(1.0, p),
    quantile=lambda q, p: NEGATIVE_BINOMIAL.quantile(q, 1.0, p),
    cdf=lambda x, p: NEGATIVE_BINOMIAL.cdf(x, 1.0, p),
    mean=lambda p: NEGATIVE_BINOMIAL.mean(1.0, p),
    is_discrete=True,
    in_scipy=lambda p: ("nbinom", (1, p)),
)

BINOMIAL = Family(
    name="Binomial",
    title="Binomial",
    description="The number of successes in n independent tries.",
    arguments=(Argument("n", "The number of tries."), _CHANCE),
    rule="n must be a whole number, 0 or more, and p must be from 0 to 1.",
    is_verified=True,
    is_valid=lambda n, p: (n >= 0) & is_whole(n) & is_chance(p),
    quantile=CountInverse(
        cdf=binomial_cdf,
        chance_of_none=lambda n, p: np.exp(special.xlog1py(n, -p)),
        growth=lambda k, n, p: (n - k) * p / ((1 - p) * (k + 1)),
        cumulants=lambda n, p: (n * p, n * p * (1 - p), 1 - 2 * p),
        largest=lambda n, p: n,
    ).quantile,
    cdf=binomial_cdf,
    mean=lambda n, p: n * p,
    is_discrete=True,
    in_scipy=lambda n, p: ("binom", (n, p)),
)

BERNOULLI = Family(
    name="Bernoulli",
    title="Bernoulli",
    description="1 if an event happens, and 0 if it does not.",
    arguments=(Argument("p", "The chance that it happens."),),
    rule="p must be from 0 to 1.",
    is_verified=True,
    is_valid=is_chance,
    quantile=lambda q, p: ((q > 1 - p) | (p == 1)).astype(float),
    cdf=lambda x, p: np.where(x < 0, 0.0, np.where(x < 1, 1 - p, 1.0)),
    mean=lambda p: p,
    is_discrete=True,
)

HYPERGEOMETRIC = Family(
    name="Hypergeo",
    title="Hypergeometric",
    description="The number of marked items in a sample that is drawn without putting any back.",
    arguments=(
        Argument("n", "The number of items drawn."),
        Argument("marked", "The number of marked items in the population."),
        Argument("population", "The number of items in all."),
    ),
    rule="All three must be whole numbers, 0 or more, and none larger than the population. "
    "The smaller of the first two must be at most a billion.",
    is_valid=_is_hypergeometric,
    quantile=partial(_hypergeometric, DISCRETE.quantile),
    cdf=partial(_hypergeometric, DISCRETE.cdf),
    mean=_hypergeometric_mean,
    is_discrete=True,
)

INTEGER_UNIFORM = Family(
    name="IntUniform",
    title="Integer uniform",
    description="A whole number from the minimum to the maximum, all equally likely.",
    arguments=(MINIMUM, MAXIMUM),
    rule="Both must be whole numbers, and the minimum must not be above the maximum.",
    is_valid=lambda low, high: is_whole(low) & is_whole(high) & (low <= high),
    quantile=lambda q, low, high: low + np.maximum(np.ceil(q * (high - low + 1)) - 1, 0),
    cdf=lambda x, low, high: np.clip((np.floor(x) - low + 1) / (high - low + 1), 0, 1),
    mean=lambda low, high: (low + high) / 2,
    is_discrete=True,
)
