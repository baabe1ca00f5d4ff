"""The chain ladder, with Mack's error to ultimate and Merz and Wüthrich's over one year."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dfa_engine.arrays import Flags, Floats, Integers, ratio

SYSTEMIC_VOLATILITY = 0.10  # what the back-test in docs/calibration/triangles.md calls for

_STEPS_IN_A_FITTED_TAIL = 100
_MOST_TAIL_YEARS = 10


@dataclass(frozen=True)
class ReserveError:
    """Standard errors. The total's includes what the origins share through the factors."""

    by_origin: Floats
    total: float


@dataclass(frozen=True, eq=False)
class ChainLadder:
    """``cumulative`` has a row for each origin year and a column for each year of development,
    with NaN where nothing is known. A step leads from one column to the next."""

    cumulative: Floats
    tail: float = 1.0

    @cached_property
    def ages(self) -> Integers:
        """The column of each origin's latest amount."""
        known = ~np.isnan(self.cumulative)
        return np.asarray(known.shape[1] - 1 - known[:, ::-1].argmax(axis=1))

    @property
    def latest(self) -> Floats:
        return self.cumulative[np.arange(len(self.ages)), self.ages]

    @cached_property
    def pairs(self) -> Flags:
        """Where an origin is known both before and after a step."""
        return np.asarray(~np.isnan(np.diff(self.cumulative)))

    @cached_property
    def volumes(self) -> Floats:
        """What each step's factor rests on."""
        return np.asarray(self._before.sum(axis=0))

    @cached_property
    def factors(self) -> Floats:
        """Weighted by volume. A step with no volume has a factor of 1."""
        return np.where(self.volumes != 0, ratio(self._after.sum(axis=0), self.volumes), 1.0)

    @cached_property
    def to_ultimate(self) -> Floats:
        """From each column, tail included."""
        return np.cumprod(np.append(self.factors, self.tail)[::-1])[::-1]

    @property
    def ultimates(self) -> Floats:
        return self.latest * self.to_ultimate[self.ages]

    @property
    def reserves(self) -> Floats:
        return self.ultimates - self.latest

    @property
    def reserve(self) -> float:
        return float(self.reserves.sum())

    def bornhuetter_ferguson(self, priors: Floats) -> Floats:
        """Each origin's reserve: the part of its prior ultimate that is yet to develop."""
        return priors * (1 - 1 / self.to_ultimate[self.ages])

    @cached_property
    def pattern(self) -> Floats:
        """The share of the ultimate that is paid in each year. Those of a tail die away at the
        rate at which the factors do, or else by half each year."""
        shares = np.diff(1 / self.to_ultimate, prepend=0.0)
        if self.tail == 1:
            return shares
        decay = math.exp(self._decay[0]) if self._decay else 0.5
        years = min(math.ceil(math.log(0.05) / math.log(decay)), _MOST_TAIL_YEARS)
        weights = decay ** np.arange(years)
        return np.append(shares, (1 - 1 / self.tail) * weights / weights.sum())

    @property
    def payments(self) -> Floats:
        """Of the reserve, in each year to come."""
        payments = np.zeros(len(self.pattern))
        for ultimate, age in zip(self.ultimates, self.ages, strict=True):
            rest = self.pattern[age + 1 :]
            payments[: len(rest)] += ultimate * rest
        return payments

    @property
    def suggested_tail(self) -> float | None:
        """From a line through ln(factor − 1). None unless that line falls."""
        if self._decay is None:
            return None
        steps = len(self.factors) + np.arange(_STEPS_IN_A_FITTED_TAIL)
        return float(np.prod(1 + np.exp(np.polyval(self._decay, steps))))

    @cached_property
    def sigmas(self) -> Floats | None:
        """Mack's, for each step. One with a single ratio follows from the two before it, by his
        rule. None if an amount is negative, or if no step has two ratios."""
        counts = (self._before > 0).sum(axis=0)
        if (self.cumulative < 0).any() or not (counts > 1).any():
            return None
        variances = ratio((self._deviations**2).sum(axis=0), np.maximum(counts - 1, 0))
        first = int(np.argmax(counts > 1))
        variances[:first] = variances[first]
        for step in range(first + 1, len(counts)):
            if counts[step] < 2:
                older, last = variances[max(step - 2, 0)], variances[step - 1]
                variances[step] = min(last**2 / older, older, last) if older else 0.0
        return np.sqrt(variances)

    @property
    def residuals(self) -> Floats:
        """Of each step, in sigmas. NaN where there is no ratio, or none to compare it with."""
        sigmas = np.zeros_like(self.factors) if self.sigmas is None else self.sigmas
        is_ratio = self._before > 0
        is_telling = is_ratio & (is_ratio.sum(axis=0) > 1) & (sigmas > 0)
        return np.where(is_telling, ratio(self._deviations, sigmas), np.nan)

    @cached_property
    def tail_uncertainty(self) -> tuple[float, float]:
        """The tail's sigma and standard error: those of a step with so large a factor, read off
        lines through their logarithms. Failing that, they are the last step's."""
        if self.tail == 1 or self.sigmas is None:
            return 0.0, 0.0

        def read_off(values: Floats) -> float:
            line = _log_line(values)
            if not (line and self._decay):
                return float(values[-1])
            slope, intercept = self._decay
            step = max((math.log(abs(self.tail - 1)) - intercept) / slope, 0)
            return math.exp(min(line[0] * step + line[1], math.log(values.max())))

        return read_off(self.sigmas), read_off(ratio(self.sigmas, np.sqrt(self.volumes)))

    @cached_property
    def mack_error(self) -> ReserveError | None:
        """Of all the payments to come. The tail is one more step."""
        if self.sigmas is None:
            return None
        sigma, error = self.tail_uncertainty
        onward = np.append(self.to_ultimate[1:], 1.0) ** 2
        process = onward * np.append(self.sigmas, sigma) ** 2
        estimation = onward * np.append(ratio(self.sigmas**2, self.volumes), error**2)
        is_to_come = np.arange(len(onward)) >= self.ages[:, None]
        projected = is_to_come * self.ultimates[:, None] / self.to_ultimate

        def of(amounts: Floats) -> Floats:
            return np.asarray(np.sqrt(amounts @ process + amounts**2 @ estimation))

        return ReserveError(of(projected), float(of(projected.sum(axis=0))))

    @cached_property
    def one_year_error(self) -> ReserveError | None:
        """Of next year's payments plus the reserve as it will then be estimated.

        An origin bears all of the surprise in its own next step, and a part of that in each later
        step, through the factor. The whole error of the tail is added.
        """
        if self.sigmas is None:
            return None
        steps = np.arange(len(self.factors))
        own = (self.ages[:, None] == steps) * self.latest[:, None]
        diagonal = own.sum(axis=0)
        younger = (self.ages[:, None] < steps) * self.ultimates[:, None] / self.to_ultimate[:-1]
        weights = ratio(younger, self.volumes + diagonal)
        scale = (self.sigmas * self.to_ultimate[1:]) ** 2

        def surprise(amounts: Floats) -> Floats:
            return scale * (amounts + ratio(amounts**2, self.volumes))

        tail = self.ultimates * self.tail_uncertainty[1] / self.tail
        by_origin = (surprise(own) + surprise(diagonal) * weights**2).sum(axis=1) + tail**2
        total = surprise(diagonal) @ (1 + weights.sum(axis=0)) ** 2 + tail.sum() ** 2
        return ReserveError(np.sqrt(by_origin), math.sqrt(total))

    @property
    def volatility(self) -> float | None:
        """The one-year error as a share of the reserve."""
        error = self.one_year_error
        return error.total / self.reserve if error and self.reserve > 0 else None

    @cached_property
    def _before(self) -> Floats:
        return np.where(self.pairs, self.cumulative[:, :-1], 0.0)

    @cached_property
    def _after(self) -> Floats:
        return np.where(self.pairs, self.cumulative[:, 1:], 0.0)

    @property
    def _deviations(self) -> Floats:
        """An amount of zero has no ratio, so it counts in the factor and not here."""
        return ratio(self._after - self.factors * self._before, np.sqrt(np.abs(self._before)))

    @cached_property
    def _decay(self) -> tuple[float, float] | None:
        line = _log_line(self.factors - 1)
        return line if line and line[0] < -1e-9 else None


def _log_line(values: Floats) -> tuple[float, float] | None:
    """The slope and intercept of the logarithms of those that are positive, by position."""
    (steps,) = np.nonzero(values > 1e-12)
    if len(steps) < 2:
        return None
    slope, intercept = np.polyfit(steps, np.log(values[steps]), 1)
    return float(slope), float(intercept)


def with_systemic(own: float, systemic: float) -> float:
    """The volatility of the product of two independent factors, each with a mean of 1."""
    return math.sqrt((1 + own**2) * (1 + systemic**2) - 1)
