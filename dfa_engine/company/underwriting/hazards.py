"""All of a company's catastrophes: those of one distribution, and each peril's."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.actuarial.event_tables import table_cautions
from dfa_engine.arrays import Amounts, Floats, Integers
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.event_sets import draw_year, event_sets, namesakes, set_faults
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.loss_index import LossIndex
from dfa_engine.company.underwriting.losses import Events
from dfa_engine.company.underwriting.perils import Peril
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import listing, percentage


@dataclass(frozen=True)
class Hazards:
    lines: Sequence[Line]
    catastrophes: Catastrophes | None = None
    perils: Sequence[Peril] = ()

    @property
    def is_filled_in(self) -> bool:
        return bool(self.catastrophes or self.perils)

    @property
    def can_strike(self) -> bool:
        has_peril = any(peril.factor for peril in self.perils)
        return has_peril or bool(self.catastrophes and self.catastrophes.frequency)

    @property
    def shares(self) -> Floats:
        """Each line's part of the expected loss."""
        stated = np.array([line.catastrophe_share for line in self.lines])
        if not self.perils:
            return stated
        parts = []
        for peril in self.perils:
            with suppress(ValueError):  # which is among the faults
                parts.append((peril.average_loss, peril.shares(self.lines)))
        if self.catastrophes:
            parts.append((self.catastrophes.frequency * self.catastrophes.size.mean, stated))
        # A line stays exposed to a peril that is scaled to nothing, so that its treaties stand.
        expected = sum(((loss or 1e-30) * shares for loss, shares in parts), 0 * stated)
        return np.asarray(expected / expected.sum()) if expected.any() else stated + 1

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
        for peril in self.perils:
            try:
                peril.shares(self.lines)
            except ValueError as reason:
                yield Fault(peril, "lines", text=str(reason))
        yield from set_faults(self.perils)

    def cautions(self) -> Iterator[str]:
        for peril in self.perils:
            for text in table_cautions(peril.contents, peril.stated_average):
                yield f"{peril.name}: {text}"
        for perils in event_sets(self.perils):
            if len(perils) > 1 and not all(peril.event_set for peril in perils):
                yield (
                    f"{listing((peril.name for peril in perils), 'and')} list the same events, so "
                    'they strike together. Fill in each one\'s "Event set" to confirm or undo that.'
                )
        for one, other in namesakes(self.perils):
            yield (
                f"{one.name} and {other.name} share event IDs, but not those events' rates or "
                'years, so they strike independently. To confirm that, give each an "Event set".'
            )
        if self.perils and self.index:
            yield (
                "The index counts only the events of the Catastrophes sheet, so covers on it pay "
                "nothing for those of the Perils sheet."
            )

    def year(self, streams: Streams, first_step: Step) -> "YearOfEvents":
        return YearOfEvents(self, streams, first_step)


class YearOfEvents:
    """The perils' events are drawn for the whole year, and then dealt out to its steps."""

    def __init__(self, hazards: Hazards, streams: Streams, first_step: Step) -> None:
        self._hazards, self._streams = hazards, streams
        self._drawn: list[tuple[Integers, Events]] = []
        for perils in event_sets(hazards.perils):
            strikes = draw_year(perils, streams, first_step.year)
            cost = sum(
                np.outer(peril.factor * peril.shares(hazards.lines), losses)
                for peril, losses in zip(perils, strikes.losses, strict=True)
            )
            is_total = np.full(len(strikes.time), perils[0].contents.is_total)
            events = Events(strikes.iteration, np.asarray(cost), is_total=is_total)
            self._drawn.append(((strikes.time * first_step.per_year).astype(np.intp), events))

    def draw(self, step: Step, market: Market, scales: Sequence[Amounts]) -> Events:
        """A step's. ``scales`` has each line's prices times its volume, against today's."""
        events = self._of_one_distribution(step, market, scales)
        for own in self._of_perils(step):
            factors = [np.broadcast_to(s, self._streams.size)[own.iteration] for s in scales]
            unseen = np.zeros(len(own.iteration) if self._hazards.index else 0)
            own = replace(own, cost=own.cost * factors, reported=unseen, own=unseen)
            events = events.and_then(own)
        return events

    def _of_perils(self, step: Step) -> Iterator[Events]:
        """At today's prices and volume."""
        for position, events in self._drawn:
            now = np.flatnonzero(position == step.position)
            yield Events(events.iteration[now], events.cost[:, now], is_total=events.is_total[now])
        lines, size = self._hazards.lines, self._streams.size
        if small := [p.shortfall * p.shares(lines) for p in self._hazards.perils if p.shortfall]:
            cost = np.outer(np.sum(small, axis=0), np.full(size, step.length))
            yield Events(np.arange(size), cost, is_total=np.ones(size, dtype=bool))

    def _of_one_distribution(self, step: Step, market: Market, scales: Sequence[Amounts]) -> Events:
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
        reading = costs / index.market_share if index else np.empty(0)
        return Events(
            np.arange(len(costs)), np.outer(self._hazards.shares, costs), reading, reading
        )
