"""What is done to Excel as Python ends.

Left to itself, xlwings on Windows kills every Excel in which it sees no workbook. On a Mac it runs
whichever macro is called CleanUp, which might be one in somebody else's workbook.
"""

import atexit
import sys
from contextlib import suppress
from typing import Any

import xlwings

from dfa_engine.excel.addin.places import ADDIN_NAME


def replace_exit_handlers() -> None:
    if windows := sys.modules.get(f"{xlwings.__name__}._xlwindows"):
        atexit.unregister(windows.cleanup)
    if mac := sys.modules.get(f"{xlwings.__name__}._xlmac"):
        atexit.unregister(mac.cleanup)
        atexit.register(_clean_up, mac)


def _clean_up(mac: Any) -> None:
    """The add-in's own macro shows any error, and gives the status bar back."""
    for app in mac.Apps() if mac.is_excel_running() else ():
        with suppress(Exception):  # the add-in may not be loaded, and AppleScript has no one class
            app.xl.run_VB_macro(f"'{ADDIN_NAME}.xlam'!CleanUp")
