"""Perils whose tables list the same events, and drawing a year of those events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from dfa_engine.actuarial.event_tables import (
    CatastropheTable,
    EventLossTable,
    ExceedanceCurve,
    YearLossTable,
    grouped,
)
from dfa_engine.arrays import Floats, Integers, ratio, sum_by
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.losses import Arrivals
from dfa_engine.company.underwriting.perils import Peril
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import counted, fold
from dfa_engine.workbook.tables.events import RATE_TOLERANCE


@dataclass(frozen=True)
class _Overlap:
    """Of two tables' rows: those with an ID in both, the same events, and those at one rate."""

    ids: int = 0
    events: int = 0
    agreeing: int = 0


def _are_alike(one: CatastropheTable, other: CatastropheTable) -> bool:
    if isinstance(one, YearLossTable) and isinstance(other, YearLossTable):
        years = [(table.periods, table.samples, table.is_total) for table in (one, other)]
        return years[0] == years[1]
    return type(one) is type(other) is EventLossTable


@lru_cache(maxsize=64)
def _overlap(one: CatastropheTable, other: CatastropheTable) -> _Overlap:
    if isinstance(one, ExceedanceCurve) or isinstance(other, ExceedanceCurve):
        return _Overlap()
    ids = min(int(np.isin(a.key[0], b.key[0]).sum()) for a, b in ((one, other), (other, one)))
    if not (ids and _are_alike(one, other)):
        return _Overlap(ids)
    group, first = grouped(np.hstack([one.key, other.key]))
    match = first[group[len(one.rate) :]]
    is_shared = match < len(one.rate)
    agrees = np.isclose(other.rate[is_shared], one.rate[match[is_shared]], RATE_TOLERANCE, 0)
    return _Overlap(ids, int(is_shared.sum()), int(agrees.sum()))


def event_sets(perils: Sequence[Peril]) -> list[list[Peril]]:
    """Those that strike together. IDs alone prove nothing, since any model may count from 1."""

    def are_together(one: Peril, other: Peril) -> bool:
        if one.event_set and other.event_set:
            return fold(one.event_set) == fold(other.event_set)
        first, second = one.contents, other.contents
        overlap, enough = _overlap(first, second), 0.8
        if isinstance(first, YearLossTable) and _are_alike(first, second):
            if str(one.table) == str(other.table):  # two portfolios on one sheet
                return True
            enough = 0.2 if first.samples > 1 else enough  # a sample without loss has no row
        return overlap.agreeing > enough * overlap.ids

    numbers = list(range(len(perils)))
    for one, other in combinations(range(len(perils)), 2):
        if are_together(perils[one], perils[other]):
            numbers = [numbers[one] if each == numbers[other] else each for each in numbers]
    return [
        [peril for peril, own in zip(perils, numbers, strict=True) if own == number]
        for number in dict.fromkeys(numbers)
    ]


def set_faults(perils: Sequence[Peril]) -> Iterator[Fault]:
    for one, other in (pair for each in event_sets(perils) for pair in combinations(each, 2)):
        tables = one.contents, other.contents
        overlap, why = _overlap(*tables), ""
        if len({fold(peril.event_set) for peril in (one, other) if peril.event_set}) > 1:
            why = "a third table matches both"
        elif not _are_alike(*tables):
            why = "they are not both event loss tables, or both tables of the same years"
        elif differing := overlap.events - overlap.agreeing:
            why = f"their rates differ for {counted(differing, 'event')}"
        if why:
            text = (
                f"and it would strike together with {one.name}, but {why}. To keep tables apart, "
                'give each its own "Event set".'
            )
            yield Fault(other, "event_set", text=text)


def namesakes(perils: Sequence[Peril]) -> Iterator[tuple[Peril, Peril]]:
    """Pairs that share IDs but are kept apart, without the user's having said so."""
    for some, others in combinations(event_sets(perils), 2):
        for one, other in ((one, other) for one in some for other in others):
            is_said = one.event_set and other.event_set
            if not is_said and _overlap(one.contents, other.contents).ids:
                yield one, other


