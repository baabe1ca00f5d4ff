"""The markets' random shocks, and how they move together and with the claims."""

from collections.abc import Collection, Iterator, Mapping
from enum import StrEnum
from typing import Any

import numpy as np

from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import Assumptions, Fault, Number, assumption
from dfa_engine.company.timeline import Step
from dfa_engine.distributions.dependence import (
    blend,
    combined_score,
    correlate,
    is_correlation_matrix,
    step_scores,
)
from dfa_engine.simulation.streams import Streams

_LEAST_LEVEL = 0.25


class Shock(StrEnum):
    """Each names its stream, and its score is high when what it drives rises."""

    EQUITY = "equity"
    PROPERTY = "property"
    SPREAD = "credit spread"
    RATE = "short rate"


_TOWARDS_A_SLUMP = np.array([-1.0, -1.0, 1.0, -1.0])


def _correlation(label: str, help_text: str) -> Any:
    return assumption(label, f"{help_text} Blank means none.", default=None, ge=-1, le=1, since=2)


class MarketDependence(Assumptions):
    equity_property: Number | None = _correlation(
        "Equity and property correlation", "Between their returns. The standard formula has 0.75."
    )
    equity_spread: Number | None = _correlation(
        "Equity and spread correlation",
        "Between falling shares and widening spreads. The standard formula has 0.75.",
    )
    property_spread: Number | None = _correlation(
        "Property and spread correlation",
        "Between falling property and widening spreads. The standard formula has 0.5.",
    )
    rates: Number | None = _correlation(
        "Interest rate correlation",
        "Between falling rates and a loss on each of those three. The formula has 0 or 0.5.",
    )
    claims: Number | None = _correlation(
        "Markets and claims correlation",
        "Between a bad year for equities, property and spreads, and one for claims and reserves.",
    )

    def matrix_faults(self, held: Collection[Shock]) -> Iterator[Fault]:
        if not is_correlation_matrix(self.matrix(held)):
            fields = [name for name, value in self if value and name != "claims"]
            fields.sort(key=lambda name: -abs(getattr(self, name)))
            text = "but no markets can have all these correlations at once. Make them more alike."
            yield Fault(self, *fields, text=text)

    def matrix(self, held: Collection[Shock]) -> Floats:
        """Of the scores, in the order of ``Shock``. What is not held is joined to nothing."""
        ep, es, ps, r = (
            x or 0.0
            for x in (self.equity_property, self.equity_spread, self.property_spread, self.rates)
        )
        in_a_slump = np.array([[1, ep, es, r], [ep, 1, ps, r], [es, ps, 1, r], [r, r, r, 1]])
        signs = _TOWARDS_A_SLUMP * [shock in held or shock is Shock.RATE for shock in Shock]
        matrix: Floats = in_a_slump * np.outer(signs, signs)
        np.fill_diagonal(matrix, 1)
        return matrix


class MarketShocks:
    """Joined shocks are drawn for the year and then split among its steps, so that their
    dependence is the same in any time step. ``held`` weighs the risks that make a bad year."""

    def __init__(
        self, dependence: MarketDependence | None, held: Mapping[Shock, float], streams: Streams
    ) -> None:
        self._dependence = dependence or MarketDependence()
        self._held, self._streams = held, streams
        self._matrix = self._dependence.matrix(held)
        self._is_joined = any(value for _, value in self._dependence)
        self._shocks = list(Shock) if self._is_joined else [Shock.SPREAD] * (Shock.SPREAD in held)
        self.yearly: dict[Shock, Floats] = {}
        self._to_come: Iterator[Floats] = iter(())
        self._now: dict[Shock, Floats] = {}

    def advance(self, step: Step, claims_score: Amounts) -> None:
        """``claims_score`` says how bad the whole year is for the underwriting."""
        if not self._shocks:
            return
        if step.starts_year:
            scores = self._draw("year")
            if correlation := self._dependence.claims:
                weights = _TOWARDS_A_SLUMP * [self._held.get(shock, 0.0) for shock in Shock]
                slump, loadings = combined_score(list(scores), self._matrix, weights)
                scores += np.outer(loadings, blend(claims_score, slump, correlation) - slump)
            self.yearly = dict(zip(self._shocks, scores, strict=True))
            self._to_come = step_scores(scores, step.per_year, lambda: self._draw("step"))
        self._now = dict(zip(self._shocks, next(self._to_come), strict=True))

    def score(self, shock: Shock) -> Floats:
        return self._now[shock] if shock in self._now else self._streams.normal(shock.value)

    def scores(self, shock: Shock, parts: int) -> Iterator[Floats]:
        """For equal parts of the step."""
        if shock in self._now:
            return step_scores(self._now[shock], parts, lambda: self._streams.normal(shock.value))
        return (self._streams.normal(shock.value) for _ in range(parts))

    def _draw(self, period: str) -> Floats:
        scores = [self._streams.normal(f"{shock.value}/{period}") for shock in self._shocks]
        return np.array(correlate(scores, self._matrix) if self._is_joined else scores)


class NormalReturns:
    """Returns whose noise adds up over a year's steps, so that the year's is normal in any steps.

    Once three quarters are lost the noise shrinks with the value, which could otherwise multiply
    from next to nothing.
    """

    def __init__(self) -> None:
        self._level: Amounts = 1.0

    def advance(self, step: Step, at_step_end: bool, drift: Amounts, noise: Floats) -> Floats:
        """A step's return, from the yearly rate that is expected and the step's own noise."""
        if at_step_end:
            return np.maximum(drift * step.length + noise, -1)
        level = 1.0 if step.starts_year else self._level
        growth = np.maximum(1 + noise / np.maximum(level, _LEAST_LEVEL), 0)
        self._level = level * growth
        return np.asarray(np.exp(drift * step.length) * growth - 1)
