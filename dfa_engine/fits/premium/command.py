"""The public function: from the data to what was found."""

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.errors import InputError
from dfa_engine.fits.premium.pages import write_up
from dfa_engine.fits.premium.portfolio import (
    PortfolioTerms,
    outcomes_table,
    portfolio_sheet,
    read_premium_inputs,
)
from dfa_engine.fits.premium.quote import quote_good_and_bad, quote_independent
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import by_door
from dfa_engine.workbook.source import PathOrSource, source_at


def premium(
    path: PathOrSource,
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
    labels = declarations(PortfolioTerms)
    given = {Key(labels[f].label): Entry(v) for f, v in figures.items() if v is not None}
    source = source_at(path)
    terms = portfolio_sheet(source.book) if source.is_workbook else None
    if terms is None and policies is None:
        raise InputError(
            by_door(
                command_line="Say how many policies or loans there are, with --policies.",
                ribbon="This workbook holds no portfolio to price. Start from the example "
                "Portfolio to price, under New model.",
            )
        )
    has_outcomes = terms and sheet is None
    table = outcomes_table(source.book, decimal) if has_outcomes else source.table(sheet, decimal)
    inputs = read_premium_inputs(terms, table, given)
    portfolio, outcomes = inputs.portfolio, inputs.outcomes
    quotes = quote_independent(portfolio, outcomes), quote_good_and_bad(portfolio, outcomes)
    return Analysis(write_up(portfolio, outcomes, *quotes, inputs.notes), source)
