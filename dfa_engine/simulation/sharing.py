"""Runs in which groups of iterations share a draw of the model's parameters.

Of K draws, iteration i has number i mod K, so the first iterations span them all. Draw k belongs
to batch k mod ``BATCHES``. Each batch is a Latin hypercube of its own, which needs several times
fewer draws than plain sampling does, and the batches are independent, so their scatter gives the
sampling error. K is a multiple of ``BATCHES``, so an iteration's place tells its batch.

Whether draws are shared belongs to the run and not to a sample, so that no measure can miss it.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers, sum_by
from dfa_engine.simulation.streams import Sampling, Streams

BATCHES = 25
MOST_DRAWS = 20_000
_FEWEST_BY_DEFAULT = 200
_NOTICEABLE_CROWDING = 2  # it is 1 in a tail that the draws have no part in
# So that 1.96 standard errors make a 95% interval, though they come from only a few batches.
_STUDENT = float(special.stdtrit(BATCHES - 1, 0.975) / special.ndtri(0.975))

Sampler = Callable[[Streams], Floats]  # gives a row for each parameter

_wanted: ContextVar[int | None] = ContextVar("draws", default=None)


def draw_count(iterations: int, wanted: int | None) -> int:
    """A draw costs as much as some thousand iterations, so by default there are far fewer."""
    count = wanted or max(_FEWEST_BY_DEFAULT, 2 * math.sqrt(iterations))
    return math.ceil(min(count, iterations) / BATCHES) * BATCHES


def in_batches(sampler: Sampler, seed: int, count: int) -> Floats:
    """A column for each draw. No block of iterations has a number below zero."""
    size = count // BATCHES
    streams = (Streams(seed, ~batch, size, Sampling.LATIN_HYPERCUBE) for batch in range(BATCHES))
    return np.stack([sampler(each) for each in streams], axis=-1).reshape(-1, count)


def spare_draws(sampler: Sampler, seed: int, count: int) -> Floats:
    """Independent of the batches and of each other."""
    return sampler(Streams(seed, ~BATCHES, count, Sampling.RANDOM))


@contextmanager
def sharing_draws(are_shared: bool, wanted: int | None = None) -> Iterator[None]:
    """Within this, every sampling error allows for shared draws."""
    token = _wanted.set((wanted or 0) if are_shared else None)
    try:
        yield
    finally:
        _wanted.reset(token)


def draws_are_shared() -> bool:
    return _wanted.get() is not None


def independent_trials(iterations: int) -> int:
    """How many chances a run gives an event that only the parameters bring about."""
    wanted = _wanted.get()
    return iterations if wanted is None else min(iterations, draw_count(iterations, wanted))


def batch_error(influence: Floats, iterations: Integers | None) -> float:
    """The standard error of the mean. ``iterations`` are the values' own, unless they are all."""
    gaps = influence - influence.mean()
    if iterations is None:
        whole = len(gaps) - len(gaps) % BATCHES
        sums = gaps[:whole].reshape(-1, BATCHES).sum(axis=0)
        sums[: len(gaps) - whole] += gaps[whole:]
    else:
        sums = sum_by(iterations % BATCHES, gaps, BATCHES)
    return _STUDENT * math.sqrt(float(np.square(sums).sum()) * BATCHES / (BATCHES - 1)) / len(gaps)


def draws_behind_tail(losses: Floats, level: float, count: int) -> float:
    """How many of ``count`` draws the losses beyond this level rest on, as an effective number.

    A run that missed the worst draws looks the least crowded, and is the most wrong. So this is
    the lesser of what its tail shows and what normal losses would, with the same share of their
    variance between the draws.
    """
    rounds = len(losses) // count
    table = losses[: rounds * count].reshape(rounds, count)
    if rounds < 2 or np.ptp(table) <= 1e-9 * np.abs(table).max():
        return math.inf
    within = min(float(table.var(axis=0, ddof=1).mean() / table.var(ddof=1)), 1.0)
    # The chance that two iterations of one draw are both in the tail, by Owen's formula.
    score = float(special.ndtri(level))
    both = 1 - level - 2 * special.owens_t(score, math.sqrt(within / (2 - within)))
    crowding = float(both) / (1 - level) ** 2
    beyond = (table > np.quantile(table, level)).sum(axis=0)
    if (size := int(beyond.sum())) > 1:
        crowding = max(crowding, count * int((beyond * (beyond - 1)).sum()) / (size * (size - 1)))
    return count / crowding if crowding > _NOTICEABLE_CROWDING else math.inf
