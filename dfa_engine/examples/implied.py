"""Writing the rows that show what the entries imply, with the values of their formulas.

The work is done on a hidden sheet, which finds each assumption by its label as a run does. So the
figures stay right when a user adds or deletes a row, or inserts a column that has no formulas.
"""

import re
from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from dfa_engine.arrays import significant
from dfa_engine.assumptions.schema import Declaration, groups, in_year
from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.spreadsheet.contents import Cell, Formula, Sheet, Spreadsheet
from dfa_engine.cells.values.value import Error
from dfa_engine.company.company import Company
from dfa_engine.company.plan import plannable
from dfa_engine.examples.implied_formulas import (
    BLOCKS,
    FOR_EACH_LINE,
    FOR_THE_COMPANY,
    LINES,
    ImpliedBlock,
    ImpliedRow,
)
from dfa_engine.text import percentage
from dfa_engine.workbook.layout import VALUE_HEADER
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import FIRST_VALUE, HEADER_ROW, WrittenSheet
from dfa_engine.workbook.writing.look import Canvas

WORKINGS = "DFA workings"
MOST_LINES = 20  # with more, there are no totals
UNKNOWN = "Check the entries"

_NOTE = "A run does not read these rows. Keep every assumption above them."
_OF_LINES = " The total counts a column that you insert: copy these cells into it."
_ROWS_BENEATH = 100  # are searched too, so that an assumption there gives no wrong figure
_LABEL_ROW, _YEAR_ROW, _FIRST = 1, 2, 3  # columns of the workings
_AMOUNT = "[>=1000]#,##0;[=0]0;0.00"
_REFERENCE = re.compile(r"\[(.+?)\]|\{(.+?)\}")


def write_implied(canvas: Canvas, written: Mapping[str, WrittenSheet]) -> None:
    """``written`` has the sheets of assumptions by name."""
    workings = _Workings(written)
    shown = {name: block for name, block in BLOCKS.items() if name in written}
    formulas = {
        (name, row): _shown_formulas(workings, written[name], row, name == LINES)
        for name, block in shown.items()
        for row in block.rows
    }
    calculator = _Calculator(written, workings)
    for name, block in shown.items():
        _write_captions(canvas, written[name], block, name == LINES)
        for down, row in enumerate(block.rows, _heading_row(written[name]) + 1):
            _write_figures(canvas, written[name], down, row, formulas[name, row], calculator)
    sheet = canvas.workbook.add_worksheet(WORKINGS)
    sheet.hide()
    sheet.set_column_pixels(0, 0, 260)
    sheet.write_column(0, 0, list(workings.rows))
    for (down, across), formula in workings.formulas.items():
        sheet.write_formula(down, across, formula, None, calculator.working(down, across))


def _heading_row(sheet: WrittenSheet) -> int:
    return sheet.last_row + 2


