"""The state of the economy during one step."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from dfa_engine.actuarial.term_structure import AffineModel
from dfa_engine.arrays import Amounts, Floats
from dfa_engine.company.timeline import Calendar, Step


def no_outlook(calendar: Calendar, years: int) -> Floats:
    return np.zeros((years, 1))


@dataclass(frozen=True)
class Market:
    """Rates are yearly, and returns are for the step.

    Business is done evenly through a step, unless everything happens ``at_step_end``.
    """

    at_step_end: bool = False
    curve: AffineModel | None = None  # when the step ends
    opening_rate: Amounts = 0.0
    closing_rate: Amounts = 0.0
    mean_rate: Amounts = 0.0
    short_rate: Amounts = 0.0  # the one of those three that cash earns
    opening_curve: AffineModel | None = None
    opening_shift: float = 0.0  # of the whole curve, under a stress
    closing_shift: float = 0.0
    opening_prices: Amounts = 1.0
    price_growth: Amounts = 0.0  # the logarithm of the step's rise in general prices
    compounds: bool = True
    # The inflation that is expected, when the step ends, in each of the years ahead.
    inflation_outlook: Callable[[Calendar, int], Floats] = no_outlook
    equity_return: Amounts = 0.0
    dividends: float = 0.0
    property_growth: Amounts = 0.0
    rent: Amounts = 0.0
    spread_rise: Amounts = 0.0
    credit_return: Callable[[float], Amounts] | None = None  # over the risk-free one, by duration

    @property
    def closing_prices(self) -> Amounts:
        return self.opening_prices * np.exp(self.price_growth)

    def prices(self, step: Step, extra_rise: float = 0.0) -> Amounts:
        """The level at which the step's business is done, of prices that outrun general ones."""
        opening, growth = self._fixed(step, extra_rise)
        return (opening * self.opening_prices) * self.within_step(growth + self.price_growth)

    def fixed_prices(self, step: Step, rise: float) -> Amounts:
        """The same, of prices that rise at a fixed yearly rate."""
        opening, growth = self._fixed(step, rise)
        return opening * self.within_step(growth)

    def growth(self, yearly_rise: Amounts, step: Step) -> Amounts:
        """The logarithm of a step's rise, in prices that rise by this much in a year."""
        return step_growth(yearly_rise, step, self.at_step_end)

    def within_step(self, growth: Amounts) -> Amounts:
        """The mean level in a step, from 1 at its start, of what grows by this logarithm."""
        level: Amounts = np.exp(growth) if self.at_step_end else special.exprel(growth)
        return level

    def interest(self, years: float) -> Amounts:
        return accrued(self.short_rate, years, self.at_step_end)

    def wait(self, step: Step) -> float:
        """The mean time from a payment until the end of its step."""
        return 0.0 if self.at_step_end else step.length / 2

    def payment_times(self, calendar: Calendar, years: int) -> Floats:
        """The mean time until the payments of each of the years ahead."""
        return calendar.middles(years) + self.at_step_end / (2 * calendar.per_year)

    def discount(self, maturities: Floats) -> Floats:
        """Discount factors at the end of the step, with a row for each maturity."""
        if self.curve is None:
            return np.ones((len(maturities), 1))
        prices = self.curve.prices(self.closing_rate, maturities)
        if self.closing_shift:
            prices *= np.exp(-self.closing_shift * maturities)[:, None]
        return prices

    def _fixed(self, step: Step, rise: float) -> tuple[float, float]:
        growth = float(self.growth(rise, step))
        return math.exp(growth * step.index) if self.compounds else 1.0, growth


def step_growth(yearly_rise: Amounts, step: Step, at_step_end: bool) -> Amounts:
    """Prices stay above zero, however far they fall."""
    if at_step_end:
        return np.log1p(np.maximum(yearly_rise * step.length, -0.99))
    return np.log1p(np.maximum(yearly_rise, -0.99)) * step.length


def accrued(rate: Amounts, years: float, at_step_end: bool) -> Amounts:
    """The return at a rate that is continuously compounded, or else simple."""
    return rate * years if at_step_end else np.expm1(rate * years)
