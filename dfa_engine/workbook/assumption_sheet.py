"""Reading a sheet that has a row for each assumption. Everything is found by its label."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import Assumptions, Unit, Whole, assumption
from dfa_engine.assumptions.entries import CellValue, Entry, UnreadableError, Unusable, interpret
from dfa_engine.assumptions.schema import Declaration, Key, in_year, split_year
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, nearest, number, percentage
from dfa_engine.version import FORMAT, PRODUCT, __version__
from dfa_engine.workbook.grid import Grid, Messages, address
from dfa_engine.workbook.layout import (
    FOLDED_LABELS,
    FORMAT_LABEL,
    LABEL_HEADER,
    SETTINGS,
    UNIT_HEADER,
    VALUE_HEADER,
    Implied,
)

LONGEST_NAME = 80
_IMPLIED = frozenset(map(fold, Implied))

Inputs = dict[tuple[int, int], tuple[str, Declaration | None]]


def read_assumptions(
    grid: Grid,
    labels: Mapping[str, Declaration],
    item: str,
    messages: Messages,
    version: int = FORMAT,
    by_year: bool = False,
) -> dict[Key, Entry]:
    """The entries on a sheet, blank ones too unless their row is one that is folded away.

    With ``item`` it has a column for each of several.
    A row of the user's own is never taken for a misspelling of a label newer than ``version``.
    With ``by_year``, a row may be labelled "LABEL, year N".
    """
    by_folded = labels_on(grid, labels, by_year)
    found = [(row, column) for row, column, text in grid.texts() if text in by_folded]
    corners = [(row, column) for row, column, text in grid.texts() if text == fold(LABEL_HEADER)]
    if not found and not corners:
        return {}
    label_column = Counter(column for _, column in found or corners).most_common(1)[0][0]
    rows = _label_rows(grid, label_column, by_folded, messages)
    first = min(rows.values(), default=max(grid.rows) + 1)
    above = [row for row, column in corners if column == label_column and row < first]
    header_row = max(above, default=0)

    columns = _value_columns(grid, header_row, label_column, list(rows.values()), item, messages)
    familiar = {label: d for label, d in labels.items() if d.usage.since <= version}
    for row in grid.rows:
        has_value = any((row, column) in grid.cells for column in columns)
        is_known = row in rows.values() or fold(grid.text(row, label_column)) in _IMPLIED
        if row > header_row and has_value and not is_known:
            _unknown_row(grid, row, label_column, familiar, rows, messages, by_year and version > 1)
    inputs: Inputs = {
        (row, c): (label, labels[label]) for label, row in rows.items() for c in columns
    }
    check_misleading_cells(grid, inputs, messages)
    return {
        Key(label, name): grid.entry(row, column)
        for column, name in columns.items()
        for label, row in rows.items()
        if (row, column) in grid.cells or label not in FOLDED_LABELS
    }


def labels_on(grid: Grid, labels: Iterable[str], by_year: bool) -> dict[str, str]:
    """The label that each folded text stands for."""
    by_folded = {fold(label): label for label in labels}
    for _, _, text in grid.texts() if by_year else ():
        plain, year = split_year(text)
        if year is not None and plain in by_folded:
            by_folded[text] = in_year(by_folded[plain], year)
    return by_folded


def _label_rows(
    grid: Grid, label_column: int, by_folded: Mapping[str, str], messages: Messages
) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, column, text in grid.texts():
        if column == label_column and (label := by_folded.get(text)):
            if label in rows:
                first = address(rows[label], column)
                message = f'"{label}" is also in {first}. Delete or rename one of the two rows.'
                messages.problems.append(grid.problem(row, column, message, label))
            rows.setdefault(label, row)
    return rows


def _value_columns(
    grid: Grid, header_row: int, label_column: int, rows: list[int], item: str, messages: Messages
) -> dict[int, str]:
    headers = {c: text for c, text in grid.headers(header_row).items() if c > label_column}
    if not item:
        values = [column for column, text in headers.items() if text == fold(VALUE_HEADER)]
        if len(values) > 1:
            message = (
                f'Two columns are headed "{VALUE_HEADER}". Rename the one that is not to be used.'
            )
            messages.problems.append(grid.problem(header_row, values[1], message))
        if headers and not values:
            message = (
                f'No column is headed "{VALUE_HEADER}". Give that heading to the one to be used.'
            )
            messages.problems.append(grid.problem(header_row, label_column + 1, message))
            return {}
        return {min(values, default=label_column + 1): ""}
    edges = sorted(column for column, text in headers.items() if text == fold(UNIT_HEADER))
    if len(edges) > 1:
        message = f'Two columns are headed "{UNIT_HEADER}". A {item} needs another name.'
        messages.problems.append(grid.problem(header_row, edges[0], message))
    if not edges:
        message = (
            f'The heading row must have "{LABEL_HEADER}", then the name of each {item}, '
            f'and then "{UNIT_HEADER}".'
        )
        messages.problems.append(grid.problem(max(header_row, 1), label_column, message))
        return {}
    numeric = (c for (r, c), value in grid.cells.items() if r in rows and isinstance(value, float))
    note_strays(grid, header_row, edges[-1], numeric, item, messages)
    names = named_columns(
        grid, header_row, range(label_column + 1, edges[-1]), rows, item, messages
    )
    for column, name in names.items():
        if not any((row, column) in grid.cells for row in rows):
            message = f'"{name}" has no values, so it is left out.'
            messages.notes.append(grid.problem(header_row, column, message))
    return names


def _unknown_row(
    grid: Grid,
    row: int,
    label_column: int,
    labels: Mapping[str, Declaration],
    rows: dict[str, int],
    messages: Messages,
    by_year: bool,
) -> None:
    """A row with a value is either the user's own working or an assumption with a spoilt label."""
    text = grid.text(row, label_column)
    absent = {label: declaration for label, declaration in labels.items() if label not in rows}
    others = set(grid.headers(row).values())
    same_help = (label for label, d in absent.items() if fold(d.help_text) in others)
    stem = re.sub(r"\s*\d+$", "", fold(text))
    full = next((d for d in labels.values() if d.is_list and fold(d.label) == stem), None)
    planned = re.fullmatch(r"(.*?)\W*(?:\b(?:in|from)\s)?\b(?:year|yr|y)?\W*(\d+)\W*", fold(text))
    if full:
        message = f'"{text}" is not allowed. The list runs from 1 to {full.usage.most}.'
        messages.problems.append(grid.problem(row, label_column, message))
    elif planned and by_year and (plain := nearest(planned[1], labels, likeness=0.85)):
        meant_year = in_year(plain, year if (year := int(planned[2])) < 1000 else 2)
        message = f'"{text}" is not the name of an assumption. Did you mean "{meant_year}"?'
        message += " Count the years of the projection from 1." * (year >= 1000)
        messages.problems.append(grid.problem(row, label_column, message))
    elif meant := nearest(text, absent, likeness=0.8) or next(same_help, None):
        subject = f'"{text}" is not the name of an assumption' if text else "This row has no label"
        message = f'{subject}. Did you mean "{meant}"?'
        messages.problems.append(grid.problem(row, label_column, message, meant))
        rows[meant] = row  # so that its value is checked too, and it is not reported as missing
    elif text:
        message = f'"{text}" is not an assumption of this sheet, so the row is ignored.'
        messages.notes.append(grid.problem(row, label_column, message))


