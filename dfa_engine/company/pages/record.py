"""The assumptions as run: a table from which the run can be repeated."""

from collections.abc import Iterator, Mapping, Sequence

from dfa_engine.assumptions.schema import (
    Declaration,
    Key,
    Value,
    flatten,
    groups,
    labels_of,
    split_year,
)
from dfa_engine.assumptions.wording import unit_name
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.uncertainty import draws_as_run
from dfa_engine.company.sheets.kept_draws import DRAWS, as_table
from dfa_engine.company.sheets.tables import kept_as
from dfa_engine.report.document import Block, Cell, Number, Page, Paragraph, Row, Style, Table
from dfa_engine.report.estimates import value_style
from dfa_engine.simulation.settings import Settings
from dfa_engine.version import FORMAT, PRODUCT, __version__
from dfa_engine.workbook.layout import (
    FORMAT_LABEL,
    ITEM_HEADER,
    KEPT_TABLES,
    LABEL_HEADER,
    PRODUCT_LABEL,
    RECORD,
    UNIT_HEADER,
)
from dfa_engine.workbook.sheet_table import SheetTable, pack


def record_page(context: CompanyContext) -> Page:
    draws = context.base.draws
    settings = context.settings.model_copy(update={"draws": draws and draws.count})
    rows = [
        Row(["Settings, for all scenarios"], strong=True),
        Row([FORMAT_LABEL, None, None, Number(FORMAT, Style.CODE)]),
        Row([PRODUCT_LABEL, None, None, f"{PRODUCT} {__version__}"]),
        *_rows(labels_of(Settings), [flatten(settings, in_use=True)]),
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
    if draws:
        note += f' An uncertain assumption shows its mean. Its draws are on "{KEPT_TABLES}".'
    blocks: list[Block] = [Table("", headers, rows, note)]
    blocks += [Paragraph(f"Note on {note}") for note in context.run.notes]
    return Page(RECORD, context.title(RECORD), blocks, is_lookup=True)


def _rows(
    labels: Mapping[str, Declaration], scenarios: Sequence[Mapping[Key, Value]]
) -> Iterator[Row]:
    used = {key: None for values in scenarios for key in values if key.label in labels}
    items, order = list(dict.fromkeys(key.item for key in used)), list(labels)

    def place(key: Key) -> tuple[int, int, int]:
        label, year = split_year(key.label)
        return items.index(key.item), order.index(label), year or 0

    for key in sorted(used, key=place):
        declaration = labels[key.label]
        cells = [value_cell(values.get(key), declaration) for values in scenarios]
        yield Row([*key, unit_name(declaration), *cells], strong=len(set(cells)) > 1)


def tables_page(context: CompanyContext) -> Page | None:
    tables = {
        (scenario.name, key): value
        for scenario in context.scenarios
        for key, value in flatten(scenario.company, in_use=True).items()
        if isinstance(value, SheetTable)
    }
    draws = draws_as_run(context)
    if not tables and not draws:
        return None
    rows = {(*key, str(t), t.description, t.checksum): None for (_, key), t in tables.items()}
    kept = {kept_as(*place): each for place, each in tables.items()}
    if draws:
        name, drawn = as_table(draws)
        kept[name] = drawn
        rows[DRAWS.label, "", "", f"{draws.count:,} draws", drawn.checksum] = None
    table = Table(
        "",
        [LABEL_HEADER, ITEM_HEADER, "Sheet", "Contents", "Checksum"],
        [Row(row) for row in rows],
        "This sheet holds the data of these tables, packed and unseen, so that the run can be "
        "repeated. Whoever has it has those data. Equal checksums mean equal data.",
        spans=(1, 1, 2, 3, 1),
    )
    return Page(KEPT_TABLES, context.title(KEPT_TABLES), [table], unseen=pack(kept))


def value_cell(value: Value | None, declaration: Declaration) -> Cell:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return Number(value, value_style(declaration.unit))
    return None if value is None else str(value)
