"""How the studies are set up. Each group of ``Studies`` is a sheet of the workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any

from annotated_types import Ge, Le

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import (
    LARGEST_AMOUNT,
    Assumptions,
    Fault,
    Named,
    Percent,
    Unit,
    Whole,
    assumption,
    group,
)
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, flatten, groups, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.results.figures import Figure, Kind
from dfa_engine.company.stress import Stress
from dfa_engine.errors import InputError, Problem
from dfa_engine.simulation.settings import MOST_ITERATIONS, ConfidenceLevel
from dfa_engine.text import fold
from dfa_engine.workbook.grid import Book, Messages
from dfa_engine.workbook.reading.assumption_sheet import read_assumptions
from dfa_engine.workbook.writing.assumption_sheet import Contents, write_assumptions
from dfa_engine.workbook.writing.look import Canvas

AnyValue = Annotated[float, Unit.ANY, Ge(-LARGEST_AMOUNT), Le(LARGEST_AMOUNT)]

MOST_GRID_POINTS = 400


class Choice(StrEnum):
    """A figure that a study may aim at. VaR and TVaR are at the first confidence level."""

    PROFIT = "Mean profit"
    MEAN = "Mean final surplus"
    SD = "Standard deviation"
    RUIN = "Chance of ruin"
    SHORTFALL = "Chance of shortfall"
    VAR = "VaR"
    TVAR = "TVaR"
    SCR = "SCR"
    SOLVENCY_RATIO = "Solvency ratio"
    STANDARD_SCR = "Standard formula SCR"
    STANDARD_RATIO = "Standard formula ratio"

    def figure(self, level: float) -> Figure:
        return Figure(Kind[self.name], level if self in (Choice.VAR, Choice.TVAR) else None)

    @property
    def more_is_better(self) -> bool:
        return self in (Choice.PROFIT, Choice.MEAN) or Kind[self.name].is_ratio


class Span(StrEnum):
    ONE_YEAR = "The first year"
    HORIZON = "The whole horizon"


class Sources(Assumptions):
    span: Span = assumption(
        "Period analysed",
        "The loss over this period is split by its sources.",
        default=Span.ONE_YEAR,
    )
    level: ConfidenceLevel = assumption(
        "Level for the split", "The TVaR at this level is allocated."
    )


def _lever(prefix: str) -> dict[str, Any]:
    """The declarations that pick an assumption to be varied."""
    return {
        "label": assumption(
            f"{prefix}: assumption", "The label of any assumption that is a number."
        ),
        "item": assumption(
            f"{prefix}: applies to",
            "The name of one line or treaty. Blank means all.",
            default=None,
        ),
        "offset": assumption(
            f"{prefix}: offset by",
            "Another assumption that moves the opposite way, such as Bond share. May be blank.",
            default=None,
        ),
        "low": assumption(f"{prefix}: from", "Its lowest value, typed as on its own sheet."),
        "high": assumption(f"{prefix}: to", "Its highest value, typed as on its own sheet."),
    }


def _range_faults(owner: "GridAxis | GoalSeek") -> Iterator[Fault]:
    if owner.high <= owner.low:
        yield Fault(
            owner, "high", text="but it must be above the value that the range starts from."
        )


_GRID, _GOAL = _lever("Grid"), _lever("Goal seek")


class GridAxis(Named):
    label: str = _GRID["label"]
    item: str | None = _GRID["item"]
    offset: str | None = _GRID["offset"]
    low: AnyValue = _GRID["low"]
    high: AnyValue = _GRID["high"]
    points: Whole = assumption("Grid: points", "How many evenly spaced values to try.", ge=2, le=50)

    def faults(self) -> Iterator[Fault]:
        yield from _range_faults(self)


class Frontier(Assumptions):
    reward: Choice = assumption(
        "Return measure", "What is sought. The Frontier grid sheet says which strategies to try."
    )
    risk: Choice = assumption("Risk measure", "What is to be kept in check.")

    def faults(self) -> Iterator[Fault]:
        if self.reward is self.risk:
            yield Fault(self, "risk", text="and so is the return measure. They must differ.")


class GoalSeek(Assumptions):
    label: str = _GOAL["label"]
    item: str | None = _GOAL["item"]
    offset: str | None = _GOAL["offset"]
    low: AnyValue = _GOAL["low"]
    high: AnyValue = _GOAL["high"]
    figure: Choice = assumption("Goal seek: figure", "The result that is to meet the target.")
    target: AnyValue = assumption(
        "Goal seek: target", "An amount; or for a chance or a ratio, a percentage."
    )

    def faults(self) -> Iterator[Fault]:
        yield from _range_faults(self)
        kind = Kind[self.figure.name]
        if kind.is_probability and not 0 < self.target < 1:
            yield Fault(
                self, "target", text="but a chance must be between 0% and 100%. Type the % sign."
            )
        if kind.is_ratio and not 0 < self.target <= 20:
            yield Fault(
                self, "target", text="but a ratio must be between 0% and 2,000%. Type the % sign."
            )


class Precision(Assumptions):
    figure: Choice = assumption(
        "Figure to make precise", "Iterations are added until this is sure enough."
    )
    tolerance: Percent = assumption(
        "Sampling error wanted",
        "The 95% sampling error, as a share of the figure.",
        ge=1e-5,
        le=0.5,
    )
    most: Whole = assumption(
        "Most iterations", "The run stops here, precise or not.", ge=1000, le=MOST_ITERATIONS
    )


class Questions(Assumptions):
    sources: Sources | None = group("Where the risk comes from")
    frontier: Frontier | None = group("Efficient frontier")
    goal: GoalSeek | None = group("Goal seek")
    precision: Precision | None = group("Run until precise")


class Studies(Assumptions):
    questions: Questions | None = group(
        "Studies",
        "Further questions about the first scenario. Each is run by itself, when asked for.",
    )
    stresses: tuple[Stress, ...] = group(
        "Stress tests", "Shocks to try, with a column for each.", item="stress"
    )
    grid: tuple[GridAxis, ...] = group(
        "Frontier grid",
        "The efficient frontier tries every combination of these assumptions.",
        item="axis",
    )


@dataclass(frozen=True)
class StudySheets:
    studies: Studies
    places: dict[Key, Entry]
    notes: tuple[Problem, ...]


def read_studies(book: Book) -> StudySheets:
    messages = Messages()
    entries: dict[Key, Entry] = {}
    names = {fold(name): name for name in book.sheet_names}
    for sheet in groups(Studies):
        if name := names.get(fold(sheet.title)):
            entries |= read_assumptions(book.grid(name), sheet.labels, sheet.item, messages)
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
    levers: list[GridAxis | GoalSeek] = [*studies.grid, *([goal] if goal else [])]
    for lever in levers:
        unit = labels_of(Company)[lever.label].unit
        for field in ("low", "high") if unit and unit.is_percentage else ():
            yield Key(declarations(type(lever))[field].label, getattr(lever, "name", ""))
    if goal and (Kind[goal.figure.name].is_probability or Kind[goal.figure.name].is_ratio):
        yield Key(declarations(GoalSeek)["target"].label)
