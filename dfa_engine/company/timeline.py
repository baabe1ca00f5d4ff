"""The steps of a projection."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from dfa_engine.arrays import Floats


class TimeStep(StrEnum):
    MONTHLY = "Monthly"
    QUARTERLY = "Quarterly"
    YEARLY = "Yearly"

    @property
    def per_year(self) -> int:
        return {"Monthly": 12, "Quarterly": 4, "Yearly": 1}[self]

    @property
    def noun(self) -> str:
        return self.removesuffix("ly")


@dataclass(frozen=True)
class Calendar:
    """The years ahead of some moment. The first of them has ``steps_left`` steps to run."""

    per_year: int
    steps_left: int

    def lengths(self, years: int) -> Floats:
        return np.array([self.steps_left / self.per_year, *[1.0] * (years - 1)])

    def ends(self, years: int) -> Floats:
        """The time until the end of each year."""
        return np.cumsum(self.lengths(years))

    def middles(self, years: int) -> Floats:
        """The mean time until payments that are spread evenly over each year."""
        return self.ends(years) - self.lengths(years) / 2


@dataclass(frozen=True)
class Step:
    """One period. ``index``, ``year`` and ``position`` within the year all count from zero."""

    index: int
    per_year: int
    is_last: bool

    @property
    def length(self) -> float:
        """In years."""
        return 1 / self.per_year

    @property
    def year(self) -> int:
        return self.index // self.per_year

    @property
    def position(self) -> int:
        return self.index % self.per_year

    @property
    def starts_year(self) -> bool:
        return self.position == 0

    @property
    def elapsed(self) -> float:
        """The share of the year that has passed when this step ends."""
        return (self.position + 1) / self.per_year

    @property
    def steps_left(self) -> int:
        """In the year, after this one."""
        return self.per_year - 1 - self.position

    @property
    def completes_year(self) -> bool:
        return not self.steps_left

    @property
    def ends_year(self) -> bool:
        """The horizon ends a reporting year too, even part of the way through."""
        return self.completes_year or self.is_last

    @property
    def calendar(self) -> "Calendar":
        """The years ahead, as seen from the end of this step."""
        return Calendar(self.per_year, self.steps_left or self.per_year)


@dataclass(frozen=True)
class Timeline:
    time_step: TimeStep
    periods: int

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        per_year = self.time_step.per_year
        return tuple(Step(i, per_year, i == self.periods - 1) for i in range(self.periods))

    @property
    def opening_calendar(self) -> Calendar:
        return Calendar(self.time_step.per_year, self.time_step.per_year)

    @property
    def horizon(self) -> float:
        """In years."""
        return self.periods / self.time_step.per_year

    @property
    def times(self) -> list[float]:
        """The start and the end of each period, in years."""
        return [period / self.time_step.per_year for period in range(self.periods + 1)]

    @property
    def year_ends(self) -> list[int]:
        """How many periods have passed at the end of each year."""
        return [step.index + 1 for step in self.steps if step.ends_year]
