"""Files that the ribbon makes and opens."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import xlwings as xw

from dfa_engine.errors import SaveError
from dfa_engine.excel.live import native
from dfa_engine.files import free_names, write_whole
from dfa_engine.workbook.saving import save


def temporary_file(title: str, content: bytes) -> Path:
    """Its name is new each time, since Excel cannot have two workbooks of one name open."""
    handle, name = tempfile.mkstemp(prefix=f"{title} ", suffix=".xlsx", dir=native.shared_folder())
    os.close(handle)
    try:
        save(Path(name), content)
    except BaseException:
        remove(Path(name))
        raise
    return Path(name)


def remove(path: Path) -> None:
    with suppress(OSError):  # a virus scanner may still be reading it
        path.unlink()


def open_book(app: xw.App, path: Path, what: str) -> xw.Book:
    with native.asking_excel(f"open {what}", f"Your workbook is as it was. The file is {path}."):
        return app.books.open(path, add_to_mru=False)


def save_new(app: xw.App, folders: Sequence[Path], title: str, content: bytes) -> Path:
    """In the first folder that takes it, under a name that no file or open workbook has."""
    taken = {book.name.casefold() for book in app.books}
    reason = None
    for folder in folders:
        paths = free_names(folder / f"{title}.xlsx")
        path = next(path for path in paths if path.name.casefold() not in taken)
        try:
            _create(path, content)
        except OSError as error:
            reason = error.strerror
        else:
            return path
    raise SaveError(f"Nothing could be saved in {folders[-1]}: {reason}.")


def _create(path: Path, content: bytes) -> None:
    path.touch(exist_ok=False)
    try:
        write_whole(path, content)
    except BaseException:
        remove(path)
        raise
