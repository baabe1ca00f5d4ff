"""Cells that the user fills in: their look, their validation and when they are greyed out."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.schema import Declaration, Value, declarations
from dfa_engine.report.estimates import value_style
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.look import Canvas


def write_input(
    canvas: Canvas, sheet: Any, row: int, column: int, value: Value | None, of: Declaration | None
) -> None:
    """An input cell, formatted for an assumption if it is known which."""
    style = look.INPUT | {"align": "right"}
    if of and of.unit:
        style["num_format"] = look.number_format(value_style(of.unit))
    if style.get("num_format", "General") == "General":
        # A format with conditions of its own would lose the minus sign in LibreOffice.
        large = {"type": "cell", "criteria": "not between", "minimum": -999.999, "maximum": 999.999}
        large |= {"format": canvas.format(num_format=look.THOUSANDS)}
        if not isinstance(value, str | bool):
            sheet.conditional_format(row, column, row, column, large)
    cell_format = canvas.format(style)
    if value is None:
        sheet.write_blank(row, column, None, cell_format)
    elif isinstance(value, bool):
        sheet.write_string(row, column, "Yes" if value else "No", cell_format)
    elif isinstance(value, str):
        sheet.write_string(row, column, str(value), cell_format)
    else:
        sheet.write_number(row, column, value, cell_format)


def validate(sheet: Any, row: int, first: int, last: int, declaration: Declaration) -> None:
    rule: dict[str, Any] = {
        "error_title": declaration.label[:32],
        "error_message": f"It must be {wording.allowed(declaration)}."[:255],
    }
    if choices := wording.choices(declaration):
        rule |= {"validate": "list", "source": choices}
    elif declaration.lower and declaration.upper:
        rule |= {
            "validate": "integer" if declaration.kind is int else "decimal",
            "criteria": "between",
            "minimum": declaration.lower.limit,
            "maximum": declaration.upper.limit,
        }
    else:
        return
    sheet.data_validation(row, first, row, last, rule)


def used_formula(
    declaration: Declaration, kind: type[Assumptions], rows: Mapping[str, int], column: int
) -> str:
    """A formula that is true while an assumption is used, or nothing if it always is."""
    tests = []
    while when := declaration.usage.when:
        declaration = declarations(kind)[when.field]
        if declaration.label not in rows:
            continue
        cell = xl_rowcol_to_cell(rows[declaration.label], column, row_abs=True)
        choices = when.choices or (["Yes"] if declaration.kind is bool else [])
        options = ",".join(f'{cell}="{choice}"' for choice in choices)
        tests.append(f"OR({options})" if choices else f"N({cell})<>0")
    return f"AND({','.join(tests)})" if tests else ""
