"""Finding the assumptions whose cells are random, and refusing those that cannot vary."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from dfa_engine.arrays import Floats, significant
from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import Unit
from dfa_engine.assumptions.entries import Entry, Unusable, as_text
from dfa_engine.assumptions.schema import Declaration, Key, flatten, labels_of, split_year
from dfa_engine.company.company import Company
from dfa_engine.company.reinsurance.kinds import IndexCover
from dfa_engine.company.standard_formula.assumptions import Segmentation, StandardFormula
from dfa_engine.company.uncertainty import (
    HOW_TO_TRUNCATE,
    MOST_REDRAWN,
    UncertainInput,
    Uncertainty,
)
from dfa_engine.errors import Problem
from dfa_engine.simulation.sharing import Sampler
from dfa_engine.simulation.streams import Streams
from dfa_engine.text import fold, percentage
from dfa_engine.workbook.grid import Book, Grid, Messages, address
from dfa_engine.workbook.random_cells import Position, RandomCell, RandomCells
from dfa_engine.workbook.sheet_table import SheetTable

_Entries = Mapping[Key, Entry]
_RANDOM = Unusable("random")
_DEFINES = "the figures are measured against it"


@cache
def _why_fixed() -> dict[str, str]:
    balance = (
        "it is part of the opening balance sheet, so the assets would move with it and no loss "
        "would follow"
    )
    formula = (*labels_of(StandardFormula), *labels_of(Segmentation))
    return {
        **dict.fromkeys(formula, "only the standard formula uses it, and that is not simulated"),
        **dict.fromkeys(("Opening surplus", "Horizon", "Shortfall level", "Full payout"), _DEFINES),
        **dict.fromkeys(("Other liabilities", "Unearned premium"), balance),
        "Opening reserve": f'{balance}. "Reserve volatility" makes the reserve uncertain',
    }


def fixed_input(label: str, entry: Entry, why: str) -> Problem:
    message = f'"{label}" is random, but it cannot vary: {why}. Type a value.'
    return Problem(message, entry.sheet, entry.cell, label)


class RandomInputs:
    """A ``Book`` whose random cells hold their means, whatever value was saved for them."""

    def __init__(self, book: Book, cells: RandomCells) -> None:
        self._book, self._cells = book, cells
        self._found: dict[tuple[str | None, str | None], tuple[Position, RandomCell]] = {}

    @property
    def sheet_names(self) -> list[str]:
        return self._book.sheet_names

    def grid(self, name: str, last_row: int | None = None) -> Grid:
        grid = self._book.grid(name, last_row)
        cells = dict(grid.cells)
        for position in self._cells.positions(name) if last_row is None else ():
            cell = self._cells.described(name, position)
            self._found[name, address(*position)] = position, cell
            cells[position] = _RANDOM if cell.mean is None else cell.mean
        return replace(grid, cells=cells)

    def refusals(
        self, settings: _Entries, scenarios: Mapping[str, _Entries], may_vary: bool
    ) -> list[Problem]:
        """Nothing ``may_vary`` in the record of a run."""
        problems = [
            fixed_input(key.label, entry, "it is a setting of the whole run")
            for key, entry in settings.items()
            if self._random(entry)
        ]
        for entries in scenarios.values():
            for key, entry in entries.items():
                if (cell := self._random(entry)) and may_vary:
                    problems += _faults(key, entry, cell)
                elif cell:
                    problems.append(fixed_input(key.label, entry, "this is the record of a run"))
        tables = {
            fold(as_text(entry.value))
            for entries in scenarios.values()
            for key, entry in entries.items()
            if issubclass(labels_of(Company)[key.label].kind, SheetTable)
        }
        for sheet in (name for name in self.sheet_names if fold(name) in tables):
            if positions := self._cells.positions(sheet):
                others = f", as are {len(positions) - 1:,} more" * (len(positions) > 1)
                message = f"This cell is random{others}, but a table cannot vary. Type a value."
                problems.append(Problem(message, sheet, address(*positions[0])))
        return problems

    def uncertainty(
        self, scenarios: Mapping[str, _Entries], companies: Mapping[str, Company], said: Messages
    ) -> Uncertainty | None:
        """None if no scenario uses a random cell."""
        inputs, idle = [], {}
        for name, company in companies.items():
            used = flatten(company, in_use=True)
            covers = [t.name for t in company.treaties if isinstance(t, IndexCover)]
            for key, entry in self._with_first_year(scenarios[name]).items():
                if not (cell := self._random(entry)):
                    continue
                place = entry.sheet or "", entry.cell or ""
                each = UncertainInput(name, *key, *place, cell.formula, cell.mean or 0.0)
                if key not in used:
                    idle[place] = each.problem(f'"{key.label}" is random, but is not in use.')
                elif key.label == "Share ceded" and key.item in covers:
                    said.problems.append(fixed_input(key.label, entry, _DEFINES))
                else:
                    inputs.append(each)
                    said.notes += _limit_notes(each, cell)
        places = list(dict.fromkeys((each.sheet, each.cell) for each in inputs))
        said.notes += [note for place, note in idle.items() if place not in places]
        if not inputs:
            return None
        sampler, notes = self._cells.sampler([(p[0], self._found[p][0]) for p in places])
        said.notes += notes
        rows = [places.index((each.sheet, each.cell)) for each in inputs]
        return Uncertainty(companies, inputs, _ByInput(sampler, rows))

    def _with_first_year(self, entries: _Entries) -> dict[Key, Entry]:
        """With "LABEL, year 1" under its plain label, as the company has it."""
        merged = dict(entries)
        for key, entry in entries.items():
            label, year = split_year(key.label)
            if year == 1 and merged.pop(key).value is not None:
                usual = entries.get(plain := Key(label, key.item), Entry(None))
                adds_spread = self._random(entry) and not usual.scenario
                if usual.value is None or entry.scenario or adds_spread:
                    merged[plain] = entry
        return merged

    def _random(self, entry: Entry) -> RandomCell | None:
        found = self._found.get((entry.sheet, entry.cell))
        return found[1] if found else None


@dataclass(frozen=True)
class _ByInput:
    """One cell may serve several scenarios or lines."""

    sampler: Sampler
    rows: list[int]

    def __call__(self, streams: Streams) -> Floats:
        return self.sampler(streams)[self.rows]


def _faults(key: Key, entry: Entry, cell: RandomCell) -> Iterator[Problem]:
    declaration, message = labels_of(Company)[key.label], ""
    why = _why_fixed().get(split_year(key.label)[0])
    if declaration.unit in (None, Unit.WHOLE):
        why = "it is a whole number" if declaration.unit else "it is not a number"
    if why:
        yield fixed_input(key.label, entry, why)
    elif cell.fault:
        message = f'"{key.label}" is random, but cannot be drawn. This cell {cell.fault}.'
    elif cell.mean is None:
        message = f'"{key.label}" is random, but never gives a number. Mend {cell.formula}.'
    elif (share := _share_outside(cell.sample, declaration)) > MOST_REDRAWN:
        message = f"{_outside(key.label, share)} {HOW_TO_TRUNCATE}"
    if message:
        yield Problem(message, entry.sheet, entry.cell, key.label)


def _limit_notes(each: UncertainInput, cell: RandomCell) -> Iterator[Problem]:
    if share := _share_outside(cell.sample, labels_of(Company)[each.label]):
        yield each.problem(
            f"{_outside(each.label, share)} Such a draw is made again, which cuts off the "
            "distribution there. DfaTruncate sets limits of your own."
        )


def _outside(label: str, share: float) -> str:
    return (
        f'"{label}" must be {wording.allowed(labels_of(Company)[label])}, and about '
        f"{percentage(significant(share, 2))} of its draws are not."
    )


def _share_outside(sample: Floats, declaration: Declaration) -> float:
    is_allowed = np.isfinite(sample)
    if lower := declaration.lower:
        is_allowed &= sample >= lower.limit if lower.included else sample > lower.limit
    if upper := declaration.upper:
        is_allowed &= sample <= upper.limit if upper.included else sample < upper.limit
    return 1 - float(is_allowed.mean())
