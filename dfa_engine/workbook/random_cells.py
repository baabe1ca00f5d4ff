"""What a reader of assumptions may ask about the cells whose formulas are random."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from dfa_engine.arrays import Floats
from dfa_engine.errors import Problem
from dfa_engine.simulation.sharing import Sampler

Position: TypeAlias = tuple[int, int]  # a row and a column


@dataclass(frozen=True)
class RandomCell:
    """``sample`` is large and the same in every run, with NaN where the cell gives no number.

    A cell that cannot be drawn has a ``fault`` instead, which continues 'This cell ...'.
    """

    formula: str
    sample: Floats
    mean: float | None
    fault: str = ""


class RandomCells(Protocol):
    def positions(self, sheet: str) -> list[Position]:
        """Of the cells that hold a distribution, or rest on one through other formulas."""

    def described(self, sheet: str, position: Position) -> RandomCell: ...

    def sampler(self, cells: Sequence[tuple[str, Position]]) -> tuple[Sampler, list[Problem]]:
        """Draws these cells together. It comes with notes on the formulas behind them."""
