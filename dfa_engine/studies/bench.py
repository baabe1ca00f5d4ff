"""What a study needs in order to run many variations of one company."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

from dfa_engine.arrays import significant
from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Declaration, Key, declarations, flatten, labels_of
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.projection import Projection
from dfa_engine.company.results.figures import Kind, Measured
from dfa_engine.errors import InputError, Problem
from dfa_engine.simulation.blocks import Simulated, Simulation, simulate
from dfa_engine.simulation.measures import Estimate
from dfa_engine.simulation.settings import Settings
from dfa_engine.studies.setup import Choice, GoalSeek, GridAxis
from dfa_engine.text import fold, quoted, suggestion


@dataclass
class Bench:
    """One scenario, with seeded settings, so that all its variations share their random numbers.

    ``places`` has the cell of each of the studies' own assumptions, for messages.
    """

    name: str
    company: Company
    settings: Settings
    places: Mapping[Key, Entry]
    executor: Executor
    progress: Callable[[float], None]
    _runs_done: float = 0.0

    def run(self, model: Simulation, runs: int) -> Simulated:
        """One of about ``runs`` runs."""

        def advance(iterations: int) -> None:
            self._runs_done += iterations / self.settings.iterations
            self.progress(min(self._runs_done / runs, 1.0))

        return simulate(model, self.settings, self.executor, advance)

    def measure(self, company: Company, runs: int) -> Measured:
        values = self.run(Projection(company, keeps_paths=False), runs).values
        return Measured(company, values, self.settings.levels)

    def figure(self, measured: Measured, choice: Choice) -> Estimate | None:
        """None for a solvency ratio that has no capital requirement to divide by."""
        return measured.figure(choice.figure(self.settings.levels[0]))

    def require(self, choice: Choice, label: str) -> None:
        """Refuse a figure that this company does not have. ``label`` is where it was chosen."""
        if (
            Kind[choice.name] in (Kind.STANDARD_SCR, Kind.STANDARD_RATIO)
            and not self.company.standard_formula
        ):
            raise self.error(
                Key(label), f'is "{choice}", which needs the Standard formula sheet filled in.'
            )

    def error(self, key: Key, predicate: str) -> InputError:
        place = self.places.get(key, Entry(None))
        subject = f'"{key.label}"' + (f" for {key.item}" if key.item else "")
        return InputError(Problem(f"{subject} {predicate}", place.sheet, place.cell, key.label))


@dataclass(frozen=True)
class Lever:
    """An assumption that a study varies, in one or more columns, and what offsets it."""

    name: str
    declaration: Declaration
    keys: tuple[Key, ...]
    offsets: tuple[Key, ...]
    current: float | None  # None if its columns differ

    def shown(self, value: float) -> str:
        return shown(significant(value, 6), self.declaration)


def find_lever(bench: Bench, chosen: GridAxis | GoalSeek) -> Lever:
    prefix, column = ("Grid", chosen.name) if isinstance(chosen, GridAxis) else ("Goal seek", "")
    values = flatten(bench.company, in_use=True)
    numbers = {
        key: v
        for key, v in values.items()
        if isinstance(v, int | float) and not isinstance(v, bool)
    }

    def keys(label: str, field: str) -> tuple[Key, ...]:
        found = [key for key in numbers if fold(key.label) == fold(label)]
        if not found:
            advice = suggestion(label, {key.label for key in numbers})
            text = (
                f'is "{label}", which is not a number that the scenario "{bench.name}" '
                f"uses.{advice}"
            )
            raise bench.error(Key(f"{prefix}: {field}", column), text)
        own = [key for key in found if not chosen.item or fold(key.item) == fold(chosen.item)]
        if not own and (found[0].item or field == "assumption"):
            options = (
                f"Choose {quoted(key.item for key in found)}" if found[0].item else "Leave it blank"
            )
            raise bench.error(
                Key(f"{prefix}: applies to", column), f'is "{chosen.item}". {options}.'
            )
        return tuple(own or found)

    own = keys(chosen.label, "assumption")
    if own[0].label == declarations(Basis)["horizon"].label:
        text = (
            'is "Horizon", which would change what the figures mean. Compare horizons as scenarios.'
        )
        raise bench.error(Key(f"{prefix}: assumption", column), text)
    currents = {numbers[key] for key in own}
    if chosen.offset and (len(currents) > 1 or fold(chosen.offset) == fold(chosen.label)):
        text = "must be another assumption, and can only offset one that has a single value."
        raise bench.error(Key(f"{prefix}: offset by", column), text)
    name = own[0].label + (f" ({own[0].item})" if chosen.item else "")
    offsets = keys(chosen.offset, "offset by") if chosen.offset else ()
    current = float(currents.pop()) if len(currents) == 1 else None
    return Lever(name, labels_of(Company)[own[0].label], own, offsets, current)


def varied(company: Company, positions: list[tuple[Lever, float]]) -> Company:
    """Raises ``InputError`` if these values make no valid company."""
    values = flatten(company, in_use=False) | flatten(company, in_use=True)
    for lever, value in positions:
        values |= dict.fromkeys(lever.keys, value)
        for key in lever.offsets:
            values[key] = round(float(values[key]) - (value - (lever.current or 0.0)), 12)
    return assemble(Company, {key: Entry(value) for key, value in values.items()})
