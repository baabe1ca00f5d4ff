"""What a distribution shows between runs: its mean, or the possible value nearest to that.

The simulation's own operation is given chosen probabilities in place of random ones, so that
parameters, limits and shifts mean here exactly what they mean there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers
from dfa_engine.cells.inputs.draws import Draws, PlaceInMatrix
from dfa_engine.cells.inputs.operations import Distribution, parameter_of
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Value
from dfa_engine.distributions.family import Family
from dfa_engine.excel.functions.arguments import number

# The trapezium rule over normal scores, which reaches far into both tails.
_SCORES = np.linspace(-8, 8, 8001)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)
_NEGLIGIBLE = 1e-8


@dataclass(frozen=True)
class _Chosen:
    probabilities: Floats
    scenario: int = 0

    @property
    def size(self) -> int:
        return len(self.probabilities)

    def numbers(
        self, key: str, link: PlaceInMatrix | None = None, as_scores: bool = False
    ) -> Floats:
        return special.ndtri(self.probabilities) if as_scores else self.probabilities

    def claims(self, key: str) -> Callable[[Integers], Draws]:
        return lambda chosen: _Chosen(self.probabilities[chosen])


def static_value(
    family: Family, parameters: Sequence[Value], shift: Value, limits: dict[str, list[Value]]
) -> float:
    """The median stands in for a mean that does not exist. Raises CellError for bad parameters."""
    draw = Distribution("", "", family.name, tuple(limits), None)
    arguments = [*parameters, shift, *(side for sides in limits.values() for side in sides)]

    def quantiles(probabilities: Floats) -> Floats:
        return draw(_Chosen(probabilities), *arguments).numbers.ravel()

    median = number(Value(quantiles(np.array([0.5]))[None, None]))
    forms = (argument.form for argument in family.arguments)
    mean = float(family.mean(*map(parameter_of, forms, parameters))) + to_numbers(shift).item()
    if limits:
        values = quantiles(special.ndtr(_SCORES))
        terms = _WEIGHTS * (values - median)
        has_no_end = np.abs(terms[[0, -1]]).max() > _NEGLIGIBLE * np.abs(terms).sum()
        if np.isfinite(mean) or not has_no_end:
            mean = median + float(terms.sum())
    if not np.isfinite(mean):
        return median
    return _nearest(mean, quantiles) if family.is_discrete else mean


def _nearest(mean: float, quantiles: Callable[[Floats], Floats]) -> float:
    """Closes in on the step that crosses the mean. Of two that are as near, it is the lower."""
    ends = special.ndtr(_SCORES[[0, -1]])
    for _ in range(8):
        probabilities = np.linspace(ends[0], ends[1], 33)
        values = quantiles(probabilities)
        above = int(np.searchsorted(values, mean).clip(1, len(values) - 1))
        ends = probabilities[above - 1 : above + 1]
    low, high = values[above - 1 : above + 1]
    return float(low if mean - low <= (high - mean) * (1 + 1e-9) else high)
