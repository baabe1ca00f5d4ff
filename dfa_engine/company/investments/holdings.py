"""Each class of assets, at market value and at cost."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from dfa_engine.actuarial.term_structure import RatePath
from dfa_engine.arrays import Amounts, Floats, ratio
from dfa_engine.company.economy.market import Market
from dfa_engine.company.timeline import Calendar, Step

_TINY = 1e-300  # keeps an empty holding from dividing by zero


@dataclass(frozen=True)
class Earned:
    """A step's return. ``gain`` is the change in market value, whether realised or not.

    ``credit`` is the part of the gain that comes from spreads and defaults.
    """

    income: Amounts = 0.0
    gain: Amounts = 0.0
    credit: Amounts = 0.0


class Holding(ABC):
    """Book value is average cost. ``realised`` gathers the gains on sales and redemptions."""

    def __init__(self, value: Floats, book_share: float = 1.0) -> None:
        self._value = value
        self._book = value * book_share
        self._realised: Amounts = 0.0

    @property
    def value(self) -> Floats:
        return self._value

    @property
    def book(self) -> Floats:
        return self._book

    @abstractmethod
    def earn(self, step: Step, market: Market) -> Earned: ...

    def trade_to(self, target: Floats) -> None:
        """Buy or sell, so that the market value becomes ``target``."""
        kept = np.minimum(target, self._value)
        cost_kept = self._book * (kept / (self._value + _TINY))
        self._realised = self._realised + (self._value - kept) - (self._book - cost_kept)
        self._value, self._book = target, cost_kept + (target - kept)

    def take_realised(self) -> Amounts:
        """The gains realised since this was last called."""
        realised, self._realised = self._realised, 0.0
        return realised

    def _grow(self, income: Amounts, growth: Amounts) -> Earned:
        earned = Earned(self._value * income, self._value * growth)
        self._value = self._value + earned.gain
        return earned

    def _with_credit(self, earned: Earned, market: Market, duration: float) -> Earned:
        if market.credit_return is None:
            return earned
        excess = market.credit_return(duration)
        credit = self.value * excess
        self._value = self._value * (1 + excess)
        return Earned(earned.income, earned.gain + credit, credit)


class Equities(Holding):
    def earn(self, step: Step, market: Market) -> Earned:
        if not market.dividends:
            return self._grow(0.0, market.equity_return)
        dividends = np.minimum(market.dividends, 1 + market.equity_return)
        return self._grow(dividends, market.equity_return - dividends)


class Property(Holding):
    def earn(self, step: Step, market: Market) -> Earned:
        return self._grow(market.rent, market.property_growth)


class IdleBonds(Holding):
    def earn(self, step: Step, market: Market) -> Earned:
        return Earned()


class DurationBonds(Holding):
    """Zero-coupon bonds that are rolled over all the time, to keep their maturity D.

    log return = (forward rate at D) * time - B(D) * (rise in the short rate)

    The forward rate is the yield together with the roll down the curve.
    """

    def __init__(self, value: Floats, duration: float) -> None:
        super().__init__(value)
        self._duration = duration

    def earn(self, step: Step, market: Market) -> Earned:
        curve, duration, shift = market.opening_curve, self._duration, market.opening_shift
        if curve is None:
            return Earned()
        path = RatePath(market.opening_rate, market.mean_rate, market.closing_rate, step.length)
        forward, fall = curve.roll(path, duration)
        carry = (forward + shift) * step.length
        total = np.expm1(carry - fall - duration * (market.closing_shift - shift))
        running = curve.mean_yield(np.asarray(market.mean_rate), step.length, duration)
        income = np.minimum((running + shift) * step.length, 1 + total)
        return self._with_credit(self._grow(income, total - income), market, duration)


class Ladder(Holding):
    """One bond matures at the end of each year, and is replaced by the longest at par.

    Coupons are paid all the time. Money that comes in is spread evenly over the bonds, and money
    that goes out is taken from them in proportion. With ``reset``, the whole ladder is sold at
    each year end, and bought again in equal parts at par. The arrays have a row for each bond.
    """

    def __init__(
        self, value: Floats, years: int, reset: bool, calendar: Calendar, market: Market
    ) -> None:
        super().__init__(np.tile(value / years, (years, 1)))
        self._reset = reset
        self._coupon = par_coupons(years, calendar, market) + np.zeros_like(self._value)
        self._price = np.ones_like(self._value)

    @property
    def value(self) -> Floats:
        value: Floats = self._value.sum(axis=0)
        return value

    @property
    def book(self) -> Floats:
        book: Floats = self._book.sum(axis=0)
        return book

    def trade_to(self, target: Floats) -> None:
        value, book = self.value, self.book
        kept = np.minimum(target, value)
        share_kept, bought = ratio(kept, value), (target - kept) / len(self._value)
        self._realised = self._realised + (value - book) * (1 - share_kept)
        self._value = self._value * share_kept + bought
        self._book = self._book * share_kept + bought

    def earn(self, step: Step, market: Market) -> Earned:
        face, before = self._value / self._price, self.value
        income = (face * self._coupon).sum(axis=0) * step.length
        income *= 1 + market.interest(market.wait(step))
        annuity, principal = _discounts(len(face), step.calendar, market)
        if step.completes_year:  # the first bond is repaid, and each other is a year shorter
            self._price[0] = 1
            self._price[1:] = self._coupon[1:] * annuity[:-1] + principal[:-1]
        else:
            self._price = self._coupon * annuity + principal
        self._value = face * self._price
        earned = Earned(income, self.value - before)
        earned = self._with_credit(earned, market, len(self._value) / 2)  # their mean maturity
        if step.completes_year:
            self._reinvest(par_coupons(len(face), step.calendar, market))
        return earned

    def _reinvest(self, coupons: Floats) -> None:
        sold = slice(None) if self._reset else slice(1)
        self._realised = self._realised + (self._value[sold] - self._book[sold]).sum(axis=0)
        self._value[sold] = self._book[sold] = self._value[sold].mean(axis=0)
        self._price[sold] = 1
        self._coupon[sold] = np.roll(coupons, 1, axis=0)[sold]
        self._value, self._book, self._price, self._coupon = (
            np.roll(rows, -1, axis=0)
            for rows in (self._value, self._book, self._price, self._coupon)
        )


def par_coupons(years: int, calendar: Calendar, market: Market) -> Floats:
    """Those at which bonds of each length are at par: coupon * annuity + principal = 1."""
    annuity, principal = _discounts(years, calendar, market)
    return (1 - principal) / annuity


def _discounts(years: int, calendar: Calendar, market: Market) -> tuple[Floats, Floats]:
    """The value of a coupon of one a year until each year end, and of one paid then."""
    coupons = calendar.lengths(years)[:, None] * market.discount(
        market.payment_times(calendar, years)
    )
    return np.cumsum(coupons, axis=0), market.discount(calendar.ends(years))
