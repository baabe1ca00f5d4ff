"""The results of the last run, for the result functions and a cell model's statistic functions."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dfa_engine.cells.functions.addin_calls import TRUNCATIONS
from dfa_engine.cells.statistics import STATISTICS, FinishedRun, Statistic
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.cells.values.value import Error, Scalar, constant
from dfa_engine.excel.functions.declaration import (
    OMITTED,
    Answer,
    CellError,
    Given,
    Parameter,
    Passed,
    Stored,
    WorksheetFunction,
    number,
    property_slots,
    single,
    sort_given,
)
from dfa_engine.runs.stored import RUIN, Record, question
from dfa_engine.simulation.description import PERCENTILES
from dfa_engine.simulation.measures import Measure, Percentile, Sample, TailMean

_OUTPUT = Parameter(
    "output",
    'The output\'s name, such as "Surplus" or "Net claims", or its cell.',
    passed=Passed.OUTPUT_OR_LABEL,
)
_WHEN = (
    Parameter(
        "period",
        "The period of a company model, from 0 for the start. The horizon if left out.",
        True,
        Passed.PERIOD,
    ),
    Parameter(
        "scenario", "The scenario's name, or its number from 1. The first if left out.", True
    ),
)
_LEVEL = Parameter("level", "The confidence level, such as 99.5%.")
_SIGN = "A surplus's loss is its fall from the opening. Any other output is taken to be a loss."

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


def result_functions() -> Iterator[WorksheetFunction]:
    yield _function("Mean", "An output's mean.", partial(exact, "Mean"))
    yield _function("StdDev", "An output's standard deviation.", partial(exact, "StdDev"))
    yield _function(
        "Percentile",
        "A percentile of an output.",
        _percentile,
        Parameter("probability", "From 0 for the lowest value to 1 for the highest."),
    )
    yield _function(
        "Percentiles",
        "A table of nine percentiles, from 0.5% to 99.5%, with the probability beside each.",
        _percentiles,
    )
    yield _function(
        "VaR", f"The value at risk, positive when bad. {_SIGN}", partial(_risk, Percentile), _LEVEL
    )
    yield _function(
        "TVaR",
        f"The mean loss beyond the level, positive when bad. {_SIGN}",
        partial(_risk, TailMean),
        _LEVEL,
    )
    yield _function(
        "Below",
        "The probability that an output is below a value, and not equal to it.",
        lambda record, value: float(np.mean(rebuilt(record).values < value)),
        Parameter("threshold", "The value."),
    )
    yield WorksheetFunction(
        "ResultRuin",
        "The probability that a company has been ruined at any period end, up to this one.",
        _WHEN,
        partial(_result, _ruin),
        output=RUIN,
    )


def chosen(output: Given, scenario: Given, by_name: bool = True) -> Record:
    """A scenario's name counts before its number, since it may be called 2030."""
    if not isinstance(output, Stored):
        single(output)
        raise CellError(Error.VALUE)
    wanted = single(scenario).scalar()
    named = [r for r in output.records if r.scenario.lower() == text_of(wanted).strip().lower()]
    place = 1 if wanted is None else wanted  # even if only a later scenario has this output
    found = (by_name and named) or [record for record in output.records if record.number == place]
    if not found:
        raise CellError(Error.NA)
    return found[0]


def exact(question: str, record: Record) -> float:
    if question not in record.exact:
        raise CellError(Error.NA)
    if (answer := record.exact[question]) is None:
        raise CellError(Error.NUM)
    return answer


def rebuilt(record: Record) -> Sample:
    if record.digest is None:
        raise CellError(Error.NA)
    return record.digest.rebuilt()


def _function(
    name: str, description: str, measure: Callable[..., Answer], *own: Parameter
) -> WorksheetFunction:
    parameters = (_OUTPUT, *own, *_WHEN)
    return WorksheetFunction(f"Result{name}", description, parameters, partial(_result, measure))


def _result(measure: Callable[..., Answer], output: Given, *given: Given) -> Answer:
    *own, period, scenario = given
    numbers = [number(each, math.nan) for each in own]
    if any(map(math.isnan, numbers)):  # a blank is not taken for a level or a threshold of 0
        return Error.VALUE
    if number(period) < 0 or not number(period).is_integer():
        return Error.NUM
    return measure(chosen(output, scenario), *numbers)


def _ruin(record: Record) -> Answer:
    """A cell model may have an output of that name, which could hold anything."""
    return Error.NA if record.digest else exact("Mean", record)


def _percentile(record: Record, probability: float) -> Answer:
    return rebuilt(record).quantile(probability) if 0 <= probability <= 1 else Error.NUM


def _percentiles(record: Record) -> Answer:
    sample = rebuilt(record)
    return [[p / 100, sample.quantile(p / 100)] for p in PERCENTILES]


def _risk(measure: Callable[[float], Measure], record: Record, level: float) -> Answer:
    if not 0 < level < 1:
        return Error.NUM
    values = rebuilt(record).values
    losses = values if record.opening is None else record.opening - values[::-1]
    return measure(level).value(Sample(losses))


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
