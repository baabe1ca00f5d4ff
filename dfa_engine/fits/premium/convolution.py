"""The distribution of the total of many independent policies, by Fourier transform."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import fft

from dfa_engine.arrays import Floats, sum_by
from dfa_engine.fits.premium.portfolio import Year

_MOST_POINTS = 2**21
_LOG_ODDS_OUTSIDE = math.log(1e15)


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
