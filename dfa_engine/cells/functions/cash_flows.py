"""The present values of uneven cash flows, and their rates of return."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.compiler.registry import EVERY, general, settled
from dfa_engine.cells.functions.dates import LAST_DAY
from dfa_engine.cells.functions.domains import provided
from dfa_engine.cells.functions.roots import rate_of_return
from dfa_engine.cells.values.coercion import to_numbers, without_logicals
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    BLANK,
    NUMBER,
    OMITTED,
    Area,
    Error,
    Value,
    cell_by_cell,
    fail,
    has_errors,
)


@general("NPV", ranges=EVERY[1:])
def npv(rate: Value, first: Value, *rest: Value) -> Value:
    rates = to_numbers(rate)[0]
    flows, _ = _flows(first, *rest)
    total = _value_by_period(rates[0], flows) / (1 + rates[0])
    return _settled(provided(total, rates[0] != -1, error=Error.DIV0), rates, flows)


@general("IRR", arrays=(0,))
def irr(values: Value, guess: Value = OMITTED) -> Value:
    flows, _ = _flows(values)
    start = _guess(guess)
    rates = rate_of_return(_value_by_period, _if_mixed(flows, start[0]), flows)
    return _settled(provided(rates, start[0] > -1, error=Error.VALUE), flows, start)


@general("MIRR", arrays=(0,))
def mirr(values: Value, finance_rate: Value, reinvestment_rate: Value) -> Value:
    flows, periods = _flows(values)
    borrowing, lending = to_numbers(finance_rate)[0], to_numbers(reinvestment_rate)[0]
    outlays = np.minimum(flows, 0)
    paid = -np.where(outlays[1:].any(axis=0), _value_by_period(borrowing[0], outlays), outlays[0])
    received = np.zeros(1)
    for period, flow in enumerate(flows):
        received = received * np.where(period < periods, 1 + lending[0], 1) + np.maximum(flow, 0)
    rates = (received / paid) ** (1 / (periods - 1)) - 1
    rates = provided(rates, flows.min(axis=0) < 0, periods > 1, error=Error.DIV0)
    return _settled(rates, flows, borrowing, lending)


@general("XNPV", arrays=(1, 2))
def xnpv(rate: Value, values: Value, dates: Value) -> Value:
    rates = without_logicals(rate)[0]
    flows, days = (_only_numbers(value, Error.NUM, Error.NUM.nan) for value in (values, dates))
    if len(flows) != len(days):
        return _settled(np.full(1, np.nan), rates, flows, days)
    total = _value_by_date(rates[0], flows, _years(days))
    return _settled(provided(total, rates[0] > 0), rates, flows, days)


@general("XIRR", arrays=(0, 1))
def xirr(values: Value, dates: Value, guess: Value = OMITTED) -> Value:
    flows, days = (_only_numbers(value, Error.VALUE, 0) for value in (values, dates))
    start = _guess(guess)
    if len(flows) != len(days):
        return _settled(np.full(1, np.nan), flows, days, start)
    rates = rate_of_return(_value_by_date, _if_mixed(flows, start[0]), flows, _years(days))
    return _settled(rates, flows, days, start)


def _guess(guess: Value) -> Floats:
    return np.full((1, 1), 0.1) if guess is OMITTED else to_numbers(guess)[0]


def _if_mixed(flows: Floats, guess: Floats) -> Floats:
    """There is no rate to look for unless money goes both ways."""
    return provided(guess, flows.min(axis=0) < 0, flows.max(axis=0) > 0)


def _only_numbers(value: Value, error: Error, blank: float) -> Floats:
    if value.kinds is ALL_NUMBERS:
        return cell_by_cell(value.numbers)
    numbers = fail((value.kinds != NUMBER) & ~value.errors, error, value.numbers)
    return cell_by_cell(np.where(value.is_kind(BLANK), blank, numbers))


def _years(days: Floats) -> Floats:
    """From the first date, which no other may precede."""
    days = np.floor(days)
    return provided((days - days[0]) / 365, days >= days[0], days >= 0, days <= LAST_DAY)


def _value_by_date(rates: Floats, flows: Floats, years: Floats) -> Floats:
    force = -np.log1p(rates)
    total = np.zeros(max(len(rates), flows.shape[1], years.shape[1]))
    for flow, time in zip(flows, years, strict=True):
        total += flow * np.exp(force * time)
    return total


def _flows(*values: Value) -> tuple[Floats, Floats]:
    """The numbers and errors, with shape (periods, iterations), and how many there are.

    Text, a logical value or a blank in a range takes no period, so later flows move up.
    """
    parts = [_counted(value) for value in values]
    flows, counted = (_stacked(arrays) for arrays in zip(*parts, strict=True))
    if not counted.all():
        order = np.argsort(~counted, axis=0, kind="stable")[: max(counted.sum(axis=0).max(), 1)]
        flows = np.take_along_axis(flows, order, 0) * np.take_along_axis(counted, order, 0)
    return flows, counted.sum(axis=0)


def _counted(value: Value) -> tuple[Floats, Flags]:
    if value.shape == (1, 1) and not isinstance(value, Area):
        return to_numbers(value)[0], np.ones((1, 1), bool)
    numbers = cell_by_cell(value.numbers)
    if value.kinds is ALL_NUMBERS:
        return numbers, np.ones((len(numbers), 1), bool)
    counted = value.kinds == NUMBER
    if has_errors(numbers):
        counted = counted | value.errors
    return numbers, cell_by_cell(np.broadcast_to(counted, (*value.shape, counted.shape[2])))


def _stacked(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len(arrays) == 1:
        return arrays[0]
    size = max(array.shape[1] for array in arrays)
    return np.concatenate([np.broadcast_to(array, (len(array), size)) for array in arrays])


def _value_by_period(rates: Floats, flows: Floats) -> Floats:
    """The value at the time of the first flow."""
    factor = 1 / (1 + rates)
    total = np.zeros(max(flows.shape[1], len(factor)))
    for flow in flows[::-1]:
        total *= factor
        total += flow
    return total


def _settled(result: Floats, *arguments: Floats) -> Value:
    """With the first error in the arguments, each of shape (cells, iterations)."""
    firsts = (
        np.take_along_axis(cells, np.isnan(cells).argmax(axis=0)[None], 0)
        for cells in arguments
        if has_errors(cells)
    )
    return settled(result[None, None], *firsts)
