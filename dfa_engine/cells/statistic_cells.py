"""Working out the statistic cells, once the run is over.

Their iteration axis has three places: the statistic, and it less and plus its standard error. A
formula of one statistic therefore carries that error with it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.inputs.operations import limit
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.statistics import STATISTICS, UNKNOWN
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import BLANK, Error, Value, constant, with_errors_of
from dfa_engine.simulation.measures import Estimate, Sample, standard_error

Target: TypeAlias = Cell | str  # or the name of an output or an input, in lower case


@dataclass
class FinishedRun:
    """The context in which statistic cells run. Scenarios count from 0.

    ``values`` gives a target's values in a scenario, or None if there is no such thing.
    """

    scenario: int
    values: Callable[[Target, int], Floats | None]
    _latest: dict[tuple[Target, int], Sample] = field(default_factory=dict)

    def sample(self, target: Target, scenario: int, values: Floats) -> Sample:
        """Of the valid iterations. A few are kept, so that they are sorted only once."""
        if (target, scenario) not in self._latest:
            if len(self._latest) >= 8:
                del self._latest[next(iter(self._latest))]
            self._latest[target, scenario] = Sample(values[~np.isnan(values)])
        return self._latest[target, scenario]


@dataclass(frozen=True)
class Statistic:
    """Its arguments are the measure's numbers, the simulation, and any ``truncation``'s limits.

    With no simulation number, it is of the scenario in hand.
    """

    function: str
    targets: tuple[Target, ...]
    truncation: str | None

    def __call__(self, results: FinishedRun, *arguments: Value) -> Value:
        arguments = tuple(value.select((..., slice(1))) for value in arguments)
        given = [to_numbers(value) for value in arguments]
        if np.isnan(given).any():
            return with_errors_of(constant(0.0), *given)
        measurement = STATISTICS[self.function]
        simulation, *limits = arguments[measurement.most :]
        numbers = [
            1.0 if i >= measurement.fewest and value.is_kind(BLANK).all() else given[i].item()
            for i, value in enumerate(arguments[: measurement.most])
        ]
        scenario = int(limit(simulation, results.scenario + 1).item()) - 1
        found = [v for t in self.targets if (v := results.values(t, scenario)) is not None]
        if len(found) < len(self.targets):
            return constant(Error.NA)
        if measurement.is_positional:
            estimate = measurement.measure(*found, *numbers)
        else:
            whole = results.sample(self.targets[0], scenario, found[0])
            sample = self._truncated(whole, *limits) if limits else whole
            if sample.size < 2:
                return constant(Error.NA)
            estimate = measurement.measure(sample, *numbers)
            if self.truncation == "TRUNCATEP":
                estimate = Estimate(estimate.value, self._error_between(whole, sample))
        spread = estimate.value + np.array([-1, 1]) * estimate.se
        return Value(np.array([[[estimate.value, *spread]]]))

    def _truncated(self, sample: Sample, lower: Value, upper: Value) -> Sample:
        if self.truncation == "TRUNCATEP":
            start, end = limit(lower, 0).item(), limit(upper, 1).item()
            if not 0 <= start <= end <= 1:
                return Sample(np.empty(0))
            return Sample(sample.ordered[round(start * sample.size) : round(end * sample.size)])
        values = sample.values
        return Sample(values[(limit(lower, -np.inf) <= values) & (values <= limit(upper, np.inf))])

    def _error_between(self, whole: Sample, part: Sample) -> float:
        """The percentiles that bound the part are themselves uncertain."""
        if self.function != "Mean":
            return UNKNOWN
        influence = np.clip(whole.values, part.values[0], part.values[-1])
        return standard_error(influence) * whole.size / part.size
