"""What a workbook keeps of one output in one scenario, and how that is written as text."""

import base64
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dfa_engine.simulation.description import Description
from dfa_engine.simulation.digest import Digest
from dfa_engine.simulation.settings import MOST_ITERATIONS

RUIN = "Ruin"

_LAYOUT = 1
_TYPES = ("<i4", "<f8", "<f8")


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
