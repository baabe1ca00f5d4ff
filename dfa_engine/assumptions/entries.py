"""What the user entered in a cell, and its meaning as a number or an assumption."""

import math
import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from dfa_engine.arrays import significant
from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.schema import Declaration, Value
from dfa_engine.text import fold

_CURRENCY = re.compile(r"[€$£¥]|(?<![A-Za-z])(?:EUR|USD|GBP|CHF)(?![A-Za-z])")
_PLAIN = re.compile(r"(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_INDIAN = re.compile(r"[1-9]\d?(,\d\d)+,\d{3}(\.\d+)?", re.ASCII)


@dataclass(frozen=True)
class Unusable:
    """A cell that holds neither a number nor text, such as an error or a date."""

    description: str
    advice: str = ""

    def __str__(self) -> str:
        return self.description


CellValue: TypeAlias = Value | Unusable | None


@dataclass(frozen=True)
class Entry:
    """A value with the place it came from, and the scenario that put it there, if one did."""

    value: CellValue
    sheet: str | None = None
    cell: str | None = None
    scenario: str = ""


class UnreadableError(ValueError):
    """A cell's content is of the wrong kind. The message, if any, says how to mend it."""


_YES_NO = {"yes": True, "true": True, "no": False, "false": False}


def interpret(value: CellValue, declaration: Declaration) -> Value | None:
    """A cell's content as the declared type. Bounds are not checked here."""
    if isinstance(value, Unusable):
        raise UnreadableError(value.advice)
    if value is None:
        return None
    if declaration.may_be_blank and says_none(value):
        return None
    if declaration.kind is bool:
        return _choice(value, _YES_NO)
    if issubclass(declaration.kind, StrEnum):
        return _choice(value, {fold(choice): choice for choice in declaration.kind})
    if declaration.unit is None:
        return value if declaration.kind is not str else as_text(value)  # a table keeps its data
    return _number(value, declaration.unit.is_percentage or declaration.unit is Unit.ANY)


def says_none(value: CellValue) -> bool:
    """Whether it is the word by which a scenario takes a value away."""
    return isinstance(value, str) and fold(value) == "none"


def as_text(value: CellValue) -> str:
    """A cell's content as a name or label: 2027 is "2027", not "2027.0"."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()


def _choice(value: Value, options: dict[str, bool] | dict[str, StrEnum]) -> Value:
    try:
        return options[fold(str(value))]
    except KeyError:
        raise UnreadableError from None


def _number(value: Value, may_be_percentage: bool) -> float:
    if isinstance(value, bool):
        raise UnreadableError
    if isinstance(value, str):
        try:
            value, is_percentage = read_number(value)
        except AmbiguousNumberError:
            raise UnreadableError(
                "That is text, and its separator could mark thousands or decimals. "
                "Type it again as a number."
            ) from None
        except ValueError:
            raise UnreadableError from None
        if is_percentage and not may_be_percentage:
            raise UnreadableError
    # Spreadsheets keep 15 digits, so a run's recorded assumptions are exactly the ones it used.
    return significant(value, 15)


class AmbiguousNumberError(ValueError):
    """The text is one number in English notation and another in continental notation."""


def read_number(text: str, decimal_mark: str | None = None) -> tuple[float, bool]:
    """The number that ``text`` spells, and whether it was written as a percentage.

    Raises ``AmbiguousNumberError`` for such as "1,500", unless the ``decimal_mark`` is known,
    and ``ValueError`` for text that is no number.
    """
    if any(unicodedata.category(c) == "No" for c in text):  # "10²" must not become 102
        raise ValueError(text)
    body = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    parts = _CURRENCY.split(body, maxsplit=1)
    if sum(any(map(str.isdigit, part)) for part in parts) > 1:  # "12€50" must not become 1250
        raise ValueError(text)
    body = "".join(parts).strip()
    sign = 1.0
    if body.startswith("(") and body.endswith(")"):
        sign, body = -1.0, body[1:-1].strip()
    elif body.startswith(("-", "+")):
        sign, body = -1.0 if body[0] == "-" else 1.0, body[1:].strip()
    is_percentage = body.endswith("%")
    magnitude = _magnitude(body.removesuffix("%").strip(), decimal_mark)
    if math.isinf(magnitude):
        raise ValueError(text)
    return sign * (magnitude / 100 if is_percentage else magnitude), is_percentage


def _magnitude(digits: str, decimal_mark: str | None) -> float:
    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    if plain and grouped and decimal_mark is None:
        raise AmbiguousNumberError(digits)
    if plain and not (grouped and grouped[2] != decimal_mark):
        return float(digits.replace(",", "."))
    if grouped:
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if _INDIAN.fullmatch(digits):
        return float(digits.replace(",", ""))
    raise ValueError(digits)
