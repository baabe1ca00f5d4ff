"""The terms of a treaty."""

import math
import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import (
    Fault,
    Money,
    Named,
    Percent,
    Share,
    When,
    Whole,
    assumption,
)
from dfa_engine.text import fold


class TreatyType(StrEnum):
    QUOTA_SHARE = "Quota share"
    PER_CLAIM = "Excess of loss per claim"
    PER_EVENT = "Excess of loss per event"
    STOP_LOSS = "Stop loss"
    CATASTROPHE_BOND = "Catastrophe bond"
    LOSS_WARRANTY = "Industry loss warranty"

    @property
    def is_layer(self) -> bool:
        return self in (TreatyType.PER_CLAIM, TreatyType.PER_EVENT)

    @property
    def pays_on_index(self) -> bool:
        return self in (TreatyType.CATASTROPHE_BOND, TreatyType.LOSS_WARRANTY)

    @property
    def is_for_catastrophes(self) -> bool:
        return self is TreatyType.PER_EVENT or self.pays_on_index


class IndexBasis(StrEnum):
    YEAR = "All the year's events"
    EVENT = "The largest event"


_LAYER = When("kind", TreatyType.PER_CLAIM, TreatyType.PER_EVENT)
_STOP_LOSS = When("kind", TreatyType.STOP_LOSS)
_INDEX = When("kind", TreatyType.CATASTROPHE_BOND, TreatyType.LOSS_WARRANTY)
_PRICED = When("kind", *_LAYER.choices, *_INDEX.choices, TreatyType.STOP_LOSS)

ReinstatementRate = Annotated[Percent, Ge(0), Le(5)]


class Treaty(Named):
    kind: TreatyType = assumption(
        "Treaty type",
        "Per claim covers large claims. Per event, a bond and a warranty cover catastrophes.",
    )
    in_force: bool | None = assumption(
        "In force", "No leaves the treaty out, as a scenario may. Blank means Yes.", default=None
    )
    order: Whole = assumption(
        "Order",
        "A treaty sees what those of lower order leave. Layers of one programme share an order.",
        ge=1,
        le=100,
    )
    lines: str | None = assumption(
        "Lines covered", "Their names, with commas between. Blank means all lines.", default=None
    )
    share: Share = assumption(
        "Share ceded", "A quota share's cession, or the part of a layer that is placed."
    )
    commission: Share = assumption(
        "Reinsurance commission",
        "What the reinsurer pays back, as a share of the premium ceded.",
        when=When("kind", TreatyType.QUOTA_SHARE),
    )
    retention: Money = assumption(
        "Retention", "What the company keeps of each claim or event.", when=_LAYER, ge=0
    )
    limit: Money = assumption(
        "Limit", "The most the layer pays for one claim or event.", when=_LAYER, gt=0
    )
    deductible: Money | None = assumption(
        "Aggregate deductible",
        "The company also keeps this much of a year's losses to the layer. Blank means none.",
        when=_LAYER,
        default=None,
        ge=0,
    )
    reinstatements: Whole | None = assumption(
        "Reinstatements",
        "How many times a year the limit is restored. Blank means without end.",
        when=_LAYER,
        default=None,
        ge=0,
        le=1000,
    )
    reinstatement_rates: tuple[ReinstatementRate, ...] = assumption(
        "Reinstatement rate",
        "The price of each, as a share of the treaty premium. The last repeats; blank means free.",
        when=_LAYER,
        default=(),
        rows=3,
        most=20,
    )
    indexed: bool | None = assumption(
        "Terms follow inflation",
        "Yes lifts the treaty's amounts with general prices at each anniversary. Blank means No.",
        when=_PRICED,
        default=None,
    )
    ratio_retention: Percent = assumption(
        "Stop loss retention",
        "The year's loss ratio at which it starts to pay.",
        when=_STOP_LOSS,
        ge=0,
        le=5,
    )
    ratio_limit: Percent = assumption(
        "Stop loss limit",
        "The most it pays in a year, as a share of premium.",
        when=_STOP_LOSS,
        gt=0,
        le=5,
    )
    index_basis: IndexBasis = assumption(
        "Index counts",
        "Which of the market's reported losses the cover pays on.",
        when=_INDEX,
        default=IndexBasis.YEAR,
    )
    attachment: Money = assumption(
        "Index attachment",
        "The index level at which a bond starts to pay, or a warranty pays in full.",
        when=_INDEX,
        gt=0,
    )
    exhaustion: Money = assumption(
        "Index exhaustion",
        "The index level at which a bond has paid in full.",
        when=When("kind", TreatyType.CATASTROPHE_BOND),
        gt=0,
    )
    payout: Money = assumption(
        "Full payout", "The bond's principal or the warranty's limit, each year.", when=_INDEX, gt=0
    )
    premium: Money | None = assumption(
        "Treaty premium",
        "What the placed share costs a year. Fill in this, the rate below, or both.",
        when=_PRICED,
        default=None,
        ge=0,
    )
    premium_rate: Share | None = assumption(
        "Treaty premium rate",
        "What it costs as a share of the premium that it protects.",
        when=_PRICED,
        default=None,
    )

    def faults(self) -> Iterator[Fault]:
        if self.kind in _PRICED.choices and self.premium is None and self.premium_rate is None:
            yield Fault(
                self, "premium", text='and so is "Treaty premium rate". Fill in one of them.'
            )
        if self.kind is TreatyType.CATASTROPHE_BOND and self.exhaustion <= self.attachment:
            text = "but the exhaustion level must be above the attachment level."
            yield Fault(self, "exhaustion", "attachment", text=text)

    @property
    def is_in_force(self) -> bool:
        return self.in_force is not False

    @property
    def band(self) -> tuple[float, float]:
        """The range of loss that the treaty takes its share of."""
        if self.kind is TreatyType.QUOTA_SHARE:
            return 0, math.inf
        if self.kind is TreatyType.STOP_LOSS:
            return self.ratio_retention, self.ratio_retention + self.ratio_limit
        return self.retention, self.retention + self.limit

    def covers(self, lines: Sequence[str]) -> Floats:
        """One for each of these lines that the treaty covers, and zero for the others."""
        listed = self.listed_lines(lines)
        return np.array([float(not listed or fold(line) in listed) for line in lines])

    def listed_lines(self, lines: Sequence[str]) -> list[str]:
        """The names under "Lines covered", folded. A line's own name may hold a comma."""
        names = sorted((re.escape(fold(line)) for line in lines), key=len, reverse=True)
        pattern = rf"\s*({'|'.join(names)}|[^,;]+?)\s*(?:[,;]|$)"
        return [name for name in re.findall(pattern, fold(self.lines or "")) if name.strip()]

    def reinstatement_cost(self, limits_used: Floats) -> Floats:
        """The premium due, in treaty premiums, once this many limits have been used in a year."""
        rates = self.reinstatement_rates or (0.0,)
        most = math.inf if self.reinstatements is None else self.reinstatements
        restored = np.minimum(limits_used, most)
        cost: Floats = rates[-1] * np.maximum(restored - (len(rates) - 1), 0)
        for earlier, rate in enumerate(rates[:-1]):
            cost += rate * np.clip(restored - earlier, 0, 1)
        return cost
