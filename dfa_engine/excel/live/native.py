"""What xlwings leaves to Excel's own interface: COM on Windows, AppleScript on a Mac."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import xlwings as xw

from dfa_engine.errors import ExcelError
from dfa_engine.excel.addin.places import ADDIN_NAME, mac_container, on_mac


@contextmanager
def asking_excel(to_do: str, then: str = "") -> Iterator[None]:
    """If it fails, the user is told what Excel could not do, and ``then`` what that means."""
    try:
        yield
    except Exception as error:  # COM and AppleScript share no narrower class
        raise ExcelError(f"Excel could not {to_do} ({error}). {then}".strip()) from error


def clicked_book() -> xw.Book:
    """The active workbook of the Excel that started this process.

    ``Book.caller`` looks for a workbook's name on the command line, where ours has none.
    """
    options = dict(argument.split("=", 1) for argument in sys.argv[1:] if "=" in argument)
    if "--from_xl" not in options:  # xlwings' COM server is handed the workbook itself
        return xw.Book.caller()
    if on_mac():
        return xw.books.active
    windows = import_module("xlwings._xlwindows")
    return xw.App(impl=windows.App(xl=int(options["--hwnd"]))).books.active


def shared_folder() -> Path | None:
    """Where Excel may read and write without asking. None means the usual temporary folder."""
    return mac_container() if on_mac() else None


def save_copy(book: xw.Book, path: Path) -> None:
    """Unlike ``Book.save``, this leaves the workbook's name, and whether it counts as saved."""
    if on_mac():
        book.app.macro(f"{ADDIN_NAME}.xlam!DfaSaveCopy")(book.name, str(path))
    else:
        book.api.SaveCopyAs(str(path))


def has_protected_structure(book: xw.Book) -> bool:
    return bool(book.api.protect_structure.get() if on_mac() else book.api.ProtectStructure)


def is_protected(sheet: xw.Sheet) -> bool:
    return bool(sheet.api.protect_contents.get() if on_mac() else sheet.api.ProtectContents)


def tab_names(book: xw.Book) -> list[str]:
    """Unlike ``book.sheets``, this includes chart sheets."""
    return list(book.api.sheets.name.get()) if on_mac() else [tab.Name for tab in book.api.Sheets]


def shown_text(block: xw.Range) -> list[list[str]]:
    """What the cells show. Only a Mac has this."""
    shown: Any = block.api.string_value.get()
    if not isinstance(shown, list):
        return [[shown]]
    return shown if isinstance(shown[0], list) else [shown]


def unrounded(block: xw.Range) -> Sequence[Sequence[Any]]:
    """Windows gives the value of a cell with a currency format to four decimals only."""
    values = block.api.Value2
    return values if isinstance(values, tuple | list) else [[values]]


def is_in_array(cell: xw.Range) -> bool:
    """An Excel without dynamic arrays has no ``HasSpill``, and nor has a Mac's."""
    return bool(cell.has_array or (not on_mac() and _if_supported(cell, "HasSpill")))


def prefix_formula(cell: xw.Range, prefix: str) -> None:
    kind = _formula_kind(cell)
    setattr(cell, kind, f"={prefix}{getattr(cell, kind)[1:]}")


def formula_restorer(cell: xw.Range) -> Callable[[], None]:
    """A function that puts back the formula that the cell has now."""
    kind = _formula_kind(cell)
    return partial(setattr, cell, kind, getattr(cell, kind))


def _formula_kind(cell: xw.Range) -> str:
    """Where there is ``Formula2``, writing ``Formula`` could change the meaning."""
    return "formula2" if not on_mac() and _if_supported(cell, "Formula2") else "formula"


def _if_supported(cell: xw.Range, attribute: str) -> object:
    """For one that this Excel lacks, xlwings raises COM's error, which ``hasattr`` lets through."""
    try:
        return getattr(cell.api, attribute)
    except Exception:  # COM's class cannot be imported on other systems
        return None


def input_box(app: xw.App, prompt: str, title: str, default: str) -> object:
    """The text that was typed, or False if the box was cancelled."""
    if on_mac():
        return app.api.input_box(prompt=prompt, title=title, default=default, timeout=-1)
    return app.api.InputBox(Prompt=prompt, Title=title, Default=default, Type=2)


def folder_of(book: xw.Book) -> Path | None:
    """None for a workbook that has never been saved, or that has a web address."""
    return _folder(book.api.path.get() if on_mac() else book.api.Path)


def documents_folder(app: xw.App) -> Path:
    chosen = None if on_mac() else _folder(app.api.DefaultFilePath)
    return chosen or _folder(Path.home() / "Documents") or Path.home()


def _folder(name: object) -> Path | None:
    path = Path(str(name))
    return path if path.is_absolute() and path.is_dir() else None


def bring_to_front(sheet: xw.Sheet) -> None:
    """``Sheet.activate`` also raises Excel's window, and fails if another Excel stays on top."""
    sheet.book.impl.activate()
    sheet.impl.activate()
