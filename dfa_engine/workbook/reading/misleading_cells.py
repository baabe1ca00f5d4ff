"""Input cells that show the user one thing and hold another."""

from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.entries import CellValue, UnreadableError, interpret
from dfa_engine.assumptions.schema import Declaration
from dfa_engine.text import number, percentage
from dfa_engine.workbook.grid import Grid, Messages, address

Inputs = dict[tuple[int, int], tuple[str, Declaration | None]]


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
