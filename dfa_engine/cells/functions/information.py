"""Functions that say what kind of value something is."""

import numpy as np

from dfa_engine.cells.formulas.registry import general
from dfa_engine.cells.formulas.scope import first_cell
from dfa_engine.cells.values.coercion import without_logicals
from dfa_engine.cells.values.value import (
    BLANK,
    LOGICAL,
    NUMBER,
    TEXT,
    Error,
    RangeValue,
    Value,
    constant,
    logical,
    with_errors_of,
)

_ERROR_TYPES = {
    Error.NULL: 1,
    Error.DIV0: 2,
    Error.VALUE: 3,
    Error.REF: 4,
    Error.NAME: 5,
    Error.NUM: 6,
    Error.NA: 7,
    Error.SPILL: 9,
    Error.CALC: 14,
}


@general("NA")
def na() -> Value:
    return constant(Error.NA)


@general("N", ranges=[0])
def n(value: Value) -> Value:
    """Of a range it takes the first cell, and of an array every element."""
    return Value((first_cell(value) if isinstance(value, RangeValue) else value).numbers)


@general("ISERROR", is_elementwise=True)
def iserror(value: Value) -> Value:
    return logical(value.errors)


@general("ISERR", is_elementwise=True)
def iserr(value: Value) -> Value:
    return logical(value.errors & ~Error.NA.is_in(value.numbers))


@general("ISNA", is_elementwise=True)
def isna(value: Value) -> Value:
    return logical(Error.NA.is_in(value.numbers))


@general("ISNUMBER", is_elementwise=True)
def isnumber(value: Value) -> Value:
    return logical(value.is_kind(NUMBER))


@general("ISTEXT", is_elementwise=True)
def istext(value: Value) -> Value:
    return logical(value.is_kind(TEXT))


@general("ISNONTEXT", is_elementwise=True)
def isnontext(value: Value) -> Value:
    return logical(~value.is_kind(TEXT))


@general("ISLOGICAL", is_elementwise=True)
def islogical(value: Value) -> Value:
    return logical(value.is_kind(LOGICAL))


@general("ISBLANK", is_elementwise=True)
def isblank(value: Value) -> Value:
    return logical(value.is_kind(BLANK))


@general("ISEVEN", is_elementwise=True)
def iseven(value: Value) -> Value:
    return _has_remainder(value, 0)


@general("ISODD", is_elementwise=True)
def isodd(value: Value) -> Value:
    return _has_remainder(value, 1)


def _has_remainder(value: Value, remainder: int) -> Value:
    numbers = without_logicals(value)
    return with_errors_of(logical(np.trunc(numbers) % 2 == remainder), numbers)


@general("ERROR.TYPE", is_elementwise=True)
def error_type(value: Value) -> Value:
    cases = [error.is_in(value.numbers) for error in _ERROR_TYPES]
    return Value(np.select(cases, list(map(float, _ERROR_TYPES.values())), Error.NA.nan))
