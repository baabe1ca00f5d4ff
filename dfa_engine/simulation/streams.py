"""Named streams of random numbers.

A stream is keyed by the seed, the block of iterations and the name of what it drives. Results
are therefore the same on any number of threads, scenarios share their random numbers, and a new
driver moves no other driver's draws.
"""

import hashlib
from collections.abc import Iterator
from enum import StrEnum
from functools import lru_cache

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers

_SOBOL_DIMENSIONS = 32
_SOBOL_BITS = 30
_EXACT_STRATA = 256  # at each end
_EDGE = 2.0**-53


class Sampling(StrEnum):
    RANDOM = "Random"
    LATIN_HYPERCUBE = "Latin hypercube"
    SOBOL = "Sobol"


class Streams:
    """The random numbers of one block. Each call gives a driver's next value per iteration."""

    def __init__(self, seed: int, block: int, size: int, sampling: Sampling) -> None:
        self.size = size
        self._key = (seed, block)
        self.sampling = sampling
        self._generators: dict[str, np.random.Generator] = {}
        self._sobol: dict[str, Iterator[Floats]] = {}

    def uniform(self, driver: str) -> Floats:
        """Uniform numbers strictly between 0 and 1."""
        generator = self.generator(driver)
        if self.sampling is Sampling.SOBOL:
            if driver not in self._sobol:
                self._sobol[driver] = _sobol_columns(generator, self.size)
            return next(self._sobol[driver])
        values = generator.random(self.size)
        if self.sampling is Sampling.LATIN_HYPERCUBE:
            values += np.arange(self.size)
            values /= self.size
            generator.shuffle(values)
        return np.clip(values, _EDGE, 1 - _EDGE, out=values)

    def normal(self, driver: str) -> Floats:
        """Standard normal numbers."""
        if self.sampling is Sampling.RANDOM:
            return self.generator(driver).standard_normal(self.size)
        if self.sampling is Sampling.LATIN_HYPERCUBE:
            return _stratified_normal(self.generator(driver), self.size)
        return special.ndtri(self.uniform(driver))

    def unstratified(self, driver: str) -> Iterator[Floats]:
        """Endless plain uniform draws, for a driver that cannot say how many it will need."""
        generator = self._new_generator(driver)
        while True:
            yield np.maximum(generator.random(self.size), _EDGE)

    def generator(self, driver: str) -> np.random.Generator:
        """What a driver draws from. Its own methods are never stratified."""
        if driver not in self._generators:
            self._generators[driver] = self._new_generator(driver)
        return self._generators[driver]

    def _new_generator(self, driver: str) -> np.random.Generator:
        digest = hashlib.sha256(repr((*self._key, driver)).encode()).digest()
        return np.random.Generator(np.random.SFC64(int.from_bytes(digest)))


def _stratified_normal(generator: np.random.Generator, size: int) -> Floats:
    """One value from each stratum, in random order.

    Away from the tails a stratum is so narrow that the normal quantile is a straight line across
    it, to within a millionth. That saves most of the cost.
    """
    starts, widths, tails = _strata(size)
    values = generator.random(size)
    exact = special.ndtri(np.clip((tails + values[tails]) / size, _EDGE, 1 - _EDGE))
    values *= widths
    values += starts
    values[tails] = exact
    generator.shuffle(values)
    return values


@lru_cache(maxsize=8)
def _strata(size: int) -> tuple[Floats, Floats, Integers]:
    edges = special.ndtri(np.clip(np.arange(size + 1) / size, _EDGE, 1 - _EDGE))
    ranks = np.arange(size)
    return edges[:-1], np.diff(edges), ranks[np.minimum(ranks, size - 1 - ranks) < _EXACT_STRATA]


def _sobol_columns(generator: np.random.Generator, size: int) -> Iterator[Floats]:
    """Latin supercube sampling: scrambled Sobol sets, each in a random order of its own.

    A driver's successive draws are the dimensions of a set. The random order makes different
    sets independent, so no driver needs to know how many dimensions the others use.
    """
    from scipy.stats import qmc  # slow to import, and only needed here

    while True:
        engine = qmc.Sobol(_SOBOL_DIMENSIONS, bits=_SOBOL_BITS, rng=generator)
        points = engine.random_base2((size - 1).bit_length())[generator.permutation(size)]
        yield from np.ascontiguousarray(points.T) + 2.0 ** -(_SOBOL_BITS + 1)
