"""Use in assumptions: putting a fit's values into a company model."""

from functools import partial

import xlwings as xw

from dfa_engine.api.adoption import Adoption, Desk, plan_adoption
from dfa_engine.api.commands import CHECK, COMMANDS
from dfa_engine.errors import InputError
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date
from dfa_engine.excel.live.editing import check_editable, formula_at, make_edit
from dfa_engine.excel.live.messages import Notice, StatusBar, choose, confirm
from dfa_engine.excel.live.publishing import SheetNames
from dfa_engine.excel.live.selection import (
    select_cell,
    select_first_cell,
    selected_area,
    with_percentages,
)
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.workbook.grid import address


def use_in_assumptions(book: xw.Book, status: StatusBar) -> Notice:
    status.show("reading the fit")
    app = book.app
    bring_up_to_date(app)
    books = {each.name: each for each in app.books}
    desk = Desk(
        {name: LiveBook(each) for name, each in books.items()},
        book.name,
        native.folder_of(book),
        lambda name, grid: with_percentages(books[name].sheets[grid.name], grid),
        lambda name: native.tab_names(books[name]),
    )
    adoption = plan_adoption(desk, _fit_sheets(book), selected_area(book), partial(choose, app))
    model, edit, name = books[adoption.model], adoption.edit, adoption.proposal.name
    if not edit.sheets and not edit.copies:
        return Notice(f'{model.name} already has the values of "{name}".', edit.cautions)
    check_editable(model, edit)
    opening = f'Put "{name}" into {model.name}? Excel cannot undo this.'
    if adoption.proposal.has_rivals:
        opening += " For another column of the table, cancel and select a cell in it."
    confirm(app, opening, adoption.description(partial(formula_at, model)))
    status.show("changing the assumptions")
    make_edit(model, edit)
    return _checked(model, adoption)


def _fit_sheets(book: xw.Book) -> list[str]:
    """The active sheet, and then the others that the same command wrote."""
    active, names = book.sheets.active.name, SheetNames(book)
    families = (names.of_pages(command.sheets) for command in COMMANDS)
    return list(dict.fromkeys([active, *next((f for f in families if active in f), [])]))


def _checked(model: xw.Book, adoption: Adoption) -> Notice:
    for sheet in adoption.edit.sheets[:1]:
        select_cell(model, sheet.name, address(*min(sheet.cells, default=(1, 1))))
    done = f'{model.name} now has the values of "{adoption.proposal.name}", and is not saved.'
    try:
        found = CHECK.perform(OpenWorkbook(model), None)
        problems, notes = found.problems, found.notes
    except InputError as error:
        problems = error.problems
    if problems:
        select_first_cell(model, problems)
        return Notice(f"{done} It is not ready to run.", problems)
    return Notice(f"{done} It is ready to run.", notes)
