"""What is declared of a worksheet function. Its VBA, help and manual entry all come from this."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from dfa_engine.cells.values.value import Error, Scalar

Answer = Scalar | list[list[float]]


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
