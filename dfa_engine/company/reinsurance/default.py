"""The failure of reinsurers."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total

LOSS_ON_FAILURE = 0.5  # of what is owed, as in Article 192 of Delegated Regulation (EU) 2015/35


class Rating(StrEnum):
    AAA = "AAA"
    AA = "AA"
    A = "A"
    BBB = "BBB"
    BB = "BB"
    B = "B or lower, or unrated"

    @property
    def chance_of_failing(self) -> float:
        """In a year, as in Article 199."""
        return {"AAA": 0.00002, "AA": 0.0001, "A": 0.0005, "BBB": 0.0024, "BB": 0.012}.get(
            self, 0.042
        )


class Failures:
    """One year's. A single draw decides them all, so a reinsurer never fails without the weaker.

    One that fails leaves unpaid half of what it owed when the year began, and half of what it comes
    to owe during the year. Another takes its place.
    """

    def __init__(self, ratings: Sequence[Rating], owed: Sequence[Amounts], uniform: Floats) -> None:
        self._unpaid = [LOSS_ON_FAILURE * (uniform < r.chance_of_failing) for r in ratings]
        self._owed = list(owed)
        self._lost: Amounts = 0.0

    def loss(self, recoveries: Sequence[Amounts]) -> Amounts:
        """A step's, given what each reinsurer has newly come to owe."""
        self._owed = [owed + more for owed, more in zip(self._owed, recoveries, strict=True)]
        lost = total(
            u * np.maximum(owed, 0) for u, owed in zip(self._unpaid, self._owed, strict=True)
        )
        before, self._lost = self._lost, lost
        return lost - before
