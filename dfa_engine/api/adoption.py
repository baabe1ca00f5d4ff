"""From a fit's sheet and the workbooks that are open to the edit that enters the fit's values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dfa_engine.api.commands import COMMANDS
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.proposal import TITLE, Proposal, read_proposal
from dfa_engine.company.sheets.adopting import (
    Chooser,
    has_input_sheets,
    input_sheet_names,
    named_sheets,
    plan_edit,
)
from dfa_engine.errors import InputError
from dfa_engine.text import fold
from dfa_engine.workbook.edits import BookEdit, DataCopy, Place, SheetEdit
from dfa_engine.workbook.fitted_cells import FittedCells, names_like, text_file_as_sheet
from dfa_engine.workbook.grid import Area, Book, Grid, address

_FORBIDDEN_NAMES = ("History", "None")  # by Excel, and because it switches an assumption off


@dataclass(frozen=True)
class Desk:
    """The open workbooks by name, of which ``home`` has the fit and is saved in ``folder``.

    ``with_formats`` adds its percent formats to a grid of the named workbook, and ``tab_names``
    includes its chart sheets.
    """

    books: Mapping[str, Book]
    home: str
    folder: Path | None = None
    with_formats: Callable[[str, Grid], Grid] = lambda book, grid: grid
    tab_names: Callable[[str], Sequence[str]] = lambda book: ()


@dataclass(frozen=True)
class Adoption:
    """``model`` names the workbook that the ``edit`` is for."""

    proposal: Proposal
    model: str
    edit: BookEdit

    def description(self, formula_at: Callable[[str, Place], str]) -> Iterator[str]:
        """A line for each change. ``formula_at`` gives a cell's formula, if it has one."""
        for copy in self.edit.copies:
            yield f'\nNew sheet "{copy.grid.name}", with the values of {copy.origin}.'
        for sheet in self.edit.sheets:
            yield from _described(sheet, formula_at)
        for caution in self.edit.cautions:
            yield f"\n{caution}"


def plan_adoption(
    desk: Desk, sheets: Sequence[str], selected: Area | None, choose: Chooser
) -> Adoption:
    """The proposal is on the first of ``sheets`` that has one. ``selected`` is on the first."""
    for name in sheets:
        fit = desk.books[desk.home].grid(name)
        if proposal := read_proposal(fit, selected if name == sheets[0] else None):
            break
    else:
        raise InputError(
            f'There is no table "{TITLE}" here. Go to the sheet of a fit that has one. If the fit '
            "was made with an earlier version, run it again."
        )
    model = _model(desk, choose)
    values, copies = dict(proposal.values), list[DataCopy]()
    for label, name in named_sheets(values).items():
        data = _data(desk, model, name, FittedCells.noted_on(fit, name), choose)
        values[label] = data if isinstance(data, str) else _housed(desk, model, data, copies)
    edit = plan_edit(desk.books[model], values, choose)
    return Adoption(proposal, model, replace(edit, copies=copies))


def _model(desk: Desk, choose: Chooser) -> str:
    if has_input_sheets(desk.books[desk.home]):
        return desk.home
    models = [name for name, book in desk.books.items() if has_input_sheets(book)]
    if not models:
        raise InputError(
            "No company model is open. Open yours, or start one under New model. Then come back "
            "to this sheet and click again."
        )
    return choose("Which model is this for?", models) if len(models) > 1 else models[0]


def _data(
    desk: Desk, model: str, name: str, fitted: FittedCells | None, choose: Chooser
) -> str | DataCopy:
    """The name of the model's own sheet if that will do, or else what is to be copied."""
    places = {
        title: sheet
        for title, book in desk.books.items()
        for sheet in book.sheet_names
        if fold(sheet) == fold(name) or (fold(title) == fold(name) and len(book.sheet_names) == 1)
    }
    if desk.home in places:
        places = {desk.home: places[desk.home]}
    elif fitted:  # the ribbon leaves a fit in the same workbook as its data
        raise InputError(f'The sheet that was fitted, "{name}", is no longer here. Fit again.')
    elif desk.folder and (path := _file_in(desk.folder, name)):
        return DataCopy(text_file_as_sheet(path), f"the file {path}")
    if not places:
        raise InputError(
            f'The data that were fitted, "{name}", are in no open workbook. Open the workbook or '
            "the CSV file that has them. Then come back to this sheet and click again."
        )
    question = f'Which workbook has the "{name}" that was fitted?'
    title = choose(question, list(places)) if len(places) > 1 else next(iter(places))
    grid = desk.books[title].grid(places[title])
    origin = f'"{grid.name}" in {title}'
    if fitted and (part := fitted.part_of(grid)):
        grid, origin = part, f"{fitted.address} on {origin}, which are the cells that were fitted"
    elif title == model:
        return grid.name
    return DataCopy(desk.with_formats(title, grid), origin)


def _file_in(folder: Path, name: str) -> Path | None:
    path = folder / name
    return path if path.name == name and path.suffix and path.is_file() else None


def _housed(desk: Desk, model: str, data: DataCopy, copies: list[DataCopy]) -> str:
    """The name of a sheet that has just these data already, or else of one added to ``copies``."""
    book = desk.books[model]
    present = {fold(name): name for name in book.sheet_names}
    planned = {fold(copy.grid.name): copy.grid for copy in copies}
    ours = [*input_sheet_names(), *(name for command in COMMANDS for name in command.sheets)]
    reserved = set(map(fold, [*ours, *_FORBIDDEN_NAMES]))
    names = (name for name in names_like(data.grid.name) if fold(name) not in reserved)
    while True:
        name = next(names)
        rival = book.grid(present[fold(name)]) if fold(name) in present else planned.get(fold(name))
        if rival and rival.cells == data.grid.cells:
            return rival.name
        if not rival and fold(name) not in map(fold, desk.tab_names(model)):
            copies.append(replace(data, grid=replace(data.grid, name=name)))
            return name


def _described(sheet: SheetEdit, formula_at: Callable[[str, Place], str]) -> Iterator[str]:
    is_new = sheet.columns is None
    title = f'New sheet "{sheet.name}"' if is_new else sheet.name
    if sheet.item:
        title += f", {'new column' if is_new or sheet.naming else 'for'} {sheet.item}"
    yield f"\n{title}:"
    naming = sheet.naming
    if naming and naming.was_at and (formula := formula_at(sheet.name, naming.was_at)):
        yield f"The name replaces your formula {formula} in {address(*naming.was_at)}"
    for change in sheet.changes:
        declaration = sheet.group.labels[change.label]
        old, new = shown(change.old, declaration), shown(change.new, declaration)
        line = f"{change.label}: {old} → {new}"
        if is_new:
            line = f"{change.label}: {new}"
        elif change.label in sheet.new_rows.values():
            line = f"{change.label}: {new}, in a new row"
        elif change.was_at and (formula := formula_at(sheet.name, change.was_at)):
            line += f". This replaces your formula {formula} in {address(*change.was_at)}"
        yield line
