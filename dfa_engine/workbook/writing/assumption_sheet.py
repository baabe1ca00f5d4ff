"""Writing a sheet with a row for each assumption."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import Assumptions, Unit
from dfa_engine.assumptions.schema import (
    Declaration,
    Group,
    Key,
    Value,
    declarations,
    in_year,
    members,
    split_year,
)
from dfa_engine.assumptions.wording import unit_name
from dfa_engine.report.estimates import value_style
from dfa_engine.workbook.layout import LABEL_HEADER, UNIT_HEADER, VALUE_HEADER
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.look import Canvas, text_height, text_width

HEADER_ROW = 3
INPUT_TAB = "#FFC000"
FIRST_VALUE = 2
_HELP_WIDTH = 640


@dataclass(frozen=True)
class Contents:
    """What to put on the sheets. Unless they are ``complete``, only rows with values are kept."""

    values: Mapping[Key, Value]
    sources: Mapping[str, str]
    complete: bool
    always: frozenset[str] = frozenset()
    percentages: frozenset[Key] = frozenset()  # of the cells whose unit is open
    spare_column: bool = False  # which complete sheets have anyway
    folded: frozenset[str] = frozenset()


@dataclass(frozen=True)
class WrittenSheet:
    """For what is to go beneath the assumptions. Rows and columns count from zero.

    ``cells`` holds the headings, labels and values as far as the Unit column.
    """

    worksheet: Any
    cells: Mapping[tuple[int, int], Value]
    last_row: int
    unit_column: int
    last_column: int


@dataclass(frozen=True)
class _Line:
    label: str
    declaration: Declaration
    kind: type[Assumptions]
    heading: str

    @property
    def help_text(self) -> str:
        if year := split_year(self.label)[1]:
            return f"The plan for year {year}. Blank means no change."
        return self.declaration.help_text if self.label == self.declaration.labels[0] else ""


def write_assumptions(
    canvas: Canvas,
    title: str,
    intro: str,
    kinds: list[type[Assumptions]],
    item: str,
    contents: Contents,
    hint: str = "",
) -> WrittenSheet:
    """``item`` names what each column is, on a sheet that has several. ``hint`` follows the intro
    on a line of its own."""
    lines = [line for kind in kinds for line in _lines(kind, "", contents)]
    labels = {line.label for line in lines}
    names = list(dict.fromkeys(key.item for key in contents.values if key.label in labels))
    if item and (contents.complete or contents.spare_column):
        names += [""] * (max(3 - len(names), 1) if contents.complete else 1)
        intro += f" For one more {item}, fill in or insert a column to the left of {UNIT_HEADER}."
    sheet = canvas.sheet(title, title, intro, INPUT_TAB)
    names = names or [""]
    last_value = FIRST_VALUE + len(names) - 1
    has_sources = any(label in contents.sources for label in labels)
    _write_header(canvas, sheet, names, bool(item), has_sources)
    _set_widths(sheet, lines, last_value, contents)
    if hint:
        sheet.write_string(HEADER_ROW - 1, 1, hint, canvas.format(look.SUBTITLE, valign="top"))
        sheet.set_row_pixels(HEADER_ROW - 1, look.ROW_HEIGHT + 8)

    rows = _rows(lines)
    cells: dict[tuple[int, int], Value] = {
        (HEADER_ROW, column): name if item else VALUE_HEADER
        for column, name in enumerate(names, FIRST_VALUE)
        if name or not item
    }
    heights, heading = {}, ""
    unused = canvas.workbook.add_format(look.UNUSED)
    for line in lines:
        row = rows[line.label]
        if line.heading != heading:
            heading = line.heading
            banner = [heading, *[None] * (last_value + 1 + has_sources)]
            sheet.write_row(row - 1, 1, banner, canvas.format(look.SUBHEADER))
        cells[row, 1] = line.label
        indent = 1 if split_year(line.label)[1] else 0
        sheet.write_string(row, 1, line.label, canvas.format(look.RULED, indent=indent))
        for column, name in enumerate(names, FIRST_VALUE):
            value = contents.values.get(Key(line.label, name))
            declaration = line.declaration
            if Key(line.label, name) in contents.percentages:
                declaration = replace(declaration, unit=Unit.PERCENT)
            write_input(canvas, sheet, row, column, value, declaration)
            if value is not None:
                cells[row, column] = value
        validate(sheet, row, FIRST_VALUE, last_value, line.declaration)
        if formula := used_formula(line.declaration, line.kind, rows, FIRST_VALUE):
            rule = {"type": "formula", "criteria": f"=NOT({formula})", "format": unused}
            sheet.conditional_format(row, FIRST_VALUE, row, last_value, rule)
        source = [contents.sources.get(line.label, "")] * has_sources
        texts = [unit_name(line.declaration), *source, line.help_text]
        quiet = canvas.format(look.RULED, font_color=look.GREY, text_wrap=True, indent=1)
        sheet.write_row(row, last_value + 1, texts, quiet)
        heights[row] = text_height(line.help_text, _HELP_WIDTH) + 2
    _set_heights(sheet, heights, {rows[label] for label in contents.folded & labels})
    last_row = max(rows.values(), default=HEADER_ROW)
    return WrittenSheet(sheet, cells, last_row, last_value + 1, last_value + 2 + has_sources)


def _lines(kind: type[Assumptions], heading: str, contents: Contents) -> Iterator[_Line]:
    """A plan's rows follow the assumption that they change."""
    present = {key.label for key in contents.values} | contents.always
    planned = sorted((year, plain) for plain, year in map(split_year, present) if year)
    for member in members(kind):
        if isinstance(member, Group):
            yield from _lines(member.kind, member.title, contents)
            continue
        for position, label in enumerate(member.labels):
            if label in present or (contents.complete and position < max(member.usage.rows, 1)):
                yield _Line(label, member, kind, heading)
            for year in (year for year, plain in planned if plain == label):
                yield _Line(in_year(label, year), member, kind, heading)


