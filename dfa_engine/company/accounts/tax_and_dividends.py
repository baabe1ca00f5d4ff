"""Tax and dividends."""

from collections.abc import Iterator
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Amounts
from dfa_engine.assumptions.declaration import (
    Assumptions,
    Fault,
    Money,
    Share,
    When,
    assumption,
    group,
)
from dfa_engine.company.timeline import Step


class TaxedGains(StrEnum):
    REALISED = "Realised gains"
    ALL = "All gains"
    NONE = "No gains"


class Tax(Assumptions):
    rate: Share = assumption("Tax rate", "On each year's profit, if there is one.")
    gains: TaxedGains = assumption(
        "Gains that are taxed",
        "Which investment gains and losses count in the taxable profit.",
        default=TaxedGains.REALISED,
    )
    carries_forward: bool = assumption(
        "Tax losses carry forward", "Yes sets a year's loss against later profits.", default=False
    )
    opening_losses: Money = assumption(
        "Opening tax losses",
        "Past losses that are still to be set against profit.",
        when=When("carries_forward"),
        default=0.0,
        ge=0,
    )
    recoverable: Money | None = assumption(
        "Deferred tax recoverable",
        "The largest net deferred tax asset that later profits support; it may be 0. Blank "
        "means no deferred tax.",
        default=None,
        ge=0,
        since=2,
    )


class Dividends(Assumptions):
    payout: Share | None = assumption(
        "Dividend payout",
        "The share of each year's profit after tax that is paid to the owners.",
        default=None,
    )
    amount: Money | None = assumption(
        "Dividend amount",
        "Paid at each year end whatever the profit, on top of any payout. Blank means none.",
        default=None,
        ge=0,
        since=2,
    )
    floor: Money = assumption(
        "Surplus kept before dividends", "No dividend takes the surplus below this.", gt=0
    )

    def paid(self, years_profit: Amounts, surplus: Amounts) -> Amounts:
        wanted = (self.payout or 0) * np.maximum(years_profit, 0) + (self.amount or 0)
        paid: Amounts = np.maximum(np.minimum(wanted, surplus - self.floor), 0)
        return paid

    def faults(self) -> Iterator[Fault]:
        if self.payout is None and self.amount is None:
            yield Fault(
                self, "payout", text='and so is "Dividend amount". Fill in one, if only with 0.'
            )


NEW_CAPITAL = "New capital"


class Capital(Assumptions):
    paid_in: Money = assumption(
        NEW_CAPITAL,
        'Paid in when the first year starts. A row such as "New capital, year 3" pays in once.',
        ge=0,
        since=2,
    )


class TaxAndDividends(Assumptions):
    tax: Tax | None = group("Tax")
    dividends: Dividends | None = group("Dividends")
    capital: Capital | None = group("Capital")


class TaxAccount:
    """Tax on the year so far is owed at every step, and is paid when the year ends.

    deferred tax = max(rate * (gains not yet taxed - losses carried forward), -recoverable)

    The opening balance sheet has today's, so ``deferred`` is the change since, or None if off.
    """

    def __init__(self, tax: Tax, unrealised_gains: Amounts) -> None:
        self.tax = tax  # a plan may change it when a year starts
        self._taxable: Amounts = -tax.opening_losses if tax.carries_forward else 0.0
        self._untaxed: Amounts = unrealised_gains if tax.gains is TaxedGains.REALISED else 0.0
        self._opening = self._deferred_balance()
        self.payable: Amounts = 0.0
        self.deferred: Amounts | None = None if tax.recoverable is None else 0.0

    def advance(
        self, step: Step, profit: Amounts, realised: Amounts, unrealised: Amounts
    ) -> tuple[Amounts, Amounts]:
        """The step's tax charge and tax paid, given its profit before tax and the gains in it."""
        if self.tax.gains is not TaxedGains.ALL:
            profit = profit - unrealised
        if self.tax.gains is TaxedGains.NONE:
            profit = profit - realised
        self._taxable = self._taxable + profit
        owed = self.tax.rate * np.maximum(self._taxable, 0)
        charge, self.payable = owed - self.payable, owed
        if self.deferred is not None:
            if self.tax.gains is TaxedGains.REALISED:
                self._untaxed = self._untaxed + unrealised
            before, self.deferred = self.deferred, self._deferred_balance() - self._opening
            charge = charge + (self.deferred - before)
        if not step.completes_year:
            return charge, 0.0
        self.payable = 0.0
        self._taxable = np.minimum(self._taxable, 0) if self.tax.carries_forward else 0.0
        return charge, owed

    def _deferred_balance(self) -> Amounts:
        tax = self.tax
        losses = np.minimum(self._taxable, 0) if tax.carries_forward else 0.0
        return np.maximum(tax.rate * (self._untaxed + losses), -(tax.recoverable or 0.0))
