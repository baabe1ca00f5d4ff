"""What a workbook keeps of one output in one scenario, and how that is written as text.

A sample is kept as a digest: the values at a few hundred ranks, and the mean of those between
each rank and the next. So its percentile and both tail means are exact at every chosen level.
"""

import base64
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dfa_engine.arrays import Floats, Integers
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Sample
from dfa_engine.simulation.settings import MOST_ITERATIONS

TAIL_PERCENTAGES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 7, 8, 9)
STEP = 2.5  # percentage points between the other levels
REPEATED_VALUES = 60  # the commonest, whose probabilities are kept exactly

_GRID = np.array([*TAIL_PERCENTAGES, *np.arange(0, 50 + STEP, STEP)]) / 100

RUIN = "Ruin"

_LAYOUT = 1
_TYPES = ("<i4", "<f8", "<f8")


@dataclass(frozen=True)
class Digest:
    """``ranks`` count from 0. There is a ``gap_mean`` wherever two of them are not neighbours."""

    ranks: Integers
    values: Floats
    gap_means: Floats

    def rebuilt(self) -> Sample:
        """A gap is filled evenly, and then drawn towards one end until it has the right mean."""
        ordered = np.interp(np.arange(self.ranks[-1] + 1), self.ranks, self.values)
        for gap, mean in zip(_gaps(self.ranks), self.gap_means, strict=True):
            low, high = self.values[gap : gap + 2]
            if low < high:
                middle = (low + high) / 2
                end = low if mean < middle else high
                between = ordered[self.ranks[gap] + 1 : self.ranks[gap + 1]]
                between += (end - between) * min((mean - middle) / (end - middle or 1), 1)
        return Sample(ordered)


def digest(sample: Sample, levels: Iterable[float], thresholds: Iterable[float] = ()) -> Digest:
    """Exact on the grid, at ``levels`` from either end, and for the chance of each threshold."""
    ordered, last = sample.ordered, sample.size - 1
    chosen = np.array([*_GRID, *levels])
    positions = (np.concatenate([chosen, 1 - chosen]) * last).astype(np.int64)
    steps = np.array([*thresholds, *_commonest(ordered)])
    edges = [np.searchsorted(ordered, steps, side) - 1 for side in ("left", "right")]
    below = np.concatenate([positions, *edges])
    ranks = np.unique(np.concatenate([below, below + 1]).clip(0, last))
    means = [ordered[ranks[gap] + 1 : ranks[gap + 1]].mean() for gap in _gaps(ranks)]
    return Digest(ranks, ordered[ranks], np.array(means, np.float64))


def _gaps(ranks: Integers) -> Integers:
    return np.flatnonzero(np.diff(ranks) > 1)


def _commonest(ordered: Floats) -> Floats:
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    values, counts = np.unique(repeats, return_counts=True)
    return values[np.argsort(-counts, kind="stable")[:REPEATED_VALUES]]


@dataclass(frozen=True)
class Record:
    """``number`` is the scenario's, from 1. ``exact`` has statistics by their ``question``, with
    None for one that has no value. Only a surplus has an ``opening``, from which losses count."""

    output: str
    scenario: str
    number: int
    digest: Digest | None
    exact: dict[str, float | None] = field(default_factory=dict)
    opening: float | None = None

    def to_text(self) -> str:
        arrays = zip(vars(self.digest).values(), _TYPES, strict=True) if self.digest else ()
        packed = [base64.b64encode(array.astype(kind)).decode() for array, kind in arrays]
        fields = vars(self) | {"digest": packed, "layout": _LAYOUT}
        return json.dumps(fields, separators=(",", ":"), allow_nan=False)

    @classmethod
    def from_text(cls, text: str) -> "Record | None":
        """None if the text has been damaged, or was written by a later release."""
        try:
            fields = json.loads(text)
            if fields.pop("layout") != _LAYOUT:
                return None
            return cls(**fields | {"digest": _unpacked(fields["digest"])})
        except (ValueError, TypeError, LookupError, AttributeError):
            return None


class StoredResult(NamedTuple):
    """A record with what it is found by. ``cell`` is a sheet and an address."""

    name: str
    cell: tuple[str, str] | None
    period: int | None
    record: Record


def moments(description: Description) -> dict[str, float | None]:
    skewness, excess = description.skewness, description.excess_kurtosis
    found = {
        "Mean": description.mean.value,
        "StdDev": description.sd.value,
        "Variance": description.sd.value * description.sd.value,
        "Skewness": skewness.value if skewness else math.nan,
        "Kurtosis": excess.value + 3 if excess else math.nan,
    }
    return {name: value if math.isfinite(value) else None for name, value in found.items()}


def question(function: str, others: Sequence[str] = (), arguments: Sequence[object] = ()) -> str:
    """Names a statistic by its further outputs and its arguments, to Excel's 15 digits."""
    given = (f"{each:.15g}" if isinstance(each, float) else str(each) for each in arguments)
    return "|".join([function, *others, *given])


def _unpacked(packed: list[str]) -> Digest | None:
    if not packed:
        return None
    ranks, values, means = (
        np.frombuffer(base64.b64decode(text), kind)
        for text, kind in zip(packed, _TYPES, strict=True)
    )
    steps = np.diff(ranks)
    is_whole = len(values) == len(ranks) and len(means) == (steps > 1).sum()
    if not (is_whole and ranks[0] == 0 and steps.min() > 0 and ranks[-1] < MOST_ITERATIONS):
        raise ValueError("not a digest")
    return Digest(ranks.astype(np.int64), values, means)
