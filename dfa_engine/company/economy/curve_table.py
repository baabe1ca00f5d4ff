"""Today's curve, as an assumption that names a sheet."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.assumptions.entries import as_text
from dfa_engine.errors import Problem
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.sheet_table import Arrays, Given, SheetTable
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.curves.reading import read_curve
from dfa_engine.workbook.tables.curves.understood import CurveChoice

CURVE_NAME = "Curve name"

_ADJUSTED = (
    "This curve includes the volatility adjustment, which is meant for the liabilities alone. "
    "Here cash and bonds earn it too."
)


class CurveTable(SheetTable):
    @classmethod
    def read(cls, grid: Grid, given: Given) -> tuple[Arrays, Sequence[Problem]]:
        advice = f'Choose one with "{CURVE_NAME}", on the Economy sheet.'
        found = read_curve(grid, Notation(), CurveChoice(as_text(given(CURVE_NAME)), advice))
        notes = list(found.notes)
        if found.method:
            notes.append(Problem(" ".join(found.method), grid.name))
        if found.volatility_adjustment:
            notes.append(Problem(_ADJUSTED, grid.name))
        arrays = {
            "maturities": found.curve.maturities,
            "rates": found.curve.rates,
            "title": np.array(found.title),
            "is_from_eiopa": np.array(found.is_from_eiopa),
            "volatility_adjustment": np.array(found.volatility_adjustment),
        }
        return arrays, notes

    @cached_property
    def curve(self) -> ZeroCurve:
        return ZeroCurve(self.arrays["maturities"], self.arrays["rates"])

    @property
    def description(self) -> str:
        return str(self.arrays["title"])

    @property
    def is_from_eiopa(self) -> bool:
        return bool(self.arrays["is_from_eiopa"])

    @property
    def volatility_adjustment(self) -> float:
        return float(self.arrays["volatility_adjustment"])
