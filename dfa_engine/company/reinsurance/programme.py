"""The treaties together, in their order."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from dfa_engine.arrays import Amounts
from dfa_engine.assumptions.declaration import Fault
from dfa_engine.company.economy.generator import Market
from dfa_engine.company.reinsurance.covers import COVERS, Cession
from dfa_engine.company.reinsurance.treaty import Treaty, TreatyType
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.text import fold, quoted


def in_order(treaties: Sequence[Treaty]) -> list[Treaty]:
    return sorted((treaty for treaty in treaties if treaty.is_in_force), key=lambda t: t.order)


class Programme:
    def __init__(self, treaties: Sequence[Treaty], lines: Sequence[Line]) -> None:
        self._covers = [COVERS[t.kind](t, lines) for t in in_order(treaties)]
        self._price_index: Amounts = 1.0

    def cede(self, gross: Business, step: Step, market: Market) -> dict[str, Cession]:
        """Each treaty's cession, by name."""
        cessions: dict[str, Cession] = {}
        net = gross
        for _, level in groupby(self._covers, key=lambda cover: cover.treaty.order):
            subject = net
            for cover in level:
                if step.starts_year:
                    cover.start_year(self._price_index)
                cessions[cover.treaty.name] = cession = cover.cede(subject, step)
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
        elif treaty.kind is TreatyType.PER_CLAIM and not any(
            line.large_claims and line.large_claims.frequency for line in covered
        ):
            yield _idle(treaty, "large claims")
        elif treaty.kind.is_for_catastrophes and not (
            catastrophes and any(line.catastrophe_share for line in covered)
        ):
            yield _idle(treaty, "catastrophes")
        elif treaty.kind.pays_on_index and not (catastrophes and catastrophes.index):
            text = 'which needs "Catastrophe index" filled in on the Catastrophes sheet.'
            yield Fault(treaty, "kind", text=text)
    for first, second in combinations(ordered, 2):
        one, other = first.covers(names), second.covers(names)
        if one @ other and (clash := _clash(first, second, bool((one == other).all()))):
            yield Fault(second, "order", text=f'but "{first.name}" {clash}')
    for treaty in ordered:
        if not treaty.kind.pays_on_index and _most_placed(treaty, ordered, names) > 1 + 1e-9:
            yield Fault(
                treaty,
                "share",
                "retention",
                "ratio_retention",
                text="but it overlaps a treaty of the same order, so that more than 100% of some "
                "losses would be ceded. Change the layers, their shares or their order.",
            )


def _idle(treaty: Treaty, losses: str) -> Fault:
    text = f'but its lines have no {losses}. Fill those in, or set "In force" to No.'
    return Fault(treaty, "kind", text=text)


def _clash(first: Treaty, second: Treaty, same_lines: bool) -> str:
    kinds = (first.kind, second.kind)
    independent = all(k.is_layer for k in kinds) or all(k.pays_on_index for k in kinds)
    if first.order == second.order and first.kind != second.kind and not independent:
        return "has that order too, and is of another type. One must apply before the other."
    if first.kind is TreatyType.STOP_LOSS and second.kind.is_layer:
        return "is a stop loss, which must come after any excess of loss on the same lines."
    if first.kind.pays_on_index and second.kind is TreatyType.PER_EVENT:
        return "pays on an index, and must come after any excess of loss per event."
    on_a_sum = first.kind in (TreatyType.PER_EVENT, TreatyType.STOP_LOSS)
    if (first.order, first.kind) == (second.order, second.kind) and on_a_sum and not same_lines:
        return (
            "has that order too, and covers only some of the same lines. Give them different "
            "orders."
        )
    return ""


def _most_placed(treaty: Treaty, treaties: Sequence[Treaty], lines: Sequence[str]) -> float:
    """The most that is ceded, in any line, of a loss just above this treaty's retention."""
    start = treaty.band[0] * (1 + 1e-12)
    stacked = [
        other
        for other in treaties
        if (other.order, other.kind) == (treaty.order, treaty.kind)
        and other.band[0] <= start < other.band[1]
    ]
    placed = sum(other.share * other.covers(lines) for other in stacked) * treaty.covers(lines)
    return float(placed.max())
