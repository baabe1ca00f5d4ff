"""The functions that state a cell model, and what they show between runs.

A distribution shows its mean, or the possible value nearest to that. The simulation's own operation
is given chosen probabilities in place of random ones, so that parameters, limits and shifts mean
here exactly what they mean there.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, Integers
from dfa_engine.cells.functions.addin_calls import TRUNCATIONS
from dfa_engine.cells.inputs import Distribution, Draws, PlaceInMatrix, parameter_of
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Error, Scalar, Value
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.distributions.family import Family, Form
from dfa_engine.excel.functions.declaration import (
    OMITTED,
    Given,
    Parameter,
    Sorted,
    WorksheetFunction,
    cells,
    number,
    property_slots,
    property_text,
    single,
    sort_given,
)

# The trapezium rule over normal scores, which reaches far into both tails.
_SCORES = np.linspace(-8, 8, 8001)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)
_NEGLIGIBLE = 1e-8


def _sides(low: str, high: str) -> tuple[Parameter, ...]:
    return (
        Parameter("lower", f"{low} No limit if left out.", is_optional=True),
        Parameter("upper", f"{high} No limit if left out.", is_optional=True),
    )


_VALUES = _sides("The lowest value.", "The highest value.")
_NUMERIC_PROPERTIES = {
    "Truncate": (
        "Keeps only the part of a distribution between two values, before any shift.",
        _VALUES,
    ),
    "Truncate2": (
        "Keeps only the part of a distribution between two values, after any shift.",
        _VALUES,
    ),
    "TruncateP": (
        "Keeps only the part of a distribution between two percentiles.",
        _sides("The lower percentile, from 0 to 1.", "The upper percentile, from 0 to 1."),
    ),
    "Shift": ("Adds an amount to a distribution.", (Parameter("amount", "What is added."),)),
    "Static": (
        "Sets what a distribution shows between runs. It has no effect on a simulation.",
        (Parameter("shown", "The value to show."),),
    ),
}
_OTHER_PROPERTIES = {
    "Name": ("Names a distribution in the results.", (Parameter("label", "The name."),)),
    "Category": (
        "Labels a distribution's group. It changes nothing.",
        (Parameter("label", "The group."),),
    ),
    "Units": (
        "Labels a distribution's units. It changes nothing.",
        (Parameter("label", "The units."),),
    ),
    "Corrmat": (
        "Gives a distribution its place in a matrix of rank correlations.",
        (
            Parameter("matrix", "The range that holds the correlations."),
            Parameter("position", "This distribution's row in the matrix, from 1."),
            Parameter("instance", "A name that sets apart groups which share the matrix.", True),
        ),
    ),
}


def distributions() -> Iterator[WorksheetFunction]:
    for family in CATALOGUE.values():
        own = (Parameter(argument.name, argument.help) for argument in family.arguments)
        slots = property_slots(8, "DfaTruncate, DfaShift, DfaStatic, DfaName or DfaCorrmat")
        call = partial(_distribution, family)
        yield WorksheetFunction(family.name, family.description, (*own, *slots), call)


def properties() -> Iterator[WorksheetFunction]:
    for name, (description, parameters) in (_NUMERIC_PROPERTIES | _OTHER_PROPERTIES).items():
        yield WorksheetFunction(name, description, parameters, partial(_property, name))


def model_functions() -> Iterator[WorksheetFunction]:
    yield WorksheetFunction(
        "Output",
        "Marks its cell as an output. It is 0, so add it to the formula: =DfaOutput()+B5-B6.",
        (
            Parameter("label", "The output's name. A nearby label if left out.", True),
            Parameter("group", "The name of a range of outputs that it belongs to.", True),
            Parameter("position", "Its place in that range.", True),
            *property_slots(2, "DfaUnits or DfaCategory"),
        ),
        _labelled(0, 3, lambda *_: 0.0),
    )
    yield WorksheetFunction(
        "Simtable",
        "Takes each value in turn, in a simulation of its own. It shows the first.",
        (Parameter("values", "A range or an array of values."), *property_slots(2, "DfaName")),
        _labelled(1, 1, lambda items: cells(items).scalar()),
    )
    yield WorksheetFunction(
        "Compound",
        "The sum of a random number of claims. It shows the static number of claims times "
        "the static claim after its deductible and limit, which is not the mean of the sum.",
        (
            Parameter("frequency", "The number of claims, such as DfaPoisson(6)."),
            Parameter("severity", "A claim's size: a distribution, or the cell that holds one."),
            Parameter("deductible", "What is taken off each claim.", True),
            Parameter("limit", "The most that is counted of each claim, after that.", True),
            *property_slots(4, "DfaShift, DfaStatic or DfaName"),
        ),
        _compound,
    )
    yield WorksheetFunction(
        "MakeInput",
        "Gives the value of its formula, as a workbook from @RISK may ask.",
        (Parameter("formula", "Any formula."), *property_slots(2, "DfaName")),
        _labelled(1, 1, lambda formula: single(formula).scalar()),
    )
    yield WorksheetFunction(
        "CurrentSim", "The number of the simulation in hand. It shows 1.", (), lambda: 1.0
    )


def _labelled(fewest: int, most: int, call: Callable[..., Scalar]) -> Callable[..., Scalar]:
    return lambda *given: call(*sort_given(given, fewest, most, ()).plain)


def _property(name: str, *given: Given) -> str:
    """Only the numbers that bear on a static value are passed on."""
    if name not in _NUMERIC_PROPERTIES:
        return property_text(name, [])
    numbers = [number(each, math.inf) for each in given]
    return property_text(name, [None if each == math.inf else each for each in numbers])


def _distribution(family: Family, *given: Given) -> Scalar:
    count = len(family.arguments)
    found = sort_given(given, count, count, (*TRUNCATIONS, "SHIFT", "CORRMAT"))
    parameters = [
        cells(each) if argument.form is Form.LIST else single(each)
        for argument, each in zip(family.arguments, found.plain, strict=True)
    ]
    for value in parameters:
        single(value.cell(*divmod(int(value.errors.argmax()), value.shape[1])))  # its first error
    limits = {kind: found.properties[kind] for kind in TRUNCATIONS if kind in found.properties}
    (shift,) = found.properties.get("SHIFT", [OMITTED])
    return _shown(found, static_value(family, parameters, shift, limits))


def _compound(*given: Given) -> Scalar:
    found = sort_given(given, 2, 4, ("SHIFT",))
    frequency, severity, deductible, limit = found.plain
    count, claim, most = math.trunc(number(frequency)), number(severity), number(limit, math.inf)
    if (kept := number(deductible, math.inf)) != math.inf:
        claim = max(claim - kept, 0)
    if count < 0 or most < 0:
        return Error.VALUE
    (shift,) = found.properties.get("SHIFT", [OMITTED])
    return _shown(found, count * min(claim, most) + number(shift))


def _shown(found: Sorted, otherwise: float) -> float:
    return number(found.properties.get("STATIC", [OMITTED])[0], otherwise)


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
