"""A company trading through one block of iterations."""

from dataclasses import dataclass, replace

import numpy as np

from dfa_engine.arrays import Amounts, total
from dfa_engine.company.accounts.statements import (
    BalanceSheet,
    IncomeStatement,
    LineAccount,
    TreatyAccount,
)
from dfa_engine.company.accounts.tax_and_dividends import TaxAccount, TaxAndDividends
from dfa_engine.company.company import Company
from dfa_engine.company.economy.generator import EconomicScenarios, Market
from dfa_engine.company.investments.portfolio import UNINVESTED, AssetClass, Portfolio
from dfa_engine.company.reinsurance.programme import Programme
from dfa_engine.company.reinsurance.treaty import Cession
from dfa_engine.company.stress import Stress
from dfa_engine.company.timeline import Calendar, Step
from dfa_engine.company.underwriting.dependence import Dependence, correlation_matrix
from dfa_engine.company.underwriting.losses import Business
from dfa_engine.company.underwriting.reserves import Movement, RunOff
from dfa_engine.company.underwriting.underwriter import Underwriter
from dfa_engine.simulation.streams import Streams


@dataclass(frozen=True)
class Period:
    """All that happened in one step, and the position at its end."""

    step: Step
    market: Market
    gross: Business
    cessions: dict[str, Cession]
    income: IncomeStatement
    balance: BalanceSheet

    @property
    def treaties(self) -> dict[str, TreatyAccount]:
        def account(c: Cession) -> TreatyAccount:
            parts = (c.business.premium, c.reinstatement_premium, c.commission, c.business.claims)
            return TreatyAccount(*(np.atleast_2d(p).sum(axis=0) for p in (*parts, c.own_payout)))

        return {name: account(cession) for name, cession in self.cessions.items()}


