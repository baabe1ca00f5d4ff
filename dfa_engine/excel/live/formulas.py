"""The formulas of the open workbook, with its unsaved edits."""

import tempfile
from pathlib import Path

import xlwings as xw

from dfa_engine.cells.spreadsheet.contents import Spreadsheet
from dfa_engine.cells.spreadsheet.reading import read_formulas
from dfa_engine.errors import InputError
from dfa_engine.excel.live import native

_READABLE = (".xlsx", ".xlsm", ".xltx", ".xltm")
_OTHER_FORMATS = (".xls", ".xlsb", ".xlt", ".ods", ".csv")


def live_formulas(book: xw.Book) -> Spreadsheet:
    """Read from a temporary copy, which has them in English and with their array ranges.

    The copy is in the workbook's own format, whatever it is called. A workbook that has never
    been saved has no suffix.
    """
    suffix = Path(book.name).suffix.lower()
    if suffix in _OTHER_FORMATS:
        raise InputError(
            f"The formulas of a {suffix} workbook cannot be read. Save it as .xlsx or .xlsm."
        )
    with tempfile.TemporaryDirectory(
        prefix="DFA ", dir=native.shared_folder(), ignore_cleanup_errors=True
    ) as folder:
        path = Path(folder, "model").with_suffix(suffix if suffix in _READABLE else ".xlsx")
        try:
            with book.app.properties(display_alerts=False, enable_events=False):
                native.save_copy(book, path)
        except Exception as error:  # COM and AppleScript share no narrower class
            raise InputError(
                f"Excel could not make a copy of the workbook for us to read ({error}). Your "
                "workbook is as it was. Save it as .xlsx, and try again."
            ) from error
        try:
            return read_formulas(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), book.name)) from error
