"""Premium and capital from a table of outcomes."""

import os
from pathlib import Path

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.errors import InputError
from dfa_engine.fits.premium.pages import write_up
from dfa_engine.fits.premium.portfolio import PortfolioTerms as Portfolio
from dfa_engine.fits.premium.quote import quote_good_and_bad, quote_independent
from dfa_engine.fits.premium.reading import (
    PremiumInputs,
    outcomes_table,
    portfolio_sheet,
    read_premium_inputs,
)
from dfa_engine.jobs.analysis import Analysis
from dfa_engine.report.writeup import Writeup
from dfa_engine.workbook.formats.opening import is_workbook, read_file
from dfa_engine.workbook.grid import Book
from dfa_engine.workbook.source import FileBook
from dfa_engine.workbook.tables.table import read_table


def premium(
    path: str | os.PathLike[str],
    *,
    policies: float | str | None = None,
    expenses: float | str | None = None,
    premium_level: float | str | None = None,
    capital_level: float | str | None = None,
    cost_of_capital: float | str | None = None,
    ruin_probability: float | str | None = None,
    capital_held: float | str | None = None,
    good_year_chance: float | str | None = None,
    bad_year_chance: float | str | None = None,
    rounded_sd: float | str | None = None,
    premium_sds: float | str | None = None,
    capital_sds: float | str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    """Work out the premium and the capital for a number of like policies or loans.

    ``path`` is a workbook like the example premium_and_capital, whose figures the arguments
    replace, or a plain table of outcomes and probabilities, which needs ``policies``. A percentage
    is 0.975 or "97.5%". ``sheet`` has the table, and ``decimal`` is "point" or "comma".

    Raises ``InputError`` if the input cannot be used.
    """
    figures = {
        "policies": policies,
        "expenses": expenses,
        "premium_level": premium_level,
        "capital_level": capital_level,
        "cost_of_capital": cost_of_capital,
        "ruin_probability": ruin_probability,
        "capital_held": capital_held,
        "good_year_chance": good_year_chance,
        "bad_year_chance": bad_year_chance,
        "rounded_sd": rounded_sd,
        "premium_sds": premium_sds,
        "capital_sds": capital_sds,
    }
    labels = declarations(Portfolio)
    given = {Key(labels[f].label): Entry(v) for f, v in figures.items() if v is not None}
    source = Path(path)
    book = FileBook(source) if is_workbook(read_file(source)) else None
    terms = portfolio_sheet(book) if book else None
    if terms is None and policies is None:
        raise InputError("Say how many policies or loans there are, with --policies.")
    if book and terms and sheet is None:
        table = outcomes_table(book, decimal)
    else:
        table = read_table(source, sheet, decimal)
    return Analysis(_writeup(read_premium_inputs(terms, table, given)), source)


def premium_writeup(book: Book) -> Writeup:
    """As ``premium``, for a workbook that may be open in Excel."""
    terms = portfolio_sheet(book)
    if terms is None:
        raise InputError(
            "This workbook holds no portfolio to price. Start from the example, which "
            "`dfa new FILE --example premium_and_capital` writes."
        )
    return _writeup(read_premium_inputs(terms, outcomes_table(book), {}))


def _writeup(inputs: PremiumInputs) -> Writeup:
    portfolio, outcomes = inputs.portfolio, inputs.outcomes
    independent = quote_independent(portfolio, outcomes)
    good_and_bad = quote_good_and_bad(portfolio, outcomes)
    return write_up(portfolio, outcomes, independent, good_and_bad, inputs.notes)
