"""What the text of a reference points at."""

import re
from functools import lru_cache

from dfa_engine.cells.spreadsheet.contents import LAST_COLUMN, LAST_ROW, Cell, Range, Spreadsheet
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError
from dfa_engine.cells.values.value import Error

_SHEET = re.compile(r"(?:'((?:[^']|'')*)'|([^'!\[]+|\[\d+\][^'!]*))!(.*)", re.DOTALL)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)(\d{1,7}))?")
_TABLE = re.compile(r"([^\[]*)\[(.*)\]", re.DOTALL)
_TABLE_PART = re.compile(r"\[((?:[^\[\]']|'.)*)\]")

# A coordinate, and whether it stays put when the formula is copied. None is a whole row or column.
Coordinate = tuple[int, bool] | None


@lru_cache(maxsize=65_536)
def split_sheet(text: str) -> tuple[str | None, str]:
    """The sheet that a reference names, if any, and the rest of it."""
    match = _SHEET.fullmatch(text)
    if not match:
        return None, text
    sheet = (match[1] or match[2] or "").replace("''", "'").removeprefix("[0]")
    if "[" in sheet or sheet.lower().endswith((".xlsx", ".xlsm", ".xls", ".xlsb")):
        raise UnsupportedError(f"links to another file, in {text}. Paste in the values")
    return sheet or None, match[3]


def cells_in(text: str, sheet: str, shift: tuple[int, int] = (0, 0)) -> Range | None:
    """The range that such as A1, $A$1:B2 or A:A means in a formula copied by ``shift``."""
    corners = _corners(text)
    if corners is None:
        return None
    (top, bottom), (left, right) = (
        sorted(
            _placed(corner[axis], shift[axis], last, end)
            for corner, end in zip(corners, (1, last), strict=True)
        )
        for axis, last in enumerate((LAST_ROW, LAST_COLUMN))
    )
    return Range(sheet, top, left, bottom, right)


def sheets_in(source: Spreadsheet, names: str) -> list[str]:
    """One sheet, or all those from one to another. Empty if there is no such sheet."""
    order = list(source.sheets)
    ends = [name.lower() for name in names.split(":")]
    if not set(ends) <= source.sheets.keys():
        return []
    first, last = sorted((order.index(ends[0]), order.index(ends[-1])))
    return [source.sheets[name].name for name in order[first : last + 1]]


def table_range(source: Spreadsheet, text: str, cell: Cell) -> Range | Error | None:
    """The cells of a structured reference, or None if the text is not one."""
    match = _TABLE.fullmatch(text)
    name, inside = (match[1], match[2].strip()) if match else (text, "")
    beside = (t for t in source.tables.values() if t.whole.sheet == cell.sheet)
    around = (t for t in beside if t.whole.holds(*cell[1:]))
    table = source.tables.get(name.lower()) if name else next(around, None)
    if table is None:
        return Error.REF if match else None
    parts = ["#This Row"] * inside.startswith("@")
    inside = inside.removeprefix("@")
    parts += _TABLE_PART.findall(inside) if inside.startswith("[") else [inside] * bool(inside)
    whole = table.whole
    first, last = whole.top + table.header_rows, whole.bottom - table.totals_rows
    rows = {
        "#all": (whole.top, whole.bottom),
        "#data": (first, last),
        "#headers": (whole.top, first - 1),
        "#totals": (last + 1, whole.bottom),
        "#this row": (cell.row, cell.row),
    }
    spans = [rows[part.lower()] for part in parts if part.lower() in rows] or [(first, last)]
    named = [re.sub(r"'(.)", r"\1", part).lower() for part in parts if part.lower() not in rows]
    columns = [column.lower() for column in table.columns]
    top, bottom = min(top for top, _ in spans), max(bottom for _, bottom in spans)
    if top > bottom or not set(named) <= set(columns):
        return Error.REF
    if "#this row" in map(str.lower, parts) and not first <= cell.row <= last:
        return Error.VALUE
    offsets = [columns.index(name) for name in named] or [0, len(columns) - 1]
    return Range(whole.sheet, top, whole.left + min(offsets), bottom, whole.left + max(offsets))


@lru_cache(maxsize=65_536)
def _corners(text: str) -> tuple[tuple[Coordinate, Coordinate], ...] | None:
    corners = []
    for part in text.split(":"):
        match = _CORNER.fullmatch(part)
        if not (match and part):
            return None
        number = 0
        for letter in (match[2] or "").upper():
            number = number * 26 + ord(letter) - ord("A") + 1
        if number > LAST_COLUMN or not 1 <= int(match[4] or 1) <= LAST_ROW:
            return None
        row = (int(match[4]), bool(match[3])) if match[4] else None
        corners.append((row, (number, bool(match[1])) if number else None))
    forms = {(row is None, column is None) for row, column in corners}
    if len(forms) > 1 or len(corners) > 2 or (len(corners) == 1 and forms != {(False, False)}):
        return None
    return corners[0], corners[-1]


def _placed(coordinate: Coordinate, shift: int, last: int, whole: int) -> int:
    if coordinate is None:
        return whole
    position, is_fixed = coordinate
    return position if is_fixed else (position + shift - 1) % last + 1
