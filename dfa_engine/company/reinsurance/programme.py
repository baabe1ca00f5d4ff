"""The treaties together, in their order."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, islice

import numpy as np

from dfa_engine.arrays import Amounts
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.reinsurance.kinds import (
    ExcessOfLoss,
    ExcessPerClaim,
    ExcessPerEvent,
    IndexCover,
    StopLoss,
)
from dfa_engine.company.reinsurance.treaty import Cession, Treaty
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.text import fold, quoted


def in_order(treaties: Sequence[Treaty]) -> list[Treaty]:
    return sorted((treaty for treaty in treaties if treaty.is_in_force), key=lambda t: t.order)


class Programme:
    """The treaties of one accident year, which starts with general prices at ``price_index``."""

    def __init__(self, treaties: Sequence[Treaty], hazards: Hazards, price_index: Amounts) -> None:
        self._lines = range(len(hazards.lines))
        self._years = [(t, t.start_year(hazards, price_index)) for t in in_order(treaties)]

    def cede(self, gross: Business, elapsed: float) -> dict[str, Cession]:
        """Each treaty's cession, by name, once this share of the year has passed."""
        cessions: dict[str, Cession] = {}
        taken: list[Cession] = []
        net = gross
        for _, level in groupby(self._years, key=lambda each: each[0].order):
            while taken:
                net = taken.pop().taken_from(net)
            for treaty, year in level:
                cessions[treaty.name] = treaty.cede(net, year, elapsed)
                taken.append(cessions[treaty.name])
        return cessions

    def lowest_retentions(self) -> list[Amounts]:
        """For each line, of the layers that are per claim. Infinite if it has none."""
        lowest: list[Amounts] = [math.inf for _ in self._lines]
        for treaty, year in self._years:
            for line in self._lines:
                if isinstance(treaty, ExcessPerClaim) and year.covered[line]:
                    lowest[line] = np.minimum(lowest[line], treaty.retention * year.indexation)
        return lowest


def programme_faults(treaties: Sequence[Treaty], hazards: Hazards) -> Iterator[Fault]:
    """Covers that name no line, that could never pay, or that would pay the same loss twice."""
    lines = hazards.lines
    names = [line.name for line in lines]
    ordered = in_order(treaties)
    for treaty in ordered:
        covered = [line for line, flag in zip(lines, treaty.covers(names), strict=True) if flag]
        if set(treaty.listed_lines(names)) - set(map(fold, names)):
            yield Fault(treaty, "lines", text=f"but the lines are {quoted(names, 'and')}.")
        else:
            yield from islice(treaty.cover_faults(covered, hazards), 1)
    for first, second in combinations(ordered, 2):
        one, other = first.covers(names), second.covers(names)
        if one @ other and (clash := _clash(first, second, bool((one == other).all()))):
            yield Fault(second, "order", text=f'but "{first.name}" {clash}')
    for treaty in ordered:
        if _most_placed(treaty, ordered, names) > 1 + 1e-9:
            yield Fault(
                treaty,
                "share",
                "retention",
                "ratio_retention",
                "amount_retention",
                text="but it overlaps a treaty of the same order, so that more than 100% of some "
                "losses would be ceded. Change the layers, their shares or their order.",
            )


def _clash(first: Treaty, second: Treaty, same_lines: bool) -> str:
    """Why two treaties on the same line cannot apply in this order, if they cannot."""

    def both(kind: type) -> bool:
        return isinstance(first, kind) and isinstance(second, kind)

    together = first.order == second.order
    if together and not (both(type(first)) or both(ExcessOfLoss) or both(IndexCover)):
        return "has that order too, and is of another type. One must apply before the other."
    if isinstance(first, StopLoss) and isinstance(second, ExcessOfLoss):
        return "is a stop loss, which must come after any excess of loss on the same lines."
    if isinstance(first, IndexCover) and isinstance(second, ExcessPerEvent):
        return "pays on an index, and must come after any excess of loss per event."
    stop_losses = [treaty for treaty in (first, second) if isinstance(treaty, StopLoss)]
    if together and len({treaty.is_by_amount for treaty in stop_losses}) > 1:
        return "has that order too. State both retentions in amounts, or both in loss ratios."
    if together and not same_lines and (both(ExcessPerEvent) or both(StopLoss)):
        return (
            "has that order too, and covers only some of the same lines. Give them different "
            "orders."
        )
    return ""


def _most_placed(treaty: Treaty, treaties: Sequence[Treaty], lines: Sequence[str]) -> float:
    """The most that is ceded, in any line, of a loss just above this treaty's retention."""
    if treaty.band is None:
        return 0.0
    start = treaty.band[0] * (1 + 1e-12)
    stacked = [
        other
        for other in treaties
        if (other.order, type(other)) == (treaty.order, type(treaty))
        and other.band
        and other.band[0] <= start < other.band[1]
    ]
    placed = sum(other.share * other.covers(lines) for other in stacked) * treaty.covers(lines)
    return float(placed.max())
