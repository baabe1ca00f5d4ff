"""Writing the business, step by step: each line, and all the lines together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers, ratio, sum_by, total
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.dependence import Dependence
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Business, Events, SingleClaims
from dfa_engine.company.underwriting.year_of_claims import ClaimsDraw, YearOfClaims
from dfa_engine.distributions.dependence import two_parts
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import fold

# A claim is followed by itself if it would reach a retention on growing by this multiple.
ROOM_TO_GROW = 4


@dataclass(frozen=True)
class Written:
    """One step's business in one line, before reinsurance and as first estimated."""

    premium: Amounts
    expenses: Amounts
    ordinary: Amounts
    large: Amounts
    catastrophes: Amounts

    @property
    def claims(self) -> Amounts:
        return total([self.ordinary, self.large, self.catastrophes])


class LineWriter:
    def __init__(
        self, line: Line, position: int, streams: Streams, is_joined: bool, joins_large: bool
    ) -> None:
        self.line, self._position, self._streams = line, position, streams
        self._driver = fold(line.name)
        self._is_joined, self._joins_large = is_joined, joins_large and is_joined
        self.volume: Amounts = 1.0  # as a multiple of the stated number of policies

    def start_year(
        self,
        step: Step,
        market: Market,
        score: Floats,
        cycle: Integers | int,
        shock: Amounts,
        retention: Amounts,
    ) -> None:
        """``score`` says how bad the year's claims are, as a standard normal number. ``retention``
        is the lowest of the layers that are per claim."""
        line, volume = self.line, self.line.volume
        self._state = state = line.pricing.market_state(cycle)
        volumes = [line.planned(step.year) * factor for factor in line.pricing.volume_factors]
        last_year, self.volume = self.volume, np.take(volumes, state)
        if not step.year:
            last_year = self.volume / max(1 + volume.growth, 1e-9)
        self._claims_factor = volume.claims_factor(last_year, self.volume) * shock
        self._floor = np.broadcast_to(retention / ROOM_TO_GROW, self._streams.size)
        self._single: list[SingleClaims] = []
        self._rest: Amounts = 0.0  # of the ordinary claims so far, at today's prices
        self._rest_as_priced: Amounts = 0.0
        self._ordinary = self._large = YearOfClaims()

        draw, large_score = ClaimsDraw(self._streams, self._driver, step, self._is_joined), None
        if self._joins_large and line.large_claims:
            split = self._streams.normal(f"{self._driver}/ordinary or large")
            score, large_score = two_parts(score, split, line.ordinary_sd, line.large_sd)
        if line.claims:
            floor = self._floor_today(step, market)
            self._ordinary = draw.ordinary(line.claims, line.policies, volumes, state, score, floor)
        if line.large_claims:
            expected = line.large_claims.frequency * self.volume * self._claims_factor
            self._large = draw.large(line.large_claims, expected, large_score)

    def write(self, step: Step, market: Market, prices: Amounts, catastrophes: Amounts) -> Written:
        """``prices`` are those of the line's claims."""
        line, cost = self.line, prices * self._claims_factor
        rest = next(self._ordinary.steps)
        rest_as_priced = rest * cost
        if self._ordinary.split:
            self._rest, self._rest_as_priced = (
                self._rest + rest,
                self._rest_as_priced + rest_as_priced,
            )
        ordinary = total([rest_as_priced, self._one_by_one(self._ordinary, step, cost)])
        unindexed = line.premium(step, self._state)
        premium = unindexed * line.pricing.index(step, market)
        expenses = self._expenses(step, market, premium if market.compounds else unindexed)
        return Written(
            premium, expenses, ordinary, self._one_by_one(self._large, step, prices), catastrophes
        )

    def single_claims(self) -> list[SingleClaims]:
        """Those of the year so far that a layer may reach."""
        split = self._ordinary.split
        if not (split and split.band_sizes.size):
            return self._single
        amounts = np.outer(split.band_sizes, ratio(self._rest_as_priced, self._rest))
        counts = split.band_counts * ratio(self._rest, split.rest)
        bands, iteration = np.nonzero(amounts > self._floor)
        chosen = amounts[bands, iteration], counts[bands, iteration]
        return [*self._single, SingleClaims.of(self._position, iteration, *chosen)]

    def _one_by_one(self, claims: YearOfClaims, step: Step, prices: Amounts) -> Amounts:
        """The step's total of the claims that are drawn singly, of which the larger are kept."""
        if claims.split is None:
            return 0.0
        now = np.flatnonzero(claims.position == step.position)
        iteration = claims.split.iteration[now]
        amount = claims.split.amount[now] * np.broadcast_to(prices, self._streams.size)[iteration]
        kept = amount > self._floor[iteration]
        self._single.append(SingleClaims.of(self._position, iteration[kept], amount[kept]))
        return sum_by(iteration, amount, self._streams.size)

    def _floor_today(self, step: Step, market: Market) -> float:
        """At today's prices. As a power of two, it is mostly shared by scenarios that differ."""
        if np.isinf(self._floor[0]):
            return math.inf
        cost = market.prices(step, self.line.volume.extra_inflation) * self._claims_factor
        floor = float(np.min(self._floor / np.maximum(cost, 1e-9)))
        return 2.0 ** math.floor(math.log2(floor)) if floor > 0 else 0.0

    def _expenses(self, step: Step, market: Market, premium: Amounts) -> Amounts:
        expenses = self.line.expenses
        if expenses is None:
            return 0.0
        budget = expenses.budget(premium, step.length, market.prices(step) if expenses.fixed else 1)
        if not expenses.volatility:
            return budget
        score = self._streams.normal(f"{self._driver}/expenses")
        return budget * (1 + expenses.volatility / math.sqrt(step.length) * score)


