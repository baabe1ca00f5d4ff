"""A portfolio's terms and the outcomes of one policy, and reading them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import (
    LARGEST_AMOUNT,
    Assumptions,
    Fault,
    Money,
    Number,
    Percent,
    Share,
    Whole,
    assumption,
)
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, labels_of
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, percentage, quoted
from dfa_engine.workbook.assumption_sheet import Format, check_format, read_assumptions
from dfa_engine.workbook.grid import Book, Grid, Messages
from dfa_engine.workbook.layout import stamp
from dfa_engine.workbook.tables.column import Column, Notation, refuse
from dfa_engine.workbook.tables.table import DECIMAL_MARKS, DataTable, table_on

USUAL_YEAR_CHANCE = 1 / 3
_HIGHEST_LEVEL = 0.99999

OUTCOME, PROBABILITY, GOOD_YEAR, BAD_YEAR = "Outcome", "Probability", "Good year", "Bad year"

PORTFOLIO_SHEET, OUTCOMES_SHEET = "Portfolio", "Outcomes"
_ROWS_TO_GLANCE_AT = 60

# A heading has the first meaning that fits it.
_HEADINGS = {
    GOOD_YEAR: r"good\W*(y|prob|$)",
    BAD_YEAR: r"bad\W*(y|prob|$)",
    PROBABILITY: r"prob|chance|frequency|normal year",
    OUTCOME: r"outcome|claim|loss|amount|cost",
}
_SUM_TOLERANCE = 1e-6


class PortfolioTerms(Assumptions):
    policies: Whole = assumption(
        "Number of policies", "How many like policies, or loans, there are.", ge=1, le=10_000_000
    )
    expenses: Money = assumption(
        "Expenses per policy", "A year's expenses and commission.", default=0.0, ge=0
    )
    premium_level: Percent = assumption(
        "Premium confidence level",
        "The chance that the risk premium alone pays a year's claims.",
        default=0.975,
        gt=0.5,
        le=_HIGHEST_LEVEL,
    )
    capital_level: Percent = assumption(
        "Capital confidence level",
        "The chance that the risk premium and the capital together pay them.",
        default=0.999,
        gt=0.5,
        le=_HIGHEST_LEVEL,
    )
    cost_of_capital: Share = assumption(
        "Cost of capital", "The yearly return that the premium must pay on capital.", default=0.0
    )
    ruin_probability: Percent = assumption(
        "Target ruin probability",
        "The chance of ruin for which a capital and a safety loading are found.",
        default=0.001,
        ge=0.00001,
        lt=0.5,
    )
    capital_held: Money | None = assumption(
        "Capital held",
        "For the Lundberg bound and the loadings for the target. If blank, the capital between "
        "the two levels.",
        default=None,
        ge=0,
    )
    good_year_chance: Share | None = assumption(
        "Chance of a good year",
        "Used if the outcomes have good-year probabilities. If blank, one in three.",
        default=None,
    )
    bad_year_chance: Share | None = assumption(
        "Chance of a bad year",
        "Used if the outcomes have bad-year probabilities. If blank, one in three.",
        default=None,
    )
    rounded_sd: Money | None = assumption(
        "Rounded standard deviation",
        "Optional, for a rule of thumb: your own figure for that of a normal year's total claims.",
        default=None,
        gt=0,
    )
    premium_sds: Number | None = assumption(
        "Standard deviations for premium",
        "Optional, for a rule of thumb: how many the risk premium covers above the mean.",
        default=None,
        gt=0,
        le=10,
    )
    capital_sds: Number | None = assumption(
        "Standard deviations for capital",
        "Optional, for a rule of thumb: how many the risk premium and the capital cover together.",
        default=None,
        gt=0,
        le=10,
    )

    def faults(self) -> Iterator[Fault]:
        if self.capital_level < self.premium_level:
            text = "which is below the premium's level. It must be at least as high."
            yield Fault(self, "capital_level", text=text)
        if (self.premium_sds is None) != (self.capital_sds is None):
            given = "capital_sds" if self.premium_sds is None else "premium_sds"
            text = "but the other number of standard deviations is blank. Give both or neither."
            yield Fault(self, given, text=text)
        elif (self.capital_sds or 0) < (self.premium_sds or 0):
            text = "which is fewer than for the premium. It must be at least as many."
            yield Fault(self, "capital_sds", text=text)


@dataclass(frozen=True)
class Year:
    """A kind of year, within which policies are independent. Its outcomes are all possible."""

    chance: float
    outcomes: Floats
    probabilities: Floats

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.outcomes)

    @property
    def variance(self) -> float:
        return float(self.probabilities @ (self.outcomes - self.mean) ** 2)


@dataclass(frozen=True)
class Outcomes:
    """What one policy may cost in a year, with the probabilities in each kind of year."""

    amounts: Floats
    normal: Floats
    good: Floats | None = None
    bad: Floats | None = None

    @property
    def normal_year(self) -> Year:
        return self._year(1, self.normal)

    def other_years(self, portfolio: PortfolioTerms) -> list[Year]:
        """The good year and the bad year, as far as they have probabilities."""
        kinds = ((portfolio.good_year_chance, self.good), (portfolio.bad_year_chance, self.bad))
        return [
            self._year(USUAL_YEAR_CHANCE if chance is None else chance, probabilities)
            for chance, probabilities in kinds
            if probabilities is not None
        ]

    def all_years(self, portfolio: PortfolioTerms) -> list[Year]:
        """The kinds of year that can happen. A year that is neither good nor bad is normal."""
        others = self.other_years(portfolio)
        normal = self._year(1 - sum(year.chance for year in others), self.normal)
        return [year for year in (normal, *others) if year.chance > 1e-12]

    def _year(self, chance: float, probabilities: Floats) -> Year:
        possible = probabilities > 0
        return Year(chance, self.amounts[possible], probabilities[possible])


def outcome_columns(outcomes: Outcomes) -> dict[str, list[float]]:
    columns = {
        OUTCOME: outcomes.amounts,
        PROBABILITY: outcomes.normal,
        GOOD_YEAR: outcomes.good,
        BAD_YEAR: outcomes.bad,
    }
    return {heading: values.tolist() for heading, values in columns.items() if values is not None}


@dataclass(frozen=True)
class PremiumInputs:
    portfolio: PortfolioTerms
    outcomes: Outcomes
    notes: list[Problem]


def portfolio_sheet(book: Book) -> Grid | None:
    """The sheet of assumptions. It is known by its labels, so it may have been renamed."""
    labels = {fold(label) for label in labels_of(PortfolioTerms)}
    tops = (book.grid(name, _ROWS_TO_GLANCE_AT) for name in book.sheet_names)
    names = [
        top.name
        for top in tops
        if not top.text(1, 1).startswith(stamp(""))
        and len(labels & {text for _, _, text in top.texts()})
        >= (1 if fold(top.name) == fold(PORTFOLIO_SHEET) else 3)
    ]
    names = [name for name in names if fold(name) == fold(PORTFOLIO_SHEET)] or names
    if len(names) > 1:
        raise InputError(
            f"{quoted(names, 'and')} each hold a portfolio. Name the one to use "
            f'"{PORTFOLIO_SHEET}".'
        )
    return book.grid(names[0]) if names else None


def outcomes_table(book: Book, decimal: str | None = None) -> DataTable:
    name = next((name for name in book.sheet_names if fold(name) == fold(OUTCOMES_SHEET)), None)
    if name is None:
        advice = "This sheet is missing. Copy it in from the example premium_and_capital."
        raise InputError(Problem(advice, OUTCOMES_SHEET))
    grid = book.grid(name)
    header = next((row for row, _, text in grid.texts() if text == fold(OUTCOME)), 0)
    cells = {place: value for place, value in grid.cells.items() if place[0] >= header}
    return table_on(replace(grid, cells=cells), Notation(DECIMAL_MARKS.get(decimal or "")))


def read_premium_inputs(
    sheet: Grid | None, table: DataTable, given: Mapping[Key, Entry]
) -> PremiumInputs:
    """``given`` values replace those on the sheet of assumptions, if there is one."""
    messages = Messages()
    entries: dict[Key, Entry] = {}
    if sheet:
        labels = {**labels_of(PortfolioTerms), **labels_of(Format)}
        entries = read_assumptions(sheet, labels, "", messages)
        check_format(entries, messages)
    entries |= given
    try:
        portfolio = assemble(PortfolioTerms, entries, sheet.name if sheet else "")
    except InputError as error:
        messages.problems += error.problems
    try:
        outcomes = read_outcomes(table, messages)
    except InputError as error:
        messages.problems += error.problems
    if messages.problems:
        raise InputError(*messages.problems)
    _check_years(portfolio, outcomes, entries, messages)
    return PremiumInputs(portfolio, outcomes, messages.notes)


def _check_years(
    portfolio: PortfolioTerms, outcomes: Outcomes, entries: Mapping[Key, Entry], messages: Messages
) -> None:
    def problem(field: str, text: str) -> Problem:
        label = declarations(PortfolioTerms)[field].label
        entry = entries.get(Key(label), Entry(None))
        return Problem(f'"{label}" {text}', entry.sheet, entry.cell, label)

    kinds = {
        "good_year_chance": (GOOD_YEAR, outcomes.good),
        "bad_year_chance": (BAD_YEAR, outcomes.bad),
    }
    for field, (heading, probabilities) in kinds.items():
        if getattr(portfolio, field) and probabilities is None:
            text = f'is not used, as the outcomes have no "{heading}" probabilities.'
            messages.notes.append(problem(field, text))
    field = "bad_year_chance" if portfolio.bad_year_chance else "good_year_chance"
    chance = sum(year.chance for year in outcomes.other_years(portfolio))
    if chance > 1 + 1e-12:
        text = f"makes good and bad years add up to {percentage(chance)}. The most is 100%."
        raise InputError(problem(field, text))
    if len({amount for year in outcomes.all_years(portfolio) for amount in year.outcomes}) < 2:
        raise InputError(problem(field, "leaves only one possible outcome, and no risk to price."))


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
        column.problem(
            row, f'"{column.name}" is {shown_cell(column.values[row])}. It must be {allowed}.'
        )
        for row in rows
        if not 0 <= numbers[row] <= most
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
