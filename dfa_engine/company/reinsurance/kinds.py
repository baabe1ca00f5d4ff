"""Each kind of treaty: its terms, and what it takes and pays. The terms act on an accident year."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from dfa_engine.arrays import Amounts, Floats, Integers, ratio, sum_by
from dfa_engine.assumptions.declaration import Fault, Money, Percent, Share, Whole, assumption
from dfa_engine.assumptions.variants import KIND, Variants
from dfa_engine.company.reinsurance.treaty import Ceded, Cession, PricedTreaty, Treaty, TreatyYear
from dfa_engine.company.underwriting.hazards import Hazards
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

    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        shares = self.share * year.covered
        premium, by_line = subject.premium * shares[:, None], shares[:, None]
        return Cession(
            Ceded(premium, subject.claims * by_line, self.commission * premium),
            subject.single.amount * shares[subject.single.line],
            subject.events.cost * by_line,
        )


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

    def limits_used(self, to_layer: Floats, indexation: Amounts) -> Floats:
        most = math.inf if self.reinstatements is None else self.reinstatements + 1
        excess = to_layer / indexation - (self.deductible or 0)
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

    def _recoveries(
        self, losses: Floats, iteration: Integers, count: Amounts, year: TreatyYear, size: int
    ) -> tuple[Floats, Floats]:
        """On each loss, and the limits that each iteration uses.

        The aggregate terms cut all the year's losses to the layer in the same proportion.
        """
        in_layer = self.layer_loss(losses, np.broadcast_to(year.indexation, size)[iteration])
        to_layer = sum_by(iteration, in_layer * count, size)
        used = self.limits_used(to_layer, year.indexation)
        recovered = self.share * used * self.limit * year.indexation
        return in_layer * ratio(recovered, to_layer)[iteration], used

    def _ceded(
        self, subject: Business, year: TreatyYear, elapsed: float, claims: Floats, used: Floats
    ) -> Ceded:
        premium = self._premium(subject, year, elapsed)
        return Ceded(
            premium,
            claims,
            reinstatement_premium=premium * (self.reinstatement_cost(used) / elapsed),
        )


class ExcessPerClaim(ExcessOfLoss):
    """A loss is one claim, large or ordinary."""

    def cover_faults(self, covered: Sequence[Line], hazards: Hazards) -> Iterator[Fault]:
        large = any(line.large_claims and line.large_claims.frequency for line in covered)
        if not (large or any(line.claims and line.claims.is_counted for line in covered)):
            yield self._lines_lack("large claims")

    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        single, (lines, size) = subject.single, subject.premium.shape
        reached = np.flatnonzero(single.amount > self.retention * np.min(year.indexation))
        line, iteration, count = (
            single.line[reached],
            single.iteration[reached],
            single.count[reached],
        )
        losses = single.amount[reached] * year.covered[line]
        recovered = np.zeros(len(single.amount))
        recovered[reached], used = self._recoveries(losses, iteration, count, year, size)
        claims = sum_by(line * size + iteration, recovered[reached] * count, lines * size)
        return Cession(
            self._ceded(subject, year, elapsed, claims.reshape(lines, size), used), single=recovered
        )


class ExcessPerEvent(ExcessOfLoss):
    """A loss is one catastrophe, summed over the lines that are covered."""

    is_for_catastrophes = True

    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        events, size = subject.events, subject.premium.shape[1]
        parts = events.single_cost * year.covered[:, None]
        losses = parts.sum(axis=0)
        recovered, used = self._recoveries(losses, events.iteration, 1.0, year, size)
        parts *= ratio(recovered, losses)
        return Cession(
            self._ceded(subject, year, elapsed, events.by_line(parts, size), used), events=parts
        )


class StopLoss(PricedTreaty):
    """Cover for the year's claims between two loss ratios, or two amounts.

    recovery = share * min(max(claims - retention * premium, 0), limit * premium)

    Within the year the retention is earned with the premium, so that an early loss is recovered at
    once and not only when the year's whole retention has been passed.
    """

    is_non_proportional = True

    ratio_retention: Percent | None = assumption(
        "Stop loss retention",
        "The year's loss ratio at which it starts to pay.",
        default=None,
        ge=0,
        le=5,
    )
    ratio_limit: Percent | None = assumption(
        "Stop loss limit",
        "The most it pays in a year, as a share of premium.",
        default=None,
        gt=0,
        le=5,
    )
    amount_retention: Money | None = assumption(
        "Stop loss retention amount",
        "The year's claims at which it starts to pay, in place of a loss ratio.",
        default=None,
        ge=0,
        since=2,
    )
    amount_limit: Money | None = assumption(
        "Stop loss limit amount",
        "The most it pays in a year, in place of a share of premium.",
        default=None,
        gt=0,
        since=2,
    )

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        for term in ("retention", "limit"):
            ratio, amount = (getattr(self, f"{kind}_{term}") for kind in ("ratio", "amount"))
            if (ratio is None) == (amount is None):
                other = "so is" if ratio is None else "there is also a"
                text = f'and {other} "Stop loss {term} amount". Fill in just one of them.'
                yield Fault(self, f"ratio_{term}", text=text)

    @property
    def has_amounts(self) -> bool:
        return bool(self.premium or self.amount_retention or self.amount_limit)

    @property
    def is_by_amount(self) -> bool:
        return self.amount_retention is not None

    @property
    def band(self) -> tuple[float, float]:
        """One whose terms are of two kinds may reach any height."""
        start = self.amount_retention or self.ratio_retention or 0.0
        limit = self.amount_limit if self.is_by_amount else self.ratio_limit
        return start, start + (limit or math.inf)

    def recovery(
        self, claims: Floats, earned: Floats, elapsed: float, indexation: Amounts
    ) -> Floats:
        def yearly(share: float | None, amount: float | None) -> Amounts:
            return (share or 0) * np.maximum(earned, 0) / elapsed + (amount or 0) * indexation

        retention = elapsed * yearly(self.ratio_retention, self.amount_retention)
        excess: Floats = np.clip(claims - retention, 0, yearly(self.ratio_limit, self.amount_limit))
        return self.share * excess

    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        covered = year.covered[:, None]
        earned, by_line = (subject.premium * covered).sum(axis=0), subject.claims * covered
        claims = by_line.sum(axis=0)
        due = self.recovery(claims, earned, elapsed, year.indexation)
        return Cession(Ceded(self._premium(subject, year, elapsed), by_line * ratio(due, claims)))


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

    def cover_faults(self, covered: Sequence[Line], hazards: Hazards) -> Iterator[Fault]:
        yield from super().cover_faults(covered, hazards)
        if not hazards.index:
            text = 'which needs "Catastrophe index" filled in on the Catastrophes sheet.'
            yield Fault(self, KIND, text=text)

    def recovery(self, index: Amounts, indexation: Amounts) -> Amounts:
        return self.share * self.payout * indexation * self.triggered(index / indexation)

    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        combine = np.add if self.index_basis is IndexBasis.YEAR else np.maximum
        events, shares = subject.events, year.catastrophe_shares / year.catastrophe_shares.sum()

        def payout(readings: Floats) -> Floats:
            index = np.zeros(subject.premium.shape[1])
            combine.at(index, events.iteration, readings)
            return np.outer(shares, self.recovery(index, year.indexation))

        premium = self._premium(subject, year, elapsed)
        return Cession(Ceded(premium, payout(events.reported), own_payout=payout(events.own)))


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
        "Per claim covers single claims. Per event, a bond and a warranty cover catastrophes.",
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
        *("indexed", "ratio_retention", "ratio_limit", "amount_retention", "amount_limit"),
        *("index_basis", "attachment", "exhaustion", "payout", "premium", "premium_rate"),
        "rating",
    ),
)
