"""Dates, and the time between two of them.

A date is the days from the start of 1900. Excel counts a 29 February in that year.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache, partial
from weakref import WeakKeyDictionary

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.formulas.graph import Depends, Node, apply
from dfa_engine.cells.formulas.registry import (
    F,
    Numbers,
    call_with,
    declaring,
    either,
    numeric,
    provided,
    readers,
    special,
)
from dfa_engine.cells.formulas.scope import Scope
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import (
    date_in,
    each_text,
    number_in,
    to_numbers,
    without_logicals,
)
from dfa_engine.cells.values.value import Error, Kind, Value, constant, fail, with_errors_of

LAST_DAY = 2_958_465  # 31 December 9999
HALF_SECOND = 0.5 / 86_400  # some functions round the time to a second before they drop it

_DAY_ZERO = datetime(1899, 12, 30)
_clocks: WeakKeyDictionary[object, float] = WeakKeyDictionary()  # one time for each compilation

_UNITS = {"Y": 0, "M": 1, "D": 2, "YM": 3, "YD": 4, "MD": 5}


def dated(*names: str, takes_logicals: bool = True) -> Callable[[F], F]:
    """As ``numeric``, but refused wherever a date could be misread."""

    def compiled(function: Callable[..., Floats]) -> Callable[..., Node]:
        read = readers(function, to_numbers if takes_logicals else without_logicals)
        return partial(compile_dated, partial(call_with, function, read))

    return declaring(names, compiled, is_special=True)


def compile_dated(operation: Callable[..., Value], scope: Scope, *arguments: Syntax) -> Node:
    _refuse_1904(scope)
    nodes = [scope.value(argument) for argument in arguments]
    for node in nodes:
        for text in () if node.probe.texts is None else node.probe.texts.ravel().tolist():
            if any(map(str.isdigit, text)) and np.isnan(number_in(text)):
                raise UnsupportedError(
                    f'uses the text "{text}" as a date, which is read only in the form 2030-12-31'
                )
    return apply(operation, *nodes)


def whole_days(serial: Floats) -> Floats:
    return provided(np.floor(serial), serial >= 0, serial < LAST_DAY + 1)


def month_and_day(serial: Floats) -> tuple[Floats, Floats]:
    """Months are counted from January 1900, which is 0."""
    days = whole_days(serial)
    months = np.maximum(np.searchsorted(_month_starts(), days, side="right") - 1.0, 0)
    return provided(months, ~np.isnan(days)), days - month_start(months) + 1


def month_start(months: Floats) -> Floats:
    starts = _month_starts()
    is_known = (months >= 0) & (months < len(starts))
    return provided(starts[np.where(is_known, months, 0).astype(np.intp)], is_known)


def month_length(months: Floats) -> Floats:
    return month_start(months + 1) - month_start(months)


@dated("DATE")
def date(year: Floats, month: Floats, day: Floats) -> Floats:
    years = np.floor(np.where(year < 1900, year, year - 1900))
    months = 12 * years + np.floor(month) - 1
    serial = month_start(months) + np.floor(day) - 1
    return provided(whole_days(serial), year >= 0, year < 10_000, month_start(months) <= LAST_DAY)


@special("DATEVALUE")
def date_value(scope: Scope, text: Syntax) -> Node:
    return compile_dated(_date_value, scope, text)


def _date_value(text: Value) -> Value:
    days = fail(~text.is_kind(Kind.TEXT), Error.VALUE, each_text(date_in, text.texts, np.float64))
    return with_errors_of(Value(days), text.numbers)


@numeric("TIME")
def time(hour: Floats, minute: Floats, second: Floats) -> Floats:
    seconds = 3600 * np.trunc(hour) + 60 * np.trunc(minute) + np.trunc(second)
    largest = np.maximum(np.maximum(hour, minute), second)
    return provided(seconds % 86_400 / 86_400, seconds >= 0, largest < 2**15)


@dated("YEAR")
def year_of(serial: Floats) -> Floats:
    return 1900 + month_and_day(serial + HALF_SECOND)[0] // 12


@dated("MONTH")
def month_of(serial: Floats) -> Floats:
    return month_and_day(serial + HALF_SECOND)[0] % 12 + 1


@dated("DAY")
def day_of(serial: Floats) -> Floats:
    return month_and_day(serial + HALF_SECOND)[1]


@dated("EDATE", takes_logicals=False)
def edate(start: Floats, months: Floats) -> Floats:
    month, day = month_and_day(start)
    month = month + np.trunc(months)
    return month_start(month) + np.minimum(day, month_length(month)) - 1


@dated("EOMONTH", takes_logicals=False)
def eomonth(start: Floats, months: Floats) -> Floats:
    month = month_and_day(start)[0] + np.trunc(months)
    return provided(month_start(month + 1) - 1, month >= 0)


@dated("WEEKDAY")
def weekday(serial: Floats, numbering: Numbers = 1.0) -> Floats:
    kind = np.trunc(numbering)
    first = np.select(
        [kind == 1, np.isin(kind, (2, 3)), (kind >= 11) & (kind <= 17)], [1, 2, kind - 9], np.nan
    )
    return np.asarray((whole_days(serial) - first) % 7 + (kind != 3))


@special("NOW")
def now(scope: Scope) -> Node:
    return Node(constant(_clock(scope)), depends=Depends.UNSAVED)


@special("TODAY")
def today(scope: Scope) -> Node:
    return Node(constant(_clock(scope) // 1), depends=Depends.UNSAVED)


def _clock(scope: Scope) -> float:
    _refuse_1904(scope)
    return _clocks.setdefault(scope.compiler, (datetime.now() - _DAY_ZERO) / timedelta(days=1))


def _refuse_1904(scope: Scope) -> None:
    if scope.compiler.source.dates_from_1904:
        raise UnsupportedError("uses a date function, and the 1904 date system is not supported")


@cache
def _month_starts() -> Floats:
    months = np.arange(np.datetime64("1900-01"), np.datetime64("10000-02"))
    starts: Floats = (months - np.datetime64(_DAY_ZERO, "D")).astype(np.float64)
    starts[:2] -= 1
    return starts


# The time between two dates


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
    return np.where(value.errors, value.numbers, np.where(value.kinds == Kind.TEXT, codes, -1))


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
