"""Finding the figures and scenarios on a sheet of figures, wherever the user has moved them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from dfa_engine.errors import InputError, Problem
from dfa_engine.report.document import Table
from dfa_engine.report.estimates import MARGIN
from dfa_engine.text import fold
from dfa_engine.workbook.grid import Grid, address

_ADVICE = "Put it back, or delete this sheet and the next run will make it again."


@dataclass(frozen=True)
class FigureLayout:
    """Labels and names are folded. A scenario's sampling errors are in the column after its own."""

    header_row: int
    label_column: int
    last_row: int
    last_column: int  # of anything beside the table, the user's own cells included
    rows: dict[str, int]
    columns: dict[str, int]


def scenario_names(table: Table) -> list[str]:
    return list(table.headers[1::2])


def find_layout(grid: Grid, table: Table) -> FigureLayout:
    """Raises ``InputError`` if there is any doubt about where the table's figures belong."""
    corner = next(((r, c) for r, c, text in grid.texts() if text == fold(table.headers[0])), None)
    if corner is None:
        message = f'The heading "{table.headers[0]}" is missing. {_ADVICE}'
        raise InputError(Problem(message, grid.name))
    header_row, label_column = corner
    scenarios = list(_scenarios(grid, header_row, label_column, table))
    labels = {fold(str(row.cells[0])) for row in table.rows}
    texts = {row: fold(grid.text(row, label_column)) for row in grid.rows if row > header_row}
    first_rows = {text: row for row, text in reversed(texts.items()) if text in labels}
    last_row = max(first_rows.values(), default=header_row)
    while texts.get(last_row + 1) and any((last_row + 1, c) in grid.cells for c in scenarios):
        last_row += 1  # a figure that only an earlier run had
    return FigureLayout(
        header_row,
        label_column,
        last_row,
        max(column for row, column in grid.cells if row >= header_row),
        first_rows,
        _by_name(grid, header_row, scenarios),
    )


def _scenarios(grid: Grid, header_row: int, label_column: int, table: Table) -> Iterator[int]:
    wanted = {fold(name) for name in scenario_names(table)}
    headers = {c: text for c, text in grid.headers(header_row).items() if c > label_column}
    paired: set[int] = set()
    for column in headers:
        if column - 1 not in paired and headers.get(column + 1) == fold(MARGIN):
            paired.add(column)
    found = {headers[column] for column in paired}
    for column, text in headers.items():
        if column in paired:
            yield column
        elif text in wanted - found and column - 1 not in paired:
            name = grid.text(header_row, column)
            message = f'"{name}" must have its "{MARGIN}" column directly to its right. {_ADVICE}'
            raise InputError(grid.problem(header_row, column, message))


def _by_name(grid: Grid, header_row: int, scenarios: Iterable[int]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column in scenarios:
        name = grid.text(header_row, column)
        if (first := columns.setdefault(fold(name), column)) != column:
            message = f'"{name}" is also in {address(header_row, first)}. Rename one of the two.'
            raise InputError(grid.problem(header_row, column, message))
    return columns
