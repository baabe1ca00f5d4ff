"""A catastrophe table's exceedance curves, without a run.

OEP is that of a year's largest event, and AEP that of its total.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from dfa_engine.actuarial.event_tables import (
    CatastropheTable,
    EventLossTable,
    ExceedanceCurve,
    YearLossTable,
    rate_at,
)
from dfa_engine.arrays import Floats, ratio, sum_by

RETURN_PERIODS = (2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000)

_GRID = 2**20
_TILT = 20  # what wraps round the grid is damped by e to this power
_EVALUATIONS = 6_000_000  # of one event's distribution at one loss
_FEWEST_KNOTS, _MOST_KNOTS = 80, 2000
_NEGLIGIBLE_RATE = 1e-6
_DRAWS = 3_000_000


@dataclass(frozen=True)
class YearlyLosses:
    """The standard deviation of a year's total, and the losses at some return periods.

    ``oep`` is None for a table of yearly totals.
    """

    sd: float
    oep: Floats | None
    aep: Floats


def yearly_losses(table: CatastropheTable, return_periods: Floats) -> YearlyLosses:
    if isinstance(table, YearLossTable):
        return _of_years(table, return_periods)
    if isinstance(table, ExceedanceCurve):
        losses, rates = table.outcomes
        on_curve, square = table.loss_at(rate_at(return_periods)), float(rates @ losses**2)
        if table.is_total:
            return YearlyLosses(math.sqrt(square - table.average_loss**2), None, on_curve)
        total = _total(losses, rates, return_periods)
        return YearlyLosses(math.sqrt(square), on_curve, np.maximum(total, on_curve))
    losses, rates = _outcomes(table)
    largest = _largest(losses, rates, return_periods)
    variance, at = table.sd**2, table.is_all_or_nothing
    variance[at] = table.mean[at] * (table.exposure[at] - table.mean[at])
    sd = math.sqrt(table.rate @ (table.mean**2 + variance))
    return YearlyLosses(sd, largest, np.maximum(_total(losses, rates, return_periods), largest))


def _largest(losses: Floats, rates: Floats, return_periods: Floats) -> Floats:
    """OEP(x) = 1 - exp(-the rate of losses above x)"""
    order = np.argsort(-losses)
    reached = np.searchsorted(np.cumsum(rates[order]), rate_at(return_periods), side="right")
    return np.asarray(np.r_[losses[order], 0][reached])


def _total(losses: Floats, rates: Floats, return_periods: Floats) -> Floats:
    """The compound Poisson distribution is ifft(exp(fft(rates on a grid) - all rates)).

    By Chebyshev's inequality the first half of the grid holds every answer.
    """
    rarest = 2 * return_periods.max(keepdims=True)
    usual = rates * (losses <= _largest(losses, rates, rarest)[0])
    reach = usual @ losses + math.sqrt(rarest[0] * (usual @ losses**2))
    if not reach:
        return np.zeros(len(return_periods))
    step = 2 * reach / _GRID
    inside = losses < 1.5 * reach
    above, below = np.modf(losses[inside] / step)  # shared between two points, to keep the mean
    on_grid = sum_by(below.astype(np.intp), rates[inside] * (1 - above), _GRID)
    on_grid += sum_by(below.astype(np.intp) + 1, rates[inside] * above, _GRID)
    tilt = np.exp(-_TILT * np.arange(_GRID) / _GRID)
    chances = fft.irfft(np.exp(fft.rfft(on_grid * tilt) - rates.sum())) / tilt
    cumulative = np.maximum.accumulate(np.cumsum(chances[: _GRID // 2]))
    return np.asarray(step * np.searchsorted(cumulative, 1 - 1 / return_periods))


def _outcomes(table: EventLossTable) -> tuple[Floats, Floats]:
    """Every loss that an event may have, with its rate. Those that vary are in fine steps."""
    varies, is_bet = table.shapes[0] > 0, table.is_all_or_nothing
    losses = np.where(is_bet, table.exposure, table.mean)[~varies]
    rates = (table.rate * np.where(is_bet, ratio(table.mean, table.exposure), 1))[~varies]
    if not table.rate[varies].any():
        return losses, rates
    edges, exceeding = _exceeding(table.taken(np.flatnonzero(varies)))
    middles = np.r_[np.sqrt(edges[1:] * edges[:-1]), edges[-1]]
    return np.r_[losses, middles], np.r_[rates, -np.diff(exceeding, append=0)]


def _exceeding(table: EventLossTable) -> tuple[Floats, Floats]:
    """Many losses, and the rate of events above each.

    That rate is exact at knots, which are added where the curve through them was most wrong.
    """
    from scipy.interpolate import PchipInterpolator  # slow to import, and only needed here

    (alpha, beta), is_gamma = table.shapes, np.isinf(table.exposure)
    tops = np.minimum(table.exposure, special.gammainccinv(alpha, 1e-10) * table.mean / alpha)

    def exact(logarithms: Floats) -> Floats:
        rates = []
        for loss in np.exp(logarithms):
            at = np.flatnonzero((tops > loss) & ~is_gamma)
            rate = table.rate[at] @ special.betainc(
                beta[at], alpha[at], 1 - loss / table.exposure[at]
            )
            at = np.flatnonzero((tops > loss) & is_gamma)
            rates.append(
                rate
                + table.rate[at] @ special.gammaincc(alpha[at], loss * alpha[at] / table.mean[at])
            )
        return np.asarray(np.log(np.add(rates, _NEGLIGIBLE_RATE)))

    smallest = 1e-5 * min(table.average_loss / table.frequency, table.average_loss)
    knots = np.linspace(math.log(smallest), math.log(tops.max()) + 1e-9, 25)
    heights, doubts = exact(knots), np.full(len(knots) - 1, np.inf)
    most = np.clip(_EVALUATIONS // len(alpha), _FEWEST_KNOTS, _MOST_KNOTS)
    while len(knots) < most and doubts.max() > 1e-7:
        worst = np.sort(np.argsort(-doubts)[: max(len(knots) // 6, np.isinf(doubts).sum())])
        middles = (knots[worst] + knots[worst + 1]) / 2
        found = exact(middles)
        error = np.abs(found - PchipInterpolator(knots, heights)(middles))
        doubts[worst] = (error + 1e-3 * (heights[worst] - heights[worst + 1])) * np.minimum(
            np.exp(heights[worst]) / 1e-4, 1
        )
        doubts = np.insert(doubts, worst, doubts[worst])
        knots, heights = np.insert(knots, worst + 1, middles), np.insert(heights, worst + 1, found)
    fine = np.linspace(knots[0], knots[-1], 400_000)
    rates = np.exp(PchipInterpolator(knots, heights)(fine)) - _NEGLIGIBLE_RATE
    return np.exp(fine), np.minimum.accumulate(np.maximum(rates, 0))


def draws_of_each_year(table: YearLossTable) -> int:
    """Years whose events have only a mean and a deviation are sampled, always alike."""
    return max(_DRAWS // len(table.mean), 1) if table.sd.any() else 1


def _of_years(table: YearLossTable, return_periods: Floats) -> YearlyLosses:
    (year, chances), draws = table.years, draws_of_each_year(table)
    losses = table.losses(np.tile(np.arange(len(year)), draws), np.random.default_rng(0))
    year = np.add.outer(np.arange(draws) * len(chances), year).ravel()
    chances = np.tile(chances / draws, draws)
    totals, largest = sum_by(year, losses, len(chances)), np.zeros(len(chances))
    np.maximum.at(largest, year, losses)

    def ranked(amounts: Floats) -> Floats:
        """Of N years, the T-year loss is the (N / T)th largest."""
        order = np.argsort(amounts)[::-1]
        reached = np.cumsum(np.r_[chances[order], chances.min()])
        if np.ptp(chances):  # between years of unlike weight there is no line to draw
            rank = np.searchsorted(reached[:-1], (1 - 1e-9) / return_periods)
            return np.asarray(np.r_[amounts[order], 0][rank])
        return np.asarray(
            np.interp(return_periods, 1 / reached[::-1], np.r_[amounts[order], 0][::-1])
        )

    count = table.periods * table.samples * draws
    variance = max(float(chances @ totals**2 - (chances @ totals) ** 2), 0.0)
    return YearlyLosses(
        math.sqrt(variance * count / max(count - 1, 1)),
        None if table.is_total else ranked(largest),
        ranked(totals),
    )
