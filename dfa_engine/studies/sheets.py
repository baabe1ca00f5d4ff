"""The sheets that set up the studies. Each group of ``Studies`` is one."""

from collections.abc import Iterator
from dataclasses import dataclass

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import Assumptions, group
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, flatten, groups, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.results.figures import unit_of
from dfa_engine.company.sheets.random_inputs import fixed_input
from dfa_engine.company.stress import Stress
from dfa_engine.errors import InputError, Problem
from dfa_engine.runs.figures import FigureUnit
from dfa_engine.studies.frontier import Frontier, GridAxis
from dfa_engine.studies.goal import GoalSeek
from dfa_engine.studies.precise import Precision
from dfa_engine.studies.sources import Sources
from dfa_engine.text import fold
from dfa_engine.workbook.assumption_sheet import read_assumptions
from dfa_engine.workbook.grid import Book, Messages, address
from dfa_engine.workbook.layout import FRONTIER_GRID, STRESS_TESTS, STUDIES
from dfa_engine.workbook.random_cells import RandomCells
from dfa_engine.workbook.writing.assumption_sheet import Contents, write_assumptions
from dfa_engine.workbook.writing.look import Canvas


class Questions(Assumptions):
    sources: Sources | None = group("Where the risk comes from")
    frontier: Frontier | None = group("Efficient frontier")
    goal: GoalSeek | None = group("Goal seek")
    precision: Precision | None = group("Run until precise")


class Studies(Assumptions):
    questions: Questions | None = group(
        STUDIES,
        "Further questions about the first scenario. Each is run by itself, when asked for.",
    )
    stresses: tuple[Stress, ...] = group(
        STRESS_TESTS, "Shocks to try, with a column for each.", item="stress"
    )
    grid: tuple[GridAxis, ...] = group(
        FRONTIER_GRID,
        "The efficient frontier tries every combination of these assumptions.",
        item="axis",
    )

    @property
    def setups(self) -> list[Assumptions]:
        asked = filter(None, vars(self.questions).values()) if self.questions else ()
        return [*asked, *self.stresses, *self.grid]


@dataclass(frozen=True)
class StudySheets:
    studies: Studies
    places: dict[Key, Entry]
    notes: tuple[Problem, ...]


def read_studies(book: Book, random_cells: RandomCells | None = None) -> StudySheets:
    messages = Messages()
    entries: dict[Key, Entry] = {}
    names = {fold(name): name for name in book.sheet_names}
    for sheet in groups(Studies):
        if name := names.get(fold(sheet.title)):
            entries |= read_assumptions(book.grid(name), sheet.labels, sheet.item, messages)
    if random_cells:
        sheets = {entry.sheet or "" for entry in entries.values()}
        random = {(sheet, address(*at)) for sheet in sheets for at in random_cells.positions(sheet)}
        found = {key: e for key, e in entries.items() if (e.sheet, e.cell) in random}
        if found:
            raise InputError(
                *(fixed_input(k.label, e, "it sets up a study") for k, e in found.items())
            )
    try:
        studies = assemble(Studies, entries)
    except InputError as error:
        messages.problems += error.problems
    if messages.problems:
        raise InputError(*messages.problems)
    return StudySheets(studies, entries, tuple(messages.notes))


def write_studies(canvas: Canvas, studies: Studies) -> None:
    values = flatten(studies, in_use=False, defaults=True)
    contents = Contents(values, {}, complete=True, percentages=frozenset(_percentages(studies)))
    for sheet in groups(Studies):
        write_assumptions(canvas, sheet.title, sheet.help_text, [sheet.kind], sheet.item, contents)


def _percentages(studies: Studies) -> Iterator[Key]:
    """The cells that may hold any kind of value, and here hold a percentage."""
    goal = studies.questions.goal if studies.questions else None
    variables: list[GridAxis | GoalSeek] = [*studies.grid, *([goal] if goal else [])]
    for variable in variables:
        unit = labels_of(Company)[variable.label].unit
        for field in ("low", "high") if unit and unit.is_percentage else ():
            yield Key(declarations(type(variable))[field].label, getattr(variable, "name", ""))
    if goal and unit_of(goal.figure.key) is not FigureUnit.AMOUNT:
        yield Key(declarations(GoalSeek)["target"].label)
