"""Updating a sheet of figures in place, so that formulas which point at it keep their meaning.

The page holds one table: a row for each figure, and two columns for each scenario. A cell belongs
to its figure and its scenario for good, wherever the user has moved them, and shows #N/A after a
run that lacked either.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace

import xlwings as xw

from dfa_engine.assumptions.entries import CellValue
from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.live.book import (
    NOT_AVAILABLE,
    LiveBook,
    Place,
    write_number_formats,
    write_values,
)
from dfa_engine.report.document import Cell, Number, Page, Style, Table
from dfa_engine.report.estimates import MARGIN
from dfa_engine.text import fold
from dfa_engine.version import PRODUCT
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


def check_layout(sheet: xw.Sheet, page: Page) -> None:
    """Raises ``InputError`` if the sheet has been changed so that it cannot be updated."""
    find_layout(LiveBook(sheet.book).grid(sheet.name), _table(page))


class FigureSheet:
    def __init__(self, sheet: xw.Sheet, page: Page, subtitle: str) -> None:
        self._sheet = sheet
        self._title = page.title
        self._subtitle = subtitle
        self._table = _table(page)
        self._grid = LiveBook(sheet.book).grid(sheet.name)
        self._found = find_layout(self._grid, self._table)
        self._layout = self._extended(self._found)

    def update(self, model: xw.Sheet, undo: ExitStack) -> None:
        """``model`` is the page as newly rendered. ``undo`` is told how to put the values back."""
        found, layout = self._found, self._layout
        values = self._figures_not_run() | self._headings()
        values |= {place: _value(cell) for place, _, cell in self._placed()}
        old = {place: self._grid.cells.get(place) for place in values if place[0] <= found.last_row}
        if layout.last_row > found.last_row:
            added = f"{found.last_row + 1}:{layout.last_row}"
            self._sheet.range(added).insert(shift="down")
            undo.callback(lambda: self._sheet.range(added).delete(shift="up"))
        undo.callback(write_values, self._sheet, old)
        write_values(self._sheet, values)
        self._match_formats(model)

    def _extended(self, found: FigureLayout) -> FigureLayout:
        """With new figures below the others, and new scenarios to the right of everything."""
        labels = [fold(str(row.cells[0])) for row in self._table.rows]
        new_labels = [label for label in labels if label not in found.rows]
        names = [fold(name) for name in scenario_names(self._table)]
        new_names = [name for name in names if name not in found.columns]
        return replace(
            found,
            last_row=found.last_row + len(new_labels),
            rows=found.rows | {label: found.last_row + n for n, label in enumerate(new_labels, 1)},
            columns=found.columns
            | {name: found.last_column + 1 + 2 * n for n, name in enumerate(new_names)},
        )

    def _placed(self) -> Iterator[tuple[Place, Place, Cell]]:
        """Each cell of the table, with its place on the sheet and its place in the table."""
        firsts = [self._layout.columns[fold(name)] for name in scenario_names(self._table)]
        columns = [self._layout.label_column, *(c for first in firsts for c in (first, first + 1))]
        for down, row in enumerate(self._table.rows, 1):
            sheet_row = self._layout.rows[fold(str(row.cells[0]))]
            for across, (column, cell) in enumerate(zip(columns, row.cells, strict=True)):
                yield (sheet_row, column), (down, across), cell

    def _figures_not_run(self) -> dict[Place, CellValue]:
        """#N/A for every figure, but not for the formulas in rows that the user has added."""
        layout, ours = self._layout, set(self._layout.rows.values())
        return {
            (row, column): NOT_AVAILABLE
            for first in layout.columns.values()
            for column in (first, first + 1)
            for row in range(layout.header_row + 1, layout.last_row + 1)
            if row in ours or self._holds_plain_number((row, column))
        }

    def _holds_plain_number(self, place: Place) -> bool:
        is_number = isinstance(self._grid.cells.get(place), float)
        return is_number and not str(self._sheet.range(place).formula).startswith("=")

    def _headings(self) -> dict[Place, CellValue]:
        header_row, left = self._layout.header_row, self._layout.label_column
        subtitles = (row for row in range(2, header_row) if PRODUCT in self._grid.text(row, left))
        cells: dict[Place, CellValue] = {
            (1, left): self._title,
            **{(row, left): self._subtitle for row in subtitles},
        }
        for name in scenario_names(self._table):
            column = self._layout.columns[fold(name)]
            cells |= {(header_row, column): name, (header_row, column + 1): MARGIN}
        return cells

    def _match_formats(self, model: xw.Sheet) -> None:
        """Amounts may now need other decimals, or wider columns.

        Format codes are taken from the model, which has them in the notation of this Excel.
        """
        top = find_layout(LiveBook(model.book).grid(model.name), self._table)
        codes: dict[tuple[Style, bool], str] = {}
        formats: dict[Place, str] = {}
        for place, (down, across), cell in self._placed():
            if isinstance(cell, Number):
                if (kind := (cell.style, cell.is_margin)) not in codes:
                    twin = model.range((top.header_row + down, top.label_column + across))
                    codes[kind] = twin.number_format
                formats[place] = codes[kind]
        write_number_formats(self._sheet, formats)
        width = model.range((1, top.label_column + 1)).column_width or 0
        for column in {column for _, column in formats}:
            cells = self._sheet.range((1, column))
            if 0 < (cells.column_width or 0) < width:  # a hidden column stays hidden
                cells.column_width = width


def _table(page: Page) -> Table:
    return next(block for block in page.blocks if isinstance(block, Table))


def _value(cell: Cell) -> CellValue:
    if isinstance(cell, Number):
        return NOT_AVAILABLE if cell.value is None else float(cell.value)
    return cell