class _Workings:
    """A row for each assumption and formula that is asked for, with a column for each line.

    An assumption's row starts with where its label is, and where that of its "year 1" is.
    """

    def __init__(self, written: Mapping[str, WrittenSheet]) -> None:
        self._written = written
        self.rows: dict[str, int] = {}
        self.formulas: dict[tuple[int, int], str] = {}
        self._of_lines: set[str] = set()

    def cell(self, name: str, column: int = _FIRST) -> str:
        """A row that is not for each line has only its first column."""
        row = self._row(name)
        return str(xl_rowcol_to_cell(row, column if name in self._of_lines else _FIRST))

    def all_lines(self, name: str) -> str:
        row = self._row(name)
        return str(xl_range_abs(row, _FIRST, row, _FIRST + MOST_LINES - 1))

    def inputs(self, sheet: str) -> str:
        """From the labels to the Unit column, and down to the heading of the implied rows."""
        written = self._written[sheet]
        return f"{sheet}!{xl_range_abs(HEADER_ROW, 1, _heading_row(written), written.unit_column)}"

    def _row(self, name: str) -> int:
        if name not in self.rows:
            row = self.rows[name] = len(self.rows)
            is_of_lines, formula = self._formula(name, row)
            if is_of_lines:
                self._of_lines.add(name)
            for column in range(_FIRST, _FIRST + (MOST_LINES if is_of_lines else 1)):
                self.formulas[row, column] = self._filled_in(name, formula, column)
        return self.rows[name]

    def _filled_in(self, name: str, formula: str, column: int) -> str:
        if name == _column_of(LINES):
            formula = formula.replace("#", str(column - _FIRST + 2))
        elif name in self._of_lines:
            formula = f'IF([{_column_of(LINES)}]=0,"",{formula})'
        return _REFERENCE.sub(
            lambda found: self.cell(found[1], column) if found[1] else self.all_lines(found[2]),
            formula,
        )

    def _formula(self, name: str, row: int) -> tuple[bool, str]:
        """With whether it is one for each line."""
        if name in FOR_EACH_LINE:
            return True, FOR_EACH_LINE[name]
        if name in FOR_THE_COMPANY:
            formula = FOR_THE_COMPANY[name]
            if "{" in formula:
                formula = f"IF(COLUMNS({self.inputs(LINES)})>{MOST_LINES + 2},NA(),{formula})"
            return False, formula
        for sheet in BLOCKS:
            if name == _column_of(sheet):
                return sheet == LINES, self._column_formula(sheet)
        label = name.removesuffix("?")
        sheet, declaration = _declared(label)
        inputs, column = self.inputs(sheet), f"[{_column_of(sheet)}]"
        if declaration.is_list:
            is_listed = f'LEFT(TRIM(INDEX({inputs},0,1)),{len(label)})="{label}"'
            return sheet == LINES, f"SUMPRODUCT(--({is_listed}),INDEX({inputs},0,{column}))"

        def look_up(text: str, place: int) -> tuple[str, str]:
            """Whether the row is missing, and its value."""
            self.formulas[row, place] = self._label_formula(sheet, text)
            position = xl_rowcol_to_cell(row, place, col_abs=True)
            return f"{position}=0", f"INDEX({inputs},{position},{column})"

        is_missing, entry = look_up(label, _LABEL_ROW)
        is_filled = f'IF({is_missing},FALSE,{entry}<>"")'
        if name != label:
            return sheet == LINES, is_filled
        value = f"IF({is_missing},0,{entry})"
        if label in plannable():
            has_no_plan, planned = look_up(in_year(label, 1), _YEAR_ROW)
            value = f"IF(OR({has_no_plan},{is_filled}),{value},{planned})"
        return sheet == LINES, value

    def _column_formula(self, sheet: str) -> str:
        """Which of the inputs' columns has the values. For a line it is 0 if that is empty."""
        inputs = self.inputs(sheet)
        if sheet == LINES:
            return f"IF(#<COLUMNS({inputs}),IF(COUNTA(INDEX({inputs},0,#))>0,#,0),0)"
        return f'MATCH("{VALUE_HEADER}",INDEX({inputs},1,0),0)'

    def _label_formula(self, sheet: str, label: str) -> str:
        """Which of the inputs' rows has this label. It is 0 if none has."""
        bottom = _heading_row(self._written[sheet]) + _ROWS_BENEATH
        labels = f"{sheet}!{xl_range_abs(HEADER_ROW, 1, bottom, 1)}"
        found = f'SUMPRODUCT((TRIM({labels})="{label}")*ROW({labels}))'
        top = f"{sheet}!{xl_rowcol_to_cell(HEADER_ROW, 1, row_abs=True, col_abs=True)}"
        return f"MAX({found}+1-ROW({top}),0)"


def _column_of(sheet: str) -> str:
    return f"column of {sheet}"


def _declared(label: str) -> tuple[str, Declaration]:
    """A list is named without its numbers."""
    for sheet in groups(Company):
        if declaration := sheet.labels.get(label) or sheet.labels.get(f"{label} 1"):
            return sheet.title, declaration
    raise KeyError(label)


def _shown_formulas(
    workings: _Workings, sheet: WrittenSheet, row: ImpliedRow, has_lines: bool
) -> dict[int, str]:
    """By column. The total of the lines goes under Unit."""
    formulas = {}
    for column in range(FIRST_VALUE, sheet.unit_column) if row.each else ():
        across = f"$B${HEADER_ROW + 1}:{xl_rowcol_to_cell(HEADER_ROW, column, row_abs=True)}"
        formulas[column] = f"INDEX('{WORKINGS}'!{workings.all_lines(row.each)},COLUMNS({across})-1)"
    if row.total:
        column = sheet.unit_column if has_lines else FIRST_VALUE
        formulas[column] = f"'{WORKINGS}'!{workings.cell(row.total)}"
    return {column: f'IFERROR({formula},"{UNKNOWN}")' for column, formula in formulas.items()}


