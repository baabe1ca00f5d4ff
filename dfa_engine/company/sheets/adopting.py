"""What has to change in a company's workbook for it to take a fit's values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.entries import CellValue, UnreadableError, as_text, interpret
from dfa_engine.assumptions.schema import (
    Declaration,
    Group,
    Value,
    declarations,
    groups,
    is_used,
    labels_of,
    split_year,
)
from dfa_engine.company.company import Company
from dfa_engine.company.sheets.placing import InputSheet
from dfa_engine.company.sheets.reading import Sheets, is_company_model
from dfa_engine.company.sheets.scenarios import read_scenario_table
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.assumption_sheet import LONGEST_NAME, Format, format_of, read_assumptions
from dfa_engine.workbook.edits import BookEdit, CellChange, SheetEdit
from dfa_engine.workbook.fitted_cells import names_like
from dfa_engine.workbook.grid import Book, Grid, Messages
from dfa_engine.workbook.layout import (
    FRONTIER_GRID,
    SCENARIOS,
    SETTINGS,
    STRESS_TESTS,
    STUDIES,
    UNIT_HEADER,
)
from dfa_engine.workbook.sheet_table import SheetTable

Values = Mapping[str, Value | None]


class Chooser(Protocol):
    def __call__(self, question: str, options: Sequence[str], new: str = "") -> str:
        """One of the options. If a ``new`` name is offered, it may be that or any other too."""


def input_sheet_names() -> list[str]:
    titles = (sheet.title for sheet in groups(Company))
    return [SETTINGS, SCENARIOS, STUDIES, STRESS_TESTS, FRONTIER_GRID, *titles]


def has_input_sheets(book: Book) -> bool:
    """Unlike a workbook that holds only a run's results."""
    names = set(map(fold, book.sheet_names))
    required = (fold(sheet.title) for sheet in groups(Company) if sheet.required)
    return names.issuperset(required) and is_company_model(book)


def named_sheets(values: Values) -> dict[str, str]:
    """Those of the values that are names of sheets of data, by label."""
    return {
        label: as_text(value)
        for label, value in values.items()
        if value is not None and issubclass(labels_of(Company)[label].kind, SheetTable)
    }


def plan_edit(book: Book, values: Values, choose: Chooser) -> BookEdit:
    messages = Messages()
    sheets = Sheets(book, input_sheet_names(), messages)
    settings = sheets.find(SETTINGS, ()) or Grid(SETTINGS, {})
    version = format_of(read_assumptions(settings, labels_of(Format), "", Messages()))
    scenarios = sheets.find(SCENARIOS, labels_of(Company))
    edits, cautions = [], []
    for group in groups(Company):
        if not (own := {label: v for label, v in values.items() if label in group.labels}):
            continue
        grid = sheets.find(group.title, group.labels)
        if messages.problems:
            raise InputError(*messages.problems)
        sheet = InputSheet(grid, group, version) if grid else None
        item = _item(group, sheet.items if sheet else [], own, choose) if group.item else ""
        column = _Column(group, item, sheet.values(item) if sheet else _blank(group, own), own)
        if changed := column.changes():
            edits.append(sheet.edit(item, changed) if sheet else column.as_new_sheet(changed))
            cautions += [Problem(text, edits[-1].name) for text in column.cautions()]
        cautions += _overrides(scenarios, own, item) if scenarios else ()
    return BookEdit(edits, cautions=cautions)


def _item(group: Group, items: Sequence[str], values: Values, choose: Chooser) -> str:
    """A fit is never enough to start a line of business."""
    question = f"Which {group.item} is this for?"
    if group.required:
        if not items:
            raise InputError(Problem(f"Fill in at least one {group.item}.", group.title))
        return choose(question, items) if len(items) > 1 else items[0]
    known = {fold(item): item for item in items}
    stem = next(iter(named_sheets(values).values()), group.item.capitalize())
    new = next(name for name in names_like(stem) if fold(name) not in {*known, fold(UNIT_HEADER)})
    name = " ".join((choose(question, items, new) if items else new).split())
    if not fold(name) or fold(name) == fold(UNIT_HEADER) or len(name) > LONGEST_NAME:
        raise InputError(f'A {group.item} cannot be called "{name}". Nothing was changed.')
    return known.get(fold(name), name)


def _blank(group: Group, values: Values) -> dict[str, CellValue]:
    """The rows of a new sheet: the template's, under each heading that the values switch on."""
    kinds = _switched_on(group.kind, values, {})
    declared = (each for kind in kinds for each in declarations(kind).values())
    return dict.fromkeys(x for each in declared for x in each.labels[: max(each.usage.rows, 1)])


