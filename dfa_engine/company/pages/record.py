"""The assumptions as run: a table from which the run can be repeated."""

from collections.abc import Iterator, Mapping, Sequence

from dfa_engine.assumptions.schema import Declaration, Key, Value, flatten, groups, labels_of
from dfa_engine.assumptions.wording import unit_name
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.report.document import Block, Cell, Number, Page, Paragraph, Row, Style, Table
from dfa_engine.report.estimates import value_style
from dfa_engine.simulation.settings import Settings
from dfa_engine.version import FORMAT, PRODUCT, __version__
from dfa_engine.workbook.layout import (
    FORMAT_LABEL,
    ITEM_HEADER,
    LABEL_HEADER,
    PRODUCT_LABEL,
    RECORD,
    UNIT_HEADER,
)


def record_page(context: CompanyContext) -> Page:
    rows = [
        Row(["Settings, for all scenarios"], strong=True),
        Row([FORMAT_LABEL, None, None, Number(FORMAT, Style.CODE)]),
        Row([PRODUCT_LABEL, None, None, f"{PRODUCT} {__version__}"]),
        *_rows(labels_of(Settings), [flatten(context.settings, in_use=True)]),
    ]
    values = [flatten(scenario.company, in_use=True) for scenario in context.scenarios]
    for sheet in groups(Company):
        if own := list(_rows(sheet.labels, values)):
            rows += [Row([sheet.title], strong=True), *own]
    headers = [LABEL_HEADER, ITEM_HEADER, UNIT_HEADER, *(s.name for s in context.scenarios)]
    note = (
        "Every value that the run used. Rows in bold differ between scenarios. Running a results "
        "workbook with the same version repeats its results exactly."
    )
    blocks: list[Block] = [Table("", headers, rows, note)]
    blocks += [Paragraph(f"Note on {note}") for note in context.run.notes]
    return Page(RECORD, context.title(RECORD), blocks, is_lookup=True)


def _rows(
    labels: Mapping[str, Declaration], scenarios: Sequence[Mapping[Key, Value]]
) -> Iterator[Row]:
    used = {key: None for values in scenarios for key in values if key.label in labels}
    for item in dict.fromkeys(key.item for key in used):
        for label, declaration in labels.items():
            if (key := Key(label, item)) in used:
                cells = [_cell(values.get(key), declaration) for values in scenarios]
                differs = len(set(cells)) > 1
                yield Row([label, item, unit_name(declaration), *cells], strong=differs)


def _cell(value: Value | None, declaration: Declaration) -> Cell:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return Number(value, value_style(declaration.unit))
    return None if value is None else str(value)