def _rows(lines: list[_Line]) -> dict[str, int]:
    """By label, with a row left for each heading."""
    rows, row, heading = {}, HEADER_ROW, ""
    for line in lines:
        row += 1 if line.heading == heading else 2
        rows[line.label], heading = row, line.heading
    return rows


def _set_heights(sheet: Any, heights: Mapping[int, int], folded: set[int]) -> None:
    """The row after a run of folded ones has the button that unfolds them."""
    for row in sorted(heights.keys() | {row + 1 for row in folded}):
        options = (
            {"level": 1, "hidden": True} if row in folded else {"collapsed": row - 1 in folded}
        )
        sheet.set_row_pixels(row, heights.get(row, look.ROW_HEIGHT), None, options)


def _write_header(
    canvas: Canvas, sheet: Any, names: list[str], named: bool, has_sources: bool
) -> None:
    sheet.write_string(HEADER_ROW, 1, LABEL_HEADER, canvas.format(look.HEADER))
    for column, name in enumerate(names, FIRST_VALUE):
        style = look.INPUT | {"bold": True, "text_wrap": True} if named else look.HEADER
        sheet.write(
            HEADER_ROW, column, name if named else VALUE_HEADER, canvas.format(style, align="right")
        )
    headers = [UNIT_HEADER, *["Source"] * has_sources, "What it means"]
    sheet.write_row(
        HEADER_ROW, FIRST_VALUE + len(names), headers, canvas.format(look.HEADER, indent=1)
    )
    sheet.set_row_pixels(HEADER_ROW - 1, 10)
    sheet.set_row_pixels(HEADER_ROW, max(text_height(name, 150, 1.07) for name in names) + 4)
    sheet.freeze_panes(HEADER_ROW + 1, 2)
    sheet.repeat_rows(HEADER_ROW)


def _set_widths(sheet: Any, lines: list[_Line], last_value: int, contents: Contents) -> None:
    def widest(texts: list[str]) -> int:
        return round(max(map(text_width, texts), default=0)) + 20

    labels = {line.label for line in lines}
    words = [v for k, v in contents.values.items() if k.label in labels and isinstance(v, str)]
    sheet.set_column_pixels(1, 1, max(widest([line.label for line in lines]), 250))
    sheet.set_column_pixels(FIRST_VALUE, last_value, max(widest(words), 150))
    sheet.set_column_pixels(last_value + 1, last_value + 1, 115)
    sources = [text for label, text in contents.sources.items() if label in labels]
    if sources:
        sheet.set_column_pixels(last_value + 2, last_value + 2, widest(sources) + 10)
    meaning = last_value + 2 + bool(sources)
    sheet.set_column_pixels(meaning, meaning, _HELP_WIDTH)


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

    def cell_of(label: str) -> str:
        return str(xl_rowcol_to_cell(rows[label], column, row_abs=True))

    tests = []
    if (unless := declaration.usage.unless) and unless[0] in rows:
        tests.append(f'{cell_of(unless[0])}<>"{unless[1]}"')
    while when := declaration.usage.when:
        declaration = declarations(kind)[when.field]
        if declaration.label not in rows:
            continue
        cell = cell_of(declaration.label)
        choices = when.choices or (["Yes"] if declaration.kind is bool else [])
        options = ",".join(f'{cell}="{choice}"' for choice in choices)
        is_given = f"N({cell})<>0" if declaration.unit else f'{cell}<>""'
        tests.append(f"OR({options})" if choices else is_given)
    return f"AND({','.join(tests)})" if tests else ""
