"""Level payments, uneven cash flows, the rates of interest that balance them, and depreciation.

``in_advance`` is Excel's type: paid as each period starts.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.formulas.registry import (
    EVERY,
    Numbers,
    call_with,
    either,
    general,
    numeric,
    provided,
    settled,
)
from dfa_engine.cells.functions.dates import LAST_DAY
from dfa_engine.cells.values.coercion import to_numbers, without_logicals
from dfa_engine.cells.values.value import (
    OMITTED,
    Error,
    Kind,
    RangeValue,
    Value,
    cell_by_cell,
    constant,
    fail,
    has_errors,
)

_SECANT_STEPS = 60
_BISECTIONS = 55
_LEAST_FORCE = -36.0  # of interest; below it the rate rounds to -100%
_DISTANCES = np.geomspace(0.005, 700, 150)  # in the force of interest


def accumulations(rate: Floats, periods: Numbers, in_advance: Numbers) -> tuple[Floats, Floats]:
    """What 1 now, and what 1 each period, have grown to by the end."""
    interest = either(
        rate > -1, lambda: np.expm1(periods * np.log1p(rate)), lambda: (1 + rate) ** periods - 1
    )
    growth = either(interest > -0.5, lambda: 1 + interest, lambda: (1 + rate) ** periods)
    annuity = either(rate == 0, lambda: periods, lambda: interest / rate)
    return growth, either(in_advance, lambda: annuity * (1 + rate), lambda: annuity)


@numeric("PMT")
def pmt(
    rate: Floats, periods: Floats, present: Floats, future: Numbers = 0.0, in_advance: Numbers = 0.0
) -> Floats:
    growth, annuity = accumulations(rate, periods, in_advance)
    return provided(-(present * growth + future) / annuity, rate > -1)


@numeric("FV")
def fv(
    rate: Floats,
    periods: Floats,
    payment: Floats,
    present: Numbers = 0.0,
    in_advance: Numbers = 0.0,
) -> Floats:
    growth, annuity = accumulations(rate, periods, in_advance)
    return provided(
        -(present * growth + payment * annuity), (rate != -1) | (periods >= 0), error=Error.DIV0
    )


@numeric("PV")
def pv(
    rate: Floats, periods: Floats, payment: Floats, future: Numbers = 0.0, in_advance: Numbers = 0.0
) -> Floats:
    growth, annuity = accumulations(rate, periods, in_advance)
    return provided(-(future + payment * annuity) / growth, growth != 0, error=Error.DIV0)


@numeric("NPER")
def nper(
    rate: Floats, payment: Floats, present: Floats, future: Numbers = 0.0, in_advance: Numbers = 0.0
) -> Floats:
    due = payment * (1 + rate * (in_advance != 0))
    periods = either(
        rate == 0,
        lambda: -(present + future) / payment,
        lambda: np.log1p(-rate * (present + future) / (due + present * rate)) / np.log1p(rate),
    )
    return provided(periods, rate > -1)


@numeric("IPMT")
def ipmt(
    rate: Floats,
    period: Floats,
    periods: Floats,
    present: Floats,
    future: Numbers = 0.0,
    in_advance: Numbers = 0.0,
) -> Floats:
    payment = pmt(rate, periods, present, future, in_advance)
    interest = rate * _balance(rate, period - 1, periods, present, future)
    interest = either(in_advance, lambda: interest / (1 + rate) * (period != 1), lambda: interest)
    return provided(interest, period >= 1, period < periods + 1, np.isfinite(payment))


@numeric("PPMT")
def ppmt(
    rate: Floats,
    period: Floats,
    periods: Floats,
    present: Floats,
    future: Numbers = 0.0,
    in_advance: Numbers = 0.0,
) -> Floats:
    payment = pmt(rate, periods, present, future, in_advance)
    return np.asarray(payment - ipmt(rate, period, periods, present, future, in_advance))


@numeric("CUMPRINC", takes_logicals=False)
def cumprinc(
    rate: Floats, periods: Floats, present: Floats, first: Floats, last: Floats, in_advance: Floats
) -> Floats:
    def owed(paid: Floats) -> Floats:
        balance = _balance(rate, paid, periods, present, 0.0)
        return np.asarray(balance / (1 + rate * in_advance * (paid > 0)))

    repaid = owed(np.ceil(first) - 1) - owed(np.floor(last))
    is_loan = (rate > 0) & (present > 0) & ((in_advance == 0) | (in_advance == 1))
    return provided(repaid, is_loan, first >= 1, first <= last, last <= periods)


@numeric("CUMIPMT", takes_logicals=False)
def cumipmt(
    rate: Floats, periods: Floats, present: Floats, first: Floats, last: Floats, in_advance: Floats
) -> Floats:
    paid = pmt(rate, periods, present, 0.0, in_advance) * (np.floor(last) - np.ceil(first) + 1)
    return np.asarray(paid - cumprinc(rate, periods, present, first, last, in_advance))


@general("RATE", is_elementwise=True)
def rate_(
    periods: Value,
    payment: Value,
    present: Value,
    future: Value = OMITTED,
    in_advance: Value = OMITTED,
    guess: Value = OMITTED,
) -> Value:
    start = constant(0.1) if guess is OMITTED else guess
    return call_with(_rate, [to_numbers] * 6, periods, payment, present, future, in_advance, start)


@numeric("RRI")
def rri(periods: Floats, present: Floats, future: Floats) -> Floats:
    growth = np.where(present == future, 1, future / present)
    return provided(growth ** (1 / periods) - 1, periods > 0, growth >= 0)


@numeric("EFFECT", takes_logicals=False)
def effect(nominal_rate: Floats, per_year: Floats) -> Floats:
    times = np.floor(per_year)
    return provided(np.expm1(times * np.log1p(nominal_rate / times)), nominal_rate > 0, times >= 1)


@numeric("NOMINAL", takes_logicals=False)
def nominal(effective_rate: Floats, per_year: Floats) -> Floats:
    times = np.floor(per_year)
    return provided(
        times * np.expm1(np.log1p(effective_rate) / times), effective_rate > 0, times >= 1
    )


def _balance(
    rate: Floats, elapsed: Floats, periods: Floats, present: Floats, future: Numbers
) -> Floats:
    """As FV after the periods that have elapsed, but without its cancellation late in the term."""
    growth, so_far = accumulations(rate, elapsed, 0.0)
    whole, to_come = (accumulations(rate, n, 0.0)[1] for n in (periods, periods - elapsed))
    return np.asarray((future * so_far - present * growth * to_come) / whole)


def _rate(*arguments: Floats) -> Floats:
    shape = np.broadcast_shapes(*(argument.shape for argument in arguments))
    *terms, guess = (
        a.ravel() if a.size == 1 else np.broadcast_to(a, shape).ravel() for a in arguments
    )
    rates = rate_of_return(_surplus, provided(guess, terms[0] > 0), *terms)
    return provided(rates.reshape(shape), arguments[-1] > -1, error=Error.VALUE)


def _surplus(
    rate: Floats,
    periods: Floats,
    payment: Floats,
    present: Floats,
    future: Floats,
    in_advance: Floats,
) -> Floats:
    return fv(rate, periods, payment, present, in_advance) - future


# The present values of uneven cash flows, and their rates of return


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
    if value.is_numeric:
        return cell_by_cell(value.numbers)
    numbers = fail((value.kinds != Kind.NUMBER) & ~value.errors, error, value.numbers)
    return cell_by_cell(np.where(value.is_kind(Kind.BLANK), blank, numbers))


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
    if value.shape == (1, 1) and not isinstance(value, RangeValue):
        return to_numbers(value)[0], np.ones((1, 1), bool)
    numbers = cell_by_cell(value.numbers)
    if value.is_numeric:
        return numbers, np.ones((len(numbers), 1), bool)
    counted = value.kinds == Kind.NUMBER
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


# Writing an asset down from its cost to its salvage value


@numeric("SLN")
def sln(cost: Floats, salvage: Floats, life: Floats) -> Floats:
    return provided((cost - salvage) / life, life != 0, error=Error.DIV0)


@numeric("SYD")
def syd(cost: Floats, salvage: Floats, life: Floats, period: Floats) -> Floats:
    share = 2 * (life - period + 1) / (life * (life + 1))
    return provided((cost - salvage) * share, salvage >= 0, period > 0, period <= life)


@numeric("DB")
def db(
    cost: Floats, salvage: Floats, life: Floats, period: Floats, months: Numbers = 12.0
) -> Floats:
    """Excel rounds the rate to three places. ``months`` is the length of the first year."""
    part, year = np.floor(months) / 12, np.floor(period)
    rate = np.where(
        cost == 0, 0, np.floor(1000 * (1 - (salvage / cost) ** (1 / life)) + 0.5) / 1000
    )
    first = cost * rate * part
    later = (cost - first) * (1 - rate) ** (year - 2) * rate * np.where(year > life, 1 - part, 1)
    is_in_life = (life > 0) & (period > 0) & (period <= life + (part < 1))
    return provided(
        np.where(year <= 1, first, later), cost >= 0, salvage >= 0, is_in_life, part > 0, part <= 1
    )


@numeric("DDB")
def ddb(
    cost: Floats, salvage: Floats, life: Floats, period: Floats, factor: Numbers = 2.0
) -> Floats:
    rate = np.minimum(factor / life, 1)
    opening = cost * (1 - rate) ** np.maximum(period - 1, 0)
    charge = np.maximum(np.minimum(opening * rate, opening - salvage), 0)
    return provided(charge, cost >= 0, salvage >= 0, period > 0, period <= life, factor > 0)


def rate_of_return(value: Callable[..., Floats], guess: Floats, *terms: Floats) -> Floats:
    """The rate above -100% at which ``value(rate, *terms)`` is 0. Iterations are the last axis.

    It follows the slope from the guess, as Excel does. Where that leads nowhere, it takes the
    change of sign that is nearest to the guess.
    """
    size = max(array.shape[-1] for array in (guess, *terms))
    guess = np.broadcast_to(guess, size)
    rates = np.full(size, np.nan)
    wanted = guess > -1
    for term in terms:
        wanted &= ~np.isnan(term).reshape(-1, term.shape[-1]).any(axis=0)
    for method in (_by_secant, _by_search):
        if wanted.any():
            rates[wanted] = method(value, guess[wanted], _kept(terms, wanted))
            wanted &= np.isnan(rates)
    return rates


def _by_secant(value: Callable[..., Floats], rate: Floats, terms: Sequence[Floats]) -> Floats:
    found, places = np.full(len(rate), np.nan), np.arange(len(rate))
    is_open = np.ones(len(rate), bool)
    gap = 1e-6 * (1 + rate)
    before = value(rate - gap, *terms)
    for _ in range(_SECANT_STEPS):
        now, scale = value(rate, *terms), 1 + rate
        step = np.maximum(now * gap / (before - now), -0.5 * scale)
        rate = rate + step
        # A short step shows a root only if the slope was measured nearby.
        is_root = (np.abs(step) < 1e-9 * scale) & ((np.abs(gap) < 1e-5 * scale) | (now == 0))
        is_root &= is_open & (np.abs(before) > 1e-200) & np.isfinite(before)
        found[places[is_root]] = rate[is_root]
        is_open &= ~is_root & (np.abs(rate) < 1e9) & (scale > 1e-9)
        before, gap = now, step
        if not is_open.any():
            break
        if is_open.mean() < 0.5:
            terms = _kept(terms, is_open)
            rate, before, gap = rate[is_open], before[is_open], gap[is_open]
            places, is_open = places[is_open], is_open[is_open]
    return found


def _by_search(value: Callable[..., Floats], guess: Floats, terms: Sequence[Floats]) -> Floats:
    def sign(force: Floats) -> Floats:
        return np.sign(value(np.expm1(force), *terms))

    centre = np.log1p(guess)
    near, far = np.full((2, len(guess)), np.nan)
    last = dict.fromkeys((1, -1), (centre, sign(centre)))
    for distance in _DISTANCES:
        for side, (inner, inner_sign) in last.items():
            outer = np.maximum(centre + side * distance, _LEAST_FORCE)
            outer_sign = sign(outer)
            crosses = (inner_sign * outer_sign < 0) & np.isnan(near)
            near[crosses], far[crosses] = inner[crosses], outer[crosses]
            is_clear = np.abs(outer_sign) == 1  # 0 may be an underflow, and NaN an overflow
            last[side] = (
                np.where(is_clear, outer, inner),
                np.where(is_clear, outer_sign, inner_sign),
            )
        if not np.isnan(near).any():
            break
    near_sign = sign(near)
    for _ in range(_BISECTIONS):
        middle = (near + far) / 2
        is_near = sign(middle) == near_sign
        near, far = np.where(is_near, middle, near), np.where(is_near, far, middle)
    return np.asarray(np.expm1(far))


def _kept(terms: Sequence[Floats], keep: Flags) -> Sequence[Floats]:
    if keep.all():
        return terms
    return [term if term.shape[-1] == 1 else term.compress(keep, axis=-1) for term in terms]
