"""Reading a company model, from its assumption sheets or from the record in its results."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry, as_text
from dfa_engine.assumptions.schema import Declaration, Key, declarations, groups, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.sheets.correlations import read_correlations
from dfa_engine.company.sheets.kept_draws import kept_uncertainty
from dfa_engine.company.sheets.likely_mistakes import likely_mistakes
from dfa_engine.company.sheets.random_inputs import RandomInputs
from dfa_engine.company.sheets.scenarios import ScenarioTable, apply_scenarios, read_scenario_table
from dfa_engine.company.sheets.tables import Tables
from dfa_engine.company.standard_formula.premium import with_past_premium
from dfa_engine.company.uncertainty import Uncertainty
from dfa_engine.company.underwriting.dependence import CORRELATION
from dfa_engine.errors import InputError, Problem
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import fold
from dfa_engine.version import PRODUCT, __version__
from dfa_engine.workbook.assumption_sheet import Format, check_format, format_of, read_assumptions
from dfa_engine.workbook.grid import Book, Grid, Messages
from dfa_engine.workbook.layout import (
    FORMAT_LABEL,
    FRONTIER_GRID,
    ITEM_HEADER,
    LABEL_HEADER,
    PRODUCT_LABEL,
    RECORD,
    SCENARIOS,
    SETTINGS,
    STRESS_TESTS,
    STUDIES,
    how_to_start,
    stamp,
)
from dfa_engine.workbook.random_cells import RandomCells


@dataclass(frozen=True)
class Plan:
    """The first scenario is the one that the others are compared with.

    ``notes`` are things in the workbook that are no error but that the user should know of.
    """

    settings: Settings
    scenarios: Mapping[str, Company]
    notes: tuple[Problem, ...] = ()
    uncertainty: Uncertainty | None = None


Entries = dict[Key, Entry]


def read_plan(
    book: Book, settings_given: Mapping[Key, Entry], random_cells: RandomCells | None = None
) -> Plan:
    """Read and check a workbook. ``settings_given`` replace the workbook's own settings."""
    messages = Messages()
    random = RandomInputs(book, random_cells) if random_cells else None
    required = [SETTINGS, *(sheet.title for sheet in groups(Company) if sheet.required)]
    sheets = Sheets(
        random or book,
        [
            SETTINGS,
            SCENARIOS,
            STUDIES,
            STRESS_TESTS,
            FRONTIER_GRID,
            *(s.title for s in groups(Company)),
        ],
        messages,
    )
    has_sheets = sum(name in sheets for name in required) > 1 or RECORD not in sheets
    if has_sheets:
        settings, scenarios = _read_sheets(sheets, required, messages)
    else:
        settings, scenarios = _read_record(sheets.find(RECORD, ()) or Grid(RECORD, {}), messages)
    check_format(settings, messages)
    refusals = random.refusals(settings, scenarios, may_vary=has_sheets) if random else []

    try:
        checked = assemble(Settings, {**settings, **settings_given}, SETTINGS)
    except InputError as error:
        messages.problems += error.problems
    tables = Tables(book, messages, are_kept=not has_sheets)
    scenarios = {n: filled for n, e in scenarios.items() if (filled := tables.filled_in(n, e))}
    companies = _assemble_scenarios(scenarios, messages)
    if has_sheets:
        messages.notes += likely_mistakes(scenarios, companies, format_of(settings))
    refused = {(problem.sheet, problem.cell) for problem in refusals}
    messages.problems[:] = [p for p in messages.problems if (p.sheet, p.cell) not in refused]
    messages.problems += refusals
    uncertainty = None
    if not messages.problems:
        if not has_sheets:
            uncertainty = kept_uncertainty(tables.kept, settings, scenarios, companies)
        elif random:
            uncertainty = random.uncertainty(scenarios, companies, messages)
    if messages.problems:
        raise InputError(*dict.fromkeys(messages.problems))
    return Plan(checked, companies, tuple(dict.fromkeys(messages.notes)), uncertainty)


def _read_sheets(
    sheets: "Sheets", required: list[str], messages: Messages
) -> tuple[Entries, dict[str, Entries]]:
    layouts: dict[str, tuple[Mapping[str, Declaration], str]]
    layouts = {SETTINGS: ({**labels_of(Settings), **labels_of(Format)}, "")}
    layouts |= {sheet.title: (sheet.labels, sheet.item) for sheet in groups(Company)}
    entries: dict[str, Entries] = {}
    for name, (labels, item) in layouts.items():
        if grid := sheets.find(name, labels):
            if CORRELATION in labels:
                entries[name] = read_correlations(grid, messages)
            else:
                version = format_of(entries.get(SETTINGS, {}))
                entries[name] = read_assumptions(
                    grid, labels, item, messages, version, name != SETTINGS
                )
    missing = [name for name in required if name not in entries]
    if missing and not any(entries.values()):
        raise InputError(
            "This workbook holds no company model: it has none of the assumption sheets. "
            f"Start {how_to_start()}"
        )
    if missing:
        check_format(entries.get(SETTINGS, {}), Messages())
        advice = "This sheet is missing. Copy it in from the template."
        raise InputError(*(Problem(advice, name) for name in missing), *messages.problems)

    settings = entries.pop(SETTINGS)
    base = {key: entry for sheet in entries.values() for key, entry in sheet.items()}
    table = ScenarioTable([], [])
    if grid := sheets.find(SCENARIOS, labels_of(Company)):
        table = read_scenario_table(grid, [*labels_of(Company), *labels_of(Settings)], messages)
    return settings, apply_scenarios(base, table, messages)


