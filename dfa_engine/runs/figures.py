"""Figures: each is measured, compared and shown in one way, whatever model it is of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.report.document import Cell, Style
from dfa_engine.report.estimates import probability, with_margin
from dfa_engine.simulation.measures import Z_95, Estimate, Measure, Sample, paired_difference
from dfa_engine.simulation.sharing import draws_are_shared

Values: TypeAlias = Mapping[str, Floats]  # what a simulation gives, by name
Quantity: TypeAlias = Callable[[Values], Floats]  # NaN in an iteration that is to be left out

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Output:
    """One of the simulated values as it is. ``cell`` is where the user's workbook has it."""

    name: str
    cell: str | None = None

    def __call__(self, values: Values) -> Floats:
        return values[self.name]


class FigureUnit(Enum):
    AMOUNT = auto()
    CHANCE = auto()
    RATIO = auto()

    @property
    def style(self) -> Style:
        return Style.MONEY if self is FigureUnit.AMOUNT else Style.PERCENT

    def cells(self, estimate: Estimate | None, iterations: int) -> list[Cell]:
        """A figure and its sampling error."""
        if estimate and self is FigureUnit.CHANCE:
            return probability(estimate, iterations)
        return with_margin(estimate, self.style)


@dataclass(frozen=True)
class Figure:
    """A measure of a quantity, such as the mean of the final surplus.

    ``level`` is how far into a tail it reaches. JSON lists it under "risk" if it ``is_risk``.
    """

    key: str
    caption: str
    unit: FigureUnit
    measure: Measure
    quantity: Quantity
    level: float = 0.0
    more_is_better: bool = False
    is_risk: bool = False
    is_compared: bool = True

    @property
    def is_chance(self) -> bool:
        return self.unit is FigureUnit.CHANCE


@dataclass(frozen=True)
class Difference:
    """One run's figure less another's, on common random numbers."""

    estimate: Estimate
    beyond_noise: bool


class Measured:
    """A scenario's simulated values, from which its figures are taken as they are asked for.

    Only the latest sample is kept, since each takes as much memory as an output.
    """

    def __init__(self, figures: Mapping[str, Figure], values: Values) -> None:
        self.figures = figures
        self.values = values
        self._samples: dict[Quantity, Sample] = {}
        self._pairs: dict[tuple[Quantity, Measured], tuple[Sample, Sample]] = {}

    def estimate(self, key: str) -> Estimate | None:
        """None if the figure has no value, as a ratio with nothing to divide by."""
        if (figure := self.figures.get(key)) is None:
            return None
        sample = self.sample(figure.quantity)
        return figure.measure.of(sample) if figure.measure.exists_for(sample) else None

    def difference(self, key: str, base: "Measured") -> Difference | None:
        """Over the iterations that have a value in both."""
        if key not in self.figures or key not in base.figures:
            return None
        figure, first = self.figures[key], base.figures[key]
        own, other = self._pair(figure.quantity, base, first.quantity)
        if not (figure.measure.exists_for(own) and first.measure.exists_for(other)):
            return None
        estimate = paired_difference(figure.measure, own, first.measure, other)
        # A counted chance moves in whole iterations (McNemar's continuity correction), and any
        # other figure can differ by rounding error alone.
        grain = {
            FigureUnit.CHANCE: 1 / own.size,
            FigureUnit.RATIO: _ROUNDING,
            FigureUnit.AMOUNT: _ROUNDING * (abs(own.mean) + own.sd),
        }[figure.unit]
        return Difference(estimate, abs(estimate.value) - grain > Z_95 * estimate.se)

    def sample(self, quantity: Quantity) -> Sample:
        if quantity not in self._samples:
            self._samples.clear()
            self._samples[quantity] = _valid_sample(quantity(self.values))
        return self._samples[quantity]

    def _pair(
        self, quantity: Quantity, base: "Measured", theirs: Quantity
    ) -> tuple[Sample, Sample]:
        if (quantity, base) not in self._pairs:
            own, other = quantity(self.values), theirs(base.values)
            in_both = ~np.isnan(own) & ~np.isnan(other)
            if in_both.all():
                pair = self.sample(quantity), base.sample(theirs)
            else:
                kept = np.flatnonzero(in_both)
                pair = Sample(own[kept], kept), Sample(other[kept], kept)
            self._pairs = {(quantity, base): pair}
        return self._pairs[quantity, base]


def _valid_sample(values: Floats) -> Sample:
    valid = without_gaps(values)
    is_thinned = valid is not values and draws_are_shared()
    return Sample(valid, np.flatnonzero(~np.isnan(values)) if is_thinned else None)


def without_gaps(values: Floats) -> Floats:
    return values[~np.isnan(values)] if np.isnan(values.min()) else values
