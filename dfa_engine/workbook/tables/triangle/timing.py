"""Placing a triangle's amounts in time, finding its latest diagonal, and making it yearly."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median_low

import numpy as np

from dfa_engine.arrays import Flags, Floats, Integers
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError
from dfa_engine.workbook.grid import Day, Grid, address
from dfa_engine.workbook.tables.triangle.layouts import Place, Spot
from dfa_engine.workbook.tables.triangle.periods import YEAR, PeriodLabel, period_of

_MOST_PERIODS = 1200


@dataclass(frozen=True, eq=False)
class TimedAmounts:
    """A row for each origin and a column for each age, both in months. NaN is a blank."""

    labels: list[str]
    starts: Integers
    ages: Integers
    amounts: Floats
    spots: Mapping[tuple[int, int], Spot]

    @property
    def times(self) -> Integers:
        return self.starts[:, None] + self.ages

    def place(self, where: Flags) -> Place:
        """The first of these cells, or else the label of its origin."""
        row, column = map(int, np.argwhere(where)[0])
        if spot := self.spots.get((row, column)):
            return spot.amount
        return next(spot.origin for (own, _), spot in self.spots.items() if own == row)


def in_time(
    grid: Grid, spots: Sequence[Spot], values: Mapping[Place, float], titles: str
) -> TimedAmounts:
    """``values`` has the cells that are not blank."""
    periods = {at: _period(grid, at) for spot in spots for at in (spot.origin, spot.development)}
    if periods[spots[0].development].months and not periods[spots[0].origin].months:
        spots = [Spot(s.development, s.origin, s.amount) for s in spots]  # origins run across
    for places in ([s.origin for s in spots], [s.development for s in spots]):
        for place in places:
            if bool(periods[place].months) != bool(periods[places[0]].months):
                message = f'"{grid.text(*place)}" is not a period like "{grid.text(*places[0])}".'
                raise InputError(grid.problem(*place, message))
    labelled = [(periods[s.origin], periods[s.development]) for s in spots]
    is_used = [bool(values.get(spot.amount)) for spot in spots]
    words = f"{titles} {grid.text(*spots[0].development)}".lower()
    starts, ages = _months(labelled, is_used, words)
    kept = [
        (start, age, spot)
        for start, age, spot, used in zip(starts, ages, spots, is_used, strict=True)
        if age > 0 or used
    ]
    for _, age, spot in kept:
        if age <= 0:
            raise InputError(grid.problem(*spot.amount, "This amount is dated before its origin."))
    rows = _evenly(grid, {start: spot.origin for start, _, spot in kept}, "origins")
    columns = _evenly(grid, {age: spot.development for _, age, spot in kept}, "development periods")
    amounts = np.full((len(rows), len(columns)), np.nan)
    placed: dict[tuple[int, int], Spot] = {}
    for start, age, spot in kept:
        at = rows.index(start), columns.index(age)
        if placed.setdefault(at, spot) != spot:
            message = (
                f"This has the same origin and development as {address(*placed[at].amount)}. "
                "Keep one of the two, or add them up."
            )
            raise InputError(grid.problem(*spot.amount, message))
        amounts[at] = values.get(spot.amount, np.nan)
    names = {start: _label(grid, spot.origin) for start, _, spot in kept}
    labels = [names[start] for start in rows]
    return TimedAmounts(labels, np.array(rows), np.array(columns), amounts, placed)


def _period(grid: Grid, place: Place) -> PeriodLabel:
    if period := period_of(value := grid.cells.get(place)):
        return period
    message = f"The development is {shown_cell(value)}. It must be an age, a year or a date."
    raise InputError(grid.problem(*place, message))


def _label(grid: Grid, place: Place) -> str:
    value = grid.cells[place]
    return str(value.day) if isinstance(value, Day) else grid.text(*place)


def _gap(values: Sequence[float]) -> float:
    """The usual one between neighbours."""
    return median_low([b - a for a, b in pairwise(sorted(set(values)))] or [1])


def _months(
    labelled: list[tuple[PeriodLabel, PeriodLabel]], is_used: list[bool], words: str
) -> tuple[list[int], list[int]]:
    """When each cell's origin starts, and its age. Where labels only count, the length of a period
    comes from the other labels and the slope of the diagonal."""
    origins, ends = [o.at for o, _ in labelled], [d.at + d.months for _, d in labelled]
    origin, development = labelled[0]
    if development.months:
        ages = [end - start for start, end in zip(origins, ends, strict=True)]
        is_named_by_one_day = development.months == 1 and 1 in ages
        shift = _gap(ends) - 1 if is_named_by_one_day else 0
        return list(map(round, origins)), [round(age + shift) for age in ages]
    step, last = _gap(ends), dict.fromkeys(sorted(set(origins)), 0.0)
    for start, end, used in zip(origins, ends, is_used, strict=True):
        last[start] = max(last[start], end * used)
    drops = [round((a - b) / step) for a, b in pairwise(last.values()) if a > b > 0]
    slope = median_low(drops or [1])
    slope = slope if slope in (2, 3, 4, 12) and drops.count(slope) > 0.7 * len(drops) > 1 else 1
    if step >= 3:
        months = step
    elif step < 1:
        months = YEAR * step
    elif origin.months:
        months = _gap(origins) / slope
    else:
        months = 3 if re.search(r"quarter|\bq\d", words) else YEAR / slope
    if not origin.months:
        origins = [start * months * slope / _gap(origins) for start in origins]
    shift = step if min(ends) == 0 else 0
    return list(map(round, origins)), [round((end + shift) * months / step) for end in ends]


def _evenly(grid: Grid, places: Mapping[int, Place], what: str) -> list[int]:
    months = sorted(places)
    step = _gap(months)
    if len(months) > _MOST_PERIODS or YEAR % step:
        message = f"The {what} must be years, half-years, quarters or months."
        raise InputError(grid.problem(*places[months[-1]], message))
    for earlier, later in pairwise(months):
        is_skipped_origin = what == "origins" and (later - earlier) % step == 0
        if later - earlier != step and not (is_skipped_origin and later - earlier <= 5 * YEAR):
            message = (
                f"The {what} are {step:g} months apart, but this one follows after "
                f"{later - earlier}. Mend its label, or leave out a part year."
            )
            raise InputError(grid.problem(*places[later], message))
    return months


def latest_diagonal(grid: Grid, timed: TimedAmounts, is_incremental: bool) -> int:
    """Its time. A table that is filled in to its corner has padding or outcomes beyond it."""
    times, is_filled = timed.times, ~np.isnan(timed.amounts)
    is_used = is_filled & (timed.amounts != 0)
    last_used, newest = int(times[is_used].max()), int(times[is_filled.any(axis=1)][-1, 0])
    if last_used <= newest:
        return newest if is_incremental else last_used
    if is_filled[-1, -1]:
        return min(last_used, max(newest, int(times[0, -1])))
    diagonal = times == last_used
    if (is_filled if is_incremental else is_used)[diagonal].mean() <= 0.5:
        message = (
            "This amount lies beyond the latest diagonal of the other origins. Remove it, or fill "
            "in the rest of its diagonal."
        )
        raise InputError(grid.problem(*timed.place(diagonal & is_used), message))
    return last_used


def yearly(timed: TimedAmounts, latest: int) -> tuple[TimedAmounts, list[list[int]]]:
    """Of cumulative amounts: every diagonal that is whole years before the latest, with origins
    added up into years that end with the newest. Also the rows that make up each year."""
    years_back = (timed.starts[-1] - timed.starts) // YEAR
    groups = [np.flatnonzero(years_back == back).tolist() for back in np.unique(years_back)[::-1]]
    length = min(_gap(timed.starts.tolist()), YEAR)
    starts = np.array([timed.starts[rows[-1]] + round(length) - YEAR for rows in groups])
    first = int(timed.times[-1, 0] - starts[-1])
    first += (latest - starts[-1] - first) % YEAR
    ages = np.arange(first, latest - starts[0] + 1, YEAR)
    amounts, spots = np.zeros((len(groups), len(ages))), {}
    for year, rows in enumerate(groups):
        for column, age in enumerate(ages):
            for row in rows:
                (own,) = np.nonzero(timed.times[row] == starts[year] + age)
                amounts[year, column] += timed.amounts[row, own[0]] if own.size else np.nan
                if own.size and (spot := timed.spots.get((row, int(own[0])))):
                    spots[year, column] = spot
    width = int(np.flatnonzero(~np.isnan(amounts).all(axis=0)).max(initial=0)) + 1
    labels = [
        " to ".join(dict.fromkeys((timed.labels[rows[0]], timed.labels[rows[-1]])))
        for rows in groups
    ]
    return TimedAmounts(labels, starts, ages[:width], amounts[:, :width], spots), groups


def with_rows(timed: TimedAmounts, is_kept: Flags) -> TimedAmounts:
    rows = {int(old): new for new, old in enumerate(np.flatnonzero(is_kept))}
    return replace(
        timed,
        labels=[timed.labels[row] for row in rows],
        starts=timed.starts[is_kept],
        amounts=timed.amounts[is_kept],
        spots={(rows[r], c): spot for (r, c), spot in timed.spots.items() if r in rows},
    )
