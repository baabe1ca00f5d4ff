"""The treaties together, in their order."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, islice

from dfa_engine.arrays import Amounts
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.reinsurance.kinds import ExcessOfLoss, ExcessPerEvent, IndexCover, StopLoss
from dfa_engine.company.reinsurance.treaty import Cession, Treaty, TreatyYear
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.text import fold, quoted


def in_order(treaties: Sequence[Treaty]) -> list[Treaty]:
    return sorted((treaty for treaty in treaties if treaty.is_in_force), key=lambda t: t.order)


class Programme:
    def __init__(self, treaties: Sequence[Treaty], lines: Sequence[Line]) -> None:
        self._treaties = in_order(treaties)
        self._lines = lines
        self._years: dict[str, TreatyYear] = {}
        self._price_index: Amounts = 1.0

    def cede(self, gross: Business, step: Step, market: Market) -> dict[str, Cession]:
        """Each treaty's cession, by name."""
        if step.starts_year:
            self._years = {
                t.name: t.start_year(self._lines, self._price_index) for t in self._treaties
            }
        cessions: dict[str, Cession] = {}
        net = gross
        for _, level in groupby(self._treaties, key=lambda treaty: treaty.order):
            subject = net
            for treaty in level:
                cessions[treaty.name] = cession = treaty.cede(
                    subject, step, self._years[treaty.name]
                )
                net = net.less(cession.business)
        self._price_index = market.price_index
        return cessions


def programme_faults(
    treaties: Sequence[Treaty], lines: Sequence[Line], catastrophes: Catastrophes | None
) -> Iterator[Fault]:
    """Covers that name no line, that could never pay, or that would pay the same loss twice."""
    names = [line.name for line in lines]
    ordered = in_order(treaties)
    for treaty in ordered:
        covered = [line for line, flag in zip(lines, treaty.covers(names), strict=True) if flag]
        if set(treaty.listed_lines(names)) - set(map(fold, names)):
            yield Fault(treaty, "lines", text=f"but the lines are {quoted(names, 'and')}.")
        else:
            yield from islice(treaty.cover_faults(covered, catastrophes), 1)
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
