"""Dates, as days from the start of 1900. Excel counts a 29 February in that year."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache, partial
from weakref import WeakKeyDictionary

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.graph import Depends, Node, apply
from dfa_engine.cells.compiler.registry import (
    F,
    Function,
    argument_counts,
    call_with,
    numeric,
    register,
    special,
)
from dfa_engine.cells.compiler.scope import Scope
from dfa_engine.cells.functions.domains import Numbers, provided, readers
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import date_in, number_in, to_numbers, without_logicals
from dfa_engine.cells.values.distinct import each_text
from dfa_engine.cells.values.value import TEXT, Error, Value, constant, fail, with_errors_of

LAST_DAY = 2_958_465  # 31 December 9999
HALF_SECOND = 0.5 / 86_400  # some functions round the time to a second before they drop it

_DAY_ZERO = datetime(1899, 12, 30)
_clocks: WeakKeyDictionary[object, float] = WeakKeyDictionary()  # one time for each compilation


def dated(*names: str, takes_logicals: bool = True) -> Callable[[F], F]:
    """As ``numeric``, but refused wherever a date could be misread."""

    def declare(function: F) -> F:
        read = readers(function, to_numbers if takes_logicals else without_logicals)
        call = partial(compile_dated, partial(call_with, function, read))
        for name in names:
            register(name, Function(call, *argument_counts(function), is_special=True))
        return function

    return declare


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
    days = fail(~text.is_kind(TEXT), Error.VALUE, each_text(date_in, text.texts, np.float64))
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
