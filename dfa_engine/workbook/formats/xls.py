"""The saved values of an .xls workbook, the format of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.workbook.formats.opening import ENCRYPTED, RefusedError
from dfa_engine.workbook.formats.saved_cells import (
    SavedCell,
    built_in_format,
    formatted,
    is_percent_format,
)
from dfa_engine.workbook.grid import Area, cell_value, error_value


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
