"""The record of what a premium was worked out from."""

from dfa_engine.assumptions.schema import declarations
from dfa_engine.fits.premium.portfolio import Outcomes, Portfolio
from dfa_engine.report.document import Number, Page, Row, Style, Table
from dfa_engine.report.estimates import value_style
from dfa_engine.workbook.layout import LABEL_HEADER

OUTCOME, PROBABILITY, GOOD_YEAR, BAD_YEAR = "Outcome", "Probability", "Good year", "Bad year"


def outcome_columns(outcomes: Outcomes) -> dict[str, list[float]]:
    columns = {
        OUTCOME: outcomes.amounts,
        PROBABILITY: outcomes.normal,
        GOOD_YEAR: outcomes.good,
        BAD_YEAR: outcomes.bad,
    }
    return {heading: values.tolist() for heading, values in columns.items() if values is not None}


def inputs_page(portfolio: Portfolio, outcomes: Outcomes) -> Page:
    terms = [
        Row([declaration.label, Number(value, value_style(declaration.unit))])
        for field, declaration in declarations(Portfolio).items()
        if (value := getattr(portfolio, field)) is not None
    ]
    columns = outcome_columns(outcomes)
    rows = [
        Row(
            [str(count), Number(amount, Style.EXACT), *(Number(p, Style.EXACT_PERCENT) for p in ps)]
        )
        for count, (amount, *ps) in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    if others := outcomes.other_years(portfolio):
        chances = [1 - sum(year.chance for year in others), *(year.chance for year in others)]
        shares = (Number(max(chance, 0), Style.PERCENT) for chance in chances)
        rows.append(Row(["Chance of such a year", None, *shares], strong=True))
    tables = [
        Table("Portfolio", [LABEL_HEADER, "Value"], terms),
        Table("Outcomes of one policy", ["Row", *columns], rows),
    ]
    return Page("Premium inputs", "What the premium was worked out from", tables)
