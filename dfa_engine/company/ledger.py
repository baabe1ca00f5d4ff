"""The claims of every accident year, as they develop, and the reinsurers' part of them.

A line's claims of one year all develop in the same proportion. The treaties of that year are then
applied to them afresh, so that their retentions and limits hold to the end.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from dfa_engine.arrays import Amounts, Floats, ratio, total
from dfa_engine.company.accounts.statements import LineAccount
from dfa_engine.company.company import Company
from dfa_engine.company.economy.market import Market
from dfa_engine.company.reinsurance.default import Failures, Rating
from dfa_engine.company.reinsurance.programme import Programme, in_order
from dfa_engine.company.reinsurance.treaty import Ceded, Cession
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.company.underwriting.reserves import OPENING, AccidentYear, RunOff, outlook_for
from dfa_engine.company.underwriting.underwriter import Underwriter, Written
from dfa_engine.simulation.streams import Streams


@dataclass(frozen=True)
class CededYear:
    """An accident year as it is now estimated, and each treaty's part of it."""

    business: Business
    cessions: dict[str, Cession]


@dataclass(frozen=True)
class Reserved:
    """The reserves, gross and reinsured, as the balance sheet has them, and their net amount
    before any discount."""

    gross: Amounts
    reinsured: Amounts
    undiscounted: Amounts

    @property
    def discount(self) -> Amounts:
        return self.undiscounted - (self.gross - self.reinsured)


@dataclass(frozen=True)
class ClaimsStep:
    """``ceded`` is under each treaty, for all accident years. ``years`` has the current one, as it
    stood after the year's last step, if any, and after this one."""

    lines: dict[str, LineAccount[Amounts]]
    ceded: dict[str, Ceded]
    years: tuple[CededYear | None, CededYear | None]
    reinsurer_default: Amounts | None


@dataclass
class _OpenYear:
    programme: Programme
    first_estimate: Business | None = None
    latest: CededYear | None = None
    recoveries: list[Amounts] = field(default_factory=list)  # by line, from all the treaties


