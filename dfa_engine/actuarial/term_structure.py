"""One-factor models of the short rate, and the yield curves that they imply."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.arrays import Amounts, Floats


class RatePath(NamedTuple):
    """The short rate during a step."""

    opening: Amounts
    mean: Amounts
    closing: Amounts
    years: float


@dataclass(frozen=True)
class AffineModel(ABC):
    """A short rate r that is pulled towards ``mean``. Bond prices are exp(ln A − B r).

    Maturities and steps are counted from the moment that the model is ``at``.
    """

    speed: float
    mean: float
    volatility: float

    @abstractmethod
    def coefficients(self, maturity: float) -> tuple[float, float]:
        """ln A and B for a zero-coupon bond."""

    @abstractmethod
    def step(self, rate: Floats, years: float, score: Floats) -> Floats:
        """The rate ``years`` later, with exactly the model's conditional mean and variance."""

    @abstractmethod
    def euler_step(self, rate: Floats, years: float, score: Floats) -> Floats:
        """The rate ``years`` later, to first order in ``years``."""

    def at(self, time: float) -> Self:
        """As it stands this many years from today."""
        return self

    def forward_rate(self, rate: Amounts, maturity: float) -> Amounts:
        """The instantaneous forward rate: the slope of −ln(price) in the maturity."""
        step = 1e-4
        (a0, b0), (a1, b1) = (self.coefficients(maturity + side * step) for side in (-1, 1))
        return (rate * (b1 - b0) - (a1 - a0)) / (2 * step)

    def average(self, opening: Floats, closing: Floats, years: float) -> Floats:
        """The mean rate between these two. It is exact for Vasicek, and for no volatility."""
        half = self.speed * years / 2
        return self.mean + ((opening + closing) / 2 - self.mean) * (math.tanh(half) / half)

    def zero_yield(self, rate: Floats, maturity: float) -> Floats:
        """Continuously compounded. At maturity zero it is the short rate."""
        if maturity == 0:
            return rate
        log_a, b = self.coefficients(maturity)
        return rate * (b / maturity) - log_a / maturity

    def mean_yield(self, mean_rate: Floats, years: float, maturity: float) -> Floats:
        """During a step in which this is the mean short rate."""
        return self.zero_yield(mean_rate, maturity)

    def roll(self, path: RatePath, maturity: float) -> tuple[Amounts, Amounts]:
        """For bonds that are kept at one maturity: the yearly rate that they earn, with the roll
        down the curve, and the fall in their log price."""
        fall = self.coefficients(maturity)[1] * (path.closing - path.opening)
        return self.forward_rate(path.mean, maturity), fall

    def prices(self, rate: Amounts, maturities: Floats) -> Floats:
        """Zero-coupon bond prices, with a row for each maturity."""
        log_a, b = np.array([self.coefficients(maturity) for maturity in maturities]).T
        return np.asarray(np.exp(log_a[:, None] - b[:, None] * rate))

    def expected(self, rate: Floats, years: float) -> Floats:
        return self.mean + (rate - self.mean) * math.exp(-self.speed * years)

    def expected_around(self, rate: Floats, middle: float, years: float) -> Floats:
        """During a period of this length, whose ``middle`` lies ahead."""
        return self.expected(rate, middle)

    def _drifted(self, rate: Floats, years: float) -> Floats:
        return rate + (self.speed * years) * (self.mean - rate)

    def _decay(self, years: float) -> float:
        """(1 − exp(−speed × years)) / speed."""
        return -math.expm1(-self.speed * years) / self.speed


class CoxIngersollRoss(AffineModel):
    """dr = speed (mean − r) dt + volatility √r dW. The rate is never negative."""

    def coefficients(self, maturity: float) -> tuple[float, float]:
        a, variance = self.speed, self.volatility**2
        g = math.sqrt(a * a + 2 * variance)
        # The usual formula divided through by exp(g × maturity), and with g − a written as
        # 2 variance / (g + a), so that it holds for long maturities and for no volatility.
        decay = -math.expm1(-g * maturity) / g
        x = variance * decay / (g + a)
        log_ratio = -math.log1p(-x) / x if x else 1.0
        return 2 * a * self.mean / (g + a) * (decay * log_ratio - maturity), decay / (1 - x)

    def variance(self, rate: Floats, years: float) -> Amounts:
        decay = self._decay(years)
        remaining = math.exp(-self.speed * years)
        return self.volatility**2 * decay * (rate * remaining + self.mean * self.speed * decay / 2)

    def step(self, rate: Floats, years: float, score: Floats) -> Floats:
        """Andersen's quadratic-exponential scheme, which needs one normal number a step."""
        mean = self.expected(rate, years)
        if not self.volatility:
            return mean
        spread = np.maximum(self.variance(rate, years) / np.maximum(mean * mean, 1e-100), 1e-100)
        inverse = 2 / np.minimum(spread, 1.5)
        shift_squared = inverse - 1 + np.sqrt(inverse * (inverse - 1))
        stepped: Floats = mean / (1 + shift_squared) * (np.sqrt(shift_squared) + score) ** 2
        near_zero = np.flatnonzero(spread > 1.5)
        if near_zero.size:
            chance_positive = 2 / (spread[near_zero] + 1)
            excess = np.log(chance_positive) - special.log_ndtr(-score[near_zero])
            stepped[near_zero] = mean[near_zero] / chance_positive * np.maximum(excess, 0)
        return stepped

    def euler_step(self, rate: Floats, years: float, score: Floats) -> Floats:
        noise = (self.volatility * math.sqrt(years)) * np.sqrt(rate) * score
        return np.maximum(self._drifted(rate, years) + noise, 0)


