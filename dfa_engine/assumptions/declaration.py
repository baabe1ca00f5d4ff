"""Declaring assumptions.

An assumption is a field of an ``Assumptions`` class. Its declaration is the only source of its
template row, its validation, its scenario override and its line in the manual.

Labels are part of the workbook format: a released label never changes, and an assumption that
is added later needs a default that leaves older workbooks' results as they were.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import Annotated, Any

from annotated_types import Ge, Le
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import PydanticUndefined


class Unit(Enum):
    """What a number measures, in the words of the Unit column."""

    MONEY = "amount"
    PERCENT = "%"
    YEARLY = "% a year"
    YEARS = "years"
    NUMBER = "number"
    WHOLE = "whole number"
    ANY = "amount or %"

    @property
    def is_percentage(self) -> bool:
        return self in (Unit.PERCENT, Unit.YEARLY)


LARGEST_AMOUNT = 1e15

Money = Annotated[float, Unit.MONEY, Le(LARGEST_AMOUNT)]
Percent = Annotated[float, Unit.PERCENT]
Share = Annotated[float, Unit.PERCENT, Ge(0), Le(1)]
Rate = Annotated[float, Unit.YEARLY]
Years = Annotated[float, Unit.YEARS]
Number = Annotated[float, Unit.NUMBER]
Whole = Annotated[int, Unit.WHOLE]


class Assumptions(BaseModel):
    """A group of assumptions: one heading on a sheet, one sheet, or a whole workbook."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def faults(self) -> Iterator["Fault"]:
        """What is wrong with these assumptions taken together, each being valid alone."""
        yield from ()

    def planned_values(self) -> Iterator[tuple[str, str, Any]]:
        """The label, column and value of each change in a later year."""
        yield from ()


class Named(Assumptions):
    """One column of a sheet that has several, such as a line of business."""

    name: str


class Fault:
    """A broken rule. The text continues the sentence '"Label" is 5%, ...'.

    It is reported at the first of ``fields`` that a scenario changed, or else at the first.
    """

    def __init__(self, owner: Assumptions, *fields: str, text: str) -> None:
        self.owner = owner
        self.fields = fields
        self.text = text


class When:
    """An assumption is used only when ``field``, in the same group, has one of ``choices``.

    With no choices it is used when that field is Yes, or is filled in and not zero.
    """

    def __init__(self, field: str, *choices: StrEnum) -> None:
        self.field = field
        self.choices = choices

    def is_met_by(self, value: object) -> bool:
        return value in self.choices if self.choices else bool(value)


@dataclass(frozen=True)
class Usage:
    """What a declaration says beyond pydantic's own vocabulary."""

    when: When | None = None
    required: bool = False
    rows: int = 0
    most: int = 0
    item: str = ""
    since: int = 1
    unless: tuple[str, StrEnum] | None = None


def assumption(
    label: str,
    help_text: str,
    *,
    default: Any = PydanticUndefined,
    when: When | None = None,
    rows: int = 0,
    most: int = 0,
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    lt: float | None = None,
    since: int = 1,
    unless: tuple[str, StrEnum] | None = None,
) -> Any:
    """Declare one assumption.

    ``default`` applies when the workbook has no row for it. A row that is there may be blank only
    if the type allows None, or if ``when`` is not met. A tuple is a list of rows labelled
    "Label 1", "Label 2" and so on: the template has ``rows`` of them and ``most`` are allowed.
    ``since`` is the first workbook format whose template has the row. ``unless`` is the label of a
    choice in another group of the same column, and the value of it that leaves this one unused.
    """
    required = default is PydanticUndefined
    if required and (when or unless):
        default = math.nan  # never read: while `when` is met, a value must be given
    field = Field(default, title=label, description=help_text, ge=ge, gt=gt, le=le, lt=lt)
    field.metadata.append(
        Usage(
            when=when, required=required, rows=rows, most=most or rows, since=since, unless=unless
        )
    )
    return field


def group(title: str, help_text: str = "", *, item: str = "", required: bool = False) -> Any:
    """Declare a sheet, or a heading on one.

    A group that is not required is None, or empty, when none of its cells is filled in. A tuple
    of ``Named`` has a column for each, and ``item`` says what one of them is called.
    """
    default: Any = PydanticUndefined if required else () if item else None
    field = Field(default, title=title, description=help_text)
    field.metadata.append(Usage(required=required, item=item))
    return field
