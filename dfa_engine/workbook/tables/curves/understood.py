"""What is asked of a sheet of rates, and what it was understood to hold."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.arrays import Floats
from dfa_engine.errors import Problem
from dfa_engine.text import percentage
from dfa_engine.workbook.tables.column import Column

LOWEST_RATE, HIGHEST_RATE = -0.1, 1.0


@dataclass(frozen=True)
class CurveChoice:
    """Among a sheet's curves: by ``name``, or else by the ``selected`` columns.

    ``advice`` is a sentence on how to choose.
    """

    name: str | None
    advice: str
    selected: Collection[int] = ()


@dataclass(frozen=True, kw_only=True)
class UnderstoodCurve:
    """``name`` chooses it again, and is None if the sheet has no other. ``title`` completes "The
    curve is". ``method`` is sentences on how it was filled in, and ``facts`` are for JSON.

    ``given`` has the rates on the sheet by maturity, and ``given_as`` says what they are.
    """

    curve: ZeroCurve
    name: str | None
    title: str
    given: dict[float, float]
    given_as: str = "Zero rate"
    method: Sequence[str] = ()
    is_from_eiopa: bool = False
    volatility_adjustment: float = 0.0
    facts: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[Problem] = ()


def implausible(column: Column, rates: Floats) -> Iterator[Problem]:
    for index in np.flatnonzero((rates < LOWEST_RATE) | (rates > HIGHEST_RATE)):
        message = (
            f'"{column.name}" is {percentage(rates[index])}. It must be from '
            f"{percentage(LOWEST_RATE)} to {percentage(HIGHEST_RATE)}."
        )
        yield column.problem(int(index), message)
