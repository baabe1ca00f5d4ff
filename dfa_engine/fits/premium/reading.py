"""Reading a portfolio and its outcomes, from a workbook or from a plain table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, labels_of
from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.premium.inputs import BAD_YEAR, GOOD_YEAR, OUTCOME
from dfa_engine.fits.premium.outcome_table import read_outcomes
from dfa_engine.fits.premium.portfolio import Outcomes, Portfolio
from dfa_engine.text import fold, percentage, quoted
from dfa_engine.workbook.grid import Book, Grid, Messages
from dfa_engine.workbook.layout import stamp
from dfa_engine.workbook.reading.assumption_sheet import read_assumptions
from dfa_engine.workbook.reading.format_version import Format, check_format
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.table import DECIMAL_MARKS, DataTable, table_on

PORTFOLIO_SHEET, OUTCOMES_SHEET = "Portfolio", "Outcomes"
_ROWS_TO_GLANCE_AT = 60


@dataclass(frozen=True)
class PremiumInputs:
    portfolio: Portfolio
    outcomes: Outcomes
    notes: list[Problem]


def portfolio_sheet(book: Book) -> Grid | None:
    """The sheet of assumptions. It is known by its labels, so it may have been renamed."""
    labels = {fold(label) for label in labels_of(Portfolio)}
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
        labels = {**labels_of(Portfolio), **labels_of(Format)}
        entries = read_assumptions(sheet, labels, "", messages)
        check_format(entries, messages)
    entries |= given
    try:
        portfolio = assemble(Portfolio, entries, sheet.name if sheet else "")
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
    portfolio: Portfolio, outcomes: Outcomes, entries: Mapping[Key, Entry], messages: Messages
) -> None:
    def problem(field: str, text: str) -> Problem:
        label = declarations(Portfolio)[field].label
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
