"""Names that the writers put in a workbook and the readers look for."""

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
