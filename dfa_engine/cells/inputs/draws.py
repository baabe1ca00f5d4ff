"""The random numbers that a cell model's functions are given."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers
from dfa_engine.cells.spreadsheet.correlations import RankCorrelations
from dfa_engine.simulation.streams import Sampling, Streams

_EDGE = 2.0**-53


class PlaceInMatrix(NamedTuple):
    """A draw's place in a correlation matrix, from 0. Each instance is a group of its own."""

    correlation: RankCorrelations
    instance: str
    position: int


class Block:
    """The numbers of a whole block. One that ``remembers`` may be asked for them again."""

    def __init__(self, streams: Streams, sampling: Sampling, remembers: bool) -> None:
        self.streams = streams
        self._sampling = sampling
        self._remembers = remembers
        self._drawn: dict[str, Floats] = {}
        self._groups: dict[str, Floats] = {}

    def numbers(self, key: str, link: PlaceInMatrix | None, as_scores: bool) -> Floats:
        if link:
            group = f"{link.correlation.name} {link.instance}"
            if group not in self._groups:
                self._groups[group] = self._correlated(group, link.correlation.factor)
            scores = self._groups[group][link.position]
            return np.asarray(scores if as_scores else special.ndtr(scores).clip(_EDGE, 1 - _EDGE))
        if (numbers := self._drawn.get(key)) is None:
            numbers = (self.streams.normal if as_scores else self.streams.uniform)(
                self._driver(key)
            )
            if self._remembers:
                self._drawn[key] = numbers
        return numbers

    def _driver(self, key: str) -> str:
        """Sobol points are even across one driver's dimensions, so the draws take those in turn."""
        return "Cells" if self._sampling is Sampling.SOBOL else key

    def _correlated(self, group: str, factor: Floats) -> Floats:
        drivers = (self._driver(f"{group} {position}") for position in range(len(factor)))
        independent = np.array([self.streams.normal(driver) for driver in drivers])
        scores = factor @ independent
        if self._sampling is not Sampling.RANDOM:  # each keeps its strata, as in Iman and Conover
            for row, own in zip(scores, independent, strict=True):
                row[np.argsort(row)] = np.sort(own)
        return scores


class Draws(Protocol):
    """The context in which a ``Program`` runs, for ``size`` iterations of one scenario."""

    @property
    def scenario(self) -> int: ...

    @property
    def size(self) -> int: ...

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        """Uniform numbers, or else standard normal scores. Each key is asked for once."""

    def claims(self, key: str) -> Callable[[Integers], "Draws"]:
        """Each call gives fresh numbers, for the next claim of some of these iterations."""


@dataclass(frozen=True)
class Iterations:
    """Some of a block's iterations, with the numbers that they have in the whole block."""

    block: Block
    rows: slice
    scenario: int

    @property
    def size(self) -> int:
        return int(self.rows.stop - self.rows.start)

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        return self.block.numbers(key, link, as_scores)[self.rows]

    def claims(self, key: str) -> Callable[[Integers], Draws]:
        rows = np.arange(self.rows.start, self.rows.stop)
        return _Claims(self.block.streams, "", {}, rows, self.scenario).claims(key)


@dataclass(frozen=True)
class _Claims:
    """An iteration's nth claim has the same numbers however many claims the others have."""

    streams: Streams
    prefix: str
    supplies: dict[str, Iterator[Floats]]
    rows: Integers
    scenario: int
    claim: int = 0

    @property
    def size(self) -> int:
        return len(self.rows)

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        if key not in self.supplies:
            self.supplies[key] = self.streams.unstratified(f"{self.prefix} {key}")
        uniform = next(self.supplies[key])[self.rows]
        return special.ndtri(uniform) if as_scores else uniform

    def claims(self, key: str) -> Callable[[Integers], Draws]:
        prefix, numbers = f"{self.prefix} {self.claim} {key}", count()
        supplies: dict[str, Iterator[Floats]] = {}
        return lambda chosen: _Claims(
            self.streams, prefix, supplies, self.rows[chosen], self.scenario, next(numbers)
        )
