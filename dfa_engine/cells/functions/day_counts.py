"""The time between two dates."""

from functools import partial

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.compiler.graph import Node
from dfa_engine.cells.compiler.registry import call_with, special
from dfa_engine.cells.compiler.scope import Scope
from dfa_engine.cells.functions.dates import (
    HALF_SECOND,
    compile_dated,
    dated,
    month_and_day,
    month_length,
    month_start,
    whole_days,
)
from dfa_engine.cells.functions.domains import Numbers, either, provided
from dfa_engine.cells.spreadsheet.syntax import Syntax
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import TEXT, Value

_UNITS = {"Y": 0, "M": 1, "D": 2, "YM": 3, "YD": 4, "MD": 5}


@dated("DAYS")
def days(end: Floats, start: Floats) -> Floats:
    return whole_days(end) - whole_days(start)


@dated("DAYS360")
def days360(start: Floats, end: Floats, european: Numbers = 0.0) -> Floats:
    month, day = month_and_day(start + HALF_SECOND)
    last_month, last_day = month_and_day(end + HALF_SECOND)
    day = np.where(_ends_february(month, day) & (european == 0), 30, np.minimum(day, 30))
    last_day = np.where((day == 30) | (european != 0), np.minimum(last_day, 30), last_day)
    return 30 * (last_month - month) + last_day - day


@dated("YEARFRAC", takes_logicals=False)
def yearfrac(one: Floats, other: Floats, basis: Numbers = 0.0) -> Floats:
    start, end = whole_days(np.minimum(one, other)), whole_days(np.maximum(one, other))
    kind = np.floor(basis)
    count = either(kind == 4, lambda: days360(start, end, 1.0), lambda: end - start)
    count = either(kind == 0, lambda: _bond_days(start, end), lambda: count)
    year = either(
        kind == 1, lambda: _actual_year(start, end), lambda: np.where(kind == 3, 365, 360)
    )
    return provided(count / year, kind >= 0, kind <= 4)


@special("DATEDIF")
def datedif(scope: Scope, start: Syntax, end: Syntax, unit: Syntax) -> Node:
    operation = partial(call_with, _elapsed, (to_numbers, to_numbers, _unit))
    return compile_dated(operation, scope, start, end, unit)


def _unit(value: Value) -> Floats:
    texts = np.asarray("" if value.texts is None else value.texts, object)
    codes = np.vectorize(lambda text: _UNITS.get(text.upper(), -1), otypes=[float])(texts)
    return np.where(value.errors, value.numbers, np.where(value.kinds == TEXT, codes, -1))


def _elapsed(start: Floats, end: Floats, unit: Floats) -> Floats:
    (month, day), (last_month, last_day) = month_and_day(start), month_and_day(end)
    months = last_month - month - (last_day < day)
    anniversary = month_start(month + months // 12 * 12) + day - 1
    monthly = month_start(month + months) + day - 1
    by_unit = (
        months // 12,
        months,
        days(end, start),
        months % 12,
        days(end, anniversary),
        days(end, monthly),
    )
    elapsed = np.select([unit == code for code in _UNITS.values()], by_unit, np.nan)
    return provided(elapsed, days(end, start) >= 0)


def _ends_february(month: Floats, day: Floats) -> Flags:
    return np.asarray((month % 12 == 1) & (day == month_length(month)))


def _bond_days(start: Floats, end: Floats) -> Floats:
    """YEARFRAC's 30/360, which differs from that of DAYS360 from the end of February."""
    (month, day), (last_month, last_day) = month_and_day(start), month_and_day(end)
    from_february = _ends_february(month, day)
    is_thirtieth = ((last_day == 31) & (day >= 30)) | (
        from_february & _ends_february(last_month, last_day)
    )
    day = np.where(from_february, 30, np.minimum(day, 30))
    return 30 * (last_month - month) + np.where(is_thirtieth, 30, last_day) - day


def _actual_year(start: Floats, end: Floats) -> Floats:
    """The mean length of the years touched, or within a year 366 if 29 February is included."""
    (month, day), (last_month, last_day) = month_and_day(start), month_and_day(end)
    january, last_january = month // 12 * 12, last_month // 12 * 12
    years = (last_january - january) / 12 + 1
    mean = (month_start(last_january + 12) - month_start(january)) / years
    is_short = (years == 2) & (32 * (last_month - month - 12) + last_day <= day)
    has_leap_day = np.zeros((), bool)
    for february in (january + 1, last_january + 1):
        leap_day = month_start(february) + 28
        has_leap_day = has_leap_day | (
            (month_length(february) == 29) & (start <= leap_day) & (leap_day <= end)
        )
    return np.where(is_short, 365 + has_leap_day, mean)
