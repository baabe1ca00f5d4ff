"""Level payments at a constant rate. ``in_advance`` is Excel's type: paid as each period starts."""

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import call_with, general, numeric
from dfa_engine.cells.functions.domains import Numbers, either, provided
from dfa_engine.cells.functions.roots import rate_of_return
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import OMITTED, Error, Value, constant


def accumulations(rate: Floats, periods: Numbers, in_advance: Numbers) -> tuple[Floats, Floats]:
    """What 1 now, and what 1 each period, have grown to by the end."""
    interest = either(
        rate > -1,
        lambda: np.expm1(periods * np.log1p(rate)),
        lambda: (1 + rate) ** periods - 1,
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
