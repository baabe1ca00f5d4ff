"""Writing the business, step by step: each line, and all the lines together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Amounts, Floats, Integers
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.claims import drift_state
from dfa_engine.company.underwriting.dependence import CopulaKind, Dependence
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Arrivals, Business, IndexReadings, Occurrences
from dfa_engine.distributions.compound import TotalsTable
from dfa_engine.distributions.dependence import correlate, student_scores
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import fold


@dataclass(frozen=True)
class LineBusiness:
    """One step's business in one line, before catastrophes and reinsurance.

    ``exposure`` is what a loss at today's prices and volume now costs.
    """

    premium: Amounts
    expenses: Amounts
    ordinary: Amounts
    large: tuple[Integers, Floats] | None
    exposure: Amounts


class LineWriter:
    def __init__(self, line: Line, streams: Streams) -> None:
        self.driver = fold(line.name)
        self._line = line
        self._streams = streams
        self._volume: Amounts = 1.0  # as a multiple of the stated number of policies
        self._price: Amounts = 1.0
        self._claims_factor: Amounts = 1.0
        self._totals: TotalsTable
        self._state: Integers | int = 0
        self._score_to_come: Floats
        self._even_claims: Amounts = 0.0

    def start_year(self, step: Step, score: Floats, cycle: Integers | int, shock: Amounts) -> None:
        """``score`` says how bad the year's ordinary claims are, as a standard normal number."""
        volume, claims, pricing = self._line.volume, self._line.claims, self._line.pricing
        state = pricing.market_state(cycle)
        volumes = [volume.planned(step.year) * factor for factor in pricing.volume_factors]
        last_year, self._volume = self._volume, np.take(volumes, state)
        if not step.year:
            last_year = self._volume / max(1 + volume.growth, 1e-9)
        self._price = np.take(pricing.price_factors, state)
        self._claims_factor = volume.claims_factor(last_year, self._volume) * shock
        if claims is None:
            return
        if not claims.is_counted:
            cost = claims.cost_per_policy(score, self._streams.normal(f"{self.driver}/mean cost"))
            self._even_claims = volume.policies * step.length * self._volume * cost
            return
        self._totals = claims.totals(
            [volume.policies * v for v in volumes], volume.policies, step.length
        )
        self._state = state
        if claims.drifts:
            drift = drift_state(self._streams.uniform(f"{self.driver}/drift"))
            self._state = drift * len(volumes) + state
        self._score_to_come = score * math.sqrt(step.per_year)

    def write(self, step: Step, market: Market) -> LineBusiness:
        line = self._line
        index = market.price_index
        if line.volume.extra_inflation:
            index = index * market.index(line.volume.extra_inflation, step)
        ordinary = self._ordinary_claims(step) * (index * self._claims_factor)

        large = None
        if line.large_claims:
            expected = (
                line.large_claims.frequency * step.length * self._volume * self._claims_factor
            )
            claims = Arrivals(expected, self._streams, f"{self.driver}/large claims", step)
            sizes = line.large_claims.sizes(claims.uniform("size"))
            large = claims.iteration, sizes * claims.at(index)

        unindexed_premium = line.yearly_premium * step.length * self._volume * self._price
        premium = unindexed_premium * line.pricing.index(step, market)
        expenses = self._expenses(step, premium if market.compounds else unindexed_premium)
        exposure = index * self._volume if line.catastrophe_share else 0.0
        return LineBusiness(premium, expenses, ordinary, large, exposure)

    def _expenses(self, step: Step, premium: Amounts) -> Amounts:
        expenses = self._line.expenses
        if expenses is None:
            return 0.0
        score = self._streams.normal(f"{self.driver}/expenses") if expenses.volatility else 0.0
        return premium * expenses.ratio(step.length, score)

    def _ordinary_claims(self, step: Step) -> Amounts:
        if self._line.claims and self._line.claims.is_counted:
            return self._totals.draw(self._claims_score(step), self._state)
        return self._even_claims

    def _claims_score(self, step: Step) -> Floats:
        """Independent standard normal scores that add up to the year's (a Brownian bridge).

        Drawing the year first lets the copula, and stratified sampling, act on yearly totals.
        """
        steps = step.steps_left + 1
        score = self._score_to_come / steps
        if steps > 1:
            score += math.sqrt(1 - 1 / steps) * self._streams.normal(f"{self.driver}/claims")
        self._score_to_come = self._score_to_come - score
        return score


class Underwriter:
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
            readings = IndexReadings(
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
        self, step: Step, market: Market, written: list[LineBusiness]
    ) -> tuple[Occurrences, IndexReadings | None]:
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
