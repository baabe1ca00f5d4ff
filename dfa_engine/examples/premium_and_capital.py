"""The motor portfolio in Fernández, "Riesgos financieros" (2010)."""

import numpy as np

from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.fits.premium.portfolio import (
    OUTCOME,
    OUTCOMES_SHEET,
    PORTFOLIO_SHEET,
    Outcomes,
    PortfolioTerms,
    outcome_columns,
)
from dfa_engine.report.document import Style
from dfa_engine.version import FORMAT
from dfa_engine.workbook.assumption_sheet import Format
from dfa_engine.workbook.layout import FORMAT_LABEL
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import (
    HEADER_ROW,
    INPUT_TAB,
    Contents,
    write_assumptions,
)

ABOUT = (
    'The motor portfolio in Fernández, "Riesgos financieros" (2010). Edit this sheet and the '
    "outcomes, save, and give the workbook to the command dfa premium."
)

PORTFOLIO = PortfolioTerms(
    policies=1000,
    expenses=30,
    premium_level=0.975,
    capital_level=0.999,
    cost_of_capital=0.2,
    ruin_probability=0.001,
    rounded_sd=30_000,
    premium_sds=2,
    capital_sds=3,
)

# The slides give no figures for good and bad years, so these two are only illustrations.
OUTCOMES = Outcomes(
    amounts=np.array([0.0, 3000.0]),
    normal=np.array([0.9, 0.1]),
    good=np.array([0.92, 0.08]),
    bad=np.array([0.88, 0.12]),
)


_ROWS = 20
_OUTCOMES_INTRO = (
    "What one policy may cost in a year, and the probabilities in a normal year. Add as many rows "
    "as you need. The good and bad years are only illustrations, and may be left blank."
)


def render_premium_example() -> bytes:
    values = flatten(PORTFOLIO, in_use=True) | {Key(FORMAT_LABEL): FORMAT}
    contents = Contents(values, {}, complete=True)
    canvas = look.Canvas("Premium and capital")
    write_assumptions(canvas, PORTFOLIO_SHEET, ABOUT, [PortfolioTerms, Format], "", contents)
    _write_outcomes(canvas, OUTCOMES)
    return canvas.finish()


def _write_outcomes(canvas: look.Canvas, outcomes: Outcomes) -> None:
    sheet = canvas.sheet(OUTCOMES_SHEET, OUTCOMES_SHEET, _OUTCOMES_INTRO, INPUT_TAB)
    sheet.set_row_pixels(HEADER_ROW - 1, 10)
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    for column, (heading, values) in enumerate(outcome_columns(outcomes).items(), 1):
        style = Style.EXACT if heading == OUTCOME else Style.EXACT_PERCENT
        entry = canvas.format(look.INPUT, align="right", num_format=look.number_format(style))
        sheet.set_column_pixels(column, column, 150)
        sheet.write_string(HEADER_ROW, column, heading, canvas.format(look.HEADER, align="right"))
        sheet.write_column(HEADER_ROW + 1, column, values + [None] * (_ROWS - len(values)), entry)
