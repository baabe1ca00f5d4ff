"""What a catastrophe model gives: events with rates, years of events, or only a curve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self, TypeAlias

import numpy as np

from dfa_engine.arrays import Flags, Floats, Integers, ratio, sum_by
from dfa_engine.text import counted, number

_MANY_YEARS = 50_000
_NO_SPREAD = 1e-6  # of the mean: a standard deviation that is only rounding


def grouped(key: Floats) -> tuple[Integers, Integers]:
    """Each column's group of equal columns, numbered in sorted order, and each group's first."""
    order = np.lexsort(key[::-1])
    starts = np.r_[True, (np.diff(key[:, order]) != 0).any(axis=0)]
    group = np.empty_like(order)
    group[order] = np.cumsum(starts) - 1
    return group, order[starts]


def repeats(key: Floats) -> Integers:
    """How many equal columns come before each."""
    group = grouped(key)[0]
    order = np.argsort(group, kind="stable")
    earlier = np.empty_like(order)
    earlier[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return earlier


@dataclass(frozen=True, eq=False)
class EventLossTable:
    """Events that each strike a Poisson number of times, with secondary uncertainty.

    sd = independent + correlated
    loss = exposure * Beta(mu k, (1 - mu) k), where mu = mean / exposure
    k = mu (1 - mu) / (sd / exposure)^2 - 1

    If k <= 0 no beta exists, and the loss is the exposure with chance mu. With an infinite exposure
    the beta becomes a gamma. ``key`` has a column for each event, and starts with its ID.
    """

    kind: ClassVar[str] = "event loss table"
    is_total: ClassVar[bool] = False

    key: Floats
    rate: Floats
    mean: Floats
    independent: Floats
    correlated: Floats
    exposure: Floats

    @property
    def description(self) -> str:
        return counted(len(grouped(self.key[:2])[1]), "event")

    @property
    def frequency(self) -> float:
        return float(self.rate.sum())

    @cached_property
    def average_loss(self) -> float:
        return float((self.rate * self.mean).sum())

    @cached_property
    def sd(self) -> Floats:
        stated = self.independent + self.correlated
        return np.where((stated > _NO_SPREAD * self.mean) & (self.mean > 0), stated, 0.0)

    @cached_property
    def shapes(self) -> tuple[Floats, Floats]:
        """Alpha and beta. Alpha is above zero only where there is a beta or a gamma."""
        mu = ratio(self.mean, self.exposure)
        alpha = ratio(self.mean, self.sd) ** 2 * (1 - mu) - mu
        return alpha, ratio(alpha * (1 - mu), mu)

    @cached_property
    def is_all_or_nothing(self) -> Flags:
        return (self.sd > 0) & (self.shapes[0] <= 0)

    def losses(self, rows: Integers, generator: np.random.Generator) -> Floats:
        """One draw for each of these events."""
        losses = self.mean[rows]
        if not self.sd.any():
            return losses
        (alpha, beta), most = (shape[rows] for shape in self.shapes), self.exposure[rows]
        at = (alpha > 0) & np.isfinite(most)
        losses[at] = most[at] * generator.beta(alpha[at], beta[at])
        at = (alpha > 0) & np.isinf(most)
        losses[at] *= generator.standard_gamma(alpha[at]) / alpha[at]
        at = self.is_all_or_nothing[rows]
        losses[at] = most[at] * (generator.random(at.sum()) * most[at] < losses[at])
        return losses

    def taken(self, rows: Integers) -> Self:
        arrays = {name: getattr(self, name) for name in self._array_names()}
        return replace(self, **{name: array[..., rows] for name, array in arrays.items()})

    def scaled(self, factor: float) -> Self:
        amounts = ("mean", "independent", "correlated", "exposure")
        return replace(self, **{name: getattr(self, name) * factor for name in amounts})

    def followed_by(self, others: Sequence[Self]) -> Self:
        parts = {name: [getattr(t, name) for t in (self, *others)] for name in self._array_names()}
        return replace(self, **{name: np.concatenate(p, axis=-1) for name, p in parts.items()})

    def merged(self) -> Self:
        """With one row for each key. Independent deviations add in squares, and the rest simply."""
        group, first = grouped(self.key)

        def added(amounts: Floats) -> Floats:
            return sum_by(group, amounts, len(first))

        return replace(
            self.taken(first),
            mean=added(self.mean),
            independent=np.sqrt(added(self.independent**2)),
            correlated=added(self.correlated),
            exposure=added(self.exposure),
        )

    def cautions(self) -> Iterator[str]:
        if count := int(self.is_all_or_nothing.sum()):
            share = (self.rate * self.mean)[self.is_all_or_nothing].sum() / self.average_loss
            yield (
                f"No beta distribution can have the standard deviation of {counted(count, 'event')}"
                f", with {share:.1%} of the average loss. Such an event costs its whole exposure "
                "or nothing, which keeps its mean."
            )
        if np.isinf(self.exposure).any():
            yield (
                "The table has standard deviations but no exposures, so each event's loss is gamma "
                "distributed, with no maximum."
            )

    def _array_names(self) -> list[str]:
        return [n for n in self.__dataclass_fields__ if isinstance(getattr(self, n), np.ndarray)]


@dataclass(frozen=True, eq=False)
class YearLossTable(EventLossTable):
    """Whole years, each a period in one sample, of which those without loss are not listed.

    ``key`` is the ID, the model, the year from zero, and how often the event came earlier in that
    year. ``rate`` is the chance of the row's year, and ``time`` the part of it gone by, or NaN.
    """

    kind: ClassVar[str] = "year table"

    time: Floats
    periods: int
    samples: int
    has_totals: bool

    @property
    def is_total(self) -> bool:  # type: ignore[override]
        return self.has_totals

    @property
    def description(self) -> str:
        what = counted(len(self.mean), "yearly total" if self.is_total else "event")
        return f"{what} in {counted(self.periods * self.samples, 'year')}"

    @cached_property
    def years(self) -> tuple[Integers, Floats]:
        """Each row's place among the years that are listed, and the chance of each of those."""
        year, first = grouped(self.key[2:3])
        return year, self.rate[first]

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if self.periods < _MANY_YEARS:
            sampled = f", each sampled {self.samples:,} times" * (self.samples > 1)
            rests = (
                f"its 200-year loss rests on about {round(self.periods / 200):,} of them"
                if self.periods >= 200
                else "it cannot show a 200-year loss"
            )
            yield (
                f"The table has {counted(self.periods, 'year')} of events{sampled}, so {rests}. "
                "A run's iterations add no years, and its sampling errors do not allow for that."
            )


