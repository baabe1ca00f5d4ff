"""The accounts. Premiums, claims and costs are all positive amounts."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from dfa_engine.arrays import Amounts, Floats, total
from dfa_engine.company.investments.holdings import Earned
from dfa_engine.company.investments.portfolio import AssetClass

# What an item holds: a step's amounts, a row of them for each year, or their statistics.
T = TypeVar("T")
U = TypeVar("U")

_COSTS = (
    *("ceded_premium", "claims", "development", "expenses"),
    *("reinsurer_default", "operational_losses", "tax", "dividends"),
)


@dataclass(frozen=True)
class LineAccount(Generic[T]):
    """Claims are those that occur. ``development`` is the net change in earlier years' ones."""

    premium: T
    claims: T
    expenses: T
    ceded_premium: T
    ceded_claims: T
    commission: T
    development: T

    def map(self, change: Callable[[T], U]) -> "LineAccount[U]":
        return LineAccount(**_mapped(self, change))

    @cached_property
    def result(self: "LineAccount[Amounts]") -> Amounts:
        outgo = total([self.claims, self.expenses, self.ceded_premium, self.development])
        return total([self.premium, self.ceded_claims, self.commission]) - outgo


@dataclass(frozen=True)
class TreatyAccount:
    premium: Floats
    reinstatement_premium: Floats
    commission: Floats
    recoveries: Floats
    own_payout: Floats

    @property
    def cost(self) -> Floats:
        return self.premium + self.reinstatement_premium - self.commission


@dataclass(frozen=True, kw_only=True)
class IncomeItems(Generic[T]):
    """The whole company's income statement, with its totals. A risk that is off is None."""

    premium: T
    ceded_premium: T
    claims: T
    ceded_claims: T
    development: T
    expenses: T
    commission: T
    underwriting_result: T
    reinsurer_default: T | None = None
    operational_losses: T | None = None
    investment_income: T
    realised_gains: T
    unrealised_gains: T
    discounting: T
    profit_before_tax: T
    tax: T
    profit: T
    dividends: T
    new_capital: T | None = None
    change_in_surplus: T

    def map(self, change: Callable[[T], U]) -> "IncomeItems[U]":
        return IncomeItems(**_mapped(self, change))

    def with_costs_negative(self: "IncomeItems[Floats]") -> "IncomeItems[Floats]":
        """As a statement is printed, so that each total is the sum of what is above it."""
        items = by_field(self)  # a bare minus would make nil into -0
        return replace(self, **{name: 0.0 - items[name] for name in _COSTS if name in items})


@dataclass(frozen=True, kw_only=True)
class BalanceItems(Generic[T]):
    """The balance sheet, with its totals. A class of assets that is not held is None."""

    cash: T
    bonds: T | None = None
    equities: T | None = None
    real_estate: T | None = None
    reinsured_reserves: T
    assets: T
    reserves: T
    unearned_premium: T | None = None
    tax_payable: T
    deferred_tax: T | None = None  # its change since the start
    other_liabilities: T
    liabilities: T
    surplus: T
    book_value: T  # of the cash and investments; nil if there is only cash
    unrealised_gains: T

    def map(self, change: Callable[[T], U]) -> "BalanceItems[U]":
        return BalanceItems(**_mapped(self, change))


@dataclass(frozen=True)
class IncomeStatement:
    """One step's. Investments are at market value, so the profit includes unrealised gains."""

    lines: dict[str, LineAccount[Amounts]]
    investments: dict[AssetClass, Earned]
    realised_gains: Amounts
    discounting: Amounts
    reinsurer_default: Amounts | None = None
    operational_losses: Amounts | None = None
    tax: Amounts = 0.0
    dividends: Amounts = 0.0
    new_capital: float | None = None

    @property
    def claims(self) -> Amounts:
        return total(line.claims for line in self.lines.values())

    @property
    def ceded_claims(self) -> Amounts:
        return total(line.ceded_claims for line in self.lines.values())

    @property
    def underwriting_result(self) -> Amounts:
        return total(line.result for line in self.lines.values())

    @property
    def investment_income(self) -> Amounts:
        return total(earned.income for earned in self.investments.values())

    @property
    def gains(self) -> Amounts:
        return total(earned.gain for earned in self.investments.values())

    @property
    def profit_before_tax(self) -> Amounts:
        earned = [self.underwriting_result, self.investment_income, self.gains, self.discounting]
        return total([*earned, -total([self.reinsurer_default, self.operational_losses])])

    @property
    def profit(self) -> Amounts:
        return self.profit_before_tax - self.tax

    @property
    def items(self) -> IncomeItems[Amounts]:
        lines, profit = self.lines.values(), self.profit
        return IncomeItems(
            premium=total(line.premium for line in lines),
            ceded_premium=total(line.ceded_premium for line in lines),
            claims=self.claims,
            ceded_claims=self.ceded_claims,
            development=total(line.development for line in lines),
            expenses=total(line.expenses for line in lines),
            commission=total(line.commission for line in lines),
            underwriting_result=self.underwriting_result,
            reinsurer_default=self.reinsurer_default,
            operational_losses=self.operational_losses,
            investment_income=self.investment_income,
            realised_gains=self.realised_gains,
            unrealised_gains=self.gains - self.realised_gains,
            discounting=self.discounting,
            profit_before_tax=profit + self.tax,
            tax=self.tax,
            profit=profit,
            dividends=self.dividends,
            new_capital=self.new_capital,
            change_in_surplus=profit - self.dividends + (self.new_capital or 0.0),
        )


@dataclass(frozen=True)
class BalanceSheet:
    investments: dict[AssetClass, Amounts]
    book_values: dict[AssetClass, Amounts]
    reinsured_reserves: Amounts
    reserves: Amounts
    unearned_premium: Amounts | None
    tax_payable: Amounts
    deferred_tax: Amounts | None
    other_liabilities: float

    @property
    def assets(self) -> Amounts:
        return total([*self.investments.values(), self.reinsured_reserves])

    @property
    def liabilities(self) -> Amounts:
        provisions = [self.reserves, self.unearned_premium, self.other_liabilities]
        return total([*provisions, self.tax_payable, self.deferred_tax])

    @cached_property
    def surplus(self) -> Amounts:
        return total([self.assets, -self.liabilities])

    @property
    def items(self) -> BalanceItems[Amounts]:
        held, book_value = self.investments, total(self.book_values.values())
        return BalanceItems(
            cash=held[AssetClass.CASH],
            bonds=held.get(AssetClass.BONDS),
            equities=held.get(AssetClass.EQUITIES),
            real_estate=held.get(AssetClass.PROPERTY),
            reinsured_reserves=self.reinsured_reserves,
            assets=self.assets,
            reserves=self.reserves,
            unearned_premium=self.unearned_premium,
            tax_payable=self.tax_payable,
            deferred_tax=self.deferred_tax,
            other_liabilities=self.other_liabilities,
            liabilities=self.liabilities,
            surplus=self.surplus,
            book_value=book_value if len(held) > 1 else 0.0,
            unrealised_gains=total(held.values()) - book_value,
        )


def by_field(account: Any) -> dict[str, Any]:
    """The items that an account has, by the names of their fields."""
    items = {field.name: getattr(account, field.name) for field in fields(account)}
    return {name: item for name, item in items.items() if item is not None}


def _mapped(account: object, change: Callable[[Any], U]) -> dict[str, U]:
    return {name: change(item) for name, item in by_field(account).items()}
