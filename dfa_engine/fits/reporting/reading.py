"""A table of weeks and of each event's unreported loss, as histories that can be fitted."""

import re
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, number, percentage
from dfa_engine.workbook.tables.column import Column, looks_like_number, refuse
from dfa_engine.workbook.tables.table import DataTable

_FEWEST_WEEKS = 4
_ENOUGH_WEEKS = 10
_HIGHEST_SHARE = 2.0  # an estimate can be revised upwards, but more than this is a slip of scale
_WEEK = re.compile(r"(?<![a-z])(weeks?|wk|semanas?|semaines?|wochen?|settimana)(?![a-z])")
_LAYOUT = "Give a column of weeks (0, 1, 2 and so on) and a column of percent unreported per event."


@dataclass(frozen=True)
class Event:
    """``shares`` are those of weeks 0, 1, 2 and so on, from one down to the first zero."""

    column: Column
    shares: Floats


def read_events(table: DataTable) -> tuple[list[Event], list[Problem]]:
    """The events, and notes on whatever was assumed or left out."""
    notes = list(table.notes)
    week, *columns = _columns_in_use(table, notes)
    rows, first_week = _rows_by_week(week)
    columns = [replace(column, rows=rows) for column in columns]
    events, problems = [], list[Problem]()
    if first_week == 1:
        starts_whole = all(_starts_whole(column) for column in columns)
        first_week = 0 if starts_whole else 1
        message = (
            "Every event is wholly unreported in week 1, so that is taken as week 0."
            if starts_whole
            else "There is no week 0. Each loss is taken to be wholly unreported then."
        )
        notes.append(replace(week, rows=rows).problem(0, message))
    for column in columns:
        try:
            events.append(Event(column, _history(column, first_week, notes)))
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return events, notes


def _columns_in_use(table: DataTable, notes: list[Problem]) -> list[Column]:
    """The weeks, and then the events."""
    named = [c for c in table.columns if _WEEK.search(fold(c.name)) and not c.is_dates]
    numeric = [c for c in table.columns if not c.is_dates and any(map(looks_like_number, c.values))]
    week = next(iter([c for c in named if c.is_numbers] + named + numeric), None)
    events = [column for column in numeric if column is not week]
    if week is None or not events:
        raise InputError(Problem(f"There are too few columns of numbers. {_LAYOUT}", table.source))
    if not named:
        message = f'No column is headed "Week", so "{week.name}" is taken to count weeks.'
        notes.append(week.problem(0, message))
    used = {column.position for column in (week, *events)}
    notes += [
        column.problem(0, f'"{column.name}" has no percentages, and is left out.')
        for column in table.columns
        if column.position not in used
    ]
    return [week, *events]


def _rows_by_week(column: Column) -> tuple[list[int], int]:
    """The table's rows, earliest first, and the first one's week."""
    weeks = column.numbers()
    odd = np.flatnonzero(~((weeks >= 0) & (weeks == np.round(weeks))))
    if odd.size:
        message = f'"{column.name}" is {shown_cell(column.values[odd[0]])}, which is not a week.'
        raise InputError(column.problem(int(odd[0]), f"{message} {_LAYOUT}"))
    order = np.argsort(weeks, kind="stable").tolist()
    first, problems = int(weeks[order[0]]), []
    if first > 1:
        message = f'"{column.name}" starts at {first}. Weeks count from the event. {_LAYOUT}'
        raise InputError(column.problem(order[0], message))
    for index, step in zip(order[1:], np.diff(weeks[order]), strict=True):
        week = weeks[index]
        if step == 0:
            problems.append(column.problem(index, f"Week {number(week)} is there twice."))
        elif step > 1:
            gap = f"There is a gap between weeks {number(week - step)} and {number(week)}."
            problems.append(column.problem(index, f"{gap} Every week needs a row."))
    refuse(problems)
    return [column.rows[index] for index in order], first


def _shares(column: Column) -> Floats:
    """From percentages such as 85, or from fractions such as 0.85 and 85%."""
    values = column.numbers()
    is_fractions = column.is_percentages or values[~np.isnan(values)][0] <= _HIGHEST_SHARE
    return values if is_fractions else values / 100


def _starts_whole(column: Column) -> bool:
    return bool(np.isclose(_shares(column)[0], 1))


def _history(column: Column, first_week: int, notes: list[Problem]) -> Floats:
    shares = np.concatenate([[np.nan] * first_week, _shares(column)])

    def at(week: int, text: str) -> Problem:
        return column.problem(max(week - first_week, 0), f'"{column.name}" {text}')

    filled = np.flatnonzero(~np.isnan(shares)).tolist()
    first, last = filled[0], filled[-1]
    refuse([at(w, "is negative. It must be zero or more.") for w in filled if shares[w] < 0])
    if shares[last] > shares[first] and not np.isclose(shares[first], 1):
        text = "rises with time, like the percent reported. Give the percent still unreported"
        raise InputError(at(first, f"{text}, which is 100 less that."))
    if first == 0 and not np.isclose(shares[0], 1):
        text = f"reads as {percentage(shares[0])} in week 0, when all of the loss is unreported."
        raise InputError(at(0, f"{text} Start at 100, 100% or 1, and keep to that form."))
    if first > first_week == 0:
        notes.append(at(0, "is blank in week 0, and is taken to be wholly unreported then."))
    shares[0] = 1.0
    end = next((week for week in filled if shares[week] == 0), last)
    history = shares[: end + 1]
    refuse(
        at(week, f"is blank in week {week}. Every week up to its last needs a figure.")
        if np.isnan(share)
        else at(week, f"reads as {percentage(share)}, far more than the whole loss.")
        for week, share in enumerate(history)
        if not share <= _HIGHEST_SHARE
    )
    weeks = np.count_nonzero(history) - 1
    count = f"is above zero in only {weeks} of the weeks after week 0."
    if weeks < _FEWEST_WEEKS:
        raise InputError(at(end, f"{count} A fit needs at least {_FEWEST_WEEKS}."))
    if weeks < _ENOUGH_WEEKS:
        notes.append(at(end, f"{count} Its estimates are rough."))
    if rises := (np.flatnonzero(np.diff(history) > 0) + 1).tolist():
        more = f", and in {len(rises) - 1} more" * (len(rises) > 1)
        notes.append(at(rises[0], f"rises in week {rises[0]}{more}. It is fitted as it stands."))
    if history[-1] > 0:
        text = f"ends with {history[-1]:.2%} unreported. It is fitted to the weeks so far."
        notes.append(at(end, text))
    if later := [week for week in filled if week > end and shares[week] > 0]:
        text = f"is above zero again after reaching it in week {end}. Later weeks are left out."
        notes.append(at(later[0], text))
    return history
