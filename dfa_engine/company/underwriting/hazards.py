"""All of a company's catastrophes: those of one distribution, and each peril's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.loss_index import LossIndex
from dfa_engine.company.underwriting.losses import Events
from dfa_engine.company.underwriting.perils import Peril
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import percentage


@dataclass(frozen=True)
class Hazards:
    lines: Sequence[Line]
    catastrophes: Catastrophes | None = None
    perils: Sequence[Peril] = ()

    @property
    def is_filled_in(self) -> bool:
        return bool(self.catastrophes)

    @property
    def can_strike(self) -> bool:
        return bool(self.catastrophes and self.catastrophes.frequency)

    @property
    def shares(self) -> Floats:
        """Each line's part of the expected loss."""
        return np.array([line.catastrophe_share for line in self.lines])

    @property
    def index(self) -> LossIndex | None:
        return self.catastrophes.index if self.catastrophes else None

    def faults(self) -> Iterator[Fault]:
        shared = sum(line.catastrophe_share for line in self.lines)
        if self.catastrophes and abs(shared - 1) > 1e-4:
            exposures = [line.exposure for line in self.lines if line.exposure]
            text = (
                f'and the lines\' "Share of catastrophes" adds up to {percentage(shared)}. '
                "It must add up to 100%, on the Underwriting sheet."
            )
            owner, field = (
                (exposures[0], "share") if exposures else (self.catastrophes, "frequency")
            )
            yield Fault(owner, field, text=text)

    def year(self, streams: Streams, first_step: Step) -> "YearOfEvents":
        return YearOfEvents(self, streams)


class YearOfEvents:
    def __init__(self, hazards: Hazards, streams: Streams) -> None:
        self._hazards, self._streams = hazards, streams

    def draw(self, step: Step, market: Market, scales: Sequence[Amounts]) -> Events:
        """A step's. ``scales`` has each line's prices times its volume, against today's."""
        lines, catastrophes = self._hazards.lines, self._hazards.catastrophes
        if catastrophes is None:
            return Events.none(len(lines))
        events, sizes = catastrophes.draw(self._streams, step)
        parts = zip(lines, scales, strict=True)
        cost = np.array([sizes * line.catastrophe_share * events.at(s) for line, s in parts])
        if catastrophes.index is None:
            return Events(events.iteration, cost)
        typical = sizes * events.at(market.prices(step))
        readings = catastrophes.index.readings(events, step, typical, cost.sum(axis=0))
        return Events(events.iteration, cost, *readings)

    def everywhere(self, cost: Amounts) -> Events:
        """One event in every iteration, of which any index sees all."""
        costs, index = np.zeros(self._streams.size) + cost, self._hazards.index
        readings = [costs / index.market_share] * 2 if index else []
        return Events(np.arange(len(costs)), np.outer(self._hazards.shares, costs), *readings)
