"""Naming cells from what is written beside them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from dfa_engine.cells.spreadsheet.contents import Cell, Range, Spreadsheet
from dfa_engine.cells.spreadsheet.references import cells_in, sheets_in, split_sheet
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError
from dfa_engine.cells.values.value import Scalar

_REACH = 60  # cells
_LONGEST = 60  # characters
_YEARS = range(1900, 2501)


@dataclass(frozen=True)
class NamedCell:
    """An output, an input or a statistic cell. No two of one kind have the same name.

    ``formula`` starts with "=", and is empty for a constant. ``saved`` is what Excel last showed.
    """

    name: str
    cell: Cell
    formula: str
    is_percentage: bool
    saved: Scalar


def range_in(source: Spreadsheet, text: str) -> Range | None:
    """The cells of such as Sheet!A1:B2. The sheet may be left out if there is only one."""
    with suppress(UnsupportedError):
        sheet, rest = split_sheet(text)
        sheets = sheets_in(source, sheet) if sheet else [s.name for s in source.sheets.values()]
        return cells_in(rest, sheets[0]) if len(sheets) == 1 else None
    return None


class Labels:
    def __init__(self, source: Spreadsheet) -> None:
        self._source = source
        self._defined = {
            cells.corner: name.replace("_", " ").strip().capitalize()
            for (_, name), text in source.names.items()
            if not name.startswith(("_xl", "solver_"))
            and (cells := range_in(source, text))
            and cells.shape == (1, 1)
        }

    def quantities(self, cells: Sequence[tuple[Cell, str]]) -> list[NamedCell]:
        """Each cell comes with the name that its formula gives it, if any.

        Otherwise it takes the label on its left or its defined name. Where names clash, the
        column's heading is added, or the address if that is not enough.
        """
        plain = [
            given or self._beside(self._shown_by(cell)) or self._defined.get(cell, "")
            for cell, given in cells
        ]
        counts = Counter(name.lower() for name in plain)
        headed = [
            name
            if given or (name and counts[name.lower()] == 1)
            else ", ".join(filter(None, dict.fromkeys((name, self._above(cell))))) or str(cell)
            for name, (cell, given) in zip(plain, cells, strict=True)
        ]
        counts = Counter(name.lower() for name in headed)
        seen: Counter[str] = Counter()
        quantities = []
        for name, short, (cell, _) in zip(headed, plain, cells, strict=True):
            clashes = counts[name.lower()] > 1 and name != str(cell)
            placed = f"{short or name} ({cell})" if clashes else name
            seen[placed] += 1
            quantities.append(
                self._quantity(f"{placed} {seen[placed]}" if seen[placed] > 1 else placed, cell)
            )
        return quantities

    def _quantity(self, name: str, cell: Cell) -> NamedCell:
        sheet = self._source.sheet(cell.sheet)
        formula = sheet.formulas.get(cell[1:])
        text = f"={formula.text.strip()}" if formula and formula.text else ""
        return NamedCell(
            name, cell, text, cell[1:] in sheet.percentages, sheet.values.get(cell[1:])
        )

    def _shown_by(self, cell: Cell) -> Cell:
        """A data table's top cell repeats a result, and the text beside it heads the inputs."""
        formulas = self._source.sheet(cell.sheet).formulas
        own, below = formulas.get(cell[1:]), formulas.get((cell.row + 1, cell.column))
        if own and own.text and own.origin == cell and below and below.text is None:
            cells = cells_in(own.text, cell.sheet) or range_in(self._source, own.text)
            return cells.corner if cells else cell
        return cell

    def _beside(self, cell: Cell) -> str:
        """Of the nearest run of texts, the longest: the others tend to be units or symbols."""
        values = self._source.sheet(cell.sheet).values
        run: list[str] = []
        for column in _before(cell.column):
            if text := _text(values.get((cell.row, column))):
                run.append(text)
            elif run:
                break
        return max(run, key=len, default="")

    def _above(self, cell: Cell) -> str:
        values = self._source.sheet(cell.sheet).values
        for row in _before(cell.row):
            value = values.get((row, cell.column))
            if isinstance(value, float) and value.is_integer() and int(value) in _YEARS:
                return str(int(value))
            if text := _text(value):
                return text
        return ""


def _before(position: int) -> Iterable[int]:
    """The sheet's first row or column is looked at however far away it is."""
    return [*range(position - 1, max(position - _REACH, 1), -1), *[1] * (position > 1)]


def _text(value: Scalar) -> str:
    text = " ".join(value.split()).rstrip(":= ") if isinstance(value, str) else ""
    if not any(character.isalnum() for character in text):
        return ""
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1].rstrip() + "…"
