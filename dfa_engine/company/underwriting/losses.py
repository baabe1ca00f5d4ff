"""A step's simulated losses, in the detail that reinsurance needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers, sum_by
from dfa_engine.company.timeline import Step
from dfa_engine.distributions.counts import poisson_arrivals
from dfa_engine.simulation.streams import Streams


class Arrivals:
    """A Poisson number of losses in each iteration, during one step.

    An iteration's k-th loss has the same random numbers however many losses there are, so
    scenarios with different frequencies still share their losses.
    """

    def __init__(self, expected: Amounts, streams: Streams, driver: str, step: Step) -> None:
        self._streams = streams
        self._driver = f"{driver}/{step.index}"
        self._by_rank = list(poisson_arrivals(streams.uniform(f"{driver}/count"), expected))
        self.iteration: Integers = np.concatenate([np.empty(0, dtype=np.intp), *self._by_rank])

    def uniform(self, purpose: str) -> Floats:
        """A random number for each loss. The same purpose gives the same numbers."""
        draws = self._streams.unstratified(f"{self._driver}/{purpose}")
        return np.concatenate([np.empty(0), *(next(draws)[rank] for rank in self._by_rank)])

    def at(self, amounts: Amounts) -> Floats:
        """The value in each loss's own iteration."""
        return np.broadcast_to(amounts, self._streams.size)[self.iteration]


@dataclass(frozen=True)
class Occurrences:
    """Single losses. Each falls in one iteration, and has a part for each line that it hits."""

    iteration: Integers  # of each loss
    loss: Integers  # of each part
    line: Integers  # of each part
    amount: Floats  # of each part

    @classmethod
    def claims(cls, by_line: Sequence[tuple[int, Integers, Floats]]) -> Self:
        """From each line's position, and the iterations and amounts of its claims."""
        none = np.empty(0, dtype=np.intp)
        iteration = np.concatenate([none, *(iterations for _, iterations, _ in by_line)])
        line = np.concatenate([none, *(np.full(len(a), line) for line, _, a in by_line)])
        amount = np.concatenate([np.empty(0), *(amounts for _, _, amounts in by_line)])
        return cls(iteration, np.arange(len(iteration)), line, amount)

    @classmethod
    def events(cls, iteration: Integers, by_line: dict[int, Floats]) -> Self:
        """From the iteration of each event, and its cost to each line."""
        loss = np.tile(np.arange(len(iteration)), len(by_line))
        line = np.repeat(np.array(list(by_line), dtype=np.intp), len(iteration))
        return cls(iteration, loss, line, np.concatenate([np.empty(0), *by_line.values()]))

    def and_then(self, more: Self) -> Self:
        return type(self)(
            np.concatenate([self.iteration, more.iteration]),
            np.concatenate([self.loss, more.loss + len(self.iteration)]),
            np.concatenate([self.line, more.line]),
            np.concatenate([self.amount, more.amount]),
        )

    def with_amounts(self, amount: Floats) -> Self:
        return replace(self, amount=amount)

    def by_line(self, lines: int, size: int) -> Floats:
        """Totals, with a row for each line and a column for each iteration."""
        cell = self.line * size + self.iteration[self.loss]
        return sum_by(cell, self.amount, lines * size).reshape(lines, size)


@dataclass(frozen=True)
class IndexReadings:
    """For each event: what it adds to the year's index, and what it would add if the index
    followed the company's own loss exactly."""

    reported: Floats
    own: Floats


@dataclass(frozen=True)
class Business:
    """Premium and claims. The arrays have a row for each line and a column for each iteration."""

    premium: Floats
    ordinary: Floats
    large: Occurrences
    catastrophes: Occurrences
    readings: IndexReadings | None = None

    @property
    def claims(self) -> Floats:
        claims = self.ordinary
        for occurrences in (self.large, self.catastrophes):
            if occurrences.amount.size:
                claims = claims + occurrences.by_line(*claims.shape)
        return claims

    def scaled(self, shares: Floats) -> "Business":
        """A share of each line."""
        return Business(
            self.premium * shares[:, None],
            self.ordinary * shares[:, None],
            self.large.with_amounts(self.large.amount * shares[self.large.line]),
            self.catastrophes.with_amounts(
                self.catastrophes.amount * shares[self.catastrophes.line]
            ),
        )

    def less(self, ceded: "Business") -> "Business":
        return Business(
            self.premium - ceded.premium,
            self.ordinary - ceded.ordinary,
            self.large.with_amounts(self.large.amount - ceded.large.amount),
            self.catastrophes.with_amounts(self.catastrophes.amount - ceded.catastrophes.amount),
            self.readings,
        )