@dataclass(frozen=True, eq=False)
class ExceedanceCurve:
    """The loss at rising return periods: of the largest event, or the year's if it ``is_total``.

    rate of larger events = -ln(1 - 1 / return period)

    The loss is linear in the logarithm of that rate, ``floor`` before the first point, and level
    after the last. A curve of totals is that of the largest of such events.
    """

    kind: ClassVar[str] = "exceedance curve"

    return_period: Floats
    loss: Floats
    is_total: bool
    floor: float = 0.0

    @property
    def description(self) -> str:
        return f"{counted(len(self.loss), 'point')} of an {'AEP' if self.is_total else 'OEP'} curve"

    @property
    def frequency(self) -> float:
        return float(rate_at(self.return_period[0]))

    def loss_at(self, rate: Floats) -> Floats:
        points = -np.log(rate_at(self.return_period))
        return np.asarray(np.interp(-np.log(rate), points, self.loss, left=self.floor))

    @cached_property
    def outcomes(self) -> tuple[Floats, Floats]:
        """The curve in fine steps: losses, and the rate of each or the chance of each total."""
        edges = np.geomspace(self.frequency, rate_at(self.return_period[-1]), 100_000)
        losses = np.r_[self.loss_at(np.sqrt(edges[1:] * edges[:-1])), self.loss[-1]]
        if self.is_total:
            return np.r_[self.floor, losses], -np.diff(-np.expm1(-edges), prepend=1, append=0)
        return losses, -np.diff(edges, append=0)

    @cached_property
    def average_loss(self) -> float:
        return float(np.multiply(*self.outcomes).sum())

    def cautions(self) -> Iterator[str]:
        yield (
            f"The curve stops at {number(round(self.return_period[-1], 1))} years. No "
            f"{'year' if self.is_total else 'event'} costs more than its last point, so rarer "
            "losses are understated."
        )


CatastropheTable: TypeAlias = EventLossTable | ExceedanceCurve


def rate_at(return_period: Floats | float) -> Floats:
    """Of the Poisson events of which at least one comes once in this many years."""
    return np.asarray(-np.log1p(-1 / np.asarray(return_period)))


def with_average_loss(table: CatastropheTable, average_loss: float | None) -> CatastropheTable:
    """An AEP's points hold all of their years' losses, so any more belongs to the other years."""
    if not (isinstance(table, ExceedanceCurve) and table.is_total):
        return table
    missing = shortfall(replace(table, floor=0.0), average_loss)
    return replace(
        table, floor=float(min(missing / (1 - 1 / table.return_period[0]), table.loss[0]))
    )


def shortfall(table: CatastropheTable, average_loss: float | None) -> float:
    """The part of a known average loss that lies below a curve's first point."""
    is_curve = isinstance(table, ExceedanceCurve)
    is_short = average_loss and is_curve and average_loss > table.average_loss * (1 + 1e-9)
    return (average_loss or 0.0) - table.average_loss if is_short else 0.0


def average_loss_fault(table: CatastropheTable, average_loss: float | None) -> str:
    """Why this average loss cannot go with this table, if it cannot."""
    if average_loss is None:
        return ""
    own = f"{table.average_loss:,.6g}" if table.average_loss < 1e5 else f"{table.average_loss:,.0f}"
    if not isinstance(table, ExceedanceCurve):
        return f"but that is only for a curve. This table has its own, of {own}."
    if table.is_total and average_loss > table.average_loss * (1 + 1e-9):
        return f"but this AEP curve allows at most {own}. Both must be in the table's units."
    if average_loss < 0.9 * table.average_loss:  # straight lines between points may add a little
        return f"but the curve alone gives {own}. Both must be in the table's units."
    return ""


def table_cautions(table: CatastropheTable, average_loss: float | None) -> Iterator[str]:
    yield from table.cautions()
    if table.is_total:
        yield "The table has only each year's total, on which treaties per event recover nothing."
    if not isinstance(table, ExceedanceCurve):
        return
    if average_loss is None:
        yield (
            "A curve gives only a rough average loss, and none for what lies below its first "
            f"point, at {number(round(table.return_period[0], 1))} years. That can be half of the "
            "whole. Give the model's average annual loss too, and the shortfall is added."
        )
    elif (excess := table.average_loss / average_loss - 1) > 0.001:
        yield f"The curve gives an average loss {excess:.1%} above the one stated, and is used."
