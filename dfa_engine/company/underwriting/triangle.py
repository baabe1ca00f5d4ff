"""A line's paid triangle, on a sheet of the company's workbook, and how far to trust its fit."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np

from dfa_engine.actuarial.chain_ladder import ChainLadder
from dfa_engine.assumptions.entries import as_text
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import listing, number
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.sheet_table import Arrays, Given, SheetTable
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.triangle.periods import YEAR
from dfa_engine.workbook.tables.triangle.reading import (
    ClaimsTriangle,
    TriangleRequest,
    read_triangle,
)

TRIANGLE_AMOUNTS, TRIANGLE_CHOICE = "Triangle amounts", "Triangle choice"
NOT_PAID = (
    "By its heading or its name, this triangle is not of paid claims. Only a paid triangle gives "
    "the reserve and the payment pattern."
)
_OVERRIDES = ("Opening reserve", "Reserve volatility", "Paid in year 1")
_TAIL_WORTH_A_WORD = 0.05  # of the reserve


class TriangleAmounts(StrEnum):
    CUMULATIVE = "Cumulative"
    INCREMENTAL = "Incremental"


class TriangleSheet(SheetTable):
    @classmethod
    def read(cls, grid: Grid, given: Given) -> tuple[Arrays, Sequence[Problem]]:
        kind = given(TRIANGLE_AMOUNTS)
        request = TriangleRequest(
            is_incremental=None if kind is None else kind == TriangleAmounts.INCREMENTAL,
            choices=as_text(given(TRIANGLE_CHOICE)).split(";"),
            how_to_choose=f'Say which in "{TRIANGLE_CHOICE}", such as: line=Motor; paid.',
            how_to_say_which=f'Say which they are in "{TRIANGLE_AMOUNTS}".',
        )
        found = read_triangle(grid, Notation(), request)
        if found.is_paid is False:
            advice = 'If it is one, put the word "Paid" in its heading.'
            raise InputError(Problem(f"{NOT_PAID} {advice}", grid.name))
        arrays = {
            "cumulative": found.cumulative,
            "origins": np.array([ord(letter) for letter in "\0".join(found.origins)], dtype=float),
            "facts": np.array([found.first_age, found.earlier], dtype=float),
        }
        typed = [label for label in _OVERRIDES if given(label) is not None]
        overrides = (f'"{label}" is typed in, and overrides this triangle.' for label in typed)
        return arrays, [*found.notes, *found.doubts, *(Problem(x, grid.name) for x in overrides)]

    @property
    def claims(self) -> ClaimsTriangle:
        first_age, earlier = self.arrays["facts"]
        return ClaimsTriangle(
            origins="".join(chr(int(code)) for code in self.arrays["origins"]).split("\0"),
            cumulative=self.arrays["cumulative"],
            first_age=int(first_age),
            earlier=float(earlier),
        )

    @property
    def description(self) -> str:
        return "{} origin years by {} of development".format(*self.arrays["cumulative"].shape)


def triangle_cautions(triangle: ClaimsTriangle, ladder: ChainLadder) -> Iterator[str]:
    """Where the chain ladder is likely to mislead."""
    yield from _tail_cautions(triangle, ladder)
    if triangle.first_age != YEAR:
        text = (
            f"Development starts at {triangle.first_age} months, so the pattern's first share "
            "covers that long and not a year."
        )
        if triangle.first_age < YEAR:
            text += " The newest origin's reserve includes claims that have not yet occurred."
        yield text
    if empty := [triangle.origins[row] for row in np.flatnonzero(ladder.latest == 0)]:
        yield f"Nothing is paid yet for {listing(empty, 'and')}, so no reserve is estimated there."
    if steps := [str(step + 1) for step in np.flatnonzero(ladder.volumes == 0)]:
        yield (
            f"There are no amounts to develop from in year {listing(steps, 'and')}, so the factor "
            "there is taken as 1. The reserve may be too low."
        )
    if ladder.reserve < 0:
        yield "The reserve is below zero: on balance, the triangle expects recoveries."
    if (ladder.cumulative < 0).any():
        yield "There are no standard errors, because a cumulative amount is below zero."
    elif ladder.sigmas is None:
        yield "There are no standard errors, because no year of development has two ratios."
    elif len(triangle.origins) < 6:
        yield "With so few origin years, the standard errors are themselves very unsure."


def _tail_cautions(triangle: ClaimsTriangle, ladder: ChainLadder) -> Iterator[str]:
    if ladder.tail != 1:
        return
    years, suggested = ladder.cumulative.shape[1], ladder.suggested_tail
    if triangle.earlier:
        yield (
            f"The row for earlier origins holds {number(triangle.earlier)}, so claims are still "
            f"paid after {years} years. The reserve has no tail for that, and nothing for those "
            "origins."
        )
    added = (suggested - 1) * ladder.ultimates.sum() if suggested else 0.0
    if added > _TAIL_WORTH_A_WORD * ladder.reserve > 0:
        yield (
            f"No tail is allowed for, but the factors suggest one of {suggested:,.4f} after year "
            f"{years}. It would add {added / ladder.reserve:,.0%} to the reserve."
        )
    elif not suggested and ladder.factors[-1] > 1.005:
        yield (
            f"No tail is allowed for, though the last factor is still {ladder.factors[-1]:.3f}. "
            "The factors do not die away, so none can be suggested."
        )
