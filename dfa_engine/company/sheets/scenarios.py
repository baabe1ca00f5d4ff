"""The Scenarios sheet, or a run's record: a column of changes for each scenario."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, groups, labels_of
from dfa_engine.company.company import Company
from dfa_engine.errors import Problem
from dfa_engine.text import fold, quoted, suggestion
from dfa_engine.workbook.assumption_sheet import (
    Inputs,
    check_misleading_cells,
    labels_on,
    named_columns,
    note_strays,
)
from dfa_engine.workbook.grid import Grid, Messages
from dfa_engine.workbook.layout import BASE, ITEM_HEADER, LABEL_HEADER, NOTES_HEADER, UNIT_HEADER


@dataclass(frozen=True)
class ScenarioRow:
    """An assumption, and its entry in each scenario that has one."""

    label: str
    label_cell: Entry
    item: str
    item_cell: Entry
    entries: dict[str, Entry]


@dataclass(frozen=True)
class ScenarioTable:
    names: list[str]
    rows: list[ScenarioRow]


def read_scenario_table(grid: Grid, labels: Collection[str], messages: Messages) -> ScenarioTable:
    by_folded = labels_on(grid, labels, by_year=True)
    corners = [(row, column) for row, column, text in grid.texts() if text == fold(LABEL_HEADER)]
    if not corners:
        if any(text in by_folded for _, _, text in grid.texts()):
            message = f'The heading row is missing: "{LABEL_HEADER}", then each scenario\'s name.'
            messages.problems.append(Problem(message, grid.name))
        return ScenarioTable([], [])
    header_row, label_column = max(corners, key=lambda corner: len(grid.headers(corner[0])))
    position = {text: column for column, text in reversed(grid.headers(header_row).items())}
    item_column = position.get(fold(ITEM_HEADER), 0)
    if not item_column:
        message = f'A column must be headed "{ITEM_HEADER}", even if it is empty.'
        messages.problems.append(grid.problem(header_row, label_column + 1, message))
        return ScenarioTable([], [])
    edge = position.get(fold(NOTES_HEADER), max(grid.columns) + 1)
    fixed = (item_column, position.get(fold(UNIT_HEADER)))
    body = [row for row in grid.rows if row > header_row]
    columns = [column for column in range(label_column + 1, edge) if column not in fixed]
    names = named_columns(grid, header_row, columns, body, "scenario", messages)
    filled = (column for row, column in grid.cells if row > header_row)
    note_strays(grid, header_row, edge, filled, "scenario", messages)

    rows, declared = [], labels_of(Company)
    inputs: Inputs = {}
    for row in body:
        entries = {n: grid.entry(row, c, n) for c, n in names.items() if (row, c) in grid.cells}
        text = grid.text(row, label_column)
        if entries and (label := by_folded.get(fold(text))):
            inputs |= {(row, column): (label, declared.get(label)) for column in names}
            label_cell = grid.entry(row, label_column)
            item_cell = grid.entry(row, item_column)
            rows.append(
                ScenarioRow(label, label_cell, grid.text(row, item_column), item_cell, entries)
            )
        elif entries:
            message = "This row has values but names no assumption. Choose one from the list."
            if text:
                message = f'"{text}" is not the name of an assumption.{suggestion(text, labels)}'
            messages.problems.append(grid.problem(row, label_column, message))
    check_misleading_cells(grid, inputs, messages)
    return ScenarioTable(list(names.values()), rows)


def apply_scenarios(
    base: Mapping[Key, Entry], table: ScenarioTable, messages: Messages
) -> dict[str, dict[Key, Entry]]:
    """Each scenario's entries. A row for one line of business wins over a row for all of them."""
    scenarios = {name: dict(base) for name in table.names or [BASE]}
    seen: dict[tuple[str, str, str], Entry] = {}
    for row in sorted(table.rows, key=lambda row: bool(row.item)):
        keys = _keys(row, base, messages)
        for name, entry in row.entries.items():
            first = seen.setdefault((name, row.label, fold(row.item)), entry)
            if first is not entry:
                message = f'"{row.label}" is also changed in {first.cell}. Keep one of the two.'
                messages.problems.append(_problem(message, entry, row))
            scenarios[name] |= dict.fromkeys(keys, entry)
    return scenarios


def _keys(row: ScenarioRow, base: Mapping[Key, Entry], messages: Messages) -> list[Key]:
    """The values that a row changes."""
    sheet = next((sheet for sheet in groups(Company) if row.label in sheet.labels), None)
    if sheet is None:
        message = (
            f'"{row.label}" cannot differ between scenarios, which share their random numbers and '
            "their report. Change it on the Settings sheet."
        )
        messages.problems.append(_problem(message, row.label_cell, row))
        return []
    items = [""]
    if sheet.item:
        filled = (key for key, entry in base.items() if entry.value is not None)
        items = list(dict.fromkeys(key.item for key in filled if key.label in sheet.labels))
    chosen = [item for item in items if not row.item or fold(item) == fold(row.item)]
    if not chosen:
        if not sheet.item:
            advice = "It applies to the whole company, so leave this cell blank."
        elif items:
            advice = f"Choose {quoted(items)}, or leave this cell blank for all of them."
        else:
            advice = f"The {sheet.title} sheet has no {sheet.item}."
        target = f' for "{row.item}"' if row.item else ""
        message = f'"{row.label}" cannot be changed{target}. {advice}'
        messages.problems.append(_problem(message, row.item_cell, row))
    return [Key(row.label, item) for item in chosen]


def _problem(message: str, place: Entry, row: ScenarioRow) -> Problem:
    return Problem(message, place.sheet, place.cell, row.label)
