"""What the lines have in common: correlations, a copula, good and bad years, and the cycle."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import combinations, permutations
from typing import Any

import numpy as np

from dfa_engine.arrays import Floats, Integers
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Named,
    Number,
    Percent,
    Share,
    When,
    assumption,
    group,
)
from dfa_engine.company.economy.shocks import MarketDependence
from dfa_engine.distributions.dependence import is_correlation_matrix, nearest_correlation_matrix
from dfa_engine.text import fold, percentage, quoted


class CopulaKind(StrEnum):
    GAUSSIAN = "Gaussian"
    STUDENT = "Student t"


class Copula(Assumptions):
    kind: CopulaKind = assumption(
        "Copula type",
        "Joins the lines by the Correlations sheet. Student t makes extremes coincide more.",
    )
    freedom: Number = assumption(
        "Copula degrees of freedom",
        "The fewer there are, the more often the lines have an extreme year together.",
        when=When("kind", CopulaKind.STUDENT),
        ge=1,
        le=1000,
    )


class CommonShock(Assumptions):
    bad_chance: Share = assumption("Chance of a bad year", "A bad year hits every line at once.")
    bad_change: Percent = assumption(
        "Claims change in a bad year",
        "Against an ordinary year, in the cost of ordinary claims and the number of large ones.",
        ge=0,
        le=3,
    )
    good_chance: Share = assumption(
        "Chance of a good year", "A good year helps every line at once."
    )
    good_change: Percent = assumption(
        "Claims change in a good year", "As for a bad year, but below zero.", ge=-1, le=0
    )

    def faults(self) -> Iterator[Fault]:
        yield from _chances_fit(self, "bad_chance", "good_chance")

    def factor(self, uniform: Floats) -> Floats:
        good = uniform < self.good_chance
        bad = uniform > 1 - self.bad_chance
        return np.select([good, bad], [1 + self.good_change, 1 + self.bad_change], 1.0)


class CycleState(StrEnum):
    HARD = "Hard"
    NORMAL = "Normal"
    SOFT = "Soft"


def _transition(start: str, end: str) -> Any:
    return assumption(
        f"Chance of {start} turning {end}",
        f"The chance that a {start} year is followed by a {end} one.",
    )


class Cycle(Assumptions):
    opening: CycleState = assumption(
        "Market in the first year", "Prices are high in a hard market, and low in a soft one."
    )
    hard_to_normal: Share = _transition("hard", "normal")
    hard_to_soft: Share = _transition("hard", "soft")
    normal_to_hard: Share = _transition("normal", "hard")
    normal_to_soft: Share = _transition("normal", "soft")
    soft_to_hard: Share = _transition("soft", "hard")
    soft_to_normal: Share = _transition("soft", "normal")

    def faults(self) -> Iterator[Fault]:
        yield from _chances_fit(self, "hard_to_normal", "hard_to_soft")
        yield from _chances_fit(self, "normal_to_hard", "normal_to_soft")
        yield from _chances_fit(self, "soft_to_hard", "soft_to_normal")

    def advance(self, state: Integers, uniform: Floats) -> Integers:
        """Next year's state, as a position in ``CycleState``."""
        to_hard = [
            1 - self.hard_to_normal - self.hard_to_soft,
            self.normal_to_hard,
            self.soft_to_hard,
        ]
        to_soft = [
            self.hard_to_soft,
            self.normal_to_soft,
            1 - self.soft_to_hard - self.soft_to_normal,
        ]
        is_hard, is_soft = uniform < np.take(to_hard, state), uniform > 1 - np.take(to_soft, state)
        return np.where(is_hard, 0, 1 + is_soft)


class Links(Assumptions):
    premium_and_reserve: Number | None = assumption(
        "Premium and reserve correlation",
        "Between a line's claims and its reserve changes. The standard formula has 0.5. Blank "
        "means none.",
        default=None,
        ge=-1,
        le=1,
        since=2,
    )
    joins_large_claims: bool | None = assumption(
        "Large claims follow the copula",
        "Yes joins the lines' ordinary and large claims together. Blank means the ordinary only.",
        default=None,
        since=2,
    )


class Dependence(Assumptions):
    copula: Copula | None = group("Copula")
    shock: CommonShock | None = group("Good and bad years")
    cycle: Cycle | None = group("Underwriting cycle")
    links: Links | None = group("Claims and reserves")
    markets: MarketDependence | None = group("Markets")

    @property
    def freedom(self) -> float | None:
        """None for the Gaussian copula."""
        return (
            self.copula.freedom if self.copula and self.copula.kind is CopulaKind.STUDENT else None
        )

    @property
    def premium_and_reserve(self) -> float:
        return (self.links and self.links.premium_and_reserve) or 0.0

    @property
    def joins_large_claims(self) -> bool:
        return bool(self.links and self.links.joins_large_claims)

    @property
    def markets_and_claims(self) -> float:
        return (self.markets and self.markets.claims) or 0.0

    @property
    def opening_cycle(self) -> int:
        """The first year's market, as a position in ``CycleState``."""
        return list(CycleState).index(self.cycle.opening) if self.cycle else 0


def _chances_fit(owner: Assumptions, one: str, other: str) -> Iterator[Fault]:
    both = getattr(owner, one) + getattr(owner, other)
    if both > 1 + 1e-9:
        text = (
            f"and with its alternative that makes {percentage(both)}. The two must not exceed 100%."
        )
        yield Fault(owner, one, other, text=text)


CORRELATION = "Correlation"


class Correlation(Named):
    """Named by ``pair_name``."""

    value: Number = assumption(
        CORRELATION,
        "Between two lines' ordinary claims in a year, and between their reserve changes.",
        ge=-1,
        le=1,
    )


def pair_name(one: str, other: str) -> str:
    return f"{one} / {other}"


def correlation_matrix(lines: Sequence[str], correlations: Sequence[Correlation]) -> Floats:
    matrix, places = np.eye(len(lines)), _places(lines)
    for correlation in correlations:
        row, column = places[fold(correlation.name)]
        matrix[row, column] = matrix[column, row] = correlation.value
    return matrix


def correlation_faults(
    lines: Sequence[str], correlations: Sequence[Correlation]
) -> Iterator[Fault]:
    places = _places(lines)
    unknown = [pair for pair in correlations if fold(pair.name) not in places]
    for pair in unknown:
        text = f"but the Underwriting sheet has no such lines. It has {quoted(lines, 'and')}."
        yield Fault(pair, "value", text=text)
    if unknown or is_correlation_matrix(matrix := correlation_matrix(lines, correlations)):
        return
    nearest = nearest_correlation_matrix(matrix)
    values = [
        f"{pair_name(lines[row], lines[column])} {nearest[row, column] + 0:g}"
        for row, column in combinations(range(len(lines)), 2)
    ]
    listed = "; ".join(values)
    worst = max(correlations, key=lambda pair: abs(pair.value - nearest[places[fold(pair.name)]]))
    text = (
        "but no lines can have all these correlations at once. The nearest valid ones are: "
        f"{listed}."
    )
    yield Fault(worst, "value", text=text)


def _places(lines: Sequence[str]) -> dict[str, tuple[int, int]]:
    return {
        fold(pair_name(lines[i], lines[j])): (i, j) for i, j in permutations(range(len(lines)), 2)
    }