def _read_record(grid: Grid, messages: Messages) -> tuple[Entries, dict[str, Entries]]:
    shared = [*labels_of(Settings), FORMAT_LABEL, PRODUCT_LABEL]
    table = read_scenario_table(grid, [*shared, *labels_of(Company)], messages)
    if not table.names:
        raise InputError(Problem("This sheet no longer holds the assumptions of a run.", grid.name))
    settings: Entries = {}
    scenarios: dict[str, Entries] = {name: {} for name in table.names}
    for row in table.rows:
        for name, entry in row.entries.items():
            target = settings if row.label not in labels_of(Company) else scenarios[name]
            first = target.setdefault(Key(row.label, row.item), replace(entry, scenario=""))
            if first.cell != entry.cell:
                message = f'"{row.label}" is also in {first.cell}. Keep one of the two.'
                messages.problems.append(Problem(message, entry.sheet, entry.cell, row.label))
    maker = settings.get(Key(PRODUCT_LABEL))
    if maker and maker.value != f"{PRODUCT} {__version__}":
        message = (
            f"These results came from {as_text(maker.value)}. This is version {__version__}, whose "
            'figures may differ: see "Upgrading" in the manual.'
        )
        messages.notes.append(Problem(message, maker.sheet, maker.cell))
    return settings, scenarios


def _assemble_scenarios(scenarios: dict[str, Entries], messages: Messages) -> dict[str, Company]:
    companies: dict[str, Company] = {}
    failures: dict[Problem, list[str]] = {}
    for name, entries in scenarios.items():
        try:
            companies[name] = assemble_company(entries)
        except InputError as error:
            for problem in error.problems:
                failures.setdefault(problem, []).append(name)
    for problem, names in failures.items():
        suffix = f' (Scenario "{names[0]}".)' if len(names) == 1 < len(scenarios) else ""
        messages.problems.append(replace(problem, message=problem.message + suffix))
    today = next(iter(companies.values()), None)
    return {name: with_past_premium(c, today or c) for name, c in companies.items()}


_ROWS_TO_GLANCE_AT = 40


class Sheets:
    """Sheets by name. A sheet that is absent switches its feature off, so one that has only been
    renamed must not pass for absent."""

    def __init__(self, book: Book, ours: Collection[str], messages: Messages) -> None:
        self._book = book
        self._ours = {fold(name) for name in ours}
        self._findings = messages
        self._names = {fold(name): name for name in book.sheet_names}

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._names

    def find(self, name: str, labels: Collection[str]) -> Grid | None:
        if name in self:
            return self._book.grid(self._names[fold(name)])
        folded = {fold(label) for label in labels}
        for grid in self._others:
            texts = {text for _, _, text in grid.texts()}
            is_scenarios = fold(ITEM_HEADER) in texts
            enough = 1 if is_scenarios else min(len(folded), 2)
            if is_scenarios == (name == SCENARIOS) and len(texts & folded) >= enough:
                message = (
                    f'This looks like the "{name}" sheet under another name. Rename it "{name}". '
                    f'To run without it, add an empty sheet called "{name}".'
                )
                self._findings.problems.append(Problem(message, grid.name))
                return self._book.grid(grid.name)
        return None

    @cached_property
    def _others(self) -> list[Grid]:
        """The tops of the user's own sheets that are laid out like ours."""
        names = [name for folded, name in self._names.items() if folded not in self._ours]
        grids = [self._book.grid(name, _ROWS_TO_GLANCE_AT) for name in names]
        corners = (fold(LABEL_HEADER), fold(CORRELATION))
        return [
            grid
            for grid in grids
            if not grid.text(1, 1).startswith(stamp(""))
            and any(text in corners for _, _, text in grid.texts())
        ]


def is_company_model(book: Book) -> bool:
    """Whether it has our assumption sheets, or the record of a run of them.

    Anybody's workbook may have a sheet called Settings that lists Iterations and Seed, so that
    alone is not enough.
    """
    names = {fold(name): name for name in book.sheet_names}

    def found(sheet: str, labels: Collection[str]) -> int:
        if fold(sheet) not in names:
            return 0
        texts = {text for _, _, text in book.grid(names[fold(sheet)]).texts()}
        return len(texts & set(map(fold, labels)))

    if fold(RECORD) in names or found(SETTINGS, [FORMAT_LABEL]):
        return True
    ours = {SETTINGS: labels_of(Settings), **{s.title: s.labels for s in groups(Company)}}
    return sum(found(sheet, labels) > 1 for sheet, labels in ours.items()) > 1


def iterations_cell(book: Book) -> tuple[str, str]:
    label = declarations(Settings)["iterations"].label
    for name in book.sheet_names:
        if fold(name) == fold(SETTINGS):
            entries = read_assumptions(book.grid(name), labels_of(Settings), "", Messages())
            if (entry := entries.get(Key(label))) and entry.cell:
                return name, entry.cell
    raise InputError(
        f"A company model has its iterations and seed on the {SETTINGS} sheet, or in a workbook "
        f"of results on {RECORD}. Change them there."
    )
