"""The matrix of correlations, whose rows and columns are found by the lines' names."""

from itertools import combinations

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Group, Key
from dfa_engine.company.company import Company
from dfa_engine.company.underwriting.dependence import CORRELATION, correlation_matrix, pair_name
from dfa_engine.errors import Problem
from dfa_engine.text import fold
from dfa_engine.workbook.assumption_sheet import Inputs, check_misleading_cells, named_columns
from dfa_engine.workbook.grid import Grid, Messages
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import (
    HEADER_ROW,
    INPUT_TAB,
    validate,
    write_input,
)
from dfa_engine.workbook.writing.look import Canvas


def read_correlations(grid: Grid, messages: Messages) -> dict[Key, Entry]:
    """An entry for each pair of lines. Either half of the matrix will do, and blank is zero."""
    corners = [(row, column) for row, column, text in grid.texts() if text == fold(CORRELATION)]
    if not corners:
        if any(isinstance(value, float) for value in grid.cells.values()):
            message = f'The top left corner of the matrix must say "{CORRELATION}".'
            messages.problems.append(Problem(message, grid.name))
        return {}
    top, left = max(corners, key=lambda corner: len(grid.headers(corner[0])))
    body = [row for row in grid.rows if row > top]
    used = [c for c in grid.columns if c > left and _is_in_matrix(grid, top, left, c, body)]
    columns = named_columns(grid, top, used, body, "line of business", messages)
    rows = _named_rows(grid, body, left, columns, messages)
    inputs: Inputs = {
        (row, column): (CORRELATION, None) for row in rows.values() for column in columns
    }
    check_misleading_cells(grid, inputs, messages)

    def entry(row_name: str, column: int) -> Entry | None:
        return grid.entry(rows[fold(row_name)], column) if fold(row_name) in rows else None

    for column, name in columns.items():
        if (own := entry(name, column)) and own.value not in (None, 1, "1"):
            message = f"The correlation of {name} with itself must be 1."
            messages.problems.append(Problem(message, own.sheet, own.cell, CORRELATION))
    entries = {}
    for (one_column, one), (other_column, other) in combinations(columns.items(), 2):
        halves = [half for half in (entry(one, other_column), entry(other, one_column)) if half]
        filled = [half for half in halves if half.value is not None]
        if len(filled) == 2 and not _agree(*filled):
            message = (
                f"The correlation of {one} and {other} differs from that in {filled[0].cell}. "
                "Clear one of the two."
            )
            messages.problems.append(Problem(message, grid.name, filled[1].cell, CORRELATION))
        blank = Entry(0.0, grid.name, grid.entry(top, other_column).cell)
        entries[Key(CORRELATION, pair_name(one, other))] = filled[0] if filled else blank
    return entries


def _is_in_matrix(grid: Grid, top: int, left: int, column: int, body: list[int]) -> bool:
    """A column of notes beside the matrix has no numbers, and no row of the same name."""
    names = {fold(grid.text(row, left)) for row in body} - {""}
    has_numbers = any(isinstance(grid.cells.get((row, column)), float) for row in body)
    return has_numbers or fold(grid.text(top, column)) in names


def _named_rows(
    grid: Grid, body: list[int], left: int, columns: dict[int, str], messages: Messages
) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row in body:
        name = fold(grid.text(row, left))
        if name in map(fold, columns.values()) and name not in rows:
            rows[name] = row
        elif any((row, column) in grid.cells for column in columns):
            message = "Each row of the matrix must have the name of one of its columns, once."
            messages.problems.append(grid.problem(row, left, message, CORRELATION))
    return rows


def _agree(one: Entry, other: Entry) -> bool:
    if isinstance(one.value, float) and isinstance(other.value, float):
        return abs(one.value - other.value) < 1e-12
    return one.value == other.value


_BLANK_SIZE = 6
_HOW = (
    "Name the lines along the top and down the side, and fill in the upper half. Blank means zero."
)


def write_correlations(canvas: Canvas, group: Group, company: Company, spare: bool) -> None:
    """With ``spare``, a matrix that is filled in has room for one more line."""
    sheet = canvas.sheet(group.title, group.title, f"{group.help_text} {_HOW}", INPUT_TAB)
    lines = [line.name for line in company.lines]
    matrix = correlation_matrix(lines, company.correlations)
    names = lines + [""] * spare if company.correlations else [""] * _BLANK_SIZE
    declaration = group.labels[CORRELATION]
    sheet.set_column_pixels(1, max(len(names), _BLANK_SIZE) + 2, 150)
    sheet.set_row_pixels(HEADER_ROW - 1, 10)
    sheet.write_string(HEADER_ROW, 1, CORRELATION, canvas.format(look.HEADER))
    sheet.write_row(HEADER_ROW, 2, names, canvas.format(look.INPUT, bold=True, align="right"))
    sheet.write_column(HEADER_ROW + 1, 1, names, canvas.format(look.INPUT, bold=True))
    unused = canvas.format(look.INPUT, bg_color="#F2F2F2", font_color=look.GREY)
    for down, name in enumerate(names):
        row = HEADER_ROW + 1 + down
        sheet.write_row(row, 2, [*[None] * down, 1 if name else None], unused)
        for across in range(down + 1, len(names)):
            value = float(matrix[down, across]) if names[across] else None
            write_input(canvas, sheet, row, 2 + across, value, declaration)
        validate(sheet, row, 2, 1 + len(names), declaration)