class Ledger:
    def __init__(self, company: Company, market: Market, streams: Streams) -> None:
        self._company, self._streams = company, streams
        self._treaties = company.treaties_in_force
        with_reserves = {i: (x, x.reserves) for i, x in enumerate(company.lines) if x.reserves}
        self._longest = max((len(r.pattern) for _, r in with_reserves.values()), default=0)
        self._inflates = any(r.inflation_allowed is not None for _, r in with_reserves.values())
        self._opening_shares = {i: r.ceded_share for i, (_, r) in with_reserves.items()}
        self._rated_lines = {
            i: r.rating for i, (_, r) in with_reserves.items() if r.rating and r.ceded_share
        }
        self._rated_treaties = {t.name: t.rating for t in self._treaties if t.rating}
        discount = None
        if company.basis.discounts_reserves and self._longest:
            discount = market.discount(
                market.payment_times(company.basis.timeline.opening_calendar, self._longest)
            )
        self._run_offs = {
            i: RunOff(reserves, line.volume.extra_inflation, discount)
            for i, (line, reserves) in with_reserves.items()
        }
        self._years: dict[int, _OpenYear] = {}
        self._failures: Failures | None = None
        self.reserved = self._reserved()

    def start_year(self, step: Step, price_index: Amounts, scores: list[Floats]) -> Programme:
        """``scores`` say how bad the year is for each line's reserves."""
        for year in [year for year in self._years if step.year - year >= self._longest]:
            del self._years[year]
        company = self._company.in_year(step.year)
        for line, run_off in self._run_offs.items():
            run_off.years = {
                y: own for y, own in run_off.years.items() if own.shares.size or y in self._years
            }
            run_off.start_year(step, scores[line], company.lines[line].reserves)
        ratings: list[Rating] = [*self._rated_lines.values(), *self._rated_treaties.values()]
        if ratings:
            self._failures = Failures(
                ratings, list(self._owed()), self._streams.uniform("reinsurer default")
            )
        programme = Programme(company.treaties, company.hazards, price_index)
        if in_order(company.treaties):
            self._years[step.year] = _OpenYear(programme)
        return programme

    def advance(
        self,
        step: Step,
        market: Market,
        written: list[Written],
        underwriter: Underwriter,
        strengthening: float,
    ) -> ClaimsStep:
        claims = [line.claims for line in written]
        changes = self._develop(step, market, claims, strengthening)
        ceded = {treaty.name: Ceded() for treaty in self._treaties}
        current = earlier = Ceded()
        this_year = self._years.get(step.year)
        before = this_year.latest if this_year else None
        if this_year:
            this_year.first_estimate = underwriter.year_so_far()
        for year, open_year in self._years.items():
            for name, change in self._cede(
                year, open_year, step.elapsed if open_year is this_year else 1.0
            ):
                ceded[name] += change
                if open_year is this_year:
                    current += change
                else:
                    earlier += change

        lines, opening = {}, {}
        for position, (line, own) in enumerate(zip(self._company.lines, written, strict=True)):
            gross = changes.get(position, {step.year: claims[position]})
            opening[position] = self._opening_shares.get(position, 0.0) * gross.get(OPENING, 0.0)
            development = total(change for year, change in gross.items() if year != step.year)
            paid_for = (
                current.premium,
                current.reinstatement_premium,
                earlier.reinstatement_premium,
            )
            lines[line.name] = LineAccount[Amounts](
                premium=own.premium,
                claims=gross[step.year],
                expenses=own.expenses,
                ceded_premium=total(_row(amounts, position) for amounts in paid_for),
                ceded_claims=_row(current.claims, position),
                commission=_row(current.commission, position),
                development=development
                - total([opening[position], _row(earlier.claims, position)]),
            )
        default = None
        if self._failures:
            under_treaties = (all_lines(ceded[name].claims) for name in self._rated_treaties)
            default = self._failures.loss(
                [*(opening[i] for i in self._rated_lines), *under_treaties]
            )
        self.reserved = self._reserved()
        return ClaimsStep(lines, ceded, (before, this_year.latest if this_year else None), default)

    def _develop(
        self, step: Step, market: Market, claims: list[Amounts], strengthening: float
    ) -> dict[int, dict[int, Amounts]]:
        """The step's change in the gross cost of claims, by line and accident year."""
        if not self._run_offs:
            return {}
        discounts = self._company.basis.discounts_reserves
        outlook = outlook_for(step.calendar, market, self._longest, self._inflates, discounts)
        changes = {}
        for line, run_off in self._run_offs.items():
            before = {year: own.ultimate for year, own in run_off.years.items() if own.shares.size}
            run_off.advance(step, market, outlook, claims[line], strengthening)
            changes[line] = {
                year: run_off.years[year].ultimate - old for year, old in before.items()
            }
        return changes

    def _cede(self, year: int, open_year: _OpenYear, elapsed: float) -> Iterator[tuple[str, Ceded]]:
        """The change under each treaty, once it is applied to the year's latest estimate."""
        business, before = open_year.first_estimate, open_year.latest
        assert business is not None
        if self._run_offs:
            factors = np.ones(business.claims.shape)
            for line, own in self._lines_of(year):
                factors[line] += ratio(own.ultimate - own.first_estimate, own.first_estimate)
            business = business.developed(factors)
        cessions = open_year.programme.cede(business, elapsed)
        open_year.latest = CededYear(business, cessions)
        open_year.recoveries = list(
            np.asarray(total(each.ceded.claims for each in cessions.values()))
        )
        for name, cession in cessions.items():
            yield name, cession.ceded - before.cessions[name].ceded if before else cession.ceded

    def _lines_of(self, year: int) -> Iterator[tuple[int, AccidentYear]]:
        return ((i, r.years[year]) for i, r in self._run_offs.items() if year in r.years)

    def _reserved(self) -> Reserved:
        """Reinsurers pay their part of an accident year as the company pays its claims."""
        gross, reinsured, undiscounted = [], [], []
        for line, run_off in self._run_offs.items():
            for year, own in run_off.years.items():
                if own.shares.size:
                    share: Amounts = self._opening_shares[line] if year == OPENING else 0.0
                    if year in self._years:
                        share = ratio(self._years[year].recoveries[line], own.ultimate)
                    gross.append(own.present_value)
                    reinsured.append(share * own.present_value)
                    undiscounted.append((1 - share) * own.unpaid)
        return Reserved(total(gross), total(reinsured), total(undiscounted))

    def _owed(self) -> Iterator[Amounts]:
        """By the rated reinsurers of each opening reserve, and then by each rated treaty."""
        for line in self._rated_lines:
            opening = self._run_offs[line].years.get(OPENING)
            yield self._opening_shares[line] * opening.unpaid if opening else 0.0
        for name in self._rated_treaties:
            yield total(
                _row(open_year.latest.cessions[name].ceded.claims, line)
                * ratio(own.unpaid, own.ultimate)
                for year, open_year in self._years.items()
                if open_year.latest and name in open_year.latest.cessions
                for line, own in self._lines_of(year)
            )


def all_lines(rows: Amounts) -> Amounts:
    return rows.sum(axis=0) if isinstance(rows, np.ndarray) else rows


def _row(rows: Amounts, row: int) -> Amounts:
    """One row of an array, or the zero that stands for all of them."""
    return rows[row] if isinstance(rows, np.ndarray) else rows
