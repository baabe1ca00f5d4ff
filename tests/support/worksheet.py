"""Values as they pass between the worksheet functions' VBA and Python."""

from dfa_engine.excel.functions.declaration import MARK
from dfa_engine.excel.functions.store import store_rows

OMITTED = f"{MARK}omitted"
COM_ERROR = -2146828288
ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2036: "#NUM!", 2042: "#N/A"}
DIV0 = -2146826281


def shown(answer):
    is_error = isinstance(answer, str) and answer.startswith(f"{MARK}error ")
    return ERRORS[int(answer[-4:])] if is_error else answer


def column(*values):
    return tuple((value,) for value in values)


def kept(run):
    """Gives an output's records, as the VBA finds them on the sheet."""
    rows = [[text.removeprefix("'") for text in row] for row in store_rows(run.stored)]

    def records(name, period=""):
        found = (row for row in rows if row[0] == name and row[2] == str(period))
        return f"{MARK}stored " + "\n".join("".join(row[3:]) for row in found)

    return records
