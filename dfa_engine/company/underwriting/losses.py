"""Simulated losses, in the detail that reinsurance needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from dfa_engine.arrays import Amounts, Flags, Floats, Integers, sum_by
from dfa_engine.company.timeline import Step
from dfa_engine.distributions.counts import poisson_arrivals
from dfa_engine.simulation.streams import Streams


class Arrivals:
    """A Poisson number of losses in each iteration, during a step or the year that it starts.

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
class SingleClaims:
    """Claims that a layer may reach. Each entry stands for ``count`` claims of its amount."""

    line: Integers
    iteration: Integers
    amount: Floats
    count: Floats

    @classmethod
    def of(
        cls, line: int, iteration: Integers, amount: Floats, count: Floats | None = None
    ) -> Self:
        count = np.ones(len(amount)) if count is None else count
        return cls(np.full(len(amount), line), iteration, amount, count)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        every = [cls.of(0, np.empty(0, np.intp), np.empty(0)), *parts]
        return cls(
            *(
                np.concatenate(arrays)
                for arrays in zip(*(vars(p).values() for p in every), strict=True)
            )
        )


@dataclass(frozen=True)
class Events:
    """Catastrophes. ``cost`` has a row for each line and a column for each event.

    ``reported`` is what each adds to the market's index, and ``own`` what it would add if the index
    followed the company's own loss exactly. Both are empty without an index. A column that
    ``is_total`` is the sum of events whose sizes are not known. By default none is.
    """

    iteration: Integers
    cost: Floats
    reported: Floats = field(default_factory=lambda: np.empty(0))
    own: Floats = field(default_factory=lambda: np.empty(0))
    is_total: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))

    def __post_init__(self) -> None:
        if not self.is_total.size:
            object.__setattr__(self, "is_total", np.zeros(len(self.iteration), dtype=bool))

    @property
    def single_cost(self) -> Floats:
        """The cost that a cover per event can see."""
        return self.cost * ~self.is_total if self.is_total.any() else self.cost

    @classmethod
    def none(cls, lines: int) -> Self:
        return cls(np.empty(0, np.intp), np.empty((lines, 0)))

    def and_then(self, more: Self) -> Self:
        pairs = zip(vars(self).values(), vars(more).values(), strict=True)
        return type(self)(*(np.concatenate(pair, axis=-1) for pair in pairs))

    def by_line(self, amounts: Amounts, size: int) -> Floats:
        """Amounts that are laid out like ``cost``, with a column for each iteration."""
        rows = np.broadcast_to(amounts, self.cost.shape)
        return np.array([sum_by(self.iteration, row, size) for row in rows])


@dataclass(frozen=True)
class Business:
    """An accident year so far. The arrays have a row for each line and a column for each iteration.

    ``claims`` are all of them, with those that ``single`` and ``events`` give in detail.
    """

    premium: Floats
    claims: Floats
    single: SingleClaims
    events: Events

    def developed(self, factors: Floats) -> "Business":
        """With every claim of a line changed in the same proportion."""
        single, events = self.single, self.events
        return Business(
            self.premium,
            self.claims * factors,
            replace(single, amount=single.amount * factors[single.line, single.iteration]),
            replace(events, cost=events.cost * factors[:, events.iteration]),
        )
