"""The maturities and rates of a typed list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.actuarial.curve_building import LAST_MATURITY
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import counted, fold, number, quoted, suggestion
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.tables.column import Column, Notation, looks_like_number, refuse
from dfa_engine.workbook.tables.curves.settings import FRACTION, PERCENT, without_settings
from dfa_engine.workbook.tables.curves.understood import CurveChoice, implausible
from dfa_engine.workbook.tables.table import table_on

_PER_YEAR = {"d": 365, "w": 52, "m": 12, "y": 1}
_TENOR = re.compile(r"(\d+(?:[.,]\d+)?)[ -]?(d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)")
_MATURITY = re.compile(r"(?<![a-z])(maturit|tenor|term|duration|year|month)")
_NOT_RATES = re.compile(r"factor|price|forward|fwd|weight|^discount$|^df$")
_SWAPS = re.compile(r"swap|(?<![a-z])par(?![a-z])")
_BASIS_POINTS = re.compile(r"(?<![a-z])bps?(?![a-z])|basis point")
# As fractions, rates beyond the first pair are absurd. As percent, all below the last are.
_FRACTIONS, _LEAST_PERCENT = (-0.03, 1.0), 0.08


@dataclass(frozen=True)
class RateList:
    """In order of maturity, in years. ``places`` are the rates' positions in their ``column``.

    ``weights`` are for the last liquid forward rate, by maturity.
    """

    column: Column
    has_rivals: bool
    places: list[int]
    maturities: Floats
    rates: Floats
    weights: dict[float, float]
    notes: list[Problem]

    @property
    def are_swaps(self) -> bool:
        return bool(_SWAPS.search(_heading(self.column))) and not any(
            word in _heading(self.column) for word in ("zero", "spot")
        )

    @property
    def are_continuous(self) -> bool:
        return "continuous" in _heading(self.column)

    def problem(self, index: int, message: str) -> Problem:
        return self.column.problem(self.places[index], message)


def read_list(grid: Grid, notation: Notation, choice: CurveChoice, unit: str | None) -> RateList:
    grid = without_settings(grid)
    if _runs_across(grid):
        grid, choice = _Turned.of(grid), replace(choice, selected=())
    tenors = {at: years for at, value in grid.cells.items() if (years := _tenor(value)) is not None}
    table = table_on(replace(grid, cells={**grid.cells, **tenors}), notation)
    columns = [column for column in table.columns if column.is_numbers]
    if len(columns) < 2:
        raise InputError(
            Problem("A curve needs a column of maturities and one of rates.", grid.name)
        )
    terms = next((c for c in columns if _is_maturities(c, tenors)), columns[0])
    others = [column for column in columns if column is not terms]
    rivals = [column for column in others if not _NOT_RATES.search(_heading(column))]
    column = _chosen(rivals, others, choice)
    maturities = _maturities(terms, tenors)
    rates, notes = _rates(column, unit)
    refuse(_faults(terms, maturities, rates))
    refuse(implausible(column, rates))
    places = [int(i) for i in np.argsort(maturities) if maturities[i] > 0 and ~np.isnan(rates[i])]
    if not places:
        raise InputError(column.problem(0, "There is no rate for a maturity above zero."))
    for index in np.flatnonzero((maturities == 0) & ~np.isnan(rates)):
        notes.append(terms.problem(int(index), "Maturity 0 is left out: its price is always 1."))
    if blank := [int(i) for i in np.flatnonzero(np.isnan(rates) & (maturities > 0))]:
        message = (
            f'"{column.name}" has {counted(len(blank), "blank cell")}, starting here. The curve is '
            "filled in from the other rates."
        )
        notes.append(column.problem(blank[0], message))
    weights = next((c.numbers() for c in others if "weight" in _heading(c)), 0 * rates)
    weighted = {float(maturities[i]): float(weights[i]) for i in places if weights[i] > 0}
    notes = [*table.notes, *notes]
    return RateList(
        column, len(rivals) > 1, places, maturities[places], rates[places], weighted, notes
    )


class _Turned(Grid):
    """A sheet with its rows as columns, whose problems still name the right cells."""

    @classmethod
    def of(cls, grid: Grid) -> Grid:
        cells = {(column, row): value for (row, column), value in grid.cells.items()}
        return cls(grid.name, cells, {(c, r) for r, c in grid.percentages}, (), grid.has_formats)

    def problem(self, row: int, column: int, message: str, label: str | None = None) -> Problem:
        return super().problem(column, row, message, label)


def _runs_across(grid: Grid) -> bool:
    """Whether the maturities are along a row."""
    figures = {at for at, v in grid.cells.items() if looks_like_number(v) or _tenor(v) is not None}
    tenors = [at for at in figures if _tenor(grid.cells[at]) is not None]
    if len(tenors) > 1:
        return len({row for row, _ in tenors}) == 1
    for row, column, text in grid.texts():
        is_across, is_down = (row, column + 1) in figures, (row + 1, column) in figures
        if _MATURITY.search(text) and is_across != is_down:
            return is_across
    return len({row for row, _ in figures}) == 2 < len({column for _, column in figures})


def _tenor(value: CellValue) -> float | None:
    """Such as "6M" or "10 years", in years."""
    match = _TENOR.fullmatch(fold(value)) if isinstance(value, str) else None
    return float(match[1].replace(",", ".")) / _PER_YEAR[match[2][0]] if match else None


def _heading(column: Column) -> str:
    """With any unit that is in a row of its own below it."""
    above = column.grid.text(column.rows[0] - 1, column.position)
    return fold(column.name if fold(above) in fold(column.name) else f"{column.name} {above}")


def _is_maturities(column: Column, tenors: dict[tuple[int, int], float]) -> bool:
    if any((row, column.position) in tenors for row in column.rows):
        return True
    heading = _heading(column)
    return bool(_MATURITY.search(heading)) and not re.search("rate|yield|%", heading)


def _chosen(rivals: list[Column], others: list[Column], choice: CurveChoice) -> Column:
    if not rivals:
        column = others[0]
        message = f'"{column.name}" is not read. List zero rates or swap rates.'
        raise InputError(column.problem(0, message))
    names = [column.name for column in rivals]
    if choice.name:
        found = [column for column in rivals if fold(column.name) == fold(choice.name)]
        message = f'There is no curve "{choice.name}".{suggestion(choice.name, names)}'
    else:
        found = [column for column in rivals if column.position in choice.selected] or rivals
        message = "There are several curves here."
    if len(found) != 1:
        message = f"{message} {choice.advice} The rates are headed {quoted(names, 'and')}."
        raise InputError(Problem(message, rivals[0].grid.name))
    return found[0]


def _maturities(terms: Column, tenors: dict[tuple[int, int], float]) -> Floats:
    figures, heading = terms.numbers(), _heading(terms)
    is_plain = np.array([(row, terms.position) not in tenors for row in terms.rows])
    for word, per_year in (("year", 1), ("month", 12), ("week", 52), ("day", 365)):
        if word in heading:
            return np.where(is_plain, figures / per_year, figures)
    plain = figures[is_plain & (figures > 0)]
    long, short = plain[plain >= 12], plain[plain < 12]
    if long.size and not any(long % 6) and (long.size > 1 or set(short) <= {1, 2, 3, 6, 9}):
        message = 'The maturities could be months or years. Head them "Months" or "Years".'
        raise InputError(terms.problem(0, message))
    return figures


def _faults(terms: Column, maturities: Floats, rates: Floats) -> Iterator[Problem]:
    seen: dict[float, int] = {}
    for index in map(int, np.flatnonzero(~np.isnan(rates))):
        years = maturities[index]
        if np.isnan(years):
            yield terms.problem(index, "This rate has no maturity.")
        elif not 0 <= years <= LAST_MATURITY:
            message = (
                f"The maturity is {number(years)} years. It must be from 0 to {LAST_MATURITY}. "
                'Head a column of months "Months".'
            )
            yield terms.problem(index, message)
        elif (first := seen.setdefault(round(years, 6), index)) != index:
            cell = terms.problem(first, "").cell
            yield terms.problem(index, f"This maturity is also in {cell}. Keep one of the two.")


def _rates(column: Column, unit: str | None) -> tuple[Floats, list[Problem]]:
    """A cell that shows a % sign speaks for itself. The others share one unit."""
    figures, heading = column.numbers(), _heading(column)
    is_plain = ~np.isnan(figures) & [
        "%" not in as_text(value) and (row, column.position) not in column.grid.percentages
        for row, value in zip(column.rows, column.values, strict=True)
    ]
    if not is_plain.any():
        return figures, []
    if not unit and _BASIS_POINTS.search(heading):
        return np.where(is_plain, figures / 10_000, figures), []
    first, notes = int(np.argmax(is_plain)), []
    if not unit:
        # In an open workbook, a number may be shown with a % sign that we do not see.
        sees_signs = column.grid.has_formats or isinstance(column.values[first], str)
        unit = _evident_unit(figures[is_plain], heading, sees_signs)
        figure = figures[first]
        if unit is None:
            message = (
                f'"{column.name}" holds {number(figure)}, which could be {number(figure)}% or '
                f'{number(figure * 100)}%. Above the list, add a row "Unit" with "{PERCENT}" '
                f'beside it for the first, or "{FRACTION}" for the second.'
            )
            raise InputError(column.problem(first, message))
        if unit == PERCENT and not _says_percent(heading):
            message = f"The rates are taken as percent, so {number(figure)} is {number(figure)}%."
            notes.append(column.problem(first, message))
    return np.where(is_plain & (unit == PERCENT), figures / 100, figures), notes


def _says_percent(heading: str) -> bool:
    return bool(re.search("%|per ?cent|pct", heading))


def _evident_unit(figures: Floats, heading: str, sees_signs: bool) -> str | None:
    if figures.min() < _FRACTIONS[0] or figures.max() >= _FRACTIONS[1]:
        return PERCENT
    is_small = figures.max() < _LEAST_PERCENT
    if _says_percent(heading) and sees_signs:
        return None if is_small and figures.any() else PERCENT
    return FRACTION if is_small or re.search("fraction|decimal", heading) else None
