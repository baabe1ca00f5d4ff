"""From a sheet to one yearly, cumulative triangle, with an account of how it was understood."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from openpyxl.utils import get_column_letter

from dfa_engine.actuarial.chain_ladder import ChainLadder
from dfa_engine.arrays import Flags, Floats
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import counted, fold, number, quoted
from dfa_engine.workbook.grid import Grid, area_of
from dfa_engine.workbook.tables.column import Column, Notation, decimal_mark_of, looks_like_number
from dfa_engine.workbook.tables.triangle.layouts import (
    TOTAL,
    Layout,
    Place,
    check_column_labels,
    check_row_labels,
    chosen,
    is_paid,
    layouts_on,
)
from dfa_engine.workbook.tables.triangle.periods import FORM_CODE, YEAR
from dfa_engine.workbook.tables.triangle.timing import (
    TimedAmounts,
    in_time,
    latest_diagonal,
    with_rows,
    yearly,
)

UP_TO = "up to"  # the choice "up to=2019" fits what was known at the end of that year

_MANY_YEARS = 15
_RANGE = re.compile(r"[a-z]{1,3}[1-9]\d*:[a-z]{1,3}[1-9]\d*", re.IGNORECASE)
_NIL = re.compile(r"[-–—]")
_UNKNOWN = re.compile(r"na|n/a|n\.a\.|nan|null|\.|(the error )?#n/a")
_INCREMENTAL = re.compile(r"increm|non.?cumul")
_CUMULATIVE = re.compile(r"(?<![a-z])cum")
_SOLVENCY_FORM = re.compile(r"s\.19\.01|in current year|sum of years")
_TO_DATE = re.compile(rf"{TOTAL.pattern}|latest|to date")
_NO_TRIANGLE = (
    "No triangle was found. It needs a heading for each period of development (such as 1, 2, 3 or "
    "12, 24, 36) and a label for each origin, three or more of each. Or else it needs columns "
    'headed "Origin", "Development" and "Paid".'
)


@dataclass(frozen=True, kw_only=True)
class TriangleRequest:
    """What the user has said of the data, and the sentences that tell them how to say it."""

    is_incremental: bool | None = None
    choices: Sequence[str] = ()
    how_to_choose: str = ""
    how_to_say_which: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class ClaimsTriangle:
    """``first_age`` is in months. ``earlier`` is what a row for all earlier origins holds.
    ``notes`` say how the sheet was read, and ``doubts`` what may be wrong with it."""

    origins: list[str]
    cumulative: Floats
    first_age: int = YEAR
    earlier: float = 0.0
    was_incremental: bool = False
    is_paid: bool | None = None
    premiums: Floats | None = None
    priors: Floats | None = None
    notes: Sequence[Problem] = ()
    doubts: Sequence[Problem] = ()


def read_triangle(grid: Grid, notation: Notation, request: TriangleRequest) -> ClaimsTriangle:
    """Raises ``InputError``, with the cell at fault."""
    choices, up_to = [], None
    for choice in filter(None, map(str.strip, request.choices)):
        if _RANGE.fullmatch(choice):
            grid = _within(grid, choice)
        elif match := re.fullmatch(rf"{UP_TO} ?=? ?(\d+)", fold(choice)):
            up_to = int(match[1])
        else:
            choices.append(choice)
    if not (layouts := layouts_on(grid)):
        raise InputError(Problem(_NO_TRIANGLE, grid.name))
    layout, notes = chosen(grid, layouts, choices, request.how_to_choose)
    check_row_labels(grid, layout)
    check_column_labels(grid, layout)
    return _Reading(grid, notation, layout, request, notes).triangle(up_to)


def _within(grid: Grid, cells: str) -> Grid:
    top, left, bottom, right = area_of(cells.upper())
    kept = {
        (r, c): v for (r, c), v in grid.cells.items() if top <= r <= bottom and left <= c <= right
    }
    return replace(grid, cells=kept)


class _Reading:
    def __init__(
        self,
        grid: Grid,
        notation: Notation,
        layout: Layout,
        request: TriangleRequest,
        notes: list[Problem],
    ) -> None:
        self._grid, self._layout, self._request, self._notes = grid, layout, request, notes
        self._doubts: list[Problem] = []
        self._corner = layout.spots[0].amount
        mark = decimal_mark_of([grid.cells.get(spot.amount) for spot in layout.spots])
        self._notation = replace(notation, decimal_mark=notation.decimal_mark or mark)

    def triangle(self, up_to: int | None) -> ClaimsTriangle:
        grid, layout = self._grid, self._layout
        values = self._numbers(spot.amount for spot in layout.spots)
        if not any(values.values()):
            raise self._error(self._corner, "The triangle holds no claims: all is zero or blank.")
        entered = in_time(grid, layout.spots, values, layout.titles)
        said = self._said_to_be_incremental()
        is_incremental = bool(said)
        latest = latest_diagonal(grid, entered, is_incremental)
        if up_to is not None:
            latest = self._end_of(up_to, entered)
        known = self._known(entered, latest)
        self._check_kind(known, said)
        cumulative = self._accumulated(known, latest) if is_incremental else known
        self._leave_out_the_rest(entered, cumulative)
        timed, groups = yearly(cumulative, latest)
        if timed.amounts.shape != known.amounts.shape and np.ptp(known.ages[:2]) < YEAR:
            self._note(
                self._corner,
                "The periods are shorter than a year. Only the diagonals that are whole years "
                "before the latest are used, and shorter origins are added up into years.",
            )
        self._check_cells(timed, latest)

        def by_year(words: str) -> Floats | None:
            own = self._beside(known, words)
            return None if own is None else np.array([own[rows].sum() for rows in groups])

        earlier = [(row, s.amount[1]) for row in layout.earlier_rows for s in layout.spots]
        return ClaimsTriangle(
            origins=timed.labels,
            cumulative=timed.amounts,
            first_age=int(timed.ages[0]),
            earlier=sum(self._numbers(self._readable(earlier)).values()),
            was_incremental=is_incremental,
            is_paid=is_paid([*layout.names, fold(grid.name)]),
            premiums=by_year("prem"),
            priors=by_year("prior"),
            notes=self._notes,
            doubts=self._doubts,
        )

    def _numbers(self, places: Iterable[Place]) -> dict[Place, float]:
        """Those that are not blank. A dash is the accountant's zero."""
        grid, numbers, rows = self._grid, {}, defaultdict(list)
        for row, column in dict.fromkeys(places):
            text = fold(grid.text(row, column))
            if _NIL.fullmatch(text):
                numbers[row, column] = 0.0
            elif text and not _UNKNOWN.fullmatch(text):
                rows[column].append(row)
        for column, own in rows.items():
            name = grid.text(self._layout.header, column) or get_column_letter(column)
            name = f"Development {name}" if looks_like_number(name) else name
            read = Column(name, grid, column, own, self._notation).numbers()
            numbers |= {(row, column): float(x) for row, x in zip(own, read, strict=True)}
        return numbers

    def _readable(self, places: Iterable[Place]) -> list[Place]:
        return [place for place in places if looks_like_number(self._grid.cells.get(place))]

    def _said_to_be_incremental(self) -> bool | None:
        """By the user, or else by the headings."""
        if self._request.is_incremental is not None:
            return self._request.is_incremental
        layout = self._layout
        for name in layout.names:
            if _INCREMENTAL.search(name):
                self._note(self._corner, "The amounts are read as incremental, as they are headed.")
                return True
            if _CUMULATIVE.search(name):
                return False
        words = fold(" ".join([layout.titles, self._grid.name, *layout.beside.values()]))
        has_codes = any(map(FORM_CODE.fullmatch, self._grid.headers(layout.header + 1).values()))
        first, last = (self._grid.text(*layout.spots[i].development) for i in (0, -1))
        has_its_shape = layout.earlier_rows and first == "0" and last.endswith("+")
        if _SOLVENCY_FORM.search(words) or has_codes or has_its_shape:
            self._note(self._corner, "This is Solvency II's S.19.01, so it is read as incremental.")
            return True
        return None

    def _end_of(self, year: int, entered: TimedAmounts) -> int:
        if (time := (year + 1) * YEAR) not in entered.times[~np.isnan(entered.amounts)]:
            raise self._error(self._corner, f"The triangle has no diagonal at the end of {year}.")
        return time

    def _known(self, entered: TimedAmounts, latest: int) -> TimedAmounts:
        is_later = (entered.times > latest) & ~np.isnan(entered.amounts)
        if is_later.any():
            cells = f"{counted(int(is_later.sum()), 'cell')} beyond the latest diagonal"
            message = f"The zeros in {cells} are left out."
            if entered.amounts[is_later].any():
                message = f"The amounts in {cells} are left out, as they lie in its future."
            self._note(entered.place(is_later), message)
        known = replace(entered, amounts=np.where(is_later, np.nan, entered.amounts))
        is_empty = np.asarray(np.isnan(known.amounts).all(axis=1))
        if is_empty.any():
            labels = quoted((known.labels[row] for row in np.flatnonzero(is_empty)), "and")
            message = f"Nothing is known of {labels}, so no reserve is estimated there."
            self._doubt(known.place(is_empty[:, None]), message)
        known = with_rows(known, ~is_empty)
        if len(known.starts) < 2:
            raise self._error(self._corner, "The triangle needs two or more origin years.")
        is_numbered = known.starts[0] < 1900 * YEAR
        if is_numbered and len(known.starts) > _MANY_YEARS and np.ptp(known.starts[:2]) == YEAR:
            message = "The origins are taken to be years. If they are not, label them as 2019 Q3."
            self._doubt(self._corner, message)
        if len(set(np.diff(known.starts))) > 1:
            self._doubt(self._corner, "An origin is missing from the sequence, and has no reserve.")
        return known

    def _check_kind(self, known: TimedAmounts, said: bool | None) -> None:
        before, after = known.amounts[:, :-1], known.amounts[:, 1:]
        is_step = (before > 0) & ~np.isnan(after)
        steps = int(is_step.sum())
        falls, drops = is_step & (after < before), is_step & (after < 0.8 * before)
        advice = self._request.how_to_say_which
        if said and steps > 2 and falls.sum() <= 0.1 * steps:
            message = (
                "The amounts hardly ever fall along a row, so they look cumulative. Read as "
                f"incremental, they give far too large a reserve. {advice}"
            )
            if self._request.is_incremental is None:
                raise self._error(self._corner, message)
            self._doubt(self._corner, message)
        elif not said and drops.sum() > 0.12 * steps:
            message = (
                f"In {drops.sum()} of {counted(steps, 'step')} the amount falls by more than a "
                f"fifth, so these look like increments and not cumulative amounts. {advice}"
            )
            if said is None and drops.sum() > max(0.25 * steps, 1):
                raise self._error(known.place(np.pad(drops, ((0, 0), (1, 0)))), message)
            self._doubt(self._corner, message)

    def _accumulated(self, known: TimedAmounts, latest: int) -> TimedAmounts:
        is_blank = np.isnan(known.amounts)
        is_reached = np.cumsum((~is_blank).sum(axis=0)[::-1])[::-1] > 0
        if (holes := is_blank & is_reached & (known.times <= latest)).any():
            message = (
                f"An increment of {known.labels[np.argwhere(holes)[0, 0]]} is missing, so its "
                "amounts cannot be added up. Enter 0 if nothing was paid."
            )
            raise self._error(known.place(holes), message)
        return replace(known, amounts=np.cumsum(known.amounts, axis=1))

    def _check_cells(self, timed: TimedAmounts, latest: int) -> None:
        amounts, ladder = timed.amounts, ChainLadder(timed.amounts)
        if min(amounts.shape) < 2:
            message = "The triangle needs two or more years, both of origin and of development."
            raise self._error(self._corner, message)
        if np.isnan(amounts).all(axis=1).any():
            message = "An origin has no amount at any anniversary of the latest diagonal."
            raise self._error(self._corner, message)
        for step, factor in enumerate(ladder.factors):
            column = (np.arange(amounts.shape[1]) == step + 1) & ~np.isnan(amounts)
            if not ladder.pairs[:, step].any():
                message = (
                    f"No origin is known at both {timed.ages[step]} and {timed.ages[step + 1]} "
                    "months, so there is no factor between them. If the latest diagonal is a part "
                    "year, leave it out."
                )
                raise self._error(self._corner, message)
            if factor <= 0:
                message = (
                    f"The cumulative amounts at {timed.ages[step + 1]} months give a factor of "
                    f"{factor:.3g}. It must be above zero. {self._request.how_to_say_which}"
                )
                raise self._error(timed.place(column), message)
        holes = np.isnan(amounts) & (timed.times <= latest)
        is_behind = holes & (np.arange(amounts.shape[1]) > ladder.ages[:, None])
        is_tiny = (amounts > 0) & (amounts < 1e-6 * np.nanmax(amounts))
        findings: list[tuple[Flags, str]] = [
            (holes & ~is_behind, "Blank: {}. The factors use only the complete pairs."),
            (
                is_behind,
                "Blank up to the latest diagonal: {}. Such an origin is projected from its last "
                "amount, so its reserve includes whatever has been paid since.",
            ),
            (amounts == 0, "Zero: {}. A zero counts in the factors, but not in their variance."),
            (amounts < 0, "Below zero, cumulatively: {}."),
            (
                is_tiny,
                "Next to nothing: {}. If such an amount stands for zero, enter 0: it makes the "
                "standard errors far too large.",
            ),
        ]
        for where, message in findings:
            if where.any():
                cells = f"{counted(int(where.sum()), 'cell')}, starting with this"
                self._doubt(timed.place(where), message.format(cells))

    def _leave_out_the_rest(self, entered: TimedAmounts, cumulative: TimedAmounts) -> None:
        layout = self._layout
        others = {}
        for place, label in layout.other_rows.items():
            if place[0] in layout.earlier_rows:
                self._note(place, f'The row "{label}" is left out, as it is not one origin year.')
            else:
                others[place] = f'"{label}"' if label else f"row {place[0]}"
            if TOTAL.search(fold(label)):
                self._check_totals(self._column_totals(place[0], entered))
        if others:
            self._note(next(iter(others)), _left_out("Rows", others.values()))
        rows = {spot.amount[0] for spot in layout.spots}
        columns = {
            column: f'"{heading}"' if heading else f"column {get_column_letter(column)}"
            for column, heading in layout.beside.items()
            if self._readable((row, column) for row in rows)
        }
        if columns:
            self._note((layout.header, min(columns)), _left_out("Columns", columns.values()))
        for column in columns:
            if _TO_DATE.search(fold(layout.beside[column])):
                self._check_totals(self._row_totals(column, cumulative))

    def _column_totals(
        self, row: int, entered: TimedAmounts
    ) -> Iterator[tuple[Place, list[float]]]:
        sums: dict[int, float] = defaultdict(float)
        for at, spot in entered.spots.items():
            sums[spot.amount[1]] += np.nan_to_num(entered.amounts[at])
        for column, own in sums.items():
            earlier = self._readable((each, column) for each in self._layout.earlier_rows)
            yield (row, column), [own, own + sum(self._numbers(earlier).values())]

    @staticmethod
    def _row_totals(column: int, cumulative: TimedAmounts) -> Iterator[tuple[Place, list[float]]]:
        rows = {row: spot.amount[0] for (row, _), spot in cumulative.spots.items()}
        latest = ChainLadder(cumulative.amounts).latest
        for row, own in rows.items():
            yield (own, column), [latest[row], np.nansum(cumulative.amounts[row])]

    def _check_totals(self, totals: Iterable[tuple[Place, list[float]]]) -> None:
        """Each must be one of the sums that it could stand for, but for rounding."""
        for place, sums in totals:
            for total in self._numbers(self._readable([place])).values():
                if not np.isclose(sums, total, rtol=2e-3, atol=3 * total.is_integer()).any():
                    message = (
                        f"This total is {number(total)}, but its cells give {number(sums[0])}."
                    )
                    self._doubt(place, message)
                    return

    def _beside(self, known: TimedAmounts, words: str) -> Floats | None:
        """An amount for each origin, from the one column so headed, or else the net one."""
        found = {c: fold(text) for c, text in self._layout.beside.items() if words in fold(text)}
        columns = list(found) if len(found) < 2 else [c for c in found if "net" in found[c]]
        if len(columns) != 1:
            return None
        amounts = np.full(len(known.starts), np.nan)
        places = {(spot.amount[0], columns[0]): row for (row, _), spot in known.spots.items()}
        for place, value in self._numbers(self._readable(places)).items():
            amounts[places[place]] = value
        return amounts

    def _note(self, place: Place, message: str) -> None:
        self._notes.append(self._grid.problem(*place, message))

    def _doubt(self, place: Place, message: str) -> None:
        self._doubts.append(self._grid.problem(*place, message.strip()))

    def _error(self, place: Place, message: str) -> InputError:
        return InputError(self._grid.problem(*place, message.strip()))


def _left_out(what: str, names: Iterable[str]) -> str:
    return f"{what} that are no part of the triangle, and are left out of it: {', '.join(names)}."