def _switched_on(
    kind: type[Assumptions], offered: Values, old: Mapping[str, CellValue]
) -> Iterator[type[Assumptions]]:
    """The headings that the fit has to do with, unless they will be blank throughout."""
    labels, after = labels_of(kind), {**old, **offered}
    if any(x in labels for x in offered) and any(after.get(x) is not None for x in labels):
        yield from _with_required(kind)
        for part in groups(kind):
            yield from _switched_on(part.kind, offered, old)


def _with_required(kind: type[Assumptions]) -> Iterator[type[Assumptions]]:
    yield kind
    for part in groups(kind):
        yield from _with_required(part.kind) if part.required else ()


@dataclass(frozen=True)
class _Column:
    """``old`` has the value in each row that there is, and ``offered`` has the fit's."""

    group: Group
    item: str
    old: Mapping[str, CellValue]
    offered: Values

    def changes(self) -> dict[str, Value | None]:
        """With None for a label that has no row, if the user will need one."""
        declared = self.group.labels
        lists = (declared[label] for label in self.offered if declared[label].is_list)
        new: dict[str, Value | None] = {label: None for each in lists for label in each.labels}
        new |= self.offered
        for label, declaration in self._needed():
            if label in self.old and not declaration.usage.required:
                new[label] = _as_entered(declaration.default)
        changed = {
            label: value
            for label, value in new.items()
            if _meaning(value, declared[label]) != _meaning(self.old.get(label), declared[label])
        }
        if changed:
            changed |= {label: None for label in self._to_fill_in() if label not in self.old}
        order = list(declared)
        return dict(sorted(changed.items(), key=lambda each: order.index(split_year(each[0])[0])))

    def as_new_sheet(self, changed: Values) -> SheetEdit:
        changes = [CellChange(label, None, value) for label, value in changed.items()]
        rows = dict(enumerate({**self.old, **changed}, 1))
        return SheetEdit(self.group.title, self.group, self.item, changes, rows)

    def cautions(self) -> Iterator[str]:
        if blank := self._to_fill_in():
            yield f"The fit does not give {quoted(blank)}, which you must then fill in."
        given = [label for label, value in self.offered.items() if value is not None]
        unused = [d for _, d, is_in_use in self._declared() if not is_in_use]
        if idle := [label for label in given if self.group.labels[label] in unused]:
            yield f"With the other choices here, a run does not use {quoted(idle)}."
        for label, value in self.old.items():
            plain, year = split_year(label)
            if year and value is not None and plain in given and label not in self.offered:
                yield f'"{label}" stays as it is, and takes over from that year.'

    def _to_fill_in(self) -> list[str]:
        return [label for label, declaration in self._needed() if declaration.usage.required]

    def _needed(self) -> Iterator[tuple[str, Declaration]]:
        """The assumptions that will be blank, but may not be."""
        for label, declaration, is_in_use in self._declared():
            must_be_filled = declaration.usage.required or not declaration.may_be_blank
            if is_in_use and must_be_filled and self._after(label) is None:
                yield label, declaration

    def _declared(self) -> Iterator[tuple[str, Declaration, bool]]:
        """Each assumption under the headings that the fit fills in, and whether it will be used."""
        for kind in dict.fromkeys(_switched_on(self.group.kind, self.offered, self.old)):
            declared = declarations(kind)
            known = {
                field: d.default if (value := self._after(d.labels[0])) is None else value
                for field, d in declared.items()
            }
            for each in declared.values():
                unless = each.usage.unless
                is_set_aside = unless is not None and self._after(unless[0]) == unless[1]
                yield each.labels[0], each, is_used(each, kind, known) and not is_set_aside

    def _after(self, label: str) -> CellValue:
        return _meaning(self.offered.get(label, self.old.get(label)), self.group.labels[label])


def _meaning(value: CellValue, declaration: Declaration) -> CellValue:
    try:
        return interpret(value, declaration)
    except UnreadableError:
        return value


def _as_entered(value: Value) -> Value:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return str(value) if isinstance(value, str) else float(value)


def _overrides(scenarios: Grid, values: Values, item: str) -> Iterator[Problem]:
    """One item of a list counts for the whole list."""
    declared = labels_of(Company)
    offered = [declared[label] for label in values]
    for row in read_scenario_table(scenarios, declared, Messages()).rows:
        if declared[row.label] in offered and fold(row.item) in ("", fold(item)):
            message = f'"{row.label}" keeps its own value in {quoted(row.entries, "and")}.'
            yield Problem(message, scenarios.name, next(iter(row.entries.values())).cell)
