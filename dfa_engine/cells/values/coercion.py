"""Turning one kind of value into another, as Excel does with English settings.

Text that varies by iteration takes few values, so work on it is done once for each.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from dfa_engine.arrays import Floats
from dfa_engine.cells.values.value import (
    ALL_LOGICAL,
    Error,
    Kind,
    RangeValue,
    Scalar,
    Texts,
    Value,
    cell_by_cell,
    has_errors,
)

Indices = NDArray[np.intp]

_NUMBER = re.compile(
    r"\s*([+-]?)\s*[$€£]?\s*((?:\d{1,3}(?:,\d{3})+|\d*)\.?\d*(?:[eE][+-]?\d+)?)\s*(?:(%)|€)?\s*",
    re.ASCII,
)
_ISO_DATE = re.compile(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})\s*")
_DAY_ZERO = date(1899, 12, 30)


def distinct(arrays: Sequence[NDArray[Any]], shape: tuple[int, ...]) -> tuple[Indices, Indices]:
    """A flat position for each combination of elements, and which combination each position has.

    Numbers are compared by their bits and texts by identity, so equal ones may count as distinct.
    """
    cases, count = np.zeros((), np.intp), 1
    for array in arrays:
        if array.size > 1:
            bits = np.frombuffer(array.tobytes(), f"u{array.itemsize}").reshape(array.shape)
            own, size = _numbered(bits)
            if size > 1:
                cases, count = (own, size) if count == 1 else _numbered(cases * size + own)
    cases = np.broadcast_to(cases, shape)
    examples = np.empty(count, np.intp)
    examples[cases.ravel()] = np.arange(cases.size)
    return examples, cases


def distinct_texts(texts: Texts | None) -> tuple[list[str], Indices]:
    """Some texts, and which of them each element is."""
    if texts is None:
        return [""], np.zeros((1, 1, 1), np.intp)
    examples, cases = distinct([texts], texts.shape)
    return texts.flat[examples].tolist(), cases


def each_text(
    function: Callable[[str], Any], texts: Texts | None, dtype: DTypeLike
) -> NDArray[Any]:
    found, cases = distinct_texts(texts)
    return np.array([function(text) for text in found], dtype)[cases]


def text_ranks(*arrays: Texts | None) -> list[NDArray[np.float64]]:
    """Numbers that compare as the texts do, ignoring case."""
    found = [distinct_texts(texts) for texts in arrays]
    folded = [[text.lower() for text in texts] for texts, _ in found]
    ranks = {text: rank for rank, text in enumerate(sorted(set().union(*folded)))}
    return [
        np.array([ranks[text] for text in texts], np.float64)[cases]
        for texts, (_, cases) in zip(folded, found, strict=True)
    ]


def _numbered(array: NDArray[Any]) -> tuple[Indices, int]:
    if (array == array.flat[0]).all():
        return np.zeros(array.shape, np.intp), 1
    ordered = np.sort(array, axis=None)
    values = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return np.searchsorted(values, array), len(values)


@lru_cache(maxsize=4096)
def number_in(text: str) -> float:
    """The number that the text spells, or #VALUE!. Dates are read only with the year first."""
    with suppress(ValueError):
        if match := _NUMBER.fullmatch(text):
            number = float(match[1] + match[2].replace(",", "")) / (100 if match[3] else 1)
            return number if np.isfinite(number) else Error.VALUE.nan
    return date_in(text)


def date_in(text: str) -> float:
    with suppress(ValueError):
        if match := _ISO_DATE.fullmatch(text):
            return float((date(*map(int, match.groups())) - _DAY_ZERO).days)
    return Error.VALUE.nan


def text_of(scalar: Scalar) -> str:
    if isinstance(scalar, bool):
        return str(scalar).upper()
    if not isinstance(scalar, float):
        return scalar.value if isinstance(scalar, Error) else scalar or ""
    text = f"{scalar + 0.0:.15G}"
    if "E" in text:
        plain = np.format_float_positional(float(text), trim="-")
        return plain if len(plain.lstrip("-")) <= 20 else text
    return text


def to_numbers(value: Value) -> Floats:
    """A blank is 0 and TRUE is 1. Text is the number that it spells."""
    return value.numbers if value.texts is None else _with_texts(value, number_in)


def to_logicals(value: Value) -> Floats:
    """Ones, zeros and errors."""
    if value.kinds is ALL_LOGICAL:
        return value.numbers
    numbers = value.numbers if value.texts is None else _with_texts(value, _truth_in)
    return np.where(np.isnan(numbers), numbers, numbers != 0)


def counted_numbers(arguments: tuple[Value, ...], ignored: float) -> Iterator[Floats]:
    """The numbers and errors that such as SUM count, in arrays of shape (cells, iterations).

    What they skip, which is blanks and any text or logical value in a range or an array, has the
    value ``ignored``. One that is typed in as an argument is converted.
    """
    for argument in arguments:
        is_typed = not isinstance(argument, RangeValue) and argument.shape == (1, 1)
        for part in argument.parts:
            numbers = to_numbers(part) if is_typed else part.numbers
            if not is_typed and not part.is_numeric:
                numbers = np.where((part.kinds == Kind.NUMBER) | part.errors, numbers, ignored)
            yield cell_by_cell(numbers)


def without_logicals(value: Value) -> Floats:
    """As ``to_numbers``, for the functions that give #VALUE! for TRUE or FALSE."""
    numbers = to_numbers(value)
    return (
        numbers
        if value.is_numeric
        else np.where(value.is_kind(Kind.LOGICAL), Error.VALUE.nan, numbers)
    )


def _truth_in(text: str) -> float:
    return {"true": 1.0, "false": 0.0}.get(text.lower(), Error.VALUE.nan)


def _with_texts(value: Value, read: Callable[[str], float]) -> Floats:
    read_all = each_text(read, value.texts, np.float64)
    is_text = value.is_kind(Kind.TEXT) if has_errors(value.numbers) else value.kinds == Kind.TEXT
    return np.where(is_text, read_all, value.numbers)
