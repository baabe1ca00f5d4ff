"""A company as a model that the runner can simulate."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.company.attribution import losses_by_risk
from dfa_engine.company.company import Company
from dfa_engine.company.events import first_years_events
from dfa_engine.company.insurer import Insurer, Period
from dfa_engine.company.ledger import all_lines
from dfa_engine.company.paths import PathRecorder
from dfa_engine.company.stress import Stress
from dfa_engine.company.timeline import Step
from dfa_engine.simulation.blocks import Simulated, Simulation
from dfa_engine.simulation.streams import Streams

FINAL_SURPLUS = "Final surplus"
FIRST_YEAR_SURPLUS = "Surplus after one year"
OWN_FUNDS_LOSS = "One-year loss of own funds"
GROSS_CLAIMS = "Gross claims"
CEDED_CLAIMS = "Ceded claims"
NET_CLAIMS = "Net claims"
REINSTATEMENT_PREMIUM = "Reinstatement premium"
DIVIDENDS = "Dividends"
PAID_IN = "Capital paid in"
PERIODS_SURVIVED = "Periods before ruin"
FIRST_YEAR = "First year's loss: "  # and then a risk, for the bridge from the standard formula


@dataclass(frozen=True)
class Projection(Simulation):
    """The loss of own funds is always over a whole year, before dividends and new capital, and
    with no stop at ruin.
    """

    company: Company
    stress: Stress | None = None
    keeps_paths: bool = True

    @property
    def path_length(self) -> int:
        return PathRecorder.length(self.company)

    def simulate(self, streams: Streams, paths: int) -> Simulated:
        basis = self.company.basis
        insurer = Insurer(self.company, streams, self.stress)
        recorder = PathRecorder(insurer, paths) if paths and self.keeps_paths else None
        surplus = np.full(streams.size, basis.opening_surplus)
        solvent = np.ones(streams.size, dtype=bool)
        trading = solvent if basis.stop_at_ruin else solvent.copy()
        values: dict[str, Floats] = {PERIODS_SURVIVED: np.zeros(streams.size)}
        for step in basis.timeline.steps:
            period = insurer.advance(step)
            np.copyto(surplus, period.balance.surplus, where=trading)
            for name, amounts in self._flows(period).items():
                so_far = values.setdefault(name, np.zeros(streams.size))
                so_far += amounts * trading
            self._add_first_year(values, period)
            if recorder:
                recorder.record(period, surplus, trading)
            solvent &= surplus > 0  # in place, so that a company that stops at ruin stops trading
            values[PERIODS_SURVIVED] += solvent
            if not step.year and step.completes_year:
                values[FIRST_YEAR_SURPLUS] = surplus.copy()
                values[OWN_FUNDS_LOSS] = self._own_funds_loss(period)
        if OWN_FUNDS_LOSS not in values:
            for index in range(basis.timeline.periods, basis.time_step.per_year):
                period = insurer.advance(Step(index, basis.time_step.per_year, is_last=False))
                self._add_first_year(values, period)
            values[OWN_FUNDS_LOSS] = self._own_funds_loss(period)
        values.setdefault(CEDED_CLAIMS, np.zeros(streams.size))
        return Simulated(values | {FINAL_SURPLUS: surplus}, recorder.paths() if recorder else {})

    def _add_first_year(self, values: dict[str, Floats], period: Period) -> None:
        if self.keeps_paths and self.company.standard_formula and not period.step.year:
            for risk, loss in losses_by_risk(self.company, period).items():
                if isinstance(loss, np.ndarray) or loss:
                    so_far = values.setdefault(FIRST_YEAR + risk, 0 * values[PERIODS_SURVIVED])
                    so_far += loss
        if self.keeps_paths and period.step.completes_year and not period.step.year:
            values |= first_years_events(self.company, period)

    def _own_funds_loss(self, year_end: Period) -> Floats:
        before_dividends = year_end.balance.surplus + year_end.income.dividends
        policy = self.company.tax_and_dividends
        paid_in = policy.capital.paid_in if policy and policy.capital else 0.0
        return np.asarray(self.company.basis.opening_surplus + paid_in - before_dividends)

    def _flows(self, period: Period) -> dict[str, Amounts]:
        """The amounts that are summed over the horizon in every iteration."""
        flows = {GROSS_CLAIMS: period.income.claims}
        if isinstance(period.income.dividends, np.ndarray):
            flows[DIVIDENDS] = period.income.dividends
        if period.income.new_capital:
            flows[PAID_IN] = period.income.new_capital
        if period.claims.ceded:
            reinstatements = total(c.reinstatement_premium for c in period.claims.ceded.values())
            flows[CEDED_CLAIMS] = period.income.ceded_claims
            flows[NET_CLAIMS] = flows[GROSS_CLAIMS] - flows[CEDED_CLAIMS]
            flows[REINSTATEMENT_PREMIUM] = all_lines(reinstatements)
        return flows
