"""Reading the formulas of an .xlsx file together with their saved values.

openpyxl gives either one or the other, turns day numbers into dates and rewrites shared formulas,
so the sheets' XML is read here in one pass.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import product
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from dfa_engine.cells.spreadsheet.contents import (
    Cell,
    ExcelTable,
    Formula,
    Range,
    Sheet,
    Spreadsheet,
)
from dfa_engine.cells.spreadsheet.references import cells_in
from dfa_engine.cells.values.value import Error, Scalar
from dfa_engine.workbook.formats.opening import parsing, read_xlsx

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ERRORS = {error.value: error for error in Error}
_BUILT_IN_PERCENTAGES = ("9", "10")


def read_formulas(path: Path) -> Spreadsheet:
    content = read_xlsx(path)
    with parsing(path), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _Package(archive).source()


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._strings: list[str] = []
        self._percent_styles: set[str] = set()
        self._awaits_calculation = False

    def source(self) -> Spreadsheet:
        book_part = next(iter(self._related("", "officeDocument").values()))
        book = self._xml(book_part)
        for part in self._related(book_part, "sharedStrings").values():
            self._strings = [_rich_text(item) for item in self._elements(part, "si")]
        for part in self._related(book_part, "styles").values():
            self._percent_styles = _percent_styles(self._xml(part))
        self._awaits_calculation = _is_set(book.find("{*}calcPr"), "fullCalcOnLoad")
        source = Spreadsheet(
            dates_from_1904=_is_set(book.find("{*}workbookPr"), "date1904"),
            awaits_calculation=self._awaits_calculation,
        )
        worksheets = self._related(book_part, "worksheet")
        listed = book.findall("{*}sheets/{*}sheet")
        for element in listed:
            identifier = next(value for key, value in element.items() if key.endswith("}id"))
            if identifier in worksheets:
                part = worksheets[identifier]
                name = _unescaped(element.get("name", ""))
                source.sheets[name.lower()] = sheet = self._sheet(name, part)
                source.tables |= dict(self._tables(sheet, part))
        for element in book.iterfind("{*}definedNames/{*}definedName"):
            local = element.get("localSheetId")
            scope = "" if local is None else listed[int(local)].get("name", "")
            source.names[scope.lower(), element.get("name", "").lower()] = element.text or ""
        if source.awaits_calculation:
            _drop_placeholders(source)
        return source

    def _sheet(self, name: str, part: str) -> Sheet:
        sheet, row = Sheet(name), 0
        shared: dict[str, Formula] = {}
        for row_element in self._elements(part, "row", "sheetPr", "autoFilter"):
            if not row_element.tag.endswith("row"):
                sheet.is_filtered |= _filters(row_element)
                continue
            row, column = int(row_element.get("r", row + 1)), 0
            if _is_set(row_element, "hidden"):
                sheet.hidden_rows.add(row)
            for element in row_element:
                column = _column(element.get("r")) or column + 1
                if not len(element):
                    continue
                if (value := self._value(element)) is not None:
                    sheet.values[row, column] = value
                if element.get("s") in self._percent_styles:
                    sheet.percentages.add((row, column))
                if (formula := element.find("{*}f")) is not None:
                    may_spill = self._awaits_calculation and "cm" in element.attrib
                    _add_formula(sheet, Cell(name, row, column), formula, shared, may_spill)
        return sheet

    def _value(self, cell: Element) -> Scalar:
        kind, text = cell.get("t"), cell.findtext("{*}v")
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell.iterfind("{*}is")))
        if kind == "str" and text is not None:
            return _unescaped(text)
        if not text:
            return None
        match kind:
            case "s":
                return self._strings[int(text)]
            case "b":
                return text.strip() in ("1", "true")
            case "e":
                return _ERRORS.get(text, Error.VALUE)
            case "d":
                day = datetime.fromisoformat(text).replace(tzinfo=None)
                return (day - datetime(1899, 12, 30)).total_seconds() / 86_400
        return float(text)

    def _tables(self, sheet: Sheet, sheet_part: str) -> Iterator[tuple[str, ExcelTable]]:
        for part in self._related(sheet_part, "table").values():
            table = self._xml(part)
            sheet.is_filtered |= _filters(table)
            columns = (
                _unescaped(c.get("name", ""))
                for c in table.iterfind("{*}tableColumns/{*}tableColumn")
            )
            counts = (int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0)))
            whole = _range(table.get("ref", ""), sheet.name)
            yield table.get("displayName", "").lower(), ExcelTable(whole, tuple(columns), *counts)

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part refers to, by the identifier that it uses."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self._archive.namelist():
            return {}
        return {
            link.get("Id", ""): posixpath.normpath(
                posixpath.join("/", folder, link.get("Target", ""))
            ).lstrip("/")
            for link in self._xml(listing)
            if link.get("Type", "").endswith(f"/{kind}")
        }

    def _xml(self, part: str) -> Element:
        root: Element = ElementTree.fromstring(self._archive.read(part))
        return root

    def _elements(self, part: str, *tags: str) -> Iterator[Element]:
        with self._archive.open(part) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag.rpartition("}")[2] in tags:
                    yield element
                    element.clear()


def _is_set(element: Element | None, flag: str) -> bool:
    return element is not None and element.get(flag) in ("1", "true")


def _filters(element: Element) -> bool:
    return _is_set(element, "filterMode") or element.find(".//{*}filterColumn/*") is not None


def _drop_placeholders(source: Spreadsheet) -> None:
    """A program that cannot calculate, such as XlsxWriter, saves zero for every formula."""
    places = [(sheet.values, at) for sheet in source.sheets.values() for at in sheet.formulas]
    if not any(values.get(at) for values, at in places):
        for values, at in places:
            values.pop(at, None)


def _add_formula(
    sheet: Sheet, cell: Cell, element: Element, shared: dict[str, Formula], may_spill: bool
) -> None:
    kind, text = element.get("t"), element.text or ""
    if kind in ("array", "dataTable"):
        fills = _range(element.get("ref", cell.address), cell.sheet)
        formula = Formula(text if kind == "array" else None, cell, fills, may_spill)
        places = product(range(fills.top, fills.bottom + 1), range(fills.left, fills.right + 1))
        sheet.formulas |= dict.fromkeys(places, formula)
    elif kind == "shared" and not text:
        sheet.formulas[cell[1:]] = shared[element.get("si", "")]
    elif text:
        sheet.formulas[cell[1:]] = formula = Formula(text, cell)
        if kind == "shared":
            shared[element.get("si", "")] = formula


def _range(text: str, sheet: str) -> Range:
    cells = cells_in(text, sheet)
    if cells is None:
        raise ValueError(f'"{text}" is not a range')
    return cells


def _column(address: str | None) -> int:
    column = 0
    for letter in (address or "").rstrip("0123456789"):
        column = column * 26 + ord(letter) - ord("A") + 1
    return column


def _rich_text(item: Element) -> str:
    runs = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _percent_styles(styles: Element) -> set[str]:
    custom = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = {
        *_BUILT_IN_PERCENTAGES,
        *(f.get("numFmtId") for f in custom if "%" in f.get("formatCode", "")),
    }
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(index) for index, style in enumerate(cells) if style.get("numFmtId") in formats}
