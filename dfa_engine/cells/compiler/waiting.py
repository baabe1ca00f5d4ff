"""The formulas that wait for others to be compiled, and how deep the compiler is in them."""

from dataclasses import dataclass

from dfa_engine.cells.limits import DEEPEST_NESTING, TOO_DEEP, LimitError, Usage
from dfa_engine.cells.spreadsheet.contents import Cell


class PostponedError(Exception):
    """These cells are to be compiled first, in order, from the top of the stack.

    Each comes with the number of formulas that are open beneath it.
    """

    def __init__(self, cell: Cell, beneath: int) -> None:
        self.cells = [(cell, beneath)]


class SplitError(Exception):
    """An array formula is to be compiled a cell at a time, so the open formulas start again."""


class OpenFormulas:
    """The formulas that are being compiled, each waiting for the next."""

    def __init__(self) -> None:
        self._places: dict[Cell, int] = {}

    def __contains__(self, cell: Cell) -> bool:
        return cell in self._places

    def __len__(self) -> int:
        return len(self._places)

    def add(self, cell: Cell) -> None:
        self._places[cell] = len(self._places)

    def cut(self, length: int) -> None:
        while len(self._places) > length:
            self._places.popitem()

    def since(self, cell: Cell) -> list[Cell]:
        return list(self._places)[self._places[cell] :]


@dataclass
class Depth:
    usage: Usage
    level: int = 0

    def __enter__(self) -> None:
        if self.level - self.usage.formula.depth > DEEPEST_NESTING:
            raise LimitError(f"{TOO_DEEP}, counting the defined names that it uses")
        self.level += 1

    def __exit__(self, *_: object) -> None:
        self.level -= 1
