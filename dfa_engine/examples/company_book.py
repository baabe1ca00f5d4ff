"""Writing a company's workbook: the template, or an example."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from dfa_engine.assumptions.schema import Group, Key, Value, flatten, groups, in_year, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.plan import plannable
from dfa_engine.company.sheets.correlations import write_correlations
from dfa_engine.company.underwriting.dependence import Correlation
from dfa_engine.examples.implied import write_implied
from dfa_engine.simulation.settings import Settings
from dfa_engine.studies.sheets import Studies, write_studies
from dfa_engine.version import FORMAT, PRODUCT
from dfa_engine.workbook import layout
from dfa_engine.workbook.assumption_sheet import Format
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import (
    HEADER_ROW,
    INPUT_TAB,
    Contents,
    write_assumptions,
    write_input,
)
from dfa_engine.workbook.writing.look import Canvas, text_height, text_width

Scenarios: TypeAlias = Mapping[str, Mapping[Key, Value]]
Rows: TypeAlias = Sequence[Sequence[float | str | None]]

_LISTS = "Lists"
_SETTINGS_INTRO = "How the simulation is run and reported. These apply to every scenario."
_SCENARIOS_INTRO = (
    "Alternatives to compare. Each column is a scenario, and changes any assumptions."
)
_STEPS = {
    "1. Edit": "Type over the yellow cells on the sheets with yellow tabs. A grey cell is not used "
    "with your present choices.",
    "2. Look": "The last rows of Company, Underwriting and Investments show what your entries "
    "imply, such as the balance sheet and the combined ratio. Red points to a likely slip.",
    "3. Run": "Click Run simulation on the DFA tab of the ribbon. Without the add-in, save the "
    "workbook and give it to the command dfa run.",
    "4. Read": "Start at the Summary sheet. Each run replaces the result sheets, so rename one to "
    f"keep it, and point your own formulas at {layout.KEY_FIGURES} only.",
}
_FREEDOM = (
    "Values are found by their labels. You may insert rows, add notes and sheets, and put formulas "
    "in the yellow cells. Keep the labels and the names of the sheets as they are."
)
_PLAN = (
    'To change an assumption from a later year on, insert a row and label it like "Yearly premium, '
    'year 2". This works for premium, loss ratios, expenses, treaties, the asset mix, tax and '
    "dividends."
)
# The assumption that each sheet's hint about the plan takes as its example.
_OFTEN_PLANNED = (
    "Operational losses a year",
    "Expected loss ratio",
    "Catastrophes a year",
    "Peril scale",
    "Share ceded",
    "Equity share",
    "Tax rate",
)


@dataclass(frozen=True)
class Example:
    """A workbook to be written.

    An example has rows only for the assumptions that it sets, unless it is ``complete``.
    ``sources`` gives, by label, a remark on where a value comes from. ``data`` gives further
    sheets of plain rows by name. If a first row is one text alone, Start describes the sheet by it.
    """

    title: str
    about: tuple[str, ...]
    settings: Settings
    company: Company
    scenarios: Scenarios = field(default_factory=lambda: {layout.BASE: {}})
    sources: Mapping[str, str] = field(default_factory=dict)
    complete: bool = False
    studies: Studies | None = None
    spare_column: bool = False
    data: Mapping[str, Rows] = field(default_factory=dict)


def render_example(example: Example) -> bytes:
    values = flatten(example.company, in_use=False, defaults=example.complete)
    values |= flatten(example.settings, in_use=True) | {Key(layout.FORMAT_LABEL): FORMAT}
    always = frozenset([*labels_of(Settings), "Shortfall level"])
    folded = _folded(values, example.scenarios)
    values = {key: value for key, value in values.items() if key.label not in folded}
    contents = Contents(
        values,
        example.sources,
        example.complete,
        always,
        spare_column=example.spare_column,
        folded=folded,
    )
    sheets = [
        sheet
        for sheet in groups(Company)
        if example.complete or any(key.label in sheet.labels for key in values)
    ]
    guide = {layout.SETTINGS: _SETTINGS_INTRO} | {sheet.title: sheet.help_text for sheet in sheets}
    guide |= {name: _title_of(rows) or "A table of data." for name, rows in example.data.items()}
    guide[layout.SCENARIOS] = _SCENARIOS_INTRO
    if example.studies:
        guide |= {sheet.title: sheet.help_text for sheet in groups(Studies)}

    canvas = Canvas(example.title)
    _write_start(canvas, example, guide)
    write_assumptions(canvas, layout.SETTINGS, _SETTINGS_INTRO, [Settings, Format], "", contents)
    written = {}
    for sheet in sheets:
        if sheet.kind is Correlation:
            write_correlations(canvas, sheet, example.company, example.spare_column)
        else:
            hint = _plan_hint(sheet, contents)
            written[sheet.title] = write_assumptions(
                canvas, sheet.title, sheet.help_text, [sheet.kind], sheet.item, contents, hint
            )
    for name, rows in example.data.items():
        _write_data(canvas, name, rows)
    _write_scenarios(canvas, example)
    if example.studies:
        write_studies(canvas, example.studies)
    write_implied(canvas, written)
    return canvas.finish()


def _folded(values: Mapping[Key, Value], scenarios: Scenarios) -> frozenset[str]:
    """The papers' options that this workbook has no use for. They are left blank, so that no
    hidden value keeps a heading switched on once its visible cells are cleared."""
    declared = labels_of(Company)
    used = {key.label for changes in scenarios.values() for key in changes}
    used |= {
        key.label
        for key, value in values.items()
        if key.label in layout.FOLDED_LABELS and value != declared[key.label].default
    }
    return layout.FOLDED_LABELS - used


def _plan_hint(sheet: Group, contents: Contents) -> str:
    shown = sheet.labels.keys() if contents.complete else {key.label for key in contents.values}
    for label in _OFTEN_PLANNED:
        if label in sheet.labels and label in shown and label in plannable():
            return f'For a plan by year, insert rows with labels such as "{in_year(label, 2)}".'
    return ""


def _title_of(rows: Rows) -> str:
    first = [value for row in rows[:1] for value in row if value is not None]
    return first[0] if len(first) == 1 and isinstance(first[0], str) else ""


def _write_data(canvas: Canvas, name: str, rows: Rows) -> None:
    """From A1 on, as a user would paste them in. A column is as wide as its widest heading."""
    sheet = canvas.workbook.add_worksheet(name)
    sheet.set_tab_color(INPUT_TAB)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    widths: dict[int, float] = {}
    for down, row in enumerate(rows):
        filled = {across: value for across, value in enumerate(row) if value is not None}
        for across, value in filled.items():
            if isinstance(value, str):
                sheet.write_string(down, across, value)
            else:
                sheet.write_number(down, across, value)
            if len(filled) > 1:
                width = text_width(value) + 16 if isinstance(value, str) else 0
                widths[across] = max(widths.get(across, 90), width)
    for across, width in widths.items():
        sheet.set_column_pixels(across, across, round(min(width, 400)))


def _write_start(canvas: Canvas, example: Example, guide: dict[str, str]) -> None:
    sheet = canvas.sheet(
        layout.START, example.title, f"{PRODUCT}: Dynamic Financial Analysis", look.BLUE
    )
    left, right = 140, 760
    sheet.set_column_pixels(1, 1, left)
    sheet.set_column_pixels(2, 2, right)
    row = 3
    for text in (*example.about, _FREEDOM, _PLAN):
        sheet.merge_range(row, 1, row, 2, text, canvas.format(look.PROSE))
        sheet.set_row_pixels(row, text_height(text, left + right) + 6)
        row += 1
    for heading, entries in (("How to use it", _STEPS), ("The sheets", guide)):
        sheet.write_row(row + 1, 1, [heading, None], canvas.format(look.SUBHEADER))
        row += 2
        for name, text in entries.items():
            if entries is guide:
                link = canvas.format(look.RULED, font_color=look.BLUE, underline=1)
                sheet.write_url(row, 1, f"internal:'{name}'!A1", link, name)
            else:
                sheet.write_string(row, 1, name, canvas.format(look.RULED, bold=True))
            sheet.write_string(row, 2, text, canvas.format(look.RULED, text_wrap=True))
            sheet.set_row_pixels(row, text_height(text, right) + 2)
            row += 1
    sheet.fit_to_pages(1, 1)


def _write_scenarios(canvas: Canvas, example: Example) -> None:
    intro = (
        "Name a scenario in the top row, and enter only what it changes. A blank cell keeps the "
        "value on the other sheets. The rest are compared with the first."
    )
    sheet = canvas.sheet(layout.SCENARIOS, layout.SCENARIOS, intro, INPUT_TAB)
    names = [*example.scenarios, *[""] * max(5 - len(example.scenarios), 1)]
    changed = list({key: None for changes in example.scenarios.values() for key in changes})
    first, notes = 3, 3 + len(names)
    last_row = HEADER_ROW + len(changed) + 15
    sheet.set_column_pixels(1, 1, 280)
    sheet.set_column_pixels(2, notes - 1, 150)
    sheet.set_column_pixels(notes, notes, 200)
    sheet.set_row_pixels(HEADER_ROW - 1, 10)
    sheet.set_row_pixels(HEADER_ROW, max(text_height(name, 150, 1.07) for name in names) + 4)
    sheet.write_row(
        HEADER_ROW, 1, [layout.LABEL_HEADER, layout.ITEM_HEADER], canvas.format(look.HEADER)
    )
    name_format = canvas.format(look.INPUT, bold=True, align="right", text_wrap=True)
    sheet.write_row(HEADER_ROW, first, names, name_format)
    sheet.write_string(HEADER_ROW, notes, layout.NOTES_HEADER, canvas.format(look.HEADER, indent=1))
    sheet.freeze_panes(HEADER_ROW + 1, first)
    for row in range(HEADER_ROW + 1, last_row + 1):
        key = changed.pop(0) if changed else Key("")
        sheet.write_row(row, 1, key, canvas.format(look.INPUT))
        for column, name in enumerate(names, first):
            value = example.scenarios.get(name, {}).get(key)
            write_input(canvas, sheet, row, column, value, labels_of(Company).get(key.label))
        sheet.write_blank(row, notes, None, canvas.format(look.RULED))

    labels = list(labels_of(Company))
    lists = canvas.workbook.add_worksheet(_LISTS)
    lists.write_column(0, 0, labels)
    lists.hide()
    source = f"={_LISTS}!$A$1:$A${len(labels)}"
    pick = {"validate": "list", "source": source, "error_type": "warning"}
    sheet.data_validation(HEADER_ROW + 1, 1, last_row, 1, pick)
    hint = "The name of one column of the assumption's sheet, such as a line. Blank means all."
    sheet.data_validation(
        HEADER_ROW + 1, 2, last_row, 2, {"validate": "any", "input_message": hint}
    )
