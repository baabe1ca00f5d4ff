"""What the company invests in."""

from collections.abc import Iterator
from enum import StrEnum

from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Percent,
    Share,
    When,
    Whole,
    Years,
    assumption,
    group,
)
from dfa_engine.company.economy.credit import Credit
from dfa_engine.text import percentage


class Investing(StrEnum):
    YEARLY = "Rebalance every year"
    REBALANCE = "Rebalance every step"
    CASH_FLOW = "Invest the net cash flow"


class BondModel(StrEnum):
    DURATION = "Constant duration"
    LADDER = "Ladder held to maturity"
    RESET_LADDER = "Ladder reset each year"


class Investments(Assumptions):
    bond_share: Share = assumption("Bond share", "The share of the assets held in bonds.")
    equity_share: Share = assumption("Equity share", "The share held in equities.")
    property_share: Share = assumption(
        "Property share", "The share held in property. Whatever is left over is cash."
    )
    investing: Investing | None = assumption(
        "Investment policy",
        "Restore those shares, or only add and withdraw money in them. Blank means Rebalance "
        "every year.",
        default=None,
    )
    bond_model: BondModel = assumption(
        "Bond model",
        "A ladder has equal holdings of coupon bonds, one maturing each year, priced on the curve.",
        when=When("bond_share"),
        default=BondModel.DURATION,
    )
    longest_maturity: Whole = assumption(
        "Longest bond maturity",
        "The number of years, and so of bonds, in the ladder.",
        when=When("bond_model", BondModel.LADDER, BondModel.RESET_LADDER),
        ge=1,
        le=30,
    )
    duration: Years = assumption(
        "Bond duration",
        "Bonds are kept at this maturity, and lose this many % for each point of rise in yield.",
        when=When("bond_model", BondModel.DURATION),
        ge=0,
        le=30,
    )
    equity_book: Percent = assumption(
        "Opening book value of equities",
        "What they cost, as a share of their market value. It decides the gain when they are sold.",
        when=When("equity_share"),
        default=1.0,
        ge=0,
        le=3,
    )
    property_book: Percent = assumption(
        "Opening book value of property",
        "The same for property. Bonds start at their market value.",
        when=When("property_share"),
        default=1.0,
        ge=0,
        le=3,
    )
    bonds_earn_nothing: bool = assumption(
        "Bonds earn nothing",
        "Yes, as in Arribas' thesis, gives bonds no interest and no risk.",
        default=False,
    )
    cash_earns_nothing: bool = assumption(
        "Cash earns nothing",
        "Yes, as in Arribas' thesis, pays no interest on cash. No pays the short rate.",
        default=False,
    )
    credit: Credit | None = group("Credit risk of bonds")

    @property
    def cash_share(self) -> float:
        return 1 - self.bond_share - self.equity_share - self.property_share

    @property
    def mean_maturity(self) -> float:
        return self.duration if self.bond_model is BondModel.DURATION else self.longest_maturity / 2

    def faults(self) -> Iterator[Fault]:
        if self.cash_share < -1e-9:
            shares = ("bond_share", "equity_share", "property_share")
            yield Fault(
                self,
                *sorted(shares, key=lambda share: -getattr(self, share)),
                text="and the bond, equity and property shares add up to "
                f"{percentage(1 - self.cash_share)}. They must add up to 100% or less.",
            )
