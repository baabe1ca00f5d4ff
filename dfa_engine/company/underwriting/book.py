"""All the lines together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.dependence import CopulaKind, Dependence
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.loss_index import Readings
from dfa_engine.company.underwriting.losses import Business, Occurrences
from dfa_engine.company.underwriting.writing import LineWriter, Written
from dfa_engine.distributions.dependence import correlate, student_scores
from dfa_engine.simulation.streams import Streams


class Book:
    """Writes all the lines, with the cycle, the copula and the catastrophes that they share."""

    def __init__(
        self,
        lines: Sequence[Line],
        dependence: Dependence,
        correlations: Floats,
        catastrophes: Catastrophes | None,
        streams: Streams,
    ) -> None:
        self._lines = lines
        self._dependence = dependence
        self._correlations = correlations
        self._catastrophes = catastrophes
        self._streams = streams
        self._writers = [LineWriter(line, streams) for line in lines]
        self._cycle: Integers | int = dependence.opening_cycle

    def write(self, step: Step, market: Market) -> tuple[Business, list[Amounts]]:
        """A step's gross business, and each line's expenses."""
        if step.starts_year:
            self._start_year(step)
        written = [writer.write(step, market) for writer in self._writers]
        premium, ordinary = np.empty((2, len(written), self._streams.size))
        for position, line in enumerate(written):
            premium[position], ordinary[position] = line.premium, line.ordinary
        large = Occurrences.claims(
            [(i, *line.large) for i, line in enumerate(written) if line.large]
        )
        business = Business(premium, ordinary, large, *self._events(step, market, written))
        return business, [line.expenses for line in written]

    def with_event(self, business: Business, cost: Amounts) -> Business:
        """With one more catastrophe in every iteration, which any index sees in full."""
        everywhere, costs = np.arange(self._streams.size), np.zeros(self._streams.size) + cost
        shares = {i: line.catastrophe_share * costs for i, line in enumerate(self._lines)}
        events = business.catastrophes.and_then(Occurrences.events(everywhere, shares))
        readings = business.readings
        index = self._catastrophes.index if self._catastrophes else None
        if readings and index:
            market = costs / index.market_share
            readings = Readings(
                np.append(readings.reported, market), np.append(readings.own, market)
            )
        return replace(business, catastrophes=events, readings=readings)

    def joint_scores(self, driver: str) -> list[Floats]:
        """A standard normal number for each line, joined by the copula."""
        scores = [self._streams.normal(f"{writer.driver}/{driver}") for writer in self._writers]
        scores = correlate(scores, self._correlations)
        copula = self._dependence.copula
        if copula and copula.kind is CopulaKind.STUDENT:
            return student_scores(scores, copula.freedom, self._streams.uniform(f"copula/{driver}"))
        return scores

    def _start_year(self, step: Step) -> None:
        cycle, shock = self._dependence.cycle, self._dependence.shock
        uniform = self._streams.uniform
        if cycle and step.year:
            self._cycle = cycle.advance(np.asarray(self._cycle), uniform("cycle"))
        factor = shock.factor(uniform("good and bad years")) if shock else 1.0
        for writer, score in zip(self._writers, self.joint_scores("year"), strict=True):
            writer.start_year(step, score, self._cycle, factor)

    def _events(
        self, step: Step, market: Market, written: list[Written]
    ) -> tuple[Occurrences, Readings | None]:
        catastrophes = self._catastrophes
        if catastrophes is None:
            return Occurrences.claims([]), None
        events, sizes = catastrophes.draw(self._streams, step)
        costs = {
            position: sizes * line.catastrophe_share * events.at(own.exposure)
            for position, (line, own) in enumerate(zip(self._lines, written, strict=True))
            if line.catastrophe_share
        }
        readings = None
        if catastrophes.index:
            typical = sizes * events.at(market.price_index)
            own = np.sum(list(costs.values()), axis=0)
            readings = catastrophes.index.readings(events, step, typical, own)
        return Occurrences.events(events.iteration, costs), readings
