"""Finding the table of data on a sheet or in a text file."""

import codecs
import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from openpyxl.utils import get_column_letter

from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.formats.opening import RefusedError, check_cells, is_workbook, read_file
from dfa_engine.workbook.grid import Grid, cell_value, is_result_sheet
from dfa_engine.workbook.tables.column import (
    DAY_FIRST,
    MONTH_FIRST,
    Column,
    Notation,
    decimal_mark_of,
    looks_like_date,
    looks_like_number,
    mostly,
)

DECIMAL_MARKS = {"point": ".", "comma": ","}

_SUMMARY_WORDS = frozenset({"total", "totals", "grand total", "sum", "subtotal", "average", "mean"})
_SAMPLE_ROWS = 200
_UNIT = re.compile(r"[(\[].*[)\]]|[-–%€$£]+|eur|usd|gbp|chf|units?")  # in a row under the headings

Row = dict[int, CellValue]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;|,"  # a comma last, since it may be a decimal mark
_SAMPLE_LENGTH = 1_000_000


@dataclass(frozen=True)
class DataTable:
    """``source`` names the sheet or the file. ``notes`` say what was left out."""

    source: str
    columns: list[Column]
    notes: tuple[Problem, ...] = ()

    def column(self, name: str) -> Column:
        for column in self.columns:
            if fold(column.name) == fold(name):
                return column
        names = quoted(column.name for column in self.columns)
        raise InputError(Problem(f'There is no column "{name}". Choose {names}.', self.source))


def read_table(
    path: Path, sheet: str | None = None, decimal: str | None = None, dates: str | None = None
) -> DataTable:
    """``decimal`` ("point" or "comma") and ``dates`` settle what the file leaves ambiguous."""
    return table_on(*read_grid(path, sheet, decimal, dates))


def read_grid(
    path: Path, sheet: str | None = None, decimal: str | None = None, dates: str | None = None
) -> tuple[Grid, Notation]:
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f'The decimal mark is "{decimal}". It must be {quoted(DECIMAL_MARKS)}.')
    if dates not in (None, DAY_FIRST, MONTH_FIRST):
        raise InputError(
            f'The date order is "{dates}". It must be {quoted([DAY_FIRST, MONTH_FIRST])}.'
        )
    content, mark = read_file(path), DECIMAL_MARKS.get(decimal or "")
    if is_workbook(content):
        return _data_sheet(FileBook(path), path, sheet), Notation(mark, dates)
    grid, delimiter = text_grid(path.name, content)
    mark = mark or decimal_mark_of(list(grid.cells.values())[:5000])
    return grid, Notation(mark or ("." if delimiter == "," else None), dates)


def table_on(grid: Grid, notation: Notation) -> DataTable:
    """The table, without any title above it, blank rows in it, or totals and notes below it."""
    rows: dict[int, Row] = defaultdict(dict)
    for (number, column), value in sorted(grid.cells.items()):
        rows[number][column] = value
    measured = _measured_columns(list(rows.values()))
    body = [number for number, row in rows.items() if _is_data(row, measured)]
    if not body:
        raise InputError(Problem("There are no numbers here.", grid.name))
    header = _header_row(
        {number: row for number, row in rows.items() if number < body[0]}, measured
    )
    headings = rows[header] if header else {}
    last = max(n for n, row in rows.items() if any(_is_value(row.get(c)) for c in measured))

    kept, notes = [], []
    for number, row in rows.items():
        summary = next((c for c, value in row.items() if fold(as_text(value)) in _SUMMARY_WORDS), 0)
        if not (header or body[0] - 1) < number <= last or row == headings:
            continue
        if number < body[0] and all(_UNIT.fullmatch(fold(as_text(v))) for v in row.values()):
            continue
        if summary:
            notes.append(grid.problem(number, summary, f'The row "{row[summary]}" is left out.'))
        else:
            kept.append(number)
    positions = sorted({position for number in kept for position in rows[number]})
    columns = [
        Column(
            " ".join(as_text(headings.get(p)).split()) or f"Column {get_column_letter(p)}",
            grid,
            p,
            kept,
            notation,
        )
        for p in positions
    ]
    return DataTable(grid.name, _named_apart(columns), tuple(notes))


def _is_value(value: CellValue) -> bool:
    return looks_like_number(value) or looks_like_date(value)