def named_columns(
    grid: Grid,
    header_row: int,
    columns: Iterable[int],
    rows: Sequence[int],
    noun: str,
    messages: Messages,
) -> dict[int, str]:
    """The name at the head of each of these columns. One without a name must be empty."""
    names: dict[int, str] = {}
    for column in columns:
        name = " ".join(grid.text(header_row, column).split())
        fault = ""
        if isinstance(header := grid.cells.get((header_row, column)), Unusable):
            fault = f"The name of this {noun} is {header}. It must be text."
        elif len(name) > LONGEST_NAME:
            fault = f"The name of this {noun} must have at most {LONGEST_NAME} characters."
        elif fold(name) in map(fold, names.values()):
            fault = f'Another {noun} is called "{name}" too. Each needs a name of its own.'
        elif name:
            names[column] = name
        elif any((row, column) in grid.cells for row in rows):
            fault = f"This column has values but no name. Name the {noun}, or clear the column."
        if fault:
            messages.problems.append(grid.problem(header_row, column, fault))
    return names


def note_strays(
    grid: Grid, header_row: int, edge: int, filled: Iterable[int], noun: str, messages: Messages
) -> None:
    """Point out those ``filled`` columns beyond ``edge`` that have a name, as one more would."""
    for column in sorted(set(filled)):
        if column > edge and grid.text(header_row, column):
            message = (
                f'The column "{grid.text(header_row, column)}" is ignored. If it is a {noun}, '
                f'move it to the left of "{grid.text(header_row, edge)}".'
            )
            messages.notes.append(grid.problem(header_row, column, message))


