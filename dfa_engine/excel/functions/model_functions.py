"""The functions that state a cell model. Between runs, each shows a static value."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from dfa_engine.cells.functions.addin_calls import TRUNCATIONS
from dfa_engine.cells.values.value import Error, Scalar
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.distributions.family import Family, Form
from dfa_engine.excel.functions.arguments import (
    OMITTED,
    Given,
    Sorted,
    cells,
    number,
    property_text,
    single,
    sort_given,
)
from dfa_engine.excel.functions.declaration import Parameter, WorksheetFunction, property_slots
from dfa_engine.excel.functions.static_values import static_value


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
