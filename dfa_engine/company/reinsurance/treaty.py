"""What all treaties have in common. Each kind's own terms and arithmetic are in ``kinds``."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.assumptions.declaration import Fault, Money, Share, Whole, assumption
from dfa_engine.assumptions.variants import KIND, Variant
from dfa_engine.company.reinsurance.default import Rating
from dfa_engine.company.underwriting.hazards import Hazards
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.text import fold


@dataclass(frozen=True)
class Ceded:
    """What passes under a treaty. Each array has a row for each line."""

    premium: Amounts = 0.0
    claims: Amounts = 0.0
    commission: Amounts = 0.0
    reinstatement_premium: Amounts = 0.0
    own_payout: Amounts = 0.0  # what an index cover would pay on the company's own losses

    def __add__(self, other: "Ceded") -> "Ceded":
        return Ceded(*map(total, zip(vars(self).values(), vars(other).values(), strict=True)))

    def __sub__(self, other: "Ceded") -> "Ceded":
        return Ceded(
            *(a - b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


@dataclass(frozen=True)
class Cession:
    """With the part of each single claim and of each event, which later treaties do not see."""

    ceded: Ceded
    single: Floats | None = None
    events: Floats | None = None

    def taken_from(self, business: Business) -> Business:
        single, events = business.single, business.events
        return Business(
            business.premium - self.ceded.premium,
            business.claims - self.ceded.claims,
            single if self.single is None else replace(single, amount=single.amount - self.single),
            events if self.events is None else replace(events, cost=events.cost - self.events),
        )


@dataclass(frozen=True)
class TreatyYear:
    """One accident year under one treaty."""

    covered: Floats  # one for each line that is covered, and zero for the others
    catastrophe_shares: Floats  # of the lines that are covered
    indexation: Amounts  # of the amounts in the terms


class Treaty(Variant):
    is_for_catastrophes: ClassVar[bool] = False
    is_non_proportional: ClassVar[bool] = False  # in the sense of the standard formula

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
    rating: Rating | None = assumption(
        "Reinsurer rating",
        "It sets the chance that the reinsurer fails. Blank means never, as with full collateral.",
        default=None,
        since=2,
    )

    @abstractmethod
    def cede(self, subject: Business, year: TreatyYear, elapsed: float) -> Cession:
        """The treaty's part of what earlier treaties have left, of an accident year so far.

        ``elapsed`` is the share of that year which has passed.
        """

    @property
    @abstractmethod
    def band(self) -> tuple[float, float] | None:
        """The range of the company's loss that it takes its share of, if it pays on that loss."""

    @property
    def is_in_force(self) -> bool:
        return self.in_force is not False

    def indexation(self, price_index: Amounts) -> Amounts:
        return 1.0

    def start_year(self, hazards: Hazards, price_index: Amounts) -> TreatyYear:
        covered = self.covers([line.name for line in hazards.lines])
        return TreatyYear(covered, hazards.shares * covered, self.indexation(price_index))

    def cover_faults(self, covered: Sequence[Line], hazards: Hazards) -> Iterator[Fault]:
        """Why it could never pay on these lines. The first reason is the one to report."""
        exposed = hazards.is_filled_in and self.start_year(hazards, 1.0).catastrophe_shares.any()
        if self.is_for_catastrophes and not exposed:
            yield self._lines_lack("catastrophes")

    def covers(self, lines: Sequence[str]) -> Floats:
        """One for each of these lines that the treaty covers, and zero for the others."""
        listed = self.listed_lines(lines)
        return np.array([float(not listed or fold(line) in listed) for line in lines])

    def listed_lines(self, lines: Sequence[str]) -> list[str]:
        """The names under "Lines covered", folded. A line's own name may hold a comma."""
        names = sorted((re.escape(fold(line)) for line in lines), key=len, reverse=True)
        pattern = rf"\s*({'|'.join(names)}|[^,;]+?)\s*(?:[,;]|$)"
        return [name for name in re.findall(pattern, fold(self.lines or "")) if name.strip()]

    def _lines_lack(self, losses: str) -> Fault:
        text = f'but its lines have no {losses}. Fill those in, or set "In force" to No.'
        return Fault(self, KIND, text=text)


class PricedTreaty(Treaty):
    """A treaty with a price of its own: treaty premium + rate * the premium that it protects."""

    indexed: bool | None = assumption(
        "Terms follow inflation",
        "Yes lifts the treaty's amounts with general prices at each anniversary. Blank means No.",
        default=None,
    )
    premium: Money | None = assumption(
        "Treaty premium",
        "What the placed share costs a year. Fill in this, the rate below, or both.",
        default=None,
        ge=0,
    )
    premium_rate: Share | None = assumption(
        "Treaty premium rate",
        "What it costs as a share of the premium that it protects.",
        default=None,
    )

    def faults(self) -> Iterator[Fault]:
        if self.premium is None and self.premium_rate is None:
            text = 'and so is "Treaty premium rate". Fill in one of them.'
            yield Fault(self, "premium", text=text)

    def indexation(self, price_index: Amounts) -> Amounts:
        return price_index if self.indexed else 1.0

    def _premium(self, subject: Business, year: TreatyYear, elapsed: float) -> Floats:
        """The treaty premium so far, shared by catastrophe exposure or else by premium."""
        covered = year.covered[:, None]
        protected = subject.premium * covered
        premium = (self.premium_rate or 0) * protected.sum(axis=0)
        premium += (self.premium or 0) * elapsed * year.indexation
        weights = np.maximum(protected, 0) + 1e-9 * covered
        if self.is_for_catastrophes:
            weights = year.catastrophe_shares[:, None]
        shared: Floats = premium * (weights / weights.sum(axis=0))
        return shared
