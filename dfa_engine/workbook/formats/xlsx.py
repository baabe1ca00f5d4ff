"""The saved values of an .xlsx or .xlsm workbook."""

import io
from collections.abc import Iterator
from itertools import product
from typing import Any

from defusedxml import ElementTree
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.workbook.formats.opening import (
    UNSAVED,
    SavedCell,
    built_in_format,
    formatted,
    is_percent_format,
)
from dfa_engine.workbook.grid import Area, area_of, cell_value, error_value

_FIRST_CUSTOM_FORMAT = 164


class XlsxReader:
    """It calls openpyxl's parser directly. The public ``iter_rows`` pads every row out to its last
    cell, trusts the size that the file states, and gives formulas or values but not both."""

    def __init__(self, content: bytes) -> None:
        package: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        package.read()
        self._book, self._strings = package.wb, package.shared_strings
        custom = dict(enumerate(self._book._number_formats, _FIRST_CUSTOM_FORMAT))
        self._formats = {
            index: custom.get(style.numFmtId) or built_in_format(style.numFmtId)
            for index, style in enumerate(self._book._cell_styles)
        }
        # openpyxl takes this flag to be set where it is absent.
        root = ElementTree.fromstring(package.archive.read(package.parser.workbook_part_name))
        flags = (element.get("fullCalcOnLoad") for element in root.iterfind("{*}calcPr"))
        self._awaits_calculation = any(flag in ("1", "true") for flag in flags)

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.title for sheet in self._book.worksheets]

    @property
    def has_chart_sheets(self) -> bool:
        return bool(self._book.chartsheets)

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        with self._book[name]._get_source() as source:
            parser: Any = _Parser(source, self._strings)
            for _, cells in parser.parse():
                for cell in cells:
                    code = self._formats.get(cell["style_id"] or 0, "")
                    value = self._value(cell, code)
                    yield SavedCell(cell["row"], cell["column"], value, is_percent_format(code))
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            yield area_of(merged.ref)

    def _value(self, cell: dict[str, Any], code: str) -> CellValue:
        value, kind = cell["value"], cell["data_type"]
        # A program that cannot calculate, such as XlsxWriter, saves zero for every formula.
        is_placeholder = self._awaits_calculation and kind == "n" and value == 0
        if cell["is_formula"] and (is_placeholder or (value is None and kind != "str")):
            return UNSAVED
        if value is None:
            return None
        if kind == "n":
            return formatted(float(value), code, self._book.epoch)
        return error_value(value) if kind == "e" else cell_value(value)


class _Parser(WorkSheetParser):
    """Gives saved values, and marks those that come from a formula."""

    def __init__(self, source: Any, strings: Any) -> None:
        super().__init__(source, strings, data_only=True)
        self._in_arrays: set[tuple[int, int]] = set()

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None and formula.get("t") == "array" and formula.get("ref"):
            top, left, bottom, right = area_of(formula.get("ref"))
            self._in_arrays.update(product(range(top, bottom + 1), range(left, right + 1)))
        cell["is_formula"] = formula is not None or (cell["row"], cell["column"]) in self._in_arrays
        return cell
