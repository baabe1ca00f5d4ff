"""The saved values of the binary formats: .xls, of Excel 97 to 2003, and .xlsb.

Microsoft specifies the records of .xlsb in [MS-XLSB]. The libraries for it drop error values or
number formats, and either would be a misread.
"""

import io
import posixpath
import struct
import zipfile
from collections.abc import Iterator
from typing import Any

import xlrd
from defusedxml import ElementTree
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from xlrd import error_text_from_code

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.workbook.formats.opening import (
    ENCRYPTED,
    RefusedError,
    SavedCell,
    built_in_format,
    check_cells,
    formatted,
    is_percent_format,
)
from dfa_engine.workbook.grid import Area, cell_value, error_value

_ROW, _BLANK, _PACKED, _ERROR, _BOOLEAN, _REAL, _TEXT, _SHARED_TEXT = range(8)
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}  # the saved value comes first
_SHORT_CELLS = dict(enumerate(range(_BLANK, _SHARED_TEXT + 1), 12))  # in the next column
_STRING, _FORMAT, _STYLE, _RICH_TEXT = 19, 44, 47, 62
_BOOK_PROPERTIES, _SHEET, _MERGED, _CELL_STYLES = 153, 156, 176, 617


class XlsReader:
    def __init__(self, content: bytes) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=content,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise RefusedError(ENCRYPTED) from None
            raise
        codes = {key: known.format_str for key, known in self._book.format_map.items()}
        self._formats = [
            codes.get(style.format_key) or built_in_format(style.format_key)
            for style in self._book.xf_list
        ]

    @property
    def sheet_names(self) -> list[str]:
        return list(self._book.sheet_names())

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        sheet = self._book.sheet_by_name(name)
        self._book.unload_sheet(name)  # so that one sheet at a time is in memory
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    code = self._formats[sheet.cell_xf_index(row, column)]
                    value = self._value(kind, sheet.cell_value(row, column), code)
                    yield SavedCell(row + 1, column + 1, value, is_percent_format(code))
        for above, bottom, before, right in sheet.merged_cells:
            yield Area(above + 1, before + 1, bottom, right)

    def _value(self, kind: int, value: Any, code: str) -> CellValue:
        match kind:
            case xlrd.XL_CELL_ERROR:
                return error_value(xlrd.error_text_from_code.get(value, "#VALUE!"))
            case xlrd.XL_CELL_BOOLEAN:
                return bool(value)
            case xlrd.XL_CELL_TEXT:
                return cell_value(value)
        return formatted(float(value), code, MAC_EPOCH if self._book.datemode else WINDOWS_EPOCH)


class XlsbReader:
    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._epoch = WINDOWS_EPOCH
        self._sheets: dict[str, str] = {}
        worksheets = self._parts("worksheet")
        for kind, data in self._records("xl/workbook.bin"):
            if kind == _BOOK_PROPERTIES and data[0] & 1:
                self._epoch = MAC_EPOCH
            elif kind == _SHEET and _whole(data[8:12]) != 0xFFFFFFFF:
                link = _text(data[8:])
                if link in worksheets:
                    self._sheets[_text(data[12 + 2 * len(link) :])] = worksheets[link]
        self._strings: list[str] = []
        for part in self._parts("sharedStrings").values():
            for kind, data in self._records(part):
                if kind == _STRING:
                    self._strings.append(_text(data[1:]))
                    check_cells(len(self._strings))
        self._formats = dict(enumerate(self._number_formats()))

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        row = column = 0
        for kind, data in self._records(self._sheets[name]):
            if kind == _ROW:
                row, column = _whole(data[:4]) + 1, 0
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", data)
                yield Area(top + 1, left + 1, bottom + 1, right + 1)
            elif kind in _SHORT_CELLS:
                column += 1
                yield self._cell(row, column, _SHORT_CELLS[kind], data)
            elif kind <= max(_FORMULAS) or kind == _RICH_TEXT:
                column = _whole(data[:4]) + 1
                yield self._cell(row, column, _FORMULAS.get(kind, kind), data[4:])

    def _cell(self, row: int, column: int, kind: int, data: bytes) -> SavedCell:
        code = self._formats.get(_whole(data[:3]), "")
        return SavedCell(row, column, self._value(kind, data[4:], code), is_percent_format(code))

    def _value(self, kind: int, data: bytes, code: str) -> CellValue:
        if kind in (_PACKED, _REAL):
            number = _unpacked(data) if kind == _PACKED else struct.unpack_from("<d", data)[0]
            return formatted(number, code, self._epoch)
        if kind == _SHARED_TEXT:
            return cell_value(self._strings[_whole(data[:4])])
        if kind in (_TEXT, _RICH_TEXT):
            return cell_value(_text(data if kind == _TEXT else data[1:]))
        if kind == _ERROR:
            return error_value(error_text_from_code.get(data[0], "#VALUE!"))
        return bool(data[0]) if kind == _BOOLEAN else None

    def _number_formats(self) -> Iterator[str]:
        """Of each cell style. The named styles before them have the same kind of record."""
        for part in self._parts("styles").values():
            custom, are_cell_styles = {}, False
            for kind, data in self._records(part):
                are_cell_styles |= kind == _CELL_STYLES
                if kind == _FORMAT:
                    custom[_whole(data[:2])] = _text(data[2:])
                elif kind == _STYLE and are_cell_styles:
                    number = _whole(data[2:4])
                    yield custom.get(number) or built_in_format(number)

    def _parts(self, kind: str) -> dict[str, str]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.bin.rels"))
        return {
            link.get("Id", ""): posixpath.join("xl", link.get("Target", "")).lstrip("/")
            for link in links
            if link.get("Type", "").endswith(f"/{kind}")
        }

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        content, position = self._archive.read(part), 0
        while position < len(content):
            kind, position = _header_number(content, position)
            size, position = _header_number(content, position)
            if position + size > len(content):
                raise ValueError(f"{part} is cut short")
            yield kind, content[position : position + size]
            position += size


def _header_number(content: bytes, position: int) -> tuple[int, int]:
    """A number of seven bits to a byte, and the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = content[position]
        number |= (byte & 0x7F) << shift
        position += 1
        if byte < 0x80:
            break
    return number, position


def _whole(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _text(data: bytes) -> str:
    return data[4 : 4 + 2 * _whole(data[:4])].decode("utf-16-le", errors="replace")


def _unpacked(data: bytes) -> float:
    """An RkNumber: 30 bits of a whole number or of a float, which may count hundredths."""
    bits: int = struct.unpack_from("<i", data)[0]
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return float(number) / (100 if bits & 1 else 1)
