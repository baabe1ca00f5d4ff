"""Limits on a cell model, so that no workbook takes all the time or memory that there is.

Compiling works each formula out once. An operation says beforehand what it is about to take, and
is stopped if that is too much. During a run the shapes are the same, so nothing is counted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LONGEST_FORMULA = 16_384  # twice Excel's own limit, since saved names are longer than typed ones
LONGEST_WITH_NAMES = 100_000  # characters, with each defined name written out where it is used
DEEPEST_NESTING = 100  # with the nesting inside defined names. Excel allows 64 functions
LONGEST_TEXT = 32_767  # as in Excel, where a longer one is #VALUE!
LARGEST_RANGE = 5_000_000  # cells, after a whole row or column is cut to the part that is in use
MOST_VALUES = 100_000_000  # in the ranges and arrays that are held at once
MOST_STEPS = 5_000_000_000  # to work out every formula once. A step is one number in an array

# What is done one at a time, in Python, counts as many steps.
CELL_STEPS, ELEMENT_STEPS = 250, 1_000

TOO_DEEP = f"has a formula that is nested more than {DEEPEST_NESTING} deep"
_ADVICE = "Use smaller ranges, or fewer formulas over large ones"
TOO_MANY_VALUES = f"takes the model past the limit of {MOST_VALUES:,} values in memory. {_ADVICE}"
TOO_MANY_STEPS = f"takes the model past the limit of {MOST_STEPS:,} steps of calculation. {_ADVICE}"

_FEW_VALUES, _FEW_STEPS = 100, 10_000  # never counted, so that plain formulas are never stopped
_FEW_CHARACTERS = 1_000


class LimitError(Exception):
    """A formula is past a limit. The message follows the words 'This cell ...'."""


@dataclass
class FormulaUsage:
    """``depth`` is the compiler's when the formula began. ``values`` are in the arrays it made."""

    depth: int
    characters: int = 0
    values: int = 0

    def write_out(self, definition: str) -> None:
        """Of a defined name, which is compiled afresh wherever it is used."""
        self.characters += len(definition)
        if self.characters > LONGEST_WITH_NAMES:
            raise LimitError(
                f"uses defined names that come to more than {LONGEST_WITH_NAMES:,} characters "
                "when they are written out"
            )
        if self.characters > _FEW_CHARACTERS:
            spend(_FEW_STEPS + len(definition) * ELEMENT_STEPS)


class CompilerUsage:
    """What one compiler has taken so far."""

    def __init__(self) -> None:
        self.steps = self.values = 0
        self.formula = FormulaUsage(0)

    @contextmanager
    def counting(self) -> Iterator[None]:
        token = _usage.set(self)
        try:
            yield
        finally:
            _usage.reset(token)


_usage: ContextVar[CompilerUsage] = ContextVar("usage")


def spend(steps: int) -> None:
    if steps > _FEW_STEPS and (usage := _usage.get(None)):
        if usage.steps + steps > MOST_STEPS:
            raise LimitError(TOO_MANY_STEPS)
        usage.steps += steps


def hold(values: int, is_lasting: bool = False) -> None:
    """They are let go once the formula is compiled, unless the run or other formulas need them."""
    if values > _FEW_VALUES and (usage := _usage.get(None)):
        if usage.values + values > MOST_VALUES:
            raise LimitError(TOO_MANY_VALUES)
        usage.values += values
        usage.formula.values += 0 if is_lasting else values


def hold_text(characters: int, is_lasting: bool = False) -> None:
    hold(characters // 8, is_lasting)


def require_size(rows: int, columns: int) -> None:
    if rows * columns > LARGEST_RANGE:
        raise LimitError(f"uses a range or an array of more than {LARGEST_RANGE:,} cells")


@dataclass
class Depth:
    """How deep the compiler is in formulas, each entered with ``with``."""

    usage: CompilerUsage
    level: int = 0

    def __enter__(self) -> None:
        if self.level - self.usage.formula.depth > DEEPEST_NESTING:
            raise LimitError(f"{TOO_DEEP}, counting the defined names that it uses")
        self.level += 1

    def __exit__(self, *_: object) -> None:
        self.level -= 1
