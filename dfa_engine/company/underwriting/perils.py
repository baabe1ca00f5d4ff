"""Catastrophes from a model's table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property, lru_cache

import numpy as np

from dfa_engine.actuarial.event_tables import (
    CatastropheTable,
    EventLossTable,
    ExceedanceCurve,
    YearLossTable,
    average_loss_fault,
    shortfall,
    with_average_loss,
)
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Fault, Money, Named, Number, Whole, assumption
from dfa_engine.assumptions.entries import as_text, read_number
from dfa_engine.assumptions.schema import Value
from dfa_engine.company.underwriting.line import Line
from dfa_engine.errors import Problem
from dfa_engine.text import fold, percentage, quoted
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.sheet_table import Arrays, Given, SheetTable
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.event_columns import Answers, code_of
from dfa_engine.workbook.tables.events import read_catastrophes
from dfa_engine.workbook.tables.table import table_on

TABLE, YEARS = "Event table sheet", "Years in the table"
COLUMNS, ROWS = "Table columns", "Table rows"
AVERAGE_LOSS = "Average annual loss"

_KINDS = (EventLossTable, YearLossTable, ExceedanceCurve)
_with_average_loss = lru_cache(maxsize=16)(with_average_loss)  # each keeps its fine steps


class EventSheet(SheetTable):
    @classmethod
    def read(cls, grid: Grid, given: Given) -> tuple[Arrays, Sequence[Problem]]:
        years, columns, rows = map(given, (YEARS, COLUMNS, ROWS))
        answers = Answers(
            int(years) if isinstance(years, float) and years >= 1 else None,
            _pairs(columns),
            _pairs(rows),
            f'Fill in "{YEARS}" on the Perils sheet.',
            f'Under "{COLUMNS}" on the Perils sheet, enter {{role}}={{heading}}.',
            f'Under "{ROWS}" on the Perils sheet, enter such as {{heading}}={{value}}.',
        )
        found = read_catastrophes(table_on(grid, Notation()), answers)
        values = {field.name: getattr(found.table, field.name) for field in fields(found.table)}
        values |= {"kind": _KINDS.index(type(found.table)), "read": _mark(years, columns, rows)}
        return {name: np.asarray(value) for name, value in values.items()}, found.notes

    @cached_property
    def contents(self) -> CatastropheTable:
        kind = _KINDS[int(self.arrays["kind"])]
        arrays = (self.arrays[field.name] for field in fields(kind))
        return kind(*(array if array.ndim else array.item() for array in arrays))  # type: ignore[arg-type]

    @property
    def description(self) -> str:
        return self.contents.description


def _pairs(text: Value | None) -> list[str]:
    return [part for part in re.split(r"[;\n]|,(?=[^=,;]*=)", as_text(text)) if part.strip()]


def _mark(*answers: Value | None) -> float:
    """Stands for what a table was read with."""
    return code_of("|".join(map(as_text, answers)))


class Peril(Named):
    table: EventSheet = assumption(
        TABLE,
        "The name of the sheet with its event loss table, year table or exceedance curve.",
        since=2,
    )
    years: Whole | None = assumption(
        YEARS,
        "For a year table: all that the model simulated, with those that have no loss.",
        default=None,
        ge=1,
        le=1e9,
        since=2,
    )
    stated_average: Money | None = assumption(
        AVERAGE_LOSS,
        "For a curve, in its own units. What the curve leaves out is added to every year's claims.",
        default=None,
        gt=0,
        since=2,
    )
    scale: Number | None = assumption(
        "Peril scale",
        "Multiplies the table's losses, for its units or a market share. Blank means 1.",
        default=None,
        ge=0,
        le=1e12,
        since=2,
    )
    lines: str | None = assumption(
        "Lines hit",
        'Such as "Home 70%, Motor 30%", or one name. Blank goes by "Share of catastrophes".',
        default=None,
        since=2,
    )
    event_set: str | None = assumption(
        "Event set",
        "Tables with one name here strike together. Blank joins those whose events match.",
        default=None,
        since=2,
    )
    columns: str | None = assumption(
        COLUMNS,
        'For headings that are not recognised, such as "Loss=Our share; Rate=Lambda".',
        default=None,
        since=2,
    )
    rows: str | None = assumption(
        ROWS,
        'To use only some of them, such as "PERSPCODE=GR; SummaryId=2". Blank means all.',
        default=None,
        since=2,
    )

    @property
    def contents(self) -> CatastropheTable:
        return _with_average_loss(self.table.contents, self.stated_average)

    @property
    def factor(self) -> float:
        return 1.0 if self.scale is None else self.scale

    @property
    def shortfall(self) -> float:
        """A year's, at today's prices and volume, as the next is too."""
        return self.factor * shortfall(self.contents, self.stated_average)

    @property
    def average_loss(self) -> float:
        return self.factor * self.contents.average_loss + self.shortfall

    def faults(self) -> Iterator[Fault]:
        if text := average_loss_fault(self.contents, self.stated_average):
            yield Fault(self, "stated_average", text=text)
        if self.table.arrays["read"] != _mark(self.years, self.columns, self.rows):
            text = (
                f'but that table was read with other "{YEARS}", "{COLUMNS}" or "{ROWS}". They can '
                "be changed only on the model's own sheets."
            )
            yield Fault(self, "table", text=text)

    def shares(self, lines: Sequence[Line]) -> Floats:
        """Each line's part of its losses. ``ValueError`` says why they cannot be told."""
        usual = np.array([line.catastrophe_share for line in lines])
        named = self._named([line.name for line in lines])
        stated = {line: share for line, share in named.items() if share is not None}
        shares = np.zeros(len(lines))
        if stated:
            shares[list(stated)] = list(stated.values())
            if len(stated) < len(named) or abs(shares.sum() - 1) > 1e-4:
                raise ValueError("but each line needs a share, and they must add up to 100%.")
        elif len(hit := list(named or range(len(lines)))) == 1:
            shares[hit] = 1
        elif named and usual[hit].all():
            shares[hit] = usual[hit]
        elif named:
            raise ValueError('but it needs a share after each name, such as "70%".')
        elif abs((shares := usual).sum() - 1) > 1e-4:
            raise ValueError(
                f'and the lines\' "Share of catastrophes" adds up to {percentage(usual.sum())}. '
                "Name the lines here, or make it add up to 100% on the Underwriting sheet."
            )
        return np.asarray(shares / shares.sum())

    def _named(self, lines: Sequence[str]) -> dict[int, float | None]:
        """The lines under "Lines hit", by position, with any share. A name may hold a comma."""
        folded, rest = [fold(line) for line in lines], fold(self.lines or "")
        names = "|".join(sorted(map(re.escape, folded), key=len, reverse=True))
        part = re.compile(rf"({names})[ :=]*(\d+(?:[.,]\d+)? ?%)? ?(?:[,;] ?|$)")
        named: dict[int, float | None] = {}
        while rest:
            match = part.match(rest)
            if not match or folded.index(match[1]) in named:
                raise ValueError(
                    f"but the lines are {quoted(lines, 'and')}. Name each at most once, with any "
                    "share as a percentage, and with commas between."
                )
            share = read_number(match[2].replace(",", "."), ".")[0] if match[2] else None
            named[folded.index(match[1])], rest = share, rest[match.end() :]
        return named
