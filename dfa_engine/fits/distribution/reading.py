"""Which column of a table holds the claims, what kind of data it is, and which values count."""

import re

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.assumptions.declaration import LARGEST_AMOUNT
from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.distribution.ranking import SampleKind
from dfa_engine.text import by_door, counted, fold, number, quoted
from dfa_engine.workbook.tables.column import Column, refuse
from dfa_engine.workbook.tables.table import DataTable

_FEWEST = {SampleKind.SIZES: 10, SampleKind.COUNTS: 5, SampleKind.FREQUENCIES: 5}
_LONGEST_TALLY = 30

# Headings, as lower-case words with single spaces.
_LABEL = re.compile(
    r"^(\w+ )?(id|ref|reference|code|key|index|row|year|yr|quarter|month|week|day|date|period)$"
)
_SERIAL = re.compile(r"^(claim|policy|loss|event|case) (no|nr|num|number)$")
_SIZE = re.compile(
    r"\b(amounts?|sizes?|costs?|paid|incurred|severity|payments?|loss|eur|usd|gbp)\b"
)
_COUNT = re.compile(r"\b(counts?|number|num|no|nr|n|frequency|freq)\b")
_FREQUENCY = re.compile(r"\b(frequency|frequencies|freq)\b")


def claims_column(table: DataTable) -> Column:
    """The one column of numbers that is not a date, a year or an identifier."""
    numeric = [column for column in table.columns if column.is_numbers]
    if not numeric:
        raise InputError(Problem("There is no column of numbers here.", table.source))
    measured = [column for column in numeric if not _is_label(column)]
    if len(measured) != 1:
        names = quoted(column.name for column in measured or numeric)
        how = by_door(command_line=", with --column", ribbon=": select only that column")
        message = f"It is not clear which column holds the claims. Choose {names}{how}."
        raise InputError(Problem(message, table.source))
    if tally := next((c for c in numeric if _is_tally(c, measured[0])), None):
        how = by_door(
            command_line="name the column with --column", ribbon="select only that column"
        )
        message = (
            f'"{measured[0].name}" looks like a tally of how often each value of "{tally.name}" '
            f"occurred. A fit needs one row for each observation. If it has that already, {how}."
        )
        raise InputError(Problem(message, table.source))
    return measured[0]


def kind_of(column: Column) -> tuple[SampleKind, list[Problem]]:
    """From the heading where it tells, and otherwise from the values, with a note."""
    heading, values = _heading(column), _present(column)
    is_count, is_size = bool(_COUNT.search(heading)), bool(_SIZE.search(heading))
    if is_count and re.search(r"\bcounts?\b", heading):
        return SampleKind.COUNTS, []
    if not _is_whole(values):
        is_frequency = _FREQUENCY.search(heading) or column.is_percentages
        return SampleKind.FREQUENCIES if is_frequency else SampleKind.SIZES, []
    if is_count != is_size:
        return SampleKind.COUNTS if is_count else SampleKind.SIZES, []
    # Amounts of money have a variance many times their mean.
    like_counts = np.median(values) <= 10 or values.var() <= 20 * values.mean()
    kind = SampleKind.COUNTS if like_counts else SampleKind.SIZES
    other = SampleKind.SIZES if like_counts else SampleKind.COUNTS
    option = by_door(command_line=f"say so with --kind {other}, or ", ribbon="")
    message = (
        f'"{column.name}" holds whole numbers, which are taken as claim {kind}. If they are '
        f'{other}, {option}head the column "{"Amount" if like_counts else "Count"}".'
    )
    return kind, [Problem(message, column.grid.name)]


def sample_of(
    column: Column, kind: SampleKind, threshold: float | None
) -> tuple[Floats, list[Problem]]:
    """The values to fit, and notes on any that are left out or that look wrong."""
    values, name = column.numbers(), column.name
    used = ~np.isnan(values)
    notes = _left_out(column, ~used, "blank")
    if threshold is not None:
        notes += _left_out(column, values == threshold, "equal to the threshold")
        used &= values > threshold
    _require(column, used & (values < 0), "It cannot be below zero.")
    _require(column, values > LARGEST_AMOUNT, "It must have at most 15 digits.")
    if kind is SampleKind.COUNTS:
        _require(column, used & (values != np.floor(values)), "A count must be a whole number.")
    if kind is SampleKind.SIZES:
        notes += _left_out(column, used & (values == 0), "zero")
        used &= values != 0
    sample = values[used]
    above = "" if threshold is None else f" above {number(threshold)}"
    if len(sample) < _FEWEST[kind]:
        found = counted(len(sample), "value")
        message = f'"{name}" has {found}{above} to fit. A fit needs at least {_FEWEST[kind]}.'
        raise InputError(Problem(message, column.grid.name))
    if np.ptp(sample) <= 1e-9 * sample.max():
        message = (
            f'Every value{above} in "{name}" is {number(sample[0])}. A fit needs them to vary.'
        )
        raise InputError(Problem(message, column.grid.name))
    at_top = np.flatnonzero(values == sample.max())
    if kind is SampleKind.SIZES and len(at_top) >= 3:
        message = (
            f"{len(at_top):,} values equal the largest, {number(sample.max())}. If a policy limit "
            "cut them, every fit understates the tail."
        )
        notes.append(column.problem(int(at_top[0]), message))
    return sample, notes


def _require(column: Column, wrong: Flags, rule: str) -> None:
    values = column.numbers() if wrong.any() else np.empty(0)
    refuse(
        column.problem(int(i), f'"{column.name}" is {number(values[i])}. {rule}')
        for i in np.flatnonzero(wrong)
    )


def _left_out(column: Column, which: Flags, what: str) -> list[Problem]:
    if not (count := int(which.sum())):
        return []
    rows = "That row is" if count == 1 else f"All {count:,} such rows are"
    return [column.problem(int(which.argmax()), f'"{column.name}" is {what}. {rows} left out.')]


def _heading(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name)
    return " ".join(re.findall(r"[^\W_]+", fold(spaced)))


def _present(column: Column) -> Floats:
    values = column.numbers()
    return values[~np.isnan(values)]


def _is_whole(values: Floats) -> bool:
    return bool(np.all(values == np.floor(values)))


def _is_label(column: Column) -> bool:
    """Whether it says which row this is: by its heading, or by counting up or down in ones."""
    try:
        values = _present(column)
    except InputError:  # reported if this column is the one that is fitted
        return bool(_LABEL.match(_heading(column)) or _SERIAL.match(_heading(column)))
    if not _is_whole(values):
        return False
    is_serial = _SERIAL.match(_heading(column)) and len(np.unique(values)) == len(values)
    runs = len(values) > 2 and set(np.diff(values)) in ({1}, {-1})
    return bool(_LABEL.match(_heading(column)) or is_serial or runs)


def _is_tally(classes: Column, repeats: Column) -> bool:
    """Whether the rows are such as "0 claims, 9,000 policies" and "1 claim, 800 policies"."""
    heading = _heading(classes)
    if classes is repeats or len(classes.rows) > _LONGEST_TALLY or _LABEL.match(heading):
        return False
    is_named = not re.fullmatch("column [a-z]+", heading)
    return is_named and classes.values[0] in (0, "0") and _is_whole(_present(repeats))
