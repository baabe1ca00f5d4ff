"""A company trading through one block of iterations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Amounts, ratio, total
from dfa_engine.company.accounts.statements import BalanceSheet, IncomeStatement, TreatyAccount
from dfa_engine.company.accounts.tax_and_dividends import TaxAccount, TaxAndDividends
from dfa_engine.company.company import Company
from dfa_engine.company.economy.generator import EconomicScenarios
from dfa_engine.company.economy.market import Market
from dfa_engine.company.economy.shocks import MarketShocks, Shock
from dfa_engine.company.investments.portfolio import UNINVESTED, AssetClass, Portfolio
from dfa_engine.company.ledger import ClaimsStep, Ledger, all_lines
from dfa_engine.company.stress import Stress
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.dependence import Dependence, correlation_matrix
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.losses import Events
from dfa_engine.company.underwriting.scores import JointScores
from dfa_engine.company.underwriting.underwriter import Underwriter, Written
from dfa_engine.simulation.streams import Streams


@dataclass(frozen=True)
class Period:
    """All that happened in one step, and the position at its end. ``written`` is by line."""

    step: Step
    market: Market
    written: list[Written]
    claims: ClaimsStep
    income: IncomeStatement
    balance: BalanceSheet
    events: Events  # of the year so far

    @property
    def treaties(self) -> dict[str, TreatyAccount]:
        """With what they pay as earlier years develop."""
        return {
            name: TreatyAccount(
                premium=np.asarray(all_lines(c.premium)),
                reinstatement_premium=np.asarray(all_lines(c.reinstatement_premium)),
                commission=np.asarray(all_lines(c.commission)),
                recoveries=np.asarray(all_lines(c.claims)),
                own_payout=np.asarray(all_lines(c.own_payout)),
            )
            for name, c in self.claims.ceded.items()
        }


class Insurer:
    """It trades on whatever its surplus. Stopping at ruin is for whoever reads its periods."""

    def __init__(self, company: Company, streams: Streams, stress: Stress | None = None) -> None:
        self._company, self._streams, self._stress = company, streams, stress
        basis, lines, dependence = company.basis, company.lines, company.dependence or Dependence()
        risks = company.market_risks
        shocks = MarketShocks(dependence.markets, risks, streams)
        credit = company.credit if Shock.SPREAD in risks else None
        self._economy = EconomicScenarios(
            company.economy, company.at_step_end, streams, shocks, credit
        )
        self.opening_market = self._market = self._economy.opening
        correlations = correlation_matrix([line.name for line in lines], company.correlations)
        self._scores = [JointScores(y.lines, dependence, correlations) for y in company.years]
        joined = [self._scores[0].is_joined(line) for line in range(len(lines))]
        self._underwriter = Underwriter(lines, dependence, joined, streams)
        self._unearned: Amounts | None = total(x.pricing.unearned for x in lines) or None
        self._ledger = Ledger(company, self._market, streams)

        reserved = self._ledger.reserved
        owed = total([reserved.gross - reserved.reinsured, basis.other_liabilities, self._unearned])
        assets = np.full(streams.size, basis.opening_surplus) + owed
        calendar = basis.timeline.opening_calendar
        strategies = [year.investments or UNINVESTED for year in company.years]
        self._portfolio = Portfolio(strategies, assets, calendar, self._market)
        policies = [year.tax_and_dividends or TaxAndDividends() for year in company.years]
        self._policy, self._raises_capital = policies[0], any(each.capital for each in policies)
        gains = total(held.value - held.book for held in self._portfolio.holdings.values())
        self._tax = TaxAccount(tax, gains) if (tax := self._policy.tax) else None
        self._years_profit: Amounts = 0.0
        self.opening_balance = self._balance_sheet()

    def advance(self, step: Step) -> Period:
        market = self._start_year(step) if step.starts_year else self._next_market(step, 0.0)
        stress = self._stress if self._stress and self._stress.strikes(step) else None
        written = self._underwriter.write(step, market, stress.catastrophe if stress else None)
        before = self._ledger.reserved
        strengthening = (stress and stress.strengthening) or 0.0
        claims = self._ledger.advance(step, market, written, self._underwriter, strengthening)
        company = self._company.in_year(step.year)
        after, operational = self._ledger.reserved, company.basis.operational
        failures = (
            operational.draw(self._streams, step) * market.prices(step) if operational else None
        )

        result = total(line.result for line in claims.lines.values())
        newly_reserved = after.undiscounted - before.undiscounted
        if self._unearned is not None:
            unearned = _unearned(self._company.lines, written, step.length)
            newly_reserved, self._unearned = newly_reserved + unearned - self._unearned, unearned
        capital = self._policy.capital.paid_in if self._policy.capital and step.starts_year else 0.0
        if capital:
            self._portfolio.pay_in(capital)
        inflow = total([result, newly_reserved, -total([claims.reinsurer_default, failures])])
        earned = self._portfolio.earn(step, market, inflow)
        income = IncomeStatement(
            claims.lines,
            earned,
            self._portfolio.take_realised(),
            after.discount - before.discount,
            claims.reinsurer_default,
            failures,
            new_capital=capital if self._raises_capital else None,
        )
        cash_flow = total([inflow, income.investment_income])
        if self._tax:
            realised = income.realised_gains
            tax, paid = self._tax.advance(
                step, income.profit_before_tax, realised, income.gains - realised
            )
            income, cash_flow = replace(income, tax=tax), cash_flow - paid
        if policy := self._policy.dividends:
            self._years_profit = income.profit + (0.0 if step.starts_year else self._years_profit)
            if step.completes_year:
                surplus = self._balance_sheet().surplus + cash_flow
                dividends = policy.paid(self._years_profit, surplus)
                income, cash_flow = replace(income, dividends=dividends), cash_flow - dividends
        self._portfolio.receive(cash_flow)
        return Period(
            step, market, written, claims, income, self._balance_sheet(), self._underwriter.events
        )

    def _start_year(self, step: Step) -> Market:
        """Draw how bad the year is, renew the treaties, and give the first step's market."""
        company = self._company.in_year(step.year)
        self._policy = company.tax_and_dividends or TaxAndDividends()
        if self._tax and self._policy.tax:
            self._tax.tax = self._policy.tax
        scores = self._scores[min(step.year, len(self._scores) - 1)].draw(self._streams)
        price_index = self._market.closing_prices
        market = self._next_market(step, scores.overall)
        programme = self._ledger.start_year(step, price_index, scores.reserves)
        self._underwriter.start_year(
            step, market, company.hazards, scores.claims, programme.lowest_retentions()
        )
        return market

    def _next_market(self, step: Step, claims_score: Amounts) -> Market:
        self._market = self._economy.advance(step, claims_score)
        if self._stress:
            balance = self._balance_sheet()
            equities = balance.investments.get(AssetClass.EQUITIES, 0.0)
            self._market = self._stress.shocked(self._market, step, equities, balance.surplus)
        return self._market

    def _balance_sheet(self) -> BalanceSheet:
        holdings, reserved = self._portfolio.holdings, self._ledger.reserved
        cash: dict[AssetClass, Amounts] = {AssetClass.CASH: self._portfolio.cash}
        return BalanceSheet(
            investments=cash | {kind: holding.value for kind, holding in holdings.items()},
            book_values=cash | {kind: holding.book for kind, holding in holdings.items()},
            reinsured_reserves=reserved.reinsured,
            reserves=reserved.gross,
            unearned_premium=self._unearned,
            tax_payable=self._tax.payable if self._tax else 0.0,
            deferred_tax=self._tax.deferred if self._tax else None,
            other_liabilities=self._company.basis.other_liabilities,
        )


def _unearned(lines: Sequence[Line], written: Sequence[Written], years: float) -> Amounts:
    """After a step of this length, in proportion to its premium. ``lines`` are as at the start."""
    return total(
        line.pricing.unearned * ratio(own.premium, years * line.yearly_premium)
        for line, own in zip(lines, written, strict=True)
        if line.pricing.unearned
    )
