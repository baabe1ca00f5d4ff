"""What is declared of a worksheet function, and how its arguments and answers cross from VBA.

Its VBA, help and manual entry all come from the declaration. Whatever is not a cell's value travels
as text that starts with ``MARK``: an omitted argument, a property on its way to the function that
encloses it, an output's records, and an error.
"""

import json
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dfa_engine.cells.functions.addin_calls import sort_arguments
from dfa_engine.cells.spreadsheet.syntax import (
    Call,
    Literal,
    Omitted,
    Reference,
    Syntax,
    UnsupportedError,
)
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Error, Kind, Scalar, Value, constant, table
from dfa_engine.runs.stored import Record

Answer = Scalar | list[list[float]]

MARK = "~Dfa~"
OMITTED = constant(None)

_COM_ERROR = -2146828288  # plus the number that CVErr takes
_NUMBERS = {
    Error.NULL: 2000,
    Error.DIV0: 2007,
    Error.VALUE: 2015,
    Error.REF: 2023,
    Error.NAME: 2029,
    Error.NUM: 2036,
    Error.NA: 2042,
    Error.SPILL: 2045,
    Error.CALC: 2050,
}
_ERRORS = {number: error for error, number in _NUMBERS.items()}


class Passed(Enum):
    """What the VBA hands to Python for an argument."""

    VALUE = auto()
    PERIOD = auto()  # a value, which also chooses the records of the output
    OUTPUT = auto()  # the records of the output that it names, or of the cell that it points at
    OUTPUT_OR_LABEL = auto()  # the same, except that a cell with text in it gives the name


class Parameter(NamedTuple):
    name: str
    help: str
    is_optional: bool = False
    passed: Passed = Passed.VALUE


@dataclass(frozen=True)
class WorksheetFunction:
    """``call`` is given an ``arguments.Given`` for each parameter. If ``output`` names one, the
    records of that output come first."""

    name: str
    description: str
    parameters: tuple[Parameter, ...]
    call: Callable[..., Answer]
    output: str = ""

    @property
    def reads_results(self) -> bool:
        return any(each.passed is not Passed.VALUE for each in self.parameters)


class CellError(Exception):
    """Ends a function with an error in its cell."""

    def __init__(self, error: Error) -> None:
        self.error = error


def property_slots(count: int, examples: str) -> Iterable[Parameter]:
    text = f"A property, typed here and not in another cell: {examples}."
    return (Parameter(f"property{n}", text, is_optional=True) for n in range(1, count + 1))


@dataclass(frozen=True)
class Stored:
    """An output's record in each scenario. There are none if the last run lacked it."""

    records: list[Record]


Given = Value | Call | Stored


class Sorted(NamedTuple):
    plain: list[Given]
    properties: dict[str, list[Value]]


def received(raw: Any) -> Given:
    if isinstance(raw, tuple | list):
        rows = raw if isinstance(raw[0], tuple | list) else [raw]
        return table([[_scalar(each) for each in row] for row in rows])
    if not (isinstance(raw, str) and raw.startswith(MARK)):
        return constant(_scalar(raw))
    kind, _, content = raw.removeprefix(MARK).partition(" ")
    if kind == "omitted":
        return OMITTED
    if kind == "stored":
        return Stored([record for line in content.split("\n") if (record := _record(line))])
    try:
        return Call(f"DFA{kind.upper()}", tuple(Literal(_scalar(x)) for x in json.loads(content)))
    except (ValueError, TypeError):
        raise CellError(Error.VALUE) from None


def sent(answer: Answer) -> Any:
    if isinstance(answer, Error):
        return f"{MARK}error {_NUMBERS[answer]}"
    if isinstance(answer, float) and not np.isfinite(answer):
        return sent(Error.NUM)
    return 0.0 if answer is None else answer


def property_text(name: str, scalars: Sequence[Scalar]) -> str:
    return f"{MARK}{name} {json.dumps(scalars)}"


def sort_given(given: Sequence[Given], fewest: int, most: int, accepted: Collection[str]) -> Sorted:
    """Sets the properties apart, by the simulation's own rules."""
    syntax: list[Syntax] = [
        each if isinstance(each, Call) else Omitted() if each is OMITTED else Reference(str(place))
        for place, each in enumerate(given)
    ]
    try:
        found = sort_arguments("", syntax, fewest, most, accepted)
    except UnsupportedError:
        for each in given:  # a property that failed looks like an argument too many
            if isinstance(each, Value):
                single(each.cell(0, 0))
        raise CellError(Error.VALUE) from None
    return Sorted(
        [given[int(s.text)] if isinstance(s, Reference) else OMITTED for s in found.plain],
        {
            name: [constant(s.value) if isinstance(s, Literal) else OMITTED for s in inner]
            for name, inner in found.properties.items()
        },
    )


def cells(given: Given) -> Value:
    if not isinstance(given, Value):
        raise CellError(Error.VALUE)
    return given


def single(given: Given) -> Value:
    """One value, and not an error."""
    value = cells(given)
    if value.shape != (1, 1):
        raise CellError(Error.VALUE)
    if isinstance(error := value.scalar(), Error):
        raise CellError(error)
    return value


def number(given: Given, otherwise: float = 0.0) -> float:
    """``otherwise`` stands for a blank."""
    value = single(given)
    if value.is_kind(Kind.BLANK).all():
        return otherwise
    return float(single(Value(to_numbers(value))).numbers.item())


def _scalar(raw: Any) -> Scalar:
    """COM gives an error as a whole number, and a cell's number as a float."""
    if isinstance(raw, bool | str) or raw is None:
        return raw
    if isinstance(raw, int) and 2000 <= raw - _COM_ERROR < 2100:
        return _ERRORS.get(raw - _COM_ERROR, Error.VALUE)
    return float(raw)


_record = lru_cache(maxsize=256)(Record.from_text)