class _Calculator:
    """The values to save with the formulas, for programs that show a file without calculating."""

    def __init__(self, written: Mapping[str, WrittenSheet], workings: _Workings) -> None:
        sheets = {WORKINGS: Sheet(WORKINGS)} | {name: Sheet(name) for name in written}
        for name, sheet in written.items():
            for (row, column), value in sheet.cells.items():
                plain = str(value) if isinstance(value, str | bool) else float(value)
                sheets[name].values[row + 1, column + 1] = plain
        self._workings = sheets[WORKINGS]
        lines = {column for _, column in written[LINES].cells if column >= FIRST_VALUE}
        for (row, column), text in workings.formulas.items():
            place = row + 1, column + 1
            if column < _FIRST + len(lines):
                self._workings.formulas[place] = Formula(text, Cell(WORKINGS, *place))
            else:  # most columns have no line, and need not wait for the compiler
                self._workings.values[place] = (
                    0.0 if row == workings.rows[_column_of(LINES)] else ""
                )
        self._compiler = Compiler(Spreadsheet({n.lower(): each for n, each in sheets.items()}))
        self._next_row = len(workings.rows)

    def working(self, row: int, column: int) -> Any:
        value = self._compiler.compile(Cell(WORKINGS, row + 1, column + 1)).probe.scalar()
        if self._compiler.refusals:
            raise ValueError(self._compiler.refusals)
        if isinstance(value, float):  # the last digits may differ between machines
            return significant(value, 12)
        return value.value if isinstance(value, Error) else 0 if value is None else value

    def shown(self, formula: str) -> Any:
        """It is worked out in a spare cell, since nothing in it depends on its own place."""
        self._next_row += 1
        self._workings.formulas[self._next_row, 1] = Formula(
            formula, Cell(WORKINGS, self._next_row, 1)
        )
        value = self.working(self._next_row - 1, 0)
        return " " if value == "" else value  # XlsxWriter would save "" as no value at all


def _write_captions(
    canvas: Canvas, written: WrittenSheet, block: ImpliedBlock, has_lines: bool
) -> None:
    sheet, top = written.worksheet, _heading_row(written)
    header = canvas.format(look.HEADER, text_wrap=False)
    sheet.write_row(top, 1, [block.heading, *[None] * (written.last_column - 1)], header)
    if has_lines:
        sheet.write(top, written.unit_column, "Total", canvas.format(look.HEADER, align="right"))
    quiet = canvas.format(look.RULED, font_color=look.GREY, indent=1)
    for down, row in enumerate(block.rows, top + 1):
        caption = [str(row.caption), *[None] * (written.last_column - 1)]
        sheet.write_row(down, 1, caption, canvas.format(look.RULED, bold=row.is_sum))
        sheet.write_string(down, written.unit_column + 1, _help_of(row), quiet)
    bottom = top + len(block.rows)
    refusal = {"validate": "custom", "value": "=FALSE", "error_title": "Not an input"}
    refusal["error_message"] = "This is worked out from the yellow cells. Change those."
    sheet.data_validation(top + 1, FIRST_VALUE, bottom, written.unit_column, refusal)
    notes = [block.left_out] * bool(block.left_out) + [_NOTE + _OF_LINES * has_lines]
    sheet.write_column(bottom + 1, 1, notes, canvas.format(look.SUBTITLE))


def _help_of(row: ImpliedRow) -> str:
    if row.usual is None or row.usual[1] - row.usual[0] < 0.01:
        return row.help_text
    return f"{row.help_text} Red if not from {' to '.join(map(percentage, row.usual))}."


def _write_figures(
    canvas: Canvas,
    written: WrittenSheet,
    down: int,
    row: ImpliedRow,
    formulas: Mapping[int, str],
    calculator: _Calculator,
) -> None:
    sheet, digits = written.worksheet, "0.0%" if row.usual else _AMOUNT
    style = canvas.format(look.RULED, align="right", num_format=digits, bold=row.is_sum)
    for across, formula in formulas.items():
        sheet.write_formula(down, across, formula, style, calculator.shown(formula))
    first = xl_rowcol_to_cell(down, FIRST_VALUE)
    absurd = f"OR({first}<{row.usual[0]},{first}>{row.usual[1]})" if row.usual else f"{first}<0"
    rule = {
        "type": "formula",
        "criteria": f'=IF(ISNUMBER({first}),{absurd},{first}="{UNKNOWN}")',
        "format": canvas.workbook.add_format(look.DOUBTFUL),
    }
    sheet.conditional_format(down, FIRST_VALUE, down, written.unit_column, rule)
