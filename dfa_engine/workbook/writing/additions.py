"""Drawing what an edit adds to a workbook, as a workbook from which Excel copies it."""

from typing import Any

from dfa_engine.assumptions.entries import Unusable
from dfa_engine.assumptions.schema import Key, split_year
from dfa_engine.assumptions.wording import unit_name
from dfa_engine.report.document import Style
from dfa_engine.workbook.edits import BookEdit, SheetColumns, SheetEdit
from dfa_engine.workbook.grid import Day, Grid
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import (
    INPUT_TAB,
    Contents,
    validate,
    write_assumptions,
    write_input,
)
from dfa_engine.workbook.writing.look import Canvas


def render_additions(edit: BookEdit) -> bytes:
    """Each new sheet, whole, and for each other sheet its new rows, in their places but empty."""
    canvas = Canvas("Additions")
    for sheet in edit.sheets:
        if sheet.columns is None:
            _write_sheet(canvas, sheet)
        else:
            _write_rows(canvas, sheet, sheet.columns)
    for copy in edit.copies:
        _write_data(canvas, copy.grid)
    return canvas.finish()


def _write_sheet(canvas: Canvas, edit: SheetEdit) -> None:
    values = {Key(c.label, edit.item): c.new for c in edit.changes if c.new is not None}
    contents = Contents(values, {}, complete=False, always=frozenset(edit.new_rows.values()))
    group = edit.group
    write_assumptions(canvas, edit.name, group.help_text, [group.kind], group.item, contents)


def _write_rows(canvas: Canvas, edit: SheetEdit, columns: SheetColumns) -> None:
    sheet = canvas.workbook.add_worksheet(edit.name)
    quiet = canvas.format(look.RULED, font_color=look.GREY, indent=1)
    for number, text in edit.new_rows.items():
        row, left = number - 1, columns.label - 1
        if (declaration := edit.group.labels.get(text)) is None:
            banner = [text, *[None] * (columns.last - columns.label)]
            sheet.write_row(row, left, banner, canvas.format(look.SUBHEADER))
            continue
        sheet.write_string(row, left, text, canvas.format(look.RULED))
        for column in columns.values:
            write_input(canvas, sheet, row, column - 1, None, declaration)
            validate(sheet, row, column - 1, column - 1, declaration)
        meaning = declaration.help_text * (split_year(text)[0] == declaration.labels[0])
        for column, remark in ((columns.unit, unit_name(declaration)), (columns.meaning, meaning)):
            if column:
                sheet.write(row, column - 1, remark, quiet)


def _write_data(canvas: Canvas, grid: Grid) -> None:
    sheet: Any = canvas.workbook.add_worksheet(grid.name)
    sheet.set_tab_color(INPUT_TAB)
    sheet.set_column_pixels(0, max(grid.columns, default=1) - 1, 100)
    percent = canvas.format(num_format=look.number_format(Style.EXACT_PERCENT))
    for (row, column), value in grid.cells.items():
        at = row - 1, column - 1
        if isinstance(value, Day):
            sheet.write_datetime(*at, value.day, canvas.format(num_format="yyyy-mm-dd"))
        elif isinstance(value, Unusable):
            sheet.write_formula(*at, "=NA()", None, "#N/A")
        elif isinstance(value, str):
            sheet.write_string(*at, value)
        else:
            sheet.write(*at, value, percent if (row, column) in grid.percentages else None)
