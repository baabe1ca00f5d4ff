"""Reading the outcomes of one policy and their probabilities."""

import re

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import LARGEST_AMOUNT
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.premium.inputs import BAD_YEAR, GOOD_YEAR, OUTCOME, PROBABILITY
from dfa_engine.fits.premium.portfolio import Outcomes
from dfa_engine.text import fold, percentage, quoted
from dfa_engine.workbook.grid import Messages
from dfa_engine.workbook.tables.column import Column, refuse
from dfa_engine.workbook.tables.table import DataTable

# A heading has the first meaning that fits it.
_HEADINGS = {
    GOOD_YEAR: r"good\W*(y|prob|$)",
    BAD_YEAR: r"bad\W*(y|prob|$)",
    PROBABILITY: r"prob|chance|frequency|normal year",
    OUTCOME: r"outcome|claim|loss|amount|cost",
}
_SUM_TOLERANCE = 1e-6


def read_outcomes(table: DataTable, messages: Messages) -> Outcomes:
    messages.notes += table.notes
    columns = _columns(table, messages)
    rows = np.flatnonzero(
        np.any([[value is not None for value in c.values] for c in columns.values()], axis=0)
    ).tolist()
    outcome = columns.pop(OUTCOME)
    amounts = _numbers(outcome, rows, LARGEST_AMOUNT, "an amount of 0 or more, up to 15 digits")
    chances = {meaning: _probabilities(column, rows) for meaning, column in columns.items()}
    if len(set(amounts[chances[PROBABILITY] > 0])) < 2:
        message = (
            "Only one outcome is possible, so there is no risk to price. List every outcome, "
            "with 0 for no claim."
        )
        raise InputError(outcome.problem(rows[0], message))
    return Outcomes(amounts, chances[PROBABILITY], chances.get(GOOD_YEAR), chances.get(BAD_YEAR))


def _columns(table: DataTable, messages: Messages) -> dict[str, Column]:
    """By meaning. If the headings do not say, the outcomes come before their probabilities."""
    found: dict[str, Column] = {}
    others = []
    for column in table.columns:
        fitting = (m for m, words in _HEADINGS.items() if re.search(words, fold(column.name)))
        meaning = next(fitting, None)
        if meaning is None or not (column.is_numbers or fold(column.name) == fold(meaning)):
            others += [column] * column.is_numbers
        elif meaning in found:
            names = quoted([found[meaning].name, column.name], "and")
            message = f'{names} could both be the "{meaning}" column. Rename or remove one.'
            raise InputError(Problem(message, table.source))
        else:
            found[meaning] = column
    missing = [meaning for meaning in (OUTCOME, PROBABILITY) if meaning not in found]
    if missing and len(missing) != len(others):
        message = (
            f'The table needs a column of numbers headed "{OUTCOME}" and one headed '
            f'"{PROBABILITY}". It may also have "{GOOD_YEAR}" and "{BAD_YEAR}".'
        )
        raise InputError(Problem(message, table.source))
    for column in others[len(missing) :]:
        message = f'The column "{column.name}" is left out, as it is not {quoted(_HEADINGS)}.'
        messages.notes.append(Problem(message, table.source))
    return found | dict(zip(missing, others, strict=False))


def _numbers(column: Column, rows: list[int], most: float, allowed: str) -> Floats:
    numbers = column.numbers()
    refuse(
        [
            column.problem(
                row, f'"{column.name}" is {shown_cell(column.values[row])}. It must be {allowed}.'
            )
            for row in rows
            if not 0 <= numbers[row] <= most
        ]
    )
    return numbers[rows]


def _probabilities(column: Column, rows: list[int]) -> Floats:
    numbers = _numbers(column, rows, 1, "a probability from 0 to 1, or have a % sign")
    total = float(numbers.sum())
    if abs(total - 1) > _SUM_TOLERANCE:
        message = f'"{column.name}" adds up to {percentage(total)}. It must add up to 100%'
        advice = ", so include the outcome 0, for no claim." if total < 1 else "."
        raise InputError(column.problem(rows[-1], message + advice))
    return numbers / total