def _measured_columns(rows: list[Row]) -> set[int]:
    """The columns that hold numbers or dates. A lone number beside a table is not one."""
    flags: dict[int, list[bool]] = defaultdict(list)
    for row in rows[:_SAMPLE_ROWS]:
        for column, value in row.items():
            flags[column].append(_is_value(value))
    least = 2 if any(len(own) > 2 for own in flags.values()) else 1
    return {c for c, own in flags.items() if len(own) >= least and mostly(own[1:] or own)}


def _is_data(row: Row, measured: set[int]) -> bool:
    cells = [value for column, value in row.items() if column in measured]
    return len(cells) >= min(len(measured), 2) and bool(cells) and all(map(_is_value, cells))


def _header_row(above: dict[int, Row], measured: set[int]) -> int | None:
    """Of the rows above the first clean row of data, the last that names the most columns."""

    def naming(number: int) -> tuple[int, int]:
        row = above[number]
        names = (value for c, value in row.items() if c in measured and not _is_value(value))
        return sum(not _UNIT.fullmatch(fold(as_text(name))) for name in names), number

    best = max(above, key=naming, default=None)
    return best if best and naming(best)[0] else None


def _named_apart(columns: list[Column]) -> list[Column]:
    names = [fold(column.name) for column in columns]
    return [
        replace(column, name=f"{column.name} ({get_column_letter(column.position)})")
        if names.count(fold(column.name)) > 1
        else column
        for column in columns
    ]


def _data_sheet(book: FileBook, path: Path, sheet: str | None) -> Grid:
    names = book.sheet_names
    if sheet is not None:
        chosen = [name for name in names if fold(name) == fold(sheet)]
        if not chosen:
            raise InputError(f'{path} has no sheet "{sheet}". Choose {quoted(names)}.')
        return book.grid(chosen[0])
    tops = [book.grid(name, _SAMPLE_ROWS) for name in names if not is_result_sheet(book, name)]
    with_data = [top.name for top in tops if sum(map(_is_value, top.cells.values())) >= 3]
    if len(with_data) > 1:
        raise InputError(
            f"{path} has data on several sheets. Choose {quoted(with_data)}, with --sheet."
        )
    return book.grid(with_data[0] if with_data else names[0])


def text_grid(name: str, content: bytes) -> tuple[Grid, str]:
    """The cells, all as text, and the delimiter. A file of one column has no delimiter."""
    text = _decode(content)
    if re.search(r"[\x00-\x08]", text):
        raise InputError(f"{name} is neither a text file nor a workbook.")
    hint = re.match(r"\"?sep=(.)\"?\s*?(?=[\r\n])", text, re.IGNORECASE)  # a line that Excel obeys
    text = text[hint.end() :] if hint else text
    try:
        delimiter = hint[1] if hint else _delimiter(text)
        lines = max(text.count("\n"), text.count("\r"))
        check_cells(lines + (text.count(delimiter) if delimiter else 0))
        cells = {
            (row, column): value
            for row, fields in enumerate(_rows(text, delimiter), 1)
            for column, field in enumerate(fields, 1)
            if (value := cell_value(field)) is not None
        }
    except RefusedError as reason:
        raise InputError(f"{name} {reason}") from None
    except csv.Error as error:
        raise InputError(f"{name} cannot be read as a table ({error}).") from error
    return Grid(name, cells), delimiter


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    if content[:200].count(0) > len(content[:200]) / 4:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:  # only the spelling of names depends on which code page it is
        return content.decode("cp1252", errors="replace")


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    stream = io.StringIO(text, newline="")
    return csv.reader(stream, delimiter=delimiter or "\x1f", skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The first that splits most rows alike."""
    sample = "\n".join(text[:_SAMPLE_LENGTH].splitlines()[:_SAMPLE_ROWS])
    for delimiter in _DELIMITERS:
        rows = [row for row in _rows(sample, delimiter) if any(map(str.strip, row))]
        split = [row for row in rows if len(row) > 1]
        if len(split) > len(rows) / 2 and not (delimiter == "," and _is_one_column(rows)):
            return delimiter
    return ""


def _is_one_column(rows: list[list[str]]) -> bool:
    """Whether the commas are within numbers: no heading is split, and only digits follow them."""
    digits = Counter(
        all(re.fullmatch(r"\d[\d.]*\s*[%€]?", field) for field in row[1:])
        and re.fullmatch(r"[^\w]*\d[\d. ]*", row[0]) is not None
        for row in rows
        if len(row) > 1
    )
    return not digits[False] and any(len(row) == 1 for row in rows)
