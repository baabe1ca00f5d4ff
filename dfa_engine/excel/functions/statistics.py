"""A cell model's statistic functions, answered from what the workbook kept of its last run."""

from collections.abc import Iterator
from functools import partial

from dfa_engine.cells.functions.addin_calls import TRUNCATIONS
from dfa_engine.cells.statistic_cells import FinishedRun, Statistic
from dfa_engine.cells.statistics import STATISTICS
from dfa_engine.cells.values.value import Error, Scalar, constant
from dfa_engine.excel.functions.arguments import OMITTED, Given, number, single, sort_given
from dfa_engine.excel.functions.declaration import (
    Parameter,
    Passed,
    WorksheetFunction,
    property_slots,
)
from dfa_engine.excel.functions.results import chosen, exact, rebuilt
from dfa_engine.runs.stored import question

_PROBABILITY = Parameter("probability", "From 0 to 1.")
_THRESHOLD = Parameter("threshold", "The value.")
_SIMULATION = Parameter("simulation", "The simulation's number. The first if left out.", True)
_HELP: dict[tuple[str, ...], tuple[str, list[Parameter]]] = {
    ("Mean",): ("The mean", []),
    ("StdDev",): ("The standard deviation", []),
    ("Variance",): ("The variance", []),
    ("Skewness",): ("The skewness", []),
    ("Kurtosis",): ("The kurtosis, which is 3 for a normal distribution,", []),
    ("Min",): ("The lowest value", []),
    ("Max",): ("The highest value", []),
    ("Range",): ("The highest less the lowest value", []),
    ("Mode",): ("The commonest value", []),
    ("Percentile", "PtoX"): ("A percentile, counted from the bottom,", [_PROBABILITY]),
    ("PercentileD", "QtoX"): ("A percentile, counted from the top,", [_PROBABILITY]),
    ("Target", "XtoP"): ("The probability of at most this value", [_THRESHOLD]),
    ("TargetD", "XtoQ"): ("The probability of more than this value", [_THRESHOLD]),
    ("TVaR",): (
        "The mean of the highest values, beyond the level,",
        [Parameter("level", "The level, such as 99.5%.")],
    ),
    ("CIMean",): (
        "One end of a confidence interval for the mean",
        [
            Parameter("confidence", "The confidence level, such as 95%."),
            Parameter("lower", "FALSE for the upper end. The lower if left out.", True),
        ],
    ),
    ("Data",): ("One iteration's value", [Parameter("iteration", "Its number, from 1.")]),
    ("Correl",): (
        "The correlation with another cell",
        [Parameter("kind", "1 for Pearson's, or 2 for Spearman's. 1 if left out.", True)],
    ),
}
_DESCRIBED = {name: described for names, described in _HELP.items() for name in names}


def statistics() -> Iterator[WorksheetFunction]:
    for name, measurement in STATISTICS.items():
        phrase, own = _DESCRIBED[name]
        outputs = [
            Parameter(label, "A cell, or an output's name in quotes.", passed=Passed.OUTPUT)
            for label in ("output", "other")[: measurement.targets]
        ]
        slots = property_slots(not measurement.is_positional, "DfaTruncate or DfaTruncateP")
        yield WorksheetFunction(
            name,
            f"{phrase} of a cell, in the last run.",
            (*outputs, *own, _SIMULATION, *slots),
            partial(_statistic, name),
        )


def _statistic(name: str, *given: Given) -> Scalar:
    measurement = STATISTICS[name]
    count, accepted = measurement.targets, () if measurement.is_positional else TRUNCATIONS
    found = sort_given(given, count + measurement.fewest, count + measurement.most + 1, accepted)
    *numbers, simulation = map(single, found.plain[count:])
    truncation, *more = [kind for kind in TRUNCATIONS if kind in found.properties] or [""]
    if more:
        return Error.VALUE
    limits = found.properties.get(truncation, [])
    scenario = constant(float(int(number(simulation, 1))))
    record, *others = (chosen(each, scenario, by_name=False) for each in found.plain[:count])
    scalars = [value.scalar() for value in (*numbers, *limits)]
    asked = question(name + truncation, [other.output for other in others], scalars)
    if asked in record.exact or measurement.is_positional or name == "Mode":
        return exact(asked, record)
    results = FinishedRun(0, lambda *_: rebuilt(record).values)
    return Statistic(name, ("",), truncation or None)(results, *numbers, OMITTED, *limits).scalar()
