"""Each kind of treaty: its terms, and what it takes and pays. Yearly terms hold across steps."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from dfa_engine.arrays import Amounts, Floats, ratio, sum_by
from dfa_engine.assumptions.declaration import Fault, Money, Percent, Share, Whole, assumption
from dfa_engine.assumptions.variants import KIND, Variants
from dfa_engine.company.reinsurance.treaty import Cession, PricedTreaty, Treaty, TreatyYear
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Business


class QuotaShare(Treaty):
    """The same share of the premium and of every claim.

    recovery = share * claims
    """

    commission: Share = assumption(
        "Reinsurance commission", "What the reinsurer pays back, as a share of the premium ceded."
    )

    @property
    def band(self) -> tuple[float, float]:
        return 0, math.inf

    def cede(self, subject: Business, step: Step, year: TreatyYear) -> Cession:
        ceded = subject.scaled(self.share * year.covered)
        return Cession(ceded, commission=self.commission * ceded.premium)


class ExcessOfLoss(PricedTreaty):
    """Cover for the part of each loss between the retention and retention plus limit.

    layer loss = min(max(loss - retention, 0), limit)
    recovery = share * min(max(year's layer losses - deductible, 0), (1 + reinstatements) * limit)
    """

    is_non_proportional = True

    retention: Money = assumption(
        "Retention", "What the company keeps of each claim or event.", ge=0
    )
    limit: Money = assumption("Limit", "The most the layer pays for one claim or event.", gt=0)
    deductible: Money | None = assumption(
        "Aggregate deductible",
        "The company also keeps this much of a year's losses to the layer. Blank means none.",
        default=None,
        ge=0,
    )
    reinstatements: Whole | None = assumption(
        "Reinstatements",
        "How many times a year the limit is restored. Blank means without end.",
        default=None,
        ge=0,
        le=1000,
    )
    reinstatement_rates: tuple[Annotated[Percent, Ge(0), Le(5)], ...] = assumption(
        "Reinstatement rate",
        "The price of each, as a share of the treaty premium. The last repeats; blank means free.",
        default=(),
        rows=3,
        most=20,
    )

    @property
    def band(self) -> tuple[float, float]:
        return self.retention, self.retention + self.limit

    def layer_loss(self, losses: Floats, indexation: Amounts) -> Floats:
        return np.clip(losses - self.retention * indexation, 0, self.limit * indexation)

    def limits_used(self, year: TreatyYear) -> Floats:
        most = math.inf if self.reinstatements is None else self.reinstatements + 1
        excess = year.losses / year.indexation - (self.deductible or 0)
        return np.asarray(np.clip(excess / self.limit, 0, most))

    def reinstatement_cost(self, limits_used: Floats) -> Floats:
        """The premium due, in treaty premiums, once this many limits have been used in a year."""
        rates = self.reinstatement_rates or (0.0,)
        most = math.inf if self.reinstatements is None else self.reinstatements
        restored = np.minimum(limits_used, most)
        cost: Floats = rates[-1] * np.maximum(restored - (len(rates) - 1), 0)
        for earlier, rate in enumerate(rates[:-1]):
            cost += rate * np.clip(restored - earlier, 0, 1)
        return cost

    def cede(self, subject: Business, step: Step, year: TreatyYear) -> Cession:
        size = subject.premium.shape[1]
        losses = subject.catastrophes if self.is_for_catastrophes else subject.large
        parts = losses.amount * year.covered[losses.line]
        whole = sum_by(losses.loss, parts, len(losses.iteration))
        in_layer = self.layer_loss(whole, np.broadcast_to(year.indexation, size)[losses.iteration])

        to_layer = sum_by(losses.iteration, in_layer, size)
        before = self.limits_used(year)
        year.losses = year.losses + to_layer
        after = self.limits_used(year)
        recovered = self.share * (after - before) * self.limit * year.indexation

        # The aggregate terms cut all the step's losses to the layer in the same proportion.
        recovery_rate = ratio(in_layer, whole) * ratio(recovered, to_layer)[losses.iteration]
        recoveries = losses.with_amounts(parts * recovery_rate[losses.loss])
        ceded = self._premium_only(subject, step, year)
        if self.is_for_catastrophes:
            ceded = replace(ceded, catastrophes=recoveries)
        else:
            ceded = replace(ceded, large=recoveries)
        cost = self.reinstatement_cost(after) - self.reinstatement_cost(before)
        return Cession(ceded, reinstatement_premium=ceded.premium * (cost / step.length))


class ExcessPerClaim(ExcessOfLoss):
    """A loss is one large claim."""

    def cover_faults(
        self, covered: Sequence[Line], catastrophes: Catastrophes | None
    ) -> Iterator[Fault]:
        if not any(line.large_claims and line.large_claims.frequency for line in covered):
            yield self._lines_lack("large claims")


class ExcessPerEvent(ExcessOfLoss):
    """A loss is one catastrophe, summed over the lines that are covered."""

    is_for_catastrophes = True


class StopLoss(PricedTreaty):
    """Cover for the year's claims between two loss ratios.

    recovery = share * min(max(claims - retention * premium, 0), limit * premium)

    Within the year the retention is earned with the premium, so that an early loss is recovered at
    once and not only when the year's whole retention has been passed.
    """

    is_non_proportional = True

    ratio_retention: Percent = assumption(
        "Stop loss retention", "The year's loss ratio at which it starts to pay.", ge=0, le=5
    )
    ratio_limit: Percent = assumption(
        "Stop loss limit", "The most it pays in a year, as a share of premium.", gt=0, le=5
    )

    @property
    def band(self) -> tuple[float, float]:
        return self.ratio_retention, self.ratio_retention + self.ratio_limit

    def recovery(self, claims: Floats, earned: Amounts, yearly_premium: Amounts) -> Floats:
        retention = self.ratio_retention * np.maximum(earned, 0)
        limit = self.ratio_limit * np.maximum(yearly_premium, 0)
        excess: Floats = np.clip(claims - retention, 0, limit)
        return self.share * excess

    def cede(self, subject: Business, step: Step, year: TreatyYear) -> Cession:
        covered = year.covered[:, None]
        premium = (subject.premium * covered).sum(axis=0)
        year.premium = year.premium + premium
        year.losses = by_line = year.losses + subject.claims * covered
        claims = by_line.sum(axis=0)
        due = self.recovery(claims, year.premium, year.premium + premium * step.steps_left)
        before, year.recovered = year.recovered, by_line * ratio(due, claims)
        ceded = self._premium_only(subject, step, year)
        return Cession(replace(ceded, ordinary=year.recovered - before))


class IndexBasis(StrEnum):
    YEAR = "All the year's events"
    EVENT = "The largest event"


class IndexCover(PricedTreaty):
    """Cover that pays on the market's loss index, whatever the company lost.

    recovery = share * full payout * the part that the index has triggered

    The payout is recognised as the events occur, as the company's own claims are.
    """

    is_for_catastrophes = True

    index_basis: IndexBasis = assumption(
        "Index counts",
        "Which of the market's reported losses the cover pays on.",
        default=IndexBasis.YEAR,
    )
    attachment: Money = assumption(
        "Index attachment",
        "The index level at which a bond starts to pay, or a warranty pays in full.",
        gt=0,
    )
    payout: Money = assumption(
        "Full payout", "The bond's principal or the warranty's limit, each year.", gt=0
    )

    @abstractmethod
    def triggered(self, index: Amounts) -> Amounts:
        """The part of the full payout that is due at this level of the index."""

    @property
    def band(self) -> None:
        return None

    def cover_faults(
        self, covered: Sequence[Line], catastrophes: Catastrophes | None
    ) -> Iterator[Fault]:
        yield from super().cover_faults(covered, catastrophes)
        if not (catastrophes and catastrophes.index):
            text = 'which needs "Catastrophe index" filled in on the Catastrophes sheet.'
            yield Fault(self, KIND, text=text)

    def recovery(self, index: Amounts, indexation: Amounts) -> Amounts:
        return self.share * self.payout * indexation * self.triggered(index / indexation)

    def cede(self, subject: Business, step: Step, year: TreatyYear) -> Cession:
        readings = subject.readings
        if readings is None:
            raise ValueError("an index cover needs an index")
        combine = np.add if self.index_basis is IndexBasis.YEAR else np.maximum
        shares = year.catastrophe_shares / year.catastrophe_shares.sum()

        def index_and_payout(before: Amounts, events: Floats) -> tuple[Floats, Floats]:
            index = np.zeros(subject.premium.shape[1]) + before
            combine.at(index, subject.catastrophes.iteration, events)
            due = self.recovery(index, year.indexation) - self.recovery(before, year.indexation)
            return index, np.outer(shares, due)

        year.losses, payout = index_and_payout(year.losses, readings.reported)
        year.own_losses, own_payout = index_and_payout(year.own_losses, readings.own)
        ceded = self._premium_only(subject, step, year)
        return Cession(replace(ceded, ordinary=payout), own_payout=own_payout)


class CatastropheBond(IndexCover):
    """triggered = min(max((index - attachment) / (exhaustion - attachment), 0), 1)"""

    exhaustion: Money = assumption(
        "Index exhaustion", "The index level at which a bond has paid in full.", gt=0
    )

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.exhaustion <= self.attachment:
            text = "but the exhaustion level must be above the attachment level."
            yield Fault(self, "exhaustion", "attachment", text=text)

    def triggered(self, index: Amounts) -> Amounts:
        return np.clip((index - self.attachment) / (self.exhaustion - self.attachment), 0, 1)


class LossWarranty(IndexCover):
    """triggered = 1 once the index reaches the attachment, and 0 until then"""

    def triggered(self, index: Amounts) -> Amounts:
        return 1.0 * np.greater_equal(index, self.attachment)


class TreatyType(StrEnum):
    QUOTA_SHARE = "Quota share"
    PER_CLAIM = "Excess of loss per claim"
    PER_EVENT = "Excess of loss per event"
    STOP_LOSS = "Stop loss"
    CATASTROPHE_BOND = "Catastrophe bond"
    LOSS_WARRANTY = "Industry loss warranty"


TREATY_KINDS = Variants(
    assumption(
        "Treaty type",
        "Per claim covers large claims. Per event, a bond and a warranty cover catastrophes.",
    ),
    {
        TreatyType.QUOTA_SHARE: QuotaShare,
        TreatyType.PER_CLAIM: ExcessPerClaim,
        TreatyType.PER_EVENT: ExcessPerEvent,
        TreatyType.CATASTROPHE_BOND: CatastropheBond,
        TreatyType.LOSS_WARRANTY: LossWarranty,
        TreatyType.STOP_LOSS: StopLoss,
    },
    last=(
        *("indexed", "ratio_retention", "ratio_limit"),
        *("index_basis", "attachment", "exhaustion", "payout", "premium", "premium_rate"),
    ),
)
