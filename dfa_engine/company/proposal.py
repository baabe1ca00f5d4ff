"""The table in which a fit offers its results to a company's assumptions, and reading it back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from dfa_engine.assumptions.entries import UnreadableError, Unusable, interpret
from dfa_engine.assumptions.schema import Declaration, Value, labels_of
from dfa_engine.assumptions.wording import allowed, shown
from dfa_engine.company.company import Company
from dfa_engine.company.pages.record import value_cell
from dfa_engine.company.underwriting.dependence import CORRELATION
from dfa_engine.errors import InputError
from dfa_engine.report.document import Row, Table
from dfa_engine.text import fold
from dfa_engine.workbook.assumption_sheet import labels_on
from dfa_engine.workbook.grid import Area, Grid
from dfa_engine.workbook.layout import LABEL_HEADER

TITLE = "For the assumptions"
UNCHANGED = "–"

_CLICK = "click Use in assumptions on the DFA tab."


def proposal_table(choices: Mapping[str, Mapping[str, Value | None]], note: str = "") -> Table:
    """A column for each choice, the best first, with its values by label.

    None, or a label that only other choices have, clears an assumption. ``UNCHANGED`` leaves it.
    The value of an assumption that names a sheet is the name of the sheet that was fitted.
    """
    labels = dict.fromkeys(label for values in choices.values() for label in values)
    declared = labels_of(Company)
    rows = [
        Row([label, *(value_cell(each.get(label), declared[label]) for each in choices.values())])
        for label in labels
    ]
    cells = [cell for row in rows for cell in row.cells]
    sentences = [
        "To enter a column, select a cell in it and" if len(choices) > 1 else "To enter these,",
        _CLICK,
        "A dash leaves an assumption as it is." * (UNCHANGED in cells),
        "A blank clears the assumption." * (None in cells),
        note,
    ]
    return Table(TITLE, [LABEL_HEADER, *choices], rows, " ".join(filter(None, sentences)))


def leaving_the_rest(
    choices: Mapping[str, Mapping[str, Value | None]],
) -> dict[str, dict[str, Value | None]]:
    """In the order of the sheets, and such that no choice clears what only the others set."""
    labels = [x for x in labels_of(Company) if any(x in values for values in choices.values())]
    return {name: {x: own.get(x, UNCHANGED) for x in labels} for name, own in choices.items()}


def subtitled(table: Table, subtitle: str) -> Table:
    """For one of several that a fit offers."""
    return replace(table, title=f"{TITLE}: {subtitle}")


@dataclass(frozen=True)
class Proposal:
    """One column of such a table. ``values`` are by label, as they are to be put in cells."""

    name: str
    values: Mapping[str, Value | None]
    has_rivals: bool = False


def read_proposal(grid: Grid, selected: Area | None = None) -> Proposal | None:
    """The column that is selected, or else the first. None if the sheet has no such table."""
    corners = [
        (row + 1, column)
        for row, column, text in grid.texts()
        if text.partition(":")[0] == fold(TITLE) and grid.text(row + 1, column) == LABEL_HEADER
    ]
    choices = [choice for corner in corners for choice in _choices(grid, *corner)]
    if not choices:
        return None
    chosen = next((c for c in choices if selected and c.is_in(selected)), choices[0])
    values = {
        label: _value(grid, row, chosen.column, label, labels_of(Company)[label])
        for label, row in chosen.rows.items()
        if grid.text(row, chosen.column) != UNCHANGED
    }
    return Proposal(chosen.name, values, len(choices) > 1)


@dataclass(frozen=True)
class _Choice:
    name: str
    header_row: int
    column: int
    rows: Mapping[str, int]

    def is_in(self, area: Area) -> bool:
        last_row = max(self.rows.values())
        is_level = area.top <= last_row and self.header_row <= area.bottom
        return is_level and area.left <= self.column <= area.right


def _choices(grid: Grid, header_row: int, left: int) -> Iterator[_Choice]:
    """A chart's data may lie further along the same rows, beyond two empty columns."""
    columns = [left]
    for column in grid.headers(header_row):
        if 0 < column - columns[-1] <= 2:
            columns.append(column)
    subtitle = grid.text(header_row - 1, left).partition(":")[2].strip()
    rows = _label_rows(grid, header_row, left, columns[1:])
    for column in columns[1:] if rows else ():
        name = ", ".join(filter(None, [grid.text(header_row, column), subtitle]))
        yield _Choice(name, header_row, column, rows)


def _label_rows(grid: Grid, header_row: int, left: int, columns: Sequence[int]) -> dict[str, int]:
    """Down to the table's note. Its heading comes again on each printed page."""
    by_folded = labels_on(grid, labels_of(Company).keys() - {CORRELATION}, by_year=True)
    rows: dict[str, int] = {}
    for row in (row for row in grid.rows if row > header_row):
        text = grid.text(row, left)
        label = by_folded.get(fold(text))
        if _CLICK in text:
            break
        if label and label not in rows:
            rows[label] = row
        elif text != LABEL_HEADER and any((row, c) in grid.cells for c in (left, *columns)):
            fault = "is here twice" if label else "is not the name of an assumption"
            raise InputError(grid.problem(row, left, f'"{text}" {fault}. Run the fit again.'))
    return rows


def _value(grid: Grid, row: int, column: int, label: str, declaration: Declaration) -> Value | None:
    cell = grid.cells.get((row, column))
    try:
        meaning = interpret(cell, declaration)
    except UnreadableError:
        message = f'"{label}" is {shown(cell, declaration)}. It must be {allowed(declaration)}.'
        raise InputError(grid.problem(row, column, message, label)) from None
    assert not isinstance(cell, Unusable)
    return meaning if meaning is None or declaration.unit else cell
