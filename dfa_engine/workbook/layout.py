"""Names that the writers put in a workbook and the readers look for."""

from enum import StrEnum

from dfa_engine.text import by_door

START = "Start"
SETTINGS = "Settings"
SCENARIOS = "Scenarios"
STUDIES, STRESS_TESTS, FRONTIER_GRID = "Studies", "Stress tests", "Frontier grid"

VALUE_HEADER = "Value"
NOTES_HEADER = "Notes"

RECORD = "Assumptions as run"
KEPT_TABLES = "Tables as run"
LABEL_HEADER = "Assumption"
ITEM_HEADER = "Applies to"
UNIT_HEADER = "Unit"
FORMAT_LABEL = "Format version"
PRODUCT_LABEL = "Made with"

KEY_FIGURES = "Key figures"

BASE = "Base"

# Rows that exist only to reproduce a paper. They are folded away, and nobody can be asked to fill
# in a row that they do not see, so a blank one means its default.
FOLDED_LABELS = frozenset(
    {
        "Everything happens at the end of a step",
        "Claim count volatility drift",
        "Claim count volatility ignores growth",
        "Short rate that applies to a step",
        "Short rate moves by Euler steps",
        "Inflation does not compound",
        "Equity return by twelfth root",
        "Bonds earn nothing",
        "Cash earns nothing",
    }
)


class Implied(StrEnum):
    """The captions of the rows whose formulas show what a sheet's entries imply.

    Readers pass over those rows, so a released caption stays here for good.
    """

    PREMIUM = "Implied premium"
    CLAIMS = "Implied claims"
    LOSS_RATIO = "Implied loss ratio"
    EXPENSE_RATIO = "Implied expense ratio"
    COMBINED_RATIO = "Implied combined ratio"
    PATTERN = "Sum of the payment pattern"
    CASH = "Implied share in cash"
    INVESTMENTS = "Assets: investments and cash"
    REINSURED = "Assets: reinsurers' share of reserves"
    ASSETS = "Assets in total"
    RESERVES = "Liabilities: claims reserves"
    UNEARNED = "Liabilities: unearned premium"
    OTHER = "Liabilities: all others"
    SURPLUS = "Assets less liabilities"
    COVER = "Surplus as a share of premium"


def stamp(sheet_name: str) -> str:
    """What cell A1 holds, unseen, on a result sheet that a later run may replace.

    It includes the sheet's name, so a sheet that the user copies or renames becomes theirs.
    """
    return f"DFA results: {sheet_name}"


# On the hidden sheet that the ribbon adds. Readers pass over a sheet with any stamp, and as this is
# not the sheet's own, no report replaces it.
STORE_STAMP = stamp("kept for worksheet functions")


def how_to_start() -> str:
    """For a workbook that holds no model. It continues the word "Start"."""
    return by_door(
        command_line="from the template, which `dfa new` writes. Data go to `dfa fit`, and a "
        "table of outcomes to `dfa premium`.",
        ribbon="from the template under New model. For data click Fit, and for a table of "
        "outcomes Premium and capital.",
    )