class Underwriter:
    """Writes all the lines, with the cycle and the catastrophes that they share."""

    def __init__(
        self,
        lines: Sequence[Line],
        dependence: Dependence,
        joined: Sequence[bool],
        streams: Streams,
    ) -> None:
        self._lines, self._dependence, self._streams = lines, dependence, streams
        self._writers = [
            LineWriter(line, position, streams, joined[position], dependence.joins_large_claims)
            for position, line in enumerate(lines)
        ]
        self._cycle: Integers | int = dependence.opening_cycle

    def start_year(
        self,
        step: Step,
        market: Market,
        hazards: Hazards,
        scores: Sequence[Floats],
        retentions: Sequence[Amounts],
    ) -> None:
        """``hazards`` has the lines as they are planned for the year."""
        cycle, shock, uniform = (
            self._dependence.cycle,
            self._dependence.shock,
            self._streams.uniform,
        )
        if cycle and step.year:
            self._cycle = cycle.advance(np.asarray(self._cycle), uniform("cycle"))
        factor = shock.factor(uniform("good and bad years")) if shock else 1.0
        for writer, line, score, retention in zip(
            self._writers, hazards.lines, scores, retentions, strict=True
        ):
            writer.line = line
            writer.start_year(step, market, score, self._cycle, factor, retention)
        self._year = hazards.year(self._streams, step)
        self.events = Events.none(len(self._lines))
        self._written: list[list[Written]] = []
        self._so_far = np.zeros((2, len(self._lines), self._streams.size))

    def write(self, step: Step, market: Market, extra_event: float | None = None) -> list[Written]:
        """``extra_event`` strikes every iteration, at today's prices, and any index sees it all."""
        prices = [market.prices(step, line.volume.extra_inflation) for line in self._lines]
        scales = [price * w.volume for price, w in zip(prices, self._writers, strict=True)]
        events = self._year.draw(step, market, scales)
        if extra_event:
            events = events.and_then(self._year.everywhere(extra_event * market.prices(step)))
        costs: Sequence[Amounts] = [0.0] * len(self._lines)
        if events.iteration.size:
            costs = list(events.by_line(events.cost, self._streams.size))
            self.events = self.events.and_then(events)
        written = [
            w.write(step, market, p, c)
            for w, p, c in zip(self._writers, prices, costs, strict=True)
        ]
        self._written.append(written)
        return written

    def year_so_far(self) -> Business:
        """As the treaties see it."""
        self._so_far = so_far = self._so_far.copy()
        while self._written:
            for position, line in enumerate(self._written.pop()):
                so_far[0, position] += line.premium
                so_far[1, position] += line.claims
        single = SingleClaims.joined([part for w in self._writers for part in w.single_claims()])
        return Business(so_far[0], so_far[1], single, self.events)
