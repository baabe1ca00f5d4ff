"""Today's prices of risk-free zero-coupon bonds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from dfa_engine.arrays import Amounts, Floats

_INSTANT = 1e-9  # years; a time that is this near a maturity is at it


@dataclass(frozen=True, eq=False)
class ZeroCurve:
    """``rates`` are compounded yearly, and ``maturities`` rise from above zero.

    ln(price) is linear between the maturities, so the forward rate is constant from each to the
    next. The last forward rate goes on for ever.
    """

    maturities: Floats
    rates: Floats

    @classmethod
    def from_log_prices(cls, maturities: Floats, log_prices: Floats) -> Self:
        return cls(maturities, np.expm1(-log_prices / maturities))

    def log_price(self, time: Amounts) -> Floats:
        times, log_prices, forwards = self._knots
        beyond = np.maximum(time - times[-1], 0)
        return np.asarray(np.interp(time, times, log_prices) - forwards[-1] * beyond)

    def zero_rate(self, maturity: Floats) -> Floats:
        """Compounded yearly."""
        return np.expm1(-self.log_price(maturity) / maturity)

    def forward(self, start: Amounts, end: Amounts) -> Floats:
        """Continuously compounded."""
        return np.asarray((self.log_price(start) - self.log_price(end)) / (end - start))

    def forward_from(self, time: float) -> float:
        """The instantaneous forward rate just after this time."""
        passed = np.searchsorted(self.maturities[:-1], time + _INSTANT)
        return float(self._knots[2][passed])

    @cached_property
    def _knots(self) -> tuple[Floats, Floats, Floats]:
        times = np.append(0.0, self.maturities)
        log_prices = np.append(0.0, -self.maturities * np.log1p(self.rates))
        return times, log_prices, -np.diff(log_prices) / np.diff(times)
