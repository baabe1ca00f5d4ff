"""One-factor models of the short rate, and the yield curves that they imply."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Floats


@dataclass(frozen=True)
class AffineModel(ABC):
    """A short rate r that is pulled towards ``mean``. Bond prices are exp(ln A − B r)."""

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

    def prices(self, rate: Amounts, maturities: Floats) -> Floats:
        """Zero-coupon bond prices, with a row for each maturity."""
        log_a, b = np.array([self.coefficients(maturity) for maturity in maturities]).T
        return np.asarray(np.exp(log_a[:, None] - b[:, None] * rate))

    def expected(self, rate: Floats, years: float) -> Floats:
        return self.mean + (rate - self.mean) * math.exp(-self.speed * years)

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
