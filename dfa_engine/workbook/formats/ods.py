"""The saved values of an OpenDocument workbook.

The libraries for this format read an error as blank, or expand repeated cells without a limit.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, time
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.workbook.formats.opening import UNSAVED, SavedCell, check_cells
from dfa_engine.workbook.grid import Area, cell_value, error_value

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_TRUTHS = {"of:=TRUE()": True, "of:=FALSE()": False}  # which LibreOffice may save as 1 and 0

_Run = tuple[range, CellValue, bool]  # like cells side by side, and whether they are percentages


@dataclass
class _Sheet:
    rows: list[tuple[range, list[_Run]]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    next_row: int = 1

    def add(self, row: Element) -> int:
        """Add a row, which may stand for many, and return how many cells that fills."""
        rows = range(self.next_row, self.next_row + _count(row, "rows-repeated"))
        runs: list[_Run] = []
        columns = range(1, 1)
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if (value := _value(cell)) is not None:
                runs.append((columns, value, cell.get(f"{_OFFICE}value-type") == "percentage"))
                down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
                if down or across:
                    top, left = rows.start, columns.start
                    self.merged.append(Area(top, left, top + down, left + across))
        if runs:
            self.rows.append((rows, runs))
        self.next_row = rows.stop
        return len(rows) * sum(len(columns) for columns, _, _ in runs)


class OdsReader:
    def __init__(self, content: bytes) -> None:
        self._sheets: dict[str, _Sheet] = {}
        sheet, filled = _Sheet(), 0
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag == f"{_TABLE}table-row":
                    filled += sheet.add(element)
                    check_cells(filled)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                    if name and not name.startswith("'"):  # else a copy of a linked file's sheet
                        self._sheets[name] = sheet
                    sheet = _Sheet()
                    element.clear()

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def contents(self, name: str) -> Iterator[SavedCell | Area]:
        for rows, runs in self._sheets[name].rows:
            for row in rows:
                for columns, value, is_percentage in runs:
                    for column in columns:
                        yield SavedCell(row, column, value, is_percentage)
        yield from self._sheets[name].merged


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _value(cell: Element) -> CellValue:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    paragraphs = cell.findall(f"{_TEXT}p")  # not those of a comment, which lie deeper
    shown = "\n".join(map(_text, paragraphs))
    if "error" in (kind, cell.get(f"{_CALC}value-type")) or (formula and _ERROR.fullmatch(shown)):
        return error_value(shown or "#VALUE!")
    if formula in _TRUTHS:
        return _TRUTHS[formula]
    match kind:
        case "float" | "percentage" | "currency":
            number = cell.get(f"{_OFFICE}value")
            return UNSAVED if formula and number is None else float(number or "")
        case "boolean":
            return cell.attrib[f"{_OFFICE}boolean-value"] in ("true", "1")
        case "date":
            try:
                return cell_value(date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10]))
            except ValueError:  # a large number formatted as a date, beyond the year 9999
                return cell_value(time())
        case "time":
            return cell_value(time())
        case None if formula and not paragraphs:
            return UNSAVED
    return cell_value(cell.get(f"{_OFFICE}string-value") or shown)


def _text(element: Element) -> str:
    """A run of spaces comes back as one, which means the same in a label or a name."""
    inner = ((" " if part.tag in _SPACES else _text(part)) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)
