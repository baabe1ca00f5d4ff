"""A workbook on disk. It is read into memory, and never written to."""

from pathlib import Path

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.workbook.calls import calls_in_file
from dfa_engine.workbook.formats.ods import OdsReader
from dfa_engine.workbook.formats.opening import (
    FileFormat,
    Reader,
    check_cells,
    parsing,
    read_workbook,
)
from dfa_engine.workbook.formats.xlsx import XlsxReader
from dfa_engine.workbook.grid import Area, Grid


class FileBook:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._content, self.format = read_workbook(path)
        with parsing(path):
            self._reader = _reader(self._content, self.format)
            if not self.sheet_names:
                raise ValueError("it has no worksheet")

    @property
    def sheet_names(self) -> list[str]:
        return self._reader.sheet_names

    @property
    def has_chart_sheets(self) -> bool:
        return isinstance(self._reader, XlsxReader) and self._reader.has_chart_sheets

    def calls(self) -> set[str]:
        with parsing(self._path):
            return calls_in_file(self._content, self.format)

    def grid(self, name: str, last_row: int | None = None) -> Grid:
        cells: dict[tuple[int, int], CellValue] = {}
        percentages, merged = set(), []
        with parsing(self._path):
            for count, item in enumerate(self._reader.contents(name), 1):
                check_cells(count)
                if isinstance(item, Area):
                    merged.append(item)
                elif last_row is not None and item.row > last_row:
                    break
                elif item.value is not None:
                    cells[item.row, item.column] = item.value
                    if item.is_percentage:
                        percentages.add((item.row, item.column))
        return Grid(name, cells, percentages, merged, has_formats=True)


def _reader(content: bytes, kind: FileFormat) -> Reader:
    if kind is FileFormat.XLSX:
        return XlsxReader(content)
    if kind is FileFormat.ODS:
        return OdsReader(content)
    # Imported late, since few runs have a use for xlrd.
    from dfa_engine.workbook.formats.binary import XlsbReader, XlsReader

    return XlsReader(content) if kind is FileFormat.XLS else XlsbReader(content)
