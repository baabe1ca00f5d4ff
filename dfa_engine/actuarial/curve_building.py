"""From market rates to a whole curve, by Solvency II's methods.

An ultimate forward rate is compounded yearly. Swaps run for whole years and pay once a year.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy  # whose optimize is slow to load, and is loaded when it is first used

from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.arrays import Floats

LAST_MATURITY = 150
_LEAST_ALPHA, _MOST_ALPHA = 0.05, 1.0
_BASIS_POINT = 1e-4


class NoCurveError(ValueError):
    """No curve with positive prices fits the rates."""


@dataclass(frozen=True)
class Instruments:
    """``flows`` has a row for each of ``times``, and a column for each instrument."""

    times: Floats
    flows: Floats
    prices: Floats

    @classmethod
    def bonds(cls, curve: ZeroCurve) -> Self:
        times = curve.maturities
        return cls(times, np.eye(len(times)), np.exp(curve.log_price(times)))

    @classmethod
    def swaps(cls, maturities: Floats, rates: Floats) -> Self:
        times = np.arange(1.0, maturities[-1] + 1)
        flows = rates * (times[:, None] <= maturities) + (times[:, None] == maturities)
        return cls(times, flows, np.ones(len(rates)))


def bootstrap(maturities: Floats, swap_rates: Floats) -> ZeroCurve:
    """The curve on which every swap is at par, with constant forward rates between them."""
    swaps, rates = Instruments.swaps(maturities, swap_rates), np.zeros(len(maturities))

    def mispricing(rate: float, index: int) -> float:
        rates[index] = rate
        curve = ZeroCurve(maturities[: index + 1], rates[: index + 1])
        due = swaps.times <= maturities[index]
        return float(np.exp(curve.log_price(swaps.times[due])) @ swaps.flows[due, index] - 1)

    for index in range(len(maturities)):
        try:
            rates[index] = scipy.optimize.brentq(mispricing, -0.5, 2, args=(index,), xtol=1e-15)
        except ValueError:
            raise NoCurveError from None
    return ZeroCurve(maturities, rates)


@dataclass(frozen=True)
class SmithWilson:
    """P(t) = exp(−w t) (1 + H(t, u) Q b), where w = ln(1 + UFR) and u are the payment times."""

    instruments: Instruments
    ufr: float
    alpha: float

    @classmethod
    def converging(cls, instruments: Instruments, ufr: float, by: float) -> Self:
        """With the least alpha, to six places, that brings the forward rate within a basis point
        of the ultimate one ``by`` that maturity."""

        def excess(alpha: float) -> float:
            return cls(instruments, ufr, alpha).gap(by) - _BASIS_POINT

        if excess(_LEAST_ALPHA) <= 0:
            return cls(instruments, ufr, _LEAST_ALPHA)
        if excess(_MOST_ALPHA) > 0:
            raise NoCurveError
        alpha = scipy.optimize.brentq(excess, _LEAST_ALPHA, _MOST_ALPHA, xtol=1e-10)
        return cls(instruments, ufr, math.ceil(alpha * 1e6) / 1e6)

    @property
    def qb(self) -> Floats:
        times = self.instruments.times
        q = (1 + self.ufr) ** -times[:, None] * self.instruments.flows
        b = np.linalg.solve(q.T @ self._heart(times) @ q, self.instruments.prices - q.sum(axis=0))
        return np.asarray(q @ b)

    def gap(self, maturity: float) -> float:
        """Between the forward rate there, beyond the last payment, and the ultimate one."""
        times, alpha, qb = self.instruments.times, self.alpha, self.qb
        fading = np.sinh(alpha * times) @ qb * math.exp(-alpha * maturity)
        return float(alpha * abs(fading / (1 + alpha * times @ qb - fading)))

    def curve(self) -> ZeroCurve:
        times = _with_whole_years(self.instruments.times)
        ratios = 1 + self._heart(times) @ self.qb
        if ratios.min() <= 0:
            raise NoCurveError
        return ZeroCurve.from_log_prices(times, np.log(ratios) - math.log1p(self.ufr) * times)

    def _heart(self, times: Floats) -> Floats:
        low = self.alpha * np.minimum.outer(times, self.instruments.times)
        high = self.alpha * np.maximum.outer(times, self.instruments.times)
        return np.asarray(low - np.exp(-high) * np.sinh(low))


def last_liquid_forward(curve: ZeroCurve, point: float, weights: dict[float, float]) -> float:
    """The weighted mean of the forward rates in the year up to the first smoothing ``point``, and
    from there to each later maturity."""
    return sum(
        weight * float(curve.forward(point if end > point else max(point - 1, 0), end))
        for end, weight in weights.items()
    )


def smoothed(curve: ZeroCurve, point: float, forward: float, ufr: float, alpha: float) -> ZeroCurve:
    """The method of 2027. Beyond the first smoothing ``point`` F, with the last liquid ``forward``

    f(F, F + h) = w + (forward − w) (1 − exp(−alpha h)) / (alpha h)
    """
    times, w = _with_whole_years(curve.maturities), math.log1p(ufr)
    beyond = np.maximum(times - point, 0)
    fall = w * beyond - (forward - w) * np.expm1(-alpha * beyond) / alpha
    return ZeroCurve.from_log_prices(times, curve.log_price(np.minimum(times, point)) - fall)


def _with_whole_years(times: Floats) -> Floats:
    return np.union1d(times, np.arange(1.0, LAST_MATURITY + 1))
