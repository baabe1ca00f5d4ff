"""A CSV or other delimited text file as a grid of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from dfa_engine.errors import InputError
from dfa_engine.workbook.formats.opening import RefusedError, check_cells
from dfa_engine.workbook.grid import Grid, cell_value

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;|,"  # a comma last, since it may be a decimal mark
_SAMPLE_ROWS, _SAMPLE_LENGTH = 200, 1_000_000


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
