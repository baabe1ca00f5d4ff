"""All that a run or a study may know of a model's scenario."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.schema import Key
from dfa_engine.runs.figures import Figure, Output
from dfa_engine.simulation.blocks import ByDraw, Simulation
from dfa_engine.simulation.settings import Settings


@dataclass(frozen=True)
class Input:
    """A number that the user typed. ``why_fixed`` continues 'is "Label", ...' if it cannot vary.

    ``caution`` is for the results of a study that varies it.
    """

    value: float
    unit: Unit | None
    why_fixed: str = ""
    caution: str = ""


class Scenario(Protocol):
    @property
    def inputs(self) -> Mapping[Key, Input]:
        """By label and column, or by cell."""

    @property
    def outputs(self) -> Sequence[Output]: ...

    @property
    def typical_amount(self) -> float:
        """Which decides whether amounts are shown in units, thousands or millions."""

    def simulation(self, *, keep_paths: bool) -> Simulation | ByDraw: ...

    def figures(self, settings: Settings) -> Mapping[str, Figure]: ...

    def cautions(self) -> Iterable[str]:
        """Reasons to distrust any of its figures, known before it is run."""

    def with_inputs(self, values: Mapping[Key, float]) -> Self:
        """On the same random numbers. Raises ``InputError`` if these values are not allowed."""