@dataclass(frozen=True)
class Strikes:
    """A year's events. ``losses`` has a row for each peril of the set, before its scale."""

    iteration: Integers
    time: Floats
    losses: Floats


def draw_year(perils: Sequence[Peril], streams: Streams, year: int) -> Strikes:
    """Of one event set. Nothing here depends on the time step."""
    driver, whole = f"perils/{fold(perils[0].name)}", Step(year, 1, is_last=False)
    first = perils[0].contents
    if isinstance(first, ExceedanceCurve) and first.is_total:
        losses = first.loss_at(-np.log(streams.uniform(driver)))
        hit = np.flatnonzero(losses)
        return Strikes(hit, streams.uniform(f"{driver}/time")[hit], losses[None, hit])
    if isinstance(first, ExceedanceCurve):
        events = Arrivals(first.frequency, streams, driver, whole)
        losses = first.loss_at((1 - events.uniform("size")) * first.frequency)
        return Strikes(events.iteration, events.uniform("time"), losses[None])

    largest = max(peril.factor for peril in perils)
    weights = (peril.factor / largest if peril.factor else 1e-30 for peril in perils)
    joint = _joint(tuple(peril.contents for peril in perils), tuple(weights))
    generator = streams.generator(f"{driver}/losses/{year}")
    if isinstance(joint.table, YearLossTable):
        iteration, rows = joint.whole_years(streams.uniform(driver))
        spread = np.sort(iteration + generator.random(len(rows))) % 1  # which keeps their order
        time = np.where(np.isnan(joint.table.time[rows]), spread, joint.table.time[rows])
    else:
        events = Arrivals(joint.table.frequency, streams, driver, whole)
        iteration, time = events.iteration, events.uniform("time")
        rows = joint.events(events.uniform("size"))
    return Strikes(iteration, time, joint.parts[:, rows] * joint.table.losses(rows, generator))


class _Joint:
    """Tables merged event by event. An event's loss is divided as its mean losses are.

    Rows rise with the loss of their event or their year, so that stratified draws pay.
    """

    def __init__(self, tables: Sequence[EventLossTable], weights: Sequence[float]) -> None:
        first, *others = (table.scaled(w) for table, w in zip(tables, weights, strict=True))
        together = first.followed_by(others)
        merged, group = together.merged(), grouped(together.key)[0]
        rows = np.split(group, np.cumsum([len(table.mean) for table in tables]))
        means = [
            sum_by(own, t.mean, len(merged.mean)) for own, t in zip(rows, tables, strict=False)
        ]
        order = np.argsort(merged.mean, kind="stable")
        if isinstance(merged, YearLossTable):
            year = merged.years[0]
            order = np.lexsort((year, np.bincount(year, merged.mean)[year]))
        self.table = merged.taken(order)
        self.parts = ratio(np.array(means), merged.mean)[:, order]

    def events(self, uniform: Floats) -> Integers:
        rows = np.searchsorted(self._rates, uniform * self._rates[-1])
        return np.asarray(np.minimum(rows, len(self._rates) - 1))

    def whole_years(self, uniform: Floats) -> tuple[Integers, Integers]:
        """The iteration and the row of each event in the years that these numbers pick."""
        starts, counts, chances = self._years
        year = np.searchsorted(chances, uniform)
        iteration = np.repeat(np.arange(len(uniform)), counts[year])
        first_rows = starts[year] - (np.cumsum(counts[year]) - counts[year])
        return iteration, first_rows[iteration] + np.arange(len(iteration))

    @cached_property
    def _rates(self) -> Floats:
        return np.cumsum(self.table.rate)

    @cached_property
    def _years(self) -> tuple[Integers, Integers, Floats]:
        """Each one's first row, its number of rows, and the chance up to it. The first is empty."""
        starts = np.flatnonzero(np.diff(self.table.key[2], prepend=-1))
        counts = np.diff(starts, append=len(self.table.rate))
        beyond = np.cumsum(self.table.rate[starts][::-1])[::-1]
        return np.r_[0, starts], np.r_[0, counts], np.r_[1 - beyond, 1]


_joint = lru_cache(maxsize=16)(_Joint)
