"""The inputs that a study varies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Protocol

from annotated_types import Ge, Le

from dfa_engine.arrays import significant
from dfa_engine.assumptions.declaration import LARGEST_AMOUNT, Assumptions, Fault, Unit, assumption
from dfa_engine.assumptions.schema import Key
from dfa_engine.runs.scenario import Scenario
from dfa_engine.studies.study import Study
from dfa_engine.text import fold, number, percentage, quoted, suggestion

AnyValue = Annotated[float, Unit.ANY, Ge(-LARGEST_AMOUNT), Le(LARGEST_AMOUNT)]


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
        return tuple(own or found)

    own = keys(chosen.label, "assumption")
    if why := inputs[own[0]].why_fixed:
        raise refuse("assumption", f'is "{own[0].label}", {why}')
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
