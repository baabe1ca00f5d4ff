"""Saving what a job made, without harming any file of the user's."""

import json
import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dfa_engine.errors import InputError, SaveError
from dfa_engine.files import destination, free_names, is_device, rehearse_writing, write_whole
from dfa_engine.report.document import Report
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.grid import is_result_sheet
from dfa_engine.workbook.writing.report_sheets import render

_NOT_OURS = "already exists and holds something other than our results"
_OWNER_FILES = ("~${}", ".~lock.{}#")  # what Excel and LibreOffice put beside an open workbook
_OUR_JSON = re.compile(rb'\{\r?\n  "format": \d+,\r?\n  "version": "\d+\.\d+\.\d[^"]*",')


def check_results_target(path: Path, source: Path) -> None:
    """Refuse a path that cannot be written, is the input, or has anything but our own results."""
    _check_target(path, source, _objection_to_workbook)
    require_suffix(path, ".xlsx")


def check_json_target(path: Path, source: Path) -> None:
    _check_target(path, source, _objection_to_json)


def require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise InputError(
            f"{path} must have a name that ends in {suffix}, or Excel will not open it."
        )


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SaveError(f"{path} could not be written: {error.strerror or error}.") from error


def save(path: Path, content: bytes) -> None:
    with writing(path):
        write_whole(path, content)


def save_report(path: Path, report: Report, source: Path) -> Path:
    """Returns where it was saved, which is under another name if ``path`` is open in Excel."""
    content = render(report)
    check_results_target(path, source)
    if not _is_open(path):
        with writing(path), suppress(PermissionError):  # how Windows says that a file is in use
            write_whole(path, content)
            return path
    spare = next(free_names(path))
    save(spare, content)
    return spare


def save_json(path: Path, data: dict[str, Any], source: Path) -> None:
    check_json_target(path, source)
    save(path, (json.dumps(data, indent=2, allow_nan=False) + "\n").encode())


def _check_target(path: Path, source: Path, objection_to: Callable[[Path], str]) -> None:
    with writing(path):
        if is_device(path):
            return
        target = destination(path)
        if target.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if target.is_file():
            if source.exists() and target.samefile(source):
                raise InputError(
                    f"{path} is the input, which is never written over. Choose another name."
                )
            status = target.stat()
            objection = objection_to(target) if status.st_size else ""
            if objection or not status.st_mode & stat.S_IWUSR:
                reason = objection or "is read-only"
                raise InputError(f"{path} {reason}, so it is left as it is. Choose another name.")
        rehearse_writing(path)


def _is_open(path: Path) -> bool:
    target = destination(path)
    owners = (p.with_name(form.format(p.name)) for p in (path, target) for form in _OWNER_FILES)
    return target.exists() and any(map(os.path.exists, owners))


def _objection_to_workbook(path: Path) -> str:
    try:
        path.open("rb").close()
    except PermissionError:
        if _is_open(path):  # Excel may bar even reading. An open file is never replaced.
            return ""
        raise
    try:
        book = FileBook(path)
        theirs = [name for name in book.sheet_names if not is_result_sheet(book, name)]
    except InputError:
        return _NOT_OURS
    if 0 < len(theirs) < len(book.sheet_names):
        return f'{_NOT_OURS} (your sheet "{theirs[0]}")'
    return _NOT_OURS if theirs or book.has_chart_sheets else ""


def _objection_to_json(path: Path) -> str:
    """Other programs' files have a format and a version too, so ours is known by its layout."""
    with path.open("rb") as file:
        return "" if _OUR_JSON.match(file.read(200)) else _NOT_OURS
