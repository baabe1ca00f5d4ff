"""Names that the writers put in a workbook and the readers look for."""

START = "Start"
SETTINGS = "Settings"
SCENARIOS = "Scenarios"

VALUE_HEADER = "Value"
NOTES_HEADER = "Notes"


def stamp(sheet_name: str) -> str:
    """What cell A1 holds, unseen, on a result sheet that a later run may replace.

    It includes the sheet's name, so a sheet that the user copies or renames becomes theirs.
    """
    return f"DFA results: {sheet_name}"


STORE_STAMP = stamp("kept for worksheet functions")  # on the hidden sheet that the ribbon adds

RECORD = "Assumptions as run"
LABEL_HEADER = "Assumption"
ITEM_HEADER = "Applies to"
UNIT_HEADER = "Unit"
FORMAT_LABEL = "Format version"
PRODUCT_LABEL = "Made with"

KEY_FIGURES = "Key figures"