class Vasicek(AffineModel):
    """dr = speed (mean − r) dt + volatility dW. The rate can be negative."""

    def coefficients(self, maturity: float) -> tuple[float, float]:
        b, variance = self._decay(maturity), self.volatility**2
        long_yield = self.mean - variance / (2 * self.speed**2)
        return long_yield * (b - maturity) - variance * b * b / (4 * self.speed), b

    def step(self, rate: Floats, years: float, score: Floats) -> Floats:
        sd = self.volatility * math.sqrt(self._decay(2 * years) / 2)
        return self.expected(rate, years) + sd * score

    def euler_step(self, rate: Floats, years: float, score: Floats) -> Floats:
        return self._drifted(rate, years) + (self.volatility * math.sqrt(years)) * score


@dataclass(frozen=True)
class HullWhite(AffineModel):
    """r = x + shift(t), where x is a Vasicek rate that starts at zero, and the shift makes the
    model's prices today those of ``today``.

    Bonds are priced as if x were pulled towards zero. It is pulled towards ``mean``, so a mean
    below zero is a term premium.
    """

    today: ZeroCurve
    time: float = 0.0

    @classmethod
    def with_premium(
        cls, today: ZeroCurve, speed: float, volatility: float, premium: float, maturity: float
    ) -> Self:
        """In which a bond of this maturity is expected to earn ``premium`` a year above cash."""
        return cls(speed, premium / math.expm1(-speed * maturity), volatility, today)

    def at(self, time: float) -> Self:
        return replace(self, time=time)

    def shift(self, ahead: float = 0.0) -> float:
        """It steps at each of the curve's maturities, and is then that of the time to come."""
        time = self.time + ahead
        return self.today.forward_from(time) + (self.volatility * self._decay(time)) ** 2 / 2

    def coefficients(self, maturity: float) -> tuple[float, float]:
        log_a, b = self._pricing.coefficients(maturity)
        return log_a - self._accrued(0, maturity) + b * self.shift(), b

    def step(self, rate: Floats, years: float, score: Floats) -> Floats:
        return self._moving.step(rate - self.shift(), years, score) + self.shift(years)

    def euler_step(self, rate: Floats, years: float, score: Floats) -> Floats:
        return self._moving.euler_step(rate - self.shift(), years, score) + self.shift(years)

    def average(self, opening: Floats, closing: Floats, years: float) -> Floats:
        x = self._moving.average(opening - self.shift(), closing - self.shift(years), years)
        return x + self._mean_shift(0, years)

    def mean_yield(self, mean_rate: Floats, years: float, maturity: float) -> Floats:
        if maturity == 0:
            return mean_rate
        months = max(round(12 * years), 1)
        starts = (np.arange(months) + 0.5) * (years / months)
        shift = sum(self._mean_shift(start, maturity) for start in starts) / months
        return self._pricing.zero_yield(mean_rate - self._mean_shift(0, years), maturity) + shift

    def roll(self, path: RatePath, maturity: float) -> tuple[Amounts, Amounts]:
        """The shift is known in advance, so every bond earns it just as cash does."""
        years = path.years
        shift = self._mean_shift(0, years)
        x = RatePath(
            path.opening - self.shift(), path.mean - shift, path.closing - self.shift(years), years
        )
        carry, fall = self._pricing.roll(x, maturity)
        return carry + shift, fall

    def expected(self, rate: Floats, years: float) -> Floats:
        return self._moving.expected(rate - self.shift(), years) + self.shift(years)

    def expected_around(self, rate: Floats, middle: float, years: float) -> Floats:
        x = self._moving.expected(rate - self.shift(), middle)
        return x + self._mean_shift(middle - years / 2, years)

    @property
    def _pricing(self) -> Vasicek:
        return Vasicek(self.speed, 0.0, self.volatility)

    @property
    def _moving(self) -> Vasicek:
        return Vasicek(self.speed, self.mean, self.volatility)

    def _mean_shift(self, ahead: float, years: float) -> float:
        return self._accrued(ahead, years) / years

    def _accrued(self, ahead: float, years: float) -> float:
        """The shift's integral. From today to t it is V(t) / 2 − ln P(t), where V is the variance
        of the integral of x, and V / 2 is therefore the ln A of x."""
        start = self.time + ahead
        first, last = (
            self._pricing.coefficients(time)[0] - float(self.today.log_price(time))
            for time in (start, start + years)
        )
        return last - first
