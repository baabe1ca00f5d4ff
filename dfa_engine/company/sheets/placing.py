"""Where values go on one sheet of assumptions, with any rows and column that it lacks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.entries import CellValue
from dfa_engine.assumptions.schema import Group, Value, members, split_year
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold
from dfa_engine.workbook.assumption_sheet import labels_on, read_assumptions
from dfa_engine.workbook.edits import CellChange, SheetColumns, SheetEdit
from dfa_engine.workbook.grid import Grid, Messages, area_of
from dfa_engine.workbook.layout import LABEL_HEADER, UNIT_HEADER, VALUE_HEADER

_MEANING_HEADER = "What it means"


class InputSheet:
    """As a run reads it. Raises ``InputError`` if there is any doubt about what is where."""

    def __init__(self, grid: Grid, group: Group, version: int) -> None:
        self.name, self._grid, self._group = grid.name, grid, group
        messages = Messages()
        entries = read_assumptions(grid, group.labels, group.item, messages, version, by_year=True)
        if messages.problems:
            raise InputError(*messages.problems)
        by_folded = labels_on(grid, group.labels, by_year=True)
        found = [(r, c, by_folded[text]) for r, c, text in grid.texts() if text in by_folded]
        corners = [(r, c) for r, c, text in grid.texts() if text == fold(LABEL_HEADER)]
        if not found and not corners:
            message = "This sheet has no assumptions. Rename or delete it, and a new one is added."
            raise InputError(Problem(message, grid.name))
        self._left = Counter(place[1] for place in found or corners).most_common(1)[0][0]
        self.rows = {label: row for row, column, label in found if column == self._left}
        first = min(self.rows.values(), default=max(grid.rows) + 1)
        self._top = max((r for r, c in corners if c == self._left and r < first), default=0)
        self._columns = {key.item: area_of(e.cell).left for key, e in entries.items() if e.cell}
        if not group.item and not self._columns:
            self._columns[""] = self._headed(VALUE_HEADER) or self._left + 1

    @property
    def items(self) -> list[str]:
        return list(self._columns)

    def values(self, item: str) -> dict[str, CellValue]:
        """Of every row, by label. A column that is not there yet is blank."""
        column = self._columns.get(item, 0)
        return {label: self._grid.cells.get((row, column)) for label, row in self.rows.items()}

    def edit(self, item: str, values: Mapping[str, Value | None]) -> SheetEdit:
        """A label that has no row gets one, even for no value."""
        unit, meaning = self._headed(UNIT_HEADER), self._headed(_MEANING_HEADER)
        column = self._columns.get(item) or self._spare_column(unit)
        inserted = 0 if column else unit
        if inserted:
            column, unit, meaning = unit, unit + 1, meaning + (meaning > unit)
        added = sorted(self._rows_to_add(values), key=lambda each: each[0])
        new_rows = {after + number: text for number, (after, text) in enumerate(added, 1)}
        places = {text: row for row, text in new_rows.items()}

        def change(label: str, row: int | None, new: Value | None) -> CellChange:
            if row is None:
                return CellChange(label, None, new, (places[label], column))
            place = row + sum(after < row for after, _ in added), column
            if inserted:
                return CellChange(label, None, new, place)
            return CellChange(label, self._grid.cells.get((row, column)), new, place, (row, column))

        inputs = range(self._left + 1, unit) if self._group.item else [column]
        return SheetEdit(
            self.name,
            self._group,
            item,
            [change(label, self.rows.get(label), new) for label, new in values.items()],
            new_rows,
            SheetColumns(self._left, inputs, unit, meaning),
            None if item in self._columns else change(self._group.item, self._top, item),
            inserted,
        )

    def _headed(self, header: str) -> int:
        headers = self._grid.headers(self._top).items()
        return next((c for c, text in headers if c > self._left and text == fold(header)), 0)

    def _spare_column(self, edge: int) -> int:
        """An empty one to the right of those in use, which so keep their order."""
        filled = {column for row, column in self._grid.cells if row >= self._top}
        start = max([self._left, *self._columns.values()]) + 1
        return next(c if c < edge else 0 for c in count(start) if c not in filled or c >= edge)

    def _rows_to_add(self, labels: Mapping[str, object]) -> Iterator[tuple[int, str]]:
        """Each with the row that it follows: as near as may be to its place in the template."""
        after = self._top
        for heading, declared in _sections(self._group.kind, ""):
            present = [row for x, row in self.rows.items() if split_year(x)[0] in declared]
            if present:
                after = min(present) - 1
            elif heading and any(split_year(x)[0] in declared for x in labels):
                yield after, heading
            for label in declared:
                own = [row for x, row in self.rows.items() if split_year(x)[0] == label]
                after = max(own, default=after)
                wanted = (x for x in labels if split_year(x)[0] == label and x not in self.rows)
                yield from ((after, x) for x in wanted)
            after = max(present, default=after)


def _sections(kind: type[Assumptions], heading: str) -> Iterator[tuple[str, list[str]]]:
    yield heading, [x for m in members(kind) if not isinstance(m, Group) for x in m.labels]
    for member in members(kind):
        if isinstance(member, Group):
            yield from _sections(member.kind, member.title)