def check_misleading_cells(grid: Grid, inputs: Inputs, messages: Messages) -> None:
    """``inputs`` has each input cell, filled or not, with its label and what that declares."""
    _check_merged(grid, inputs, messages)
    for place, (label, declaration) in inputs.items() if grid.has_formats else ():
        if declaration and place not in grid.percentages:
            _check_percent_sign(grid, place, label, declaration, messages)


def _check_merged(grid: Grid, inputs: Inputs, messages: Messages) -> None:
    """A merged value seems to fill all of its cells, but only the first one holds it."""
    for top, left, bottom, right in grid.merged:
        if (top, left) in inputs and (top, left) in grid.cells:
            covered = [(r, c) for r, c in inputs if top <= r <= bottom and left <= c <= right]
            if len(covered) > 1:
                label = inputs[top, left][0]
                message = (
                    f'"{label}" is merged with {address(*max(covered))}, which needs a value of '
                    "its own. Unmerge the cells and fill in each."
                )
                messages.problems.append(grid.problem(top, left, message, label))


def _check_percent_sign(
    grid: Grid, place: tuple[int, int], label: str, declaration: Declaration, messages: Messages
) -> None:
    """2 may be meant as 2% although 200% is allowed. Below 2 it is more often meant as it is."""
    value = _bare_percentage(grid.cells.get(place), declaration)
    if value < 1 or (declaration.upper and value > declaration.upper.limit):
        return
    small, large = percentage(value / 100), percentage(value)
    subject = f'"{label}" is {number(value)}'
    if value >= 2 or declaration.unit is Unit.YEARLY:
        message = f"{subject}, which could mean {small} or {large}. Type it with the % sign."
        messages.problems.append(grid.problem(*place, message, label))
    else:
        message = f"{subject}, which is {large}. For {small}, type the % sign too."
        messages.notes.append(grid.problem(*place, message, label))


def _bare_percentage(value: CellValue, declaration: Declaration) -> float:
    """A percentage that was typed without its sign, or else 0."""
    if not (declaration.unit and declaration.unit.is_percentage) or "%" in str(value):
        return 0
    try:
        meaning = interpret(value, declaration)
    except UnreadableError:
        return 0
    return meaning if isinstance(meaning, float) else 0


class Format(Assumptions):
    version: Whole = assumption(
        FORMAT_LABEL, "The layout of this workbook. Leave it as it is.", ge=1, le=FORMAT
    )


def format_of(settings: Mapping[Key, Entry]) -> int:
    """The present one, if the workbook does not say properly."""
    try:
        return assemble(Format, settings, SETTINGS).version
    except InputError:
        return FORMAT


def check_format(settings: Mapping[Key, Entry], messages: Messages) -> None:
    """A newer format is the only problem worth reporting, since the rest may follow from it."""
    entry = settings.get(Key(FORMAT_LABEL), Entry(None))
    if isinstance(entry.value, float) and entry.value > FORMAT:
        message = (
            f'"{FORMAT_LABEL}" is {entry.value:g}: the workbook comes from a newer {PRODUCT}. '
            f"This one, version {__version__}, reads formats up to {FORMAT}. Please upgrade."
        )
        raise InputError(Problem(message, entry.sheet, entry.cell, FORMAT_LABEL))
    try:
        assemble(Format, settings, SETTINGS)
    except InputError as error:
        messages.problems += error.problems
