"""A year's total claims: exactly, and by normal approximation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from dfa_engine.actuarial.ruin import adjustment_coefficient
from dfa_engine.arrays import Floats
from dfa_engine.errors import InputError
from dfa_engine.fits.premium.convolution import convolve
from dfa_engine.fits.premium.portfolio import Year

_TIE = 1e-12  # a cumulative probability this close to a level has reached it


class Total(ABC):
    """The kind of year is drawn first, and holds for every policy."""

    largest: float

    def __init__(self, years: Sequence[Year], policies: int, sd: float | None = None) -> None:
        """``sd`` replaces the standard deviation within each kind of year."""
        self._chances = np.array([year.chance for year in years])
        self._means = np.array([policies * year.mean for year in years])
        self._sds = np.array([sd or math.sqrt(policies * year.variance) for year in years])
        self.mean = float(self._chances @ self._means)
        self.sd = math.sqrt(self._chances @ (self._sds**2 + (self._means - self.mean) ** 2))

    @abstractmethod
    def cdf(self, amounts: Floats) -> Floats:
        """The chance that the total is at most each amount."""

    @abstractmethod
    def quantile(self, level: float) -> float:
        """The least amount that is enough with this probability."""

    @abstractmethod
    def _cumulants(self, t: float) -> Floats:
        """ln E[exp(t (Z - E Z))] within each kind of year."""

    def lundberg_premium(self, coefficient: float) -> float:
        """The premium whose adjustment coefficient is T: ln E[exp(T Z)] / T."""
        exponents = self._cumulants(coefficient) + coefficient * (self._means - self.mean)
        return self.mean + _log_mean_exp(exponents, self._chances) / coefficient

    def adjustment_coefficient(self, premium: float) -> float:
        """Zero if ruin is certain, and infinite if the premium pays the worst possible year."""
        if premium >= self.largest * (1 - _TIE):
            return math.inf
        if premium - self.mean <= 1e-9 * self.sd:
            return 0.0
        low = high = adjustment_coefficient(self.mean, self.sd, premium)
        while self.lundberg_premium(low) >= premium:
            low /= 2
        while self.lundberg_premium(high) <= premium:
            high *= 2
        return float(
            optimize.brentq(
                lambda t: self.lundberg_premium(t) - premium, low, high, xtol=low * 1e-13
            )
        )


class NormalTotal(Total):
    """Normal within each kind of year, and so a mixture of normals over several."""

    def __init__(self, years: Sequence[Year], policies: int, sd: float | None = None) -> None:
        super().__init__(years, policies, sd)
        self.largest = math.inf if self._sds.any() else float(self._means.max())

    def cdf(self, amounts: Floats) -> Floats:
        sds = np.maximum(self._sds, self.sd * _TIE)  # a kind of year may have only one outcome
        return np.asarray(special.ndtr((amounts[:, None] - self._means) / sds) @ self._chances)

    def quantile(self, level: float) -> float:
        own = self._means + special.ndtri(level) * self._sds
        if np.ptp(own) == 0:
            return float(own[0])
        return float(
            optimize.brentq(
                lambda amount: self.cdf(np.array([amount]))[0] - level,
                own.min() - self.sd,
                own.max() + self.sd,
                xtol=self.sd * _TIE,
            )
        )

    def _cumulants(self, t: float) -> Floats:
        return np.asarray((t * self._sds) ** 2 / 2)


class ExactTotal(Total):
    """Its distribution holds up to the ``highest`` level that will be asked of it."""

    def __init__(self, years: Sequence[Year], policies: int, highest: float) -> None:
        super().__init__(years, policies)
        self._years, self._policies = years, policies
        self.largest = policies * max(float(year.outcomes.max()) for year in years)
        reach = max(float(np.ptp(year.outcomes)) for year in years)
        self._tabulate(math.inf)
        while self.grid_step:
            enough = 2 * self.quantile(highest) + 10 * (self.grid_step + self._rounding_sd)
            if enough >= reach / 2:
                break
            reach = enough
            self._tabulate(enough)
        top = self.quantile(highest)
        if self._rounding_sd > max((top - self.quantile(0.5)) / 10, top / 10_000):
            raise InputError(
                "The outcomes differ too much in size for their total to be worked out "
                "accurately. Round them to fewer digits, or price the largest apart."
            )

    def cdf(self, amounts: Floats) -> Floats:
        return self._cumulative[np.searchsorted(self._totals, amounts, side="right")]

    def quantile(self, level: float) -> float:
        return float(self._totals[np.searchsorted(self._cumulative, level - _TIE) - 1])

    def _tabulate(self, up_to: float) -> None:
        lattices = [convolve(year, self._policies, up_to) for year in self._years]
        self.known_up_to = up_to
        totals = np.concatenate([lattice.totals for lattice in lattices])
        masses = np.concatenate(
            [c * lattice.probabilities for c, lattice in zip(self._chances, lattices, strict=True)]
        )
        order = np.argsort(totals, kind="stable")
        self._totals = totals[order]
        self._cumulative = np.maximum.accumulate(np.append(0, np.cumsum(masses[order])))
        self.grid_step = max(lattice.grid_step for lattice in lattices)
        self._rounding_sd = max(lattice.rounding_sd for lattice in lattices)

    def _cumulants(self, t: float) -> Floats:
        each = [_log_mean_exp(t * (y.outcomes - y.mean), y.probabilities) for y in self._years]
        return np.array([self._policies * cumulant for cumulant in each])


def _log_mean_exp(exponents: Floats, weights: Floats) -> float:
    """ln Σ w exp(x), without overflow for large x or loss of digits for small x."""
    if np.abs(exponents).max() < 1:
        return math.log1p(weights @ np.expm1(exponents))
    top = float(exponents.max())
    return top + math.log(weights @ np.exp(exponents - top))
