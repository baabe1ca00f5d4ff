"""A year's total claims: exactly, by Fourier transform, and by normal approximation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import fft, optimize, special

from dfa_engine.actuarial.ruin import adjustment_coefficient
from dfa_engine.arrays import Floats, sum_by
from dfa_engine.errors import InputError
from dfa_engine.fits.premium.portfolio import Year

_MOST_POINTS = 2**21
_LOG_ODDS_OUTSIDE = math.log(1e15)

_TIE = 1e-12  # a cumulative probability this close to a level has reached it


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced totals and their probabilities.

    ``grid_step`` is zero unless outcomes had to be moved to a grid, and ``rounding_sd`` is the
    standard deviation of what that adds to the total.
    """

    totals: Floats
    probabilities: Floats
    grid_step: float = 0.0
    rounding_sd: float = 0.0


def convolve(year: Year, policies: int, up_to: float = math.inf) -> Lattice:
    """The total in this kind of year. The probabilities hold for totals ``up_to`` that amount.

    Outcomes that alone take the total beyond it are left out, so that they do not coarsen a grid.
    The transform is circular, and spans only the totals that are at all likely.
    """
    least = float(year.outcomes.min())
    kept = year.outcomes - least <= max(up_to - policies * least, 0)
    share = 1 - float(year.probabilities[~kept].sum())
    outcomes, chances = year.outcomes[kept], year.probabilities[kept] / share
    excess = Year(1, outcomes - least, chances)
    span = float(excess.outcomes.max())
    if span == 0:
        return Lattice(np.array([policies * least]), np.array([share**policies]))

    low, high = _likely_range(excess, policies)
    step = _common_step(outcomes)
    needs_grid = (high - low) / step > _MOST_POINTS
    if needs_grid:
        step = span / math.ceil(span * _MOST_POINTS / (high - low))
    positions = excess.outcomes / step if needs_grid else np.rint(excess.outcomes / step)
    below = np.floor(positions).astype(np.intp)
    upper = positions - below  # shared between two neighbours, an outcome keeps its mean
    if needs_grid:
        on_grid = np.concatenate([below, below + 1]) * step
        shared = np.concatenate([chances * (1 - upper), chances * upper])
        low, high = _likely_range(Year(1, on_grid[shared > 0], shared[shared > 0]), policies)

    first = math.floor(low / step)
    size = fft.next_fast_len(math.ceil(high / step) - first + 1, real=True)
    one = sum_by(below % size, chances * (1 - upper), size)
    one += sum_by((below + 1) % size, chances * upper, size)
    wrapped = fft.irfft(fft.rfft(one) ** policies, size)
    return Lattice(
        policies * least + step * (first + np.arange(size, dtype=np.float64)),
        np.roll(wrapped, -(first % size)) * share**policies,
        step if needs_grid else 0.0,
        step * math.sqrt(policies * float(chances @ (upper * (1 - upper)))),
    )


def _likely_range(year: Year, policies: int) -> tuple[float, float]:
    """By Bernstein's inequality, the chance beyond either end is below 1e-15."""

    def reach(furthest: float) -> float:
        jump = _LOG_ODDS_OUTSIDE * furthest / 3
        return jump + math.sqrt(jump**2 + 2 * _LOG_ODDS_OUTSIDE * policies * year.variance)

    mean, most = year.mean, float(year.outcomes.max())
    return (
        max(policies * mean - reach(mean), 0),
        min(policies * mean + reach(most - mean), policies * most),
    )


def _common_step(outcomes: Floats) -> float:
    """The largest amount that divides every difference between outcomes, as they were typed."""
    typed = [Fraction(f"{outcome:.15g}") for outcome in outcomes]
    scale = math.lcm(*(outcome.denominator for outcome in typed))
    step = math.gcd(*(int((outcome - typed[0]) * scale) for outcome in typed)) / scale
    return step or float(np.ptp(outcomes))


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