class Insurer:
    """It trades on whatever its surplus. Stopping at ruin is for whoever reads its periods."""

    def __init__(self, company: Company, streams: Streams, stress: Stress | None = None) -> None:
        self._company = company
        self._stress = stress
        self._names = [line.name for line in company.lines]
        self._economy = EconomicScenarios(company.economy, streams)
        correlations = correlation_matrix(self._names, company.correlations)
        dependence = company.dependence or Dependence()
        self._underwriter = Underwriter(
            company.lines, dependence, correlations, company.catastrophes, streams
        )
        self._programme = Programme(company.treaties, company.lines)
        self._run_offs = {
            line.name: RunOff(line.reserves, streams.size)
            for line in company.lines
            if line.reserves
        }
        policy = company.tax_and_dividends or TaxAndDividends()
        self._tax = TaxAccount(policy.tax) if policy.tax else None
        self._dividends = policy.dividends
        self._years_profit: Amounts = 0.0

        basis, self.opening_market = company.basis, self._economy.opening
        calendar = basis.timeline.opening_calendar
        self._value_reserves(calendar, self.opening_market)
        owed = self._reserves - self._reinsured + basis.other_liabilities
        assets = np.full(streams.size, basis.opening_surplus) + owed
        self._portfolio = Portfolio(
            company.investments or UNINVESTED, assets, calendar, self.opening_market
        )
        self.opening_balance = self._balance_sheet()

    def advance(self, step: Step) -> Period:
        market = self._economy.advance(step)
        stress = self._stress
        if stress:
            balance = self._balance_sheet()
            equities = balance.investments.get(AssetClass.EQUITIES, 0.0)
            market = stress.shocked(market, step, equities, balance.surplus)
        earned = self._portfolio.earn(step, market)
        gross, expenses = self._underwriter.write(step, market)
        if stress and stress.catastrophe and stress.strikes(step):
            gross = self._underwriter.with_event(gross, stress.catastrophe * market.price_index)
        cessions = self._programme.cede(gross, step, market)
        lines, underwriting_cash = self._underwrite(step, market, gross, expenses, cessions)
        discount_before = self._discount
        self._value_reserves(step.calendar, market)
        income = IncomeStatement(
            lines, earned, self._portfolio.take_realised(), self._discount - discount_before
        )
        cash_flow = total([underwriting_cash, income.investment_income])
        if self._tax:
            realised = income.realised_gains
            tax, paid = self._tax.advance(
                step, income.profit_before_tax, realised, income.gains - realised
            )
            income, cash_flow = replace(income, tax=tax), cash_flow - paid
        if self._dividends:
            self._years_profit = income.profit + (0.0 if step.starts_year else self._years_profit)
            if step.completes_year:
                surplus = self._balance_sheet().surplus + cash_flow
                dividends = self._dividends.paid(self._years_profit, surplus)
                income, cash_flow = replace(income, dividends=dividends), cash_flow - dividends
        self._portfolio.receive(cash_flow)
        return Period(step, market, gross, cessions, income, self._balance_sheet())

    def _underwrite(
        self,
        step: Step,
        market: Market,
        gross: Business,
        expenses: list[Amounts],
        cessions: dict[str, Cession],
    ) -> tuple[dict[str, LineAccount[Amounts]], Amounts]:
        """Each line's account, and the cash that they bring in together."""
        if step.starts_year and self._run_offs:
            for name, score in zip(
                self._names, self._underwriter.joint_scores("reserves"), strict=True
            ):
                if name in self._run_offs:
                    self._run_offs[name].start_year(score)
        ceded = cessions.values()
        ceded_premium = total(
            p for c in ceded for p in (c.business.premium, c.reinstatement_premium)
        )
        ceded_claims = total(cession.business.claims for cession in ceded)
        commission = total(cession.commission for cession in ceded)

        stress = self._stress
        strengthening = (stress.strengthening or 0.0) if stress and stress.strikes(step) else 0.0
        accounts, cash = {}, []
        for line, (name, claims) in enumerate(zip(self._names, gross.claims, strict=True)):
            recovered = _row(ceded_claims, line)
            if name in self._run_offs:
                movement = self._run_offs[name].advance(
                    step, market, claims, recovered, strengthening
                )
            else:
                movement = Movement(paid=total([claims, -recovered]), development=0.0)
            account: LineAccount[Amounts] = LineAccount(
                premium=gross.premium[line],
                claims=claims,
                expenses=expenses[line],
                ceded_premium=_row(ceded_premium, line),
                ceded_claims=recovered,
                commission=_row(commission, line),
                development=movement.development,
            )
            accounts[name] = account
            outgo = total([account.expenses, account.ceded_premium, movement.paid])
            cash.append(total([account.premium, account.commission]) - outgo)
        return accounts, total(cash)

    def _value_reserves(self, calendar: Calendar, market: Market) -> None:
        """Set the reserves as the balance sheet shows them, and the discount in their net value."""
        run_offs = self._run_offs.values()
        unpaid = valued = total(run_off.outstanding() for run_off in run_offs)
        if self._company.basis.discounts_reserves:
            valued = total(run_off.present_value(calendar, market) for run_off in run_offs)
        self._reserves, self._reinsured = _row(valued, 0), _row(valued, 1)
        discount = 0.0 if valued is unpaid else unpaid - valued
        self._discount = _row(discount, 0) - _row(discount, 1)

    def _balance_sheet(self) -> BalanceSheet:
        holdings = self._portfolio.holdings
        cash: dict[AssetClass, Amounts] = {AssetClass.CASH: self._portfolio.cash}
        return BalanceSheet(
            investments=cash | {kind: holding.value for kind, holding in holdings.items()},
            book_values=cash | {kind: holding.book for kind, holding in holdings.items()},
            reinsured_reserves=self._reinsured,
            reserves=self._reserves,
            tax_payable=self._tax.payable if self._tax else 0.0,
            other_liabilities=self._company.basis.other_liabilities,
        )


def _row(rows: Amounts, row: int) -> Amounts:
    """One row of an array, or the zero that stands for all of them."""
    return rows[row] if isinstance(rows, np.ndarray) else rows
