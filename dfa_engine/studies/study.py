"""What a study is given, the assumptions that it varies, and what it gives back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Any, Protocol, TypeVar

from annotated_types import Ge, Le

from dfa_engine.arrays import significant
from dfa_engine.assumptions.declaration import LARGEST_AMOUNT, Assumptions, Fault, Unit, assumption
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.company import Company
from dfa_engine.company.model import CompanyScenario
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.uncertainty import FEWEST_TAIL_DRAWS
from dfa_engine.company.uncertainty import ParameterDraws
from dfa_engine.errors import InputError, Problem
from dfa_engine.report.charts import Axis
from dfa_engine.report.document import Block, Cell
from dfa_engine.report.language import MoneyScale, chance, within_sentence
from dfa_engine.runs.figures import Difference, Figure, FigureUnit
from dfa_engine.runs.runner import Runner
from dfa_engine.runs.scenario import Scenario
from dfa_engine.runs.wording import FEWEST_TAIL_ITERATIONS
from dfa_engine.simulation.blocks import Simulated, Simulation
from dfa_engine.simulation.measures import Estimate
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import fold, number, percentage, quoted, suggestion

A = TypeVar("A", bound=Assumptions)

AnyValue = Annotated[float, Unit.ANY, Ge(-LARGEST_AMOUNT), Le(LARGEST_AMOUNT)]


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

    @property
    def key(self) -> FigureKey:
        return FigureKey[self.name]


@dataclass(frozen=True)
class StudyFindings:
    """A study's sheet and its JSON. ``level`` is the furthest into a tail that its figures reach.

    One that ``wants_whole_run`` is followed by the report of a run with the runner's settings.
    """

    sheet: str
    title: str
    findings: Sequence[str]
    blocks: Sequence[Block]
    data: dict[str, Any]
    level: float
    cautions: Sequence[str] = ()
    wants_whole_run: bool = False


@dataclass(frozen=True)
class Study:
    """One scenario, with a runner on which all its variations share their random numbers.

    ``given`` is all that the studies' sheets set up, and ``places`` has the cells, for messages.
    """

    name: str
    scenario: Scenario
    runner: Runner
    given: Sequence[Assumptions] = ()
    places: Mapping[Key, Entry] = field(default_factory=dict)
    input_cautions: list[str] = field(default_factory=list)  # of the inputs that were chosen

    @property
    def settings(self) -> Settings:
        return self.runner.settings

    @property
    def company(self) -> Company:
        """For a study that looks inside the company. Uncertain assumptions are central here."""
        return self._company_scenario.company

    @property
    def _company_scenario(self) -> CompanyScenario:
        if not isinstance(self.scenario, CompanyScenario):
            raise InputError("This study is for a company model.")
        return self.scenario

    def simulate(self, model: Callable[[Company], Simulation]) -> Simulated:
        """A model of the company, under each draw of any uncertain assumptions."""
        return self.runner.simulate(self._company_scenario.simulation_of(model))

    @property
    def draws(self) -> ParameterDraws | None:
        uncertainty = isinstance(self.scenario, CompanyScenario) and self.scenario.uncertainty
        return uncertainty.draws(self.settings).of([self.name]) if uncertainty else None

    def draw_cautions(self, level: float) -> Iterator[str]:
        if not ((draws := self.draws) and draws.inputs):
            return
        yield from draws.cautions
        if level and draws.count * (1 - level) < FEWEST_TAIL_DRAWS:
            yield (
                f"{draws.count:,} draws are too few for figures at {percentage(level)} if the "
                "uncertain assumptions drive them. A run of the simulation warns if they do."
            )

    @cached_property
    def money(self) -> MoneyScale:
        return MoneyScale(self.settings.currency, self.scenario.typical_amount)

    def setups(self, kind: type[A], needs: str = "") -> list[A]:
        """``needs`` says what to fill in, if the study cannot do without one."""
        found = [each for each in self.given if isinstance(each, kind)]
        if needs and not found:
            raise InputError(
                f"This study is not set up. Fill in {needs}, as the template has them."
            )
        return found

    def figure(self, name: str, label: str = "") -> Figure:
        """By its key, or as a ``Choice``. ``label`` is where it was chosen."""
        figures = self.scenario.figures(self.settings)
        key = name.key.at(self.settings.levels[0]) if isinstance(name, Choice) else name
        if key not in figures:
            why = (
                "needs the Standard formula sheet filled in"
                if isinstance(name, Choice)
                else "is not a figure"
            )
            raise self.error(Key(label), f'is "{name}", which {why}.')
        return figures[key]

    def error(self, key: Key, predicate: str) -> InputError:
        place = self.places.get(key, Entry(None))
        subject = f'"{key.label}"' + (f" for {key.item}" if key.item else "")
        return InputError(Problem(f"{subject} {predicate}", place.sheet, place.cell, key.label))

    def cells(self, figure: Figure, estimate: Estimate | None) -> list[Cell]:
        return figure.unit.cells(estimate, self.settings.iterations)

    def change(self, figure: Figure, difference: Difference | None) -> list[Cell]:
        return self.cells(figure, difference.estimate if difference else None)

    def words(self, figure: Figure, value: float) -> str:
        return self.money.words(value) if figure.unit is FigureUnit.AMOUNT else chance(value)

    def axis(self, figure: Figure, values: Sequence[float]) -> tuple[Axis, float]:
        """The axis for a figure, and what to divide its values by."""
        if figure.unit is not FigureUnit.AMOUNT:
            return Axis(figure.caption, is_percent=True), 1
        money = self.money.of_size(max(map(abs, values), default=0))
        return Axis(money.axis_title(figure.caption)), money.divisor

    def rarity_caution(self, figure: Figure, estimates: Sequence[Estimate]) -> Iterator[str]:
        """For a chance that is counted from too few iterations in any of these runs."""
        iterations = self.settings.iterations
        counts = [round(estimate.value * iterations) for estimate in estimates]
        if figure.is_chance and min(counts) < FEWEST_TAIL_ITERATIONS:
            yield (
                f"The {within_sentence(figure.caption)} rests on "
                f"{'as few as ' if len(set(counts)) > 1 else ''}{min(counts)} of the "
                f"{iterations:,} iterations, too few to trust it or its sampling error. "
                f"It takes {FEWEST_TAIL_ITERATIONS}."
            )


class ChosenInput(Protocol):
    label: str
    item: str | None
    offset: str | None


@dataclass(frozen=True)
class Variable:
    """An input in one or more columns. ``offsets`` move the opposite way, from these values."""

    name: str
    unit: Unit | None
    keys: tuple[Key, ...]
    offsets: Mapping[Key, float]
    current: float | None  # None if its columns differ

    def shown(self, value: float) -> str:
        return (percentage if self.unit and self.unit.is_percentage else number)(
            significant(value, 6)
        )


def range_fields(prefix: str) -> dict[str, Any]:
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


def range_faults(owner: Assumptions, low: float, high: float) -> Iterator[Fault]:
    if high <= low:
        yield Fault(
            owner, "high", text="but it must be above the value that the range starts from."
        )


def find_variable(study: Study, chosen: ChosenInput, prefix: str, column: str = "") -> Variable:
    """``prefix`` starts the labels of the cells that chose it, in this ``column`` of a sheet."""
    inputs = study.scenario.inputs

    def refuse(field: str, text: str) -> Exception:
        return study.error(Key(f"{prefix}: {field}", column), text)

    def keys(label: str, field: str) -> tuple[Key, ...]:
        found = [key for key in inputs if fold(key.label) == fold(label)]
        if not found:
            advice = suggestion(label, {key.label for key in inputs})
            text = f'which is not a number that the scenario "{study.name}" uses.{advice}'
            raise refuse(field, f'is "{label}", {text}')
        own = [key for key in found if not chosen.item or fold(key.item) == fold(chosen.item)]
        if not own and (found[0].item or field == "assumption"):
            options = (
                f"Choose {quoted(key.item for key in found)}" if found[0].item else "Leave it blank"
            )
            raise refuse("applies to", f'is "{chosen.item}". {options}.')
        for key in own or found:
            if why := inputs[key].why_fixed:
                raise refuse(field, f'is "{key.label}", {why}')
            study.input_cautions.extend(filter(None, [inputs[key].caution]))
        return tuple(own or found)

    own = keys(chosen.label, "assumption")
    currents = {inputs[key].value for key in own}
    if chosen.offset and (len(currents) > 1 or fold(chosen.offset) == fold(chosen.label)):
        raise refuse(
            "offset by",
            "must be another assumption, and can only offset one that has a single value.",
        )
    offsets = keys(chosen.offset, "offset by") if chosen.offset else ()
    return Variable(
        own[0].label + (f" ({own[0].item})" if chosen.item else ""),
        inputs[own[0]].unit,
        own,
        {key: inputs[key].value for key in offsets},
        float(currents.pop()) if len(currents) == 1 else None,
    )


def varied(scenario: Scenario, positions: Sequence[tuple[Variable, float]]) -> Scenario:
    """Raises ``InputError`` if these values are not allowed."""
    values: dict[Key, float] = {}
    for variable, value in positions:
        values |= dict.fromkeys(variable.keys, value)
        for key, today in variable.offsets.items():
            values[key] = round(values.get(key, today) - (value - (variable.current or 0.0)), 12)
    return scenario.with_inputs(values)
