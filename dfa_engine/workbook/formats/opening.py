"""What all formats share: opening a file, telling its format by its content, and saved cells.

Past a limit of size a file is refused before its cells are held in memory.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple, Protocol

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import from_excel

from dfa_engine.assumptions.entries import CellValue, Unusable
from dfa_engine.errors import InputError
from dfa_engine.workbook.grid import Area, area_of, cell_value

MOST_BYTES = 300_000_000
MOST_CELLS = 5_000_000

_CHUNK = 1 << 22
_CELL_TAGS = (b"<c ", b"<c>", b"<c/", b":c ", b"<table:table-cell")
_ARRAY = re.compile(rb'<f (?=[^<>]*t="(?:array|dataTable)")[^<>]*ref="([A-Z]+\d+:[A-Z]+\d+)"')

ENCRYPTED = "is encrypted. Save a copy without the password."

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = bytes.fromhex("d0cf11e0")
_ODS_MANIFEST = "META-INF/manifest.xml"

UNSAVED = Unusable(
    "a formula with no saved value", "Open the workbook in Excel and save it, or type a value."
)

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))


class RefusedError(Exception):
    """Why a file is not read. The text continues a sentence that starts with the file's name."""


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError(
            f"is too large: it holds {size / 1e6:,.0f} MB when unpacked, and the limit is "
            f"{MOST_BYTES / 1e6:,.0f} MB. Save a copy with only what is needed."
        )


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise RefusedError(
            f"is too large: the limit is {MOST_CELLS:,} cells, filled or formatted. Save a copy "
            "without the sheets, rows and columns that are not needed."
        )


def check_archive(archive: zipfile.ZipFile) -> None:
    """Count the cells by their tags, which is far faster than parsing and close enough."""
    check_bytes(sum(part.file_size for part in archive.infolist()))
    cells = in_arrays = 0
    for part in archive.namelist():
        if not part.endswith((".xml", ".rels")) or part.endswith("calcChain.xml"):
            continue
        with archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                if b"<!ENTITY" in chunk:
                    raise RefusedError(
                        "declares XML entities, which no spreadsheet program writes. "
                        "They can be harmful, so it is not read."
                    )
                cells += sum(map(chunk.count, _CELL_TAGS))
                in_arrays += sum(area_of(found.decode()).size for found in _ARRAY.findall(chunk))
                check_cells(max(cells, in_arrays))


class FileFormat(StrEnum):
    XLSX = ".xlsx"  # and .xlsm
    XLSB = ".xlsb"
    XLS = ".xls"
    ODS = ".ods"


def read_file(path: Path) -> bytes:
    try:
        check_bytes(path.stat().st_size)
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file called {path}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except RefusedError as reason:
        raise InputError(f"{path} {reason}") from None
    if not content:
        raise InputError(f"{path} is empty.")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(path: Path) -> tuple[bytes, FileFormat]:
    """The content of a workbook that is within the limits."""
    content = read_file(path)
    with parsing(path):
        return content, _format_of(content)


def read_xlsx(path: Path) -> bytes:
    """For its formulas, which are read from no other format."""
    content, kind = read_workbook(path)
    if kind is not FileFormat.XLSX:
        raise InputError(
            f"{path} is an {kind} workbook, whose formulas cannot be read. To run or check it as a "
            "cell model, save it as .xlsx."
        )
    return content


@contextmanager
def parsing(path: Path) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that openpyxl could not save again
        try:
            yield
        except InputError:
            raise
        except RefusedError as reason:
            raise InputError(f"{path} {reason}") from None
        except Exception as error:  # a damaged file can fail in zipfile, XML or any reader
            raise InputError(
                f"{path} is damaged, incomplete or not a workbook ({error})."
            ) from error


def _format_of(content: bytes) -> FileFormat:
    if not is_workbook(content):
        raise RefusedError("is not an Excel workbook.")
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise RefusedError(ENCRYPTED)
        return FileFormat.XLS
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_archive(archive)
        parts = archive.namelist()
        if _ODS_MANIFEST not in parts:
            return FileFormat.XLSB if "xl/workbook.bin" in parts else FileFormat.XLSX
        manifest = archive.read(_ODS_MANIFEST)
    if b"encryption-data" in manifest:
        raise RefusedError(ENCRYPTED)
    if b"opendocument.spreadsheet" not in manifest:
        raise RefusedError("is not a workbook, but another kind of document.")
    return FileFormat.ODS


class SavedCell(NamedTuple):
    """Rows and columns count from 1."""

    row: int
    column: int
    value: CellValue
    is_percentage: bool = False


class Reader(Protocol):
    @property
    def sheet_names(self) -> list[str]: ...

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        """A sheet's cells, row by row, and then its merged areas."""


def built_in_format(number: int) -> str:
    return "yyyy-mm-dd" if number in _EAST_ASIAN_DATES else BUILTIN_FORMATS.get(number, "General")


@cache
def is_percent_format(code: str) -> bool:
    """A % sign in quotes is only a caption: 2 is then shown as 2%, and not as 200%."""
    return "%" in _LITERAL.sub("", code)


def formatted(number: float, code: str, epoch: datetime) -> CellValue:
    """The number, or the date that it stands for in this number format."""
    if not _is_date_format(code):
        return number
    try:
        return cell_value(from_excel(number, epoch))
    except (OverflowError, ValueError):
        return Unusable("a number formatted as a date", "Change the cell's format.")


_is_date_format = cache(is_date_format)
