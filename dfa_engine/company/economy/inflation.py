"""General inflation."""

import math
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from dfa_engine.actuarial.term_structure import AffineModel
from dfa_engine.arrays import Amounts, Floats
from dfa_engine.assumptions.declaration import Assumptions, Number, Rate, When, assumption
from dfa_engine.company.timeline import Calendar, Step
from dfa_engine.simulation.streams import Streams


class InflationModel(StrEnum):
    REGRESSION = "Tied to the short rate"
    AUTOREGRESSIVE = "Mean-reverting"


_REGRESSION = When("model", InflationModel.REGRESSION)
_AUTOREGRESSIVE = When("model", InflationModel.AUTOREGRESSIVE)


class Inflation(Assumptions):
    model: InflationModel = assumption(
        "Inflation model",
        "A regression on the short rate, or a yearly AR(1) process of its own.",
        default=InflationModel.REGRESSION,
    )
    base: Rate = assumption(
        "Inflation at a zero short rate",
        "Inflation is this, plus a multiple of the short rate, plus noise.",
        when=_REGRESSION,
        ge=-0.2,
        le=0.5,
    )
    slope: Number = assumption(
        "Inflation per unit of short rate",
        "0.7 adds 0.7 points of inflation for each point of the short rate.",
        when=_REGRESSION,
        ge=-2,
        le=3,
    )
    opening: Rate = assumption(
        "Last year's inflation", "Where the process starts.", when=_AUTOREGRESSIVE, ge=-0.2, le=0.5
    )
    mean: Rate = assumption(
        "Long-run inflation", "The level that it returns to.", when=_AUTOREGRESSIVE, ge=-0.2, le=0.5
    )
    persistence: Number = assumption(
        "Inflation persistence",
        "The share of a year's gap to the long-run level that is still there the next year.",
        when=_AUTOREGRESSIVE,
        ge=-1,
        le=1,
    )
    volatility: Rate = assumption(
        "Inflation volatility", "The standard deviation of the noise over a year.", ge=0, le=0.2
    )
    does_not_compound: bool = assumption(
        "Inflation does not compound",
        "Yes, as in Arribas' thesis, lifts claims and premiums by one step's rise only, at "
        "the step's end.",
        default=False,
    )


class InflationPath:
    """The noise is drawn once a year, so that it is the same in any time step."""

    def __init__(self, inflation: Inflation, at_step_end: bool, streams: Streams) -> None:
        self._inflation = inflation
        self._streams = streams
        self._has_step_noise = at_step_end and inflation.model is InflationModel.REGRESSION
        self._noise: Amounts = 0.0
        self._this_year: Amounts = inflation.opening

    def rate(self, step: Step, short_rate: Floats) -> Amounts:
        """Inflation during the step, as a yearly rate."""
        a = self._inflation
        if self._has_step_noise:
            noise = (a.volatility / math.sqrt(step.length)) * self._streams.normal("inflation")
            return a.base + a.slope * short_rate + noise
        if step.starts_year:
            self._noise = a.volatility * self._streams.normal("inflation")
        if a.model is InflationModel.REGRESSION:
            return a.base + a.slope * short_rate + self._noise
        if step.starts_year:
            self._this_year = a.mean + a.persistence * (self._this_year - a.mean) + self._noise
        return self._this_year

    def outlook(
        self, step: Step, rates: AffineModel, short_rate: Floats
    ) -> Callable[[Calendar, int], Floats]:
        """The rate to expect in each year ahead, at the end of this step. The first of them is
        the rest of this year, if any is left."""
        a, noise, this_year = self._inflation, self._noise, self._this_year

        def expected(calendar: Calendar, years: int) -> Floats:
            if a.model is InflationModel.AUTOREGRESSIVE:
                left = a.persistence ** (np.arange(years) + step.completes_year)
                return a.mean + np.outer(left, this_year - a.mean)
            periods = zip(calendar.middles(years), calendar.lengths(years), strict=True)
            later = np.array([rates.expected_around(short_rate, *period) for period in periods])
            outlook: Floats = a.base + a.slope * later
            outlook[0] += 0.0 if step.completes_year else noise
            return outlook

        return expected
