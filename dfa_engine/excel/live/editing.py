"""Making an edit in the open workbook: all of it, or none."""

from contextlib import ExitStack

import xlwings as xw

from dfa_engine.assumptions.entries import Unusable, as_text
from dfa_engine.errors import ExcelError, InputError, Problem
from dfa_engine.excel.live import native
from dfa_engine.excel.live.book import LiveBook, bring_up_to_date, write_values
from dfa_engine.excel.live.files import open_book, remove, temporary_file
from dfa_engine.excel.live.publishing import protected_sheet, protected_structure, succeeds
from dfa_engine.workbook.edits import BookEdit, Place, SheetColumns, SheetEdit
from dfa_engine.workbook.grid import address
from dfa_engine.workbook.writing.additions import render_additions


def formula_at(book: xw.Book, sheet: str, place: Place) -> str:
    formula = str(book.sheets[sheet].range(place).formula)
    return formula if formula.startswith("=") else ""


def check_editable(book: xw.Book, edit: BookEdit) -> None:
    problems = protected_structure(book, "sheet") if edit.new_sheets else []
    for each in (each for each in edit.sheets if each.columns):
        sheet = book.sheets[each.name]
        problems += protected_sheet(sheet)
        for change in each.cells.values():
            if change.was_at and native.is_in_array(sheet.range(change.was_at)):
                message = "This is part of an array formula, so it cannot be changed alone."
                problems.append(Problem(message, each.name, address(*change.was_at)))
    if problems:
        raise InputError(*problems)


def make_edit(book: xw.Book, edit: BookEdit) -> None:
    with ExitStack() as tidy:
        tidy.enter_context(
            book.app.properties(screen_updating=False, display_alerts=False, enable_events=False)
        )
        additions = None
        if edit.new_sheets or any(sheet.new_rows for sheet in edit.sheets):
            path = temporary_file("DFA additions", render_additions(edit))
            tidy.callback(remove, path)
            additions = open_book(book.app, path, "the new rows and sheets")
            tidy.callback(additions.close)
        undo = ExitStack()
        try:
            _make(book, edit, additions, undo)
        except Exception as error:  # COM and AppleScript share no narrower class
            state = "Your workbook is as it was."
            if not succeeds(undo):
                state = f"{book.name} may be partly changed: check it, or close it without saving."
            raise ExcelError(f"Excel could not make the changes ({error}). {state}") from error
    bring_up_to_date(book.app)


def _make(book: xw.Book, edit: BookEdit, additions: xw.Book | None, undo: ExitStack) -> None:
    for name in edit.new_sheets:
        assert additions
        undo.callback(_delete_if_there, book, name)
        additions.sheets[name].copy(after=book.sheets[-1])
    for each in edit.sheets:
        if each.columns:
            _make_room(book.sheets[each.name], each, each.columns, additions, undo)
            _write(book.sheets[each.name], each, undo)


def _delete_if_there(book: xw.Book, name: str) -> None:
    if name in LiveBook(book).sheet_names:
        book.sheets[name].delete()


def _make_room(
    sheet: xw.Sheet,
    edit: SheetEdit,
    columns: SheetColumns,
    additions: xw.Book | None,
    undo: ExitStack,
) -> None:
    """An inserted column looks like its neighbour. A row must not, so one is pasted over it."""

    def insert(lines: str, shift: str, back: str) -> None:
        sheet.book.app.cut_copy_mode = False  # or Excel would insert what the user last copied
        sheet.range(f"{lines}:{lines}").insert(shift=shift)
        undo.callback(lambda: sheet.range(f"{lines}:{lines}").delete(shift=back))

    if edit.inserted_column:
        insert(address(1, edit.inserted_column).removesuffix("1"), "right", "left")
    for row in edit.new_rows:
        assert additions
        insert(str(row), "down", "up")
        corners = (row, columns.label), (row, columns.last)
        additions.sheets[edit.name].range(*corners).copy(destination=sheet.range(*corners))


def _write(sheet: xw.Sheet, edit: SheetEdit, undo: ExitStack) -> None:
    """The cells are read back, since Excel drops what is written to the hidden part of a merge."""
    for place, change in edit.cells.items():
        if change.was_at:
            formula = formula_at(sheet.book, sheet.name, place)
            if isinstance(change.old, Unusable) or (formula and formula != change.old):
                undo.callback(native.formula_restorer(sheet.range(place)))
            else:
                undo.callback(write_values, sheet, {place: change.old})
    write_values(sheet, {place: change.new for place, change in edit.cells.items()})
    written = LiveBook(sheet.book).grid(sheet.name)
    for place, change in edit.cells.items():
        if written.text(*place) != as_text(change.new):
            cell = f"{sheet.name}!{address(*place)}"
            raise ValueError(f"{cell} may be merged, or formatted as a date")
