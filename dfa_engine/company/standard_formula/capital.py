"""A company's standard formula SCR and MCR, on its opening balance sheet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfa_engine.actuarial.standard_formula.calibrations import CALIBRATIONS
from dfa_engine.actuarial.standard_formula.market import CashFlows
from dfa_engine.actuarial.standard_formula.premium_reserve import Volumes
from dfa_engine.actuarial.standard_formula.requirement import (
    Exposures,
    StandardCapital,
    capital_requirement,
)
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company
from dfa_engine.company.economy.market import Market
from dfa_engine.company.expected import one_iteration
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.investments.holdings import par_coupons
from dfa_engine.company.investments.portfolio import AssetClass
from dfa_engine.company.investments.strategy import BondModel, Investments
from dfa_engine.company.reinsurance.programme import in_order
from dfa_engine.company.standard_formula.assumptions import (
    AssetDetail,
    EnteredCharges,
    PastPremium,
    Segmentation,
    StandardFormula,
)
from dfa_engine.company.standard_formula.premium import expected_premium, or_else
from dfa_engine.company.timeline import Calendar
from dfa_engine.company.underwriting.reserves import Reserves


@dataclass(frozen=True)
class _LineAmounts:
    entered: Segmentation
    estimated_premium: float
    reserves: float
    has_non_proportional_cover: bool

    @property
    def next_premium(self) -> float:
        return or_else(self.entered.next_premium, self.estimated_premium)

    @property
    def last_premium(self) -> float:
        return or_else(self.entered.last_premium, self.next_premium)

    @property
    def size(self) -> float:
        premium = max(self.next_premium, self.last_premium, 0)
        return premium + (self.entered.later_premium or 0) + self.reserves


def standard_capital(company: Company) -> StandardCapital | None:
    """None when the Standard formula sheet is off. Nothing in it is random."""
    formula = company.standard_formula
    if formula is None:
        return None
    return capital_requirement(_exposures(company, formula), CALIBRATIONS[formula.rules])


def _exposures(company: Company, formula: StandardFormula) -> Exposures:
    insurer = Insurer(company, one_iteration())
    market, calendar = insurer.opening_market, company.basis.timeline.opening_calendar
    held = dict.fromkeys(AssetClass, 0.0)
    held |= {kind: float(np.sum(v)) for kind, v in insurer.opening_balance.investments.items()}
    gross_premium, net_premium = expected_premium(company)

    segments: dict[Segment, list[_LineAmounts]] = defaultdict(list)
    payments, gross_provisions = [], 0.0
    for line, premium, is_covered in zip(company.lines, net_premium, _cover(company), strict=True):
        entered, reserves = line.segmentation or Segmentation(), 0.0
        gross_provisions += entered.premium_provision or 0
        if line.reserves:
            kept = 1 - line.reserves.ceded_share
            payments.append(_claim_payments(line.reserves, kept, calendar, market))
            reserves = payments[-1].value
            gross_provisions += _claim_payments(line.reserves, 1.0, calendar, market).value
        segments[line.segment].append(_LineAmounts(entered, float(premium), reserves, is_covered))

    bonds = []
    if company.investments and held[AssetClass.BONDS]:
        bonds = _bond_payments(company.investments, held[AssetClass.BONDS], calendar, market)
    assets, past = formula.assets or AssetDetail(), formula.past_premium or PastPremium()
    last_gross_premium = or_else(past.last, float(gross_premium.sum()))
    tax = company.tax
    return Exposures(
        segments={segment: _volumes(lines) for segment, lines in segments.items()},
        entered=(formula.entered or EnteredCharges()).by_risk,
        claim_payments=payments,
        bonds=bonds,
        government_share=assets.government_share,
        credit_quality=assets.credit_quality,
        type_1_equity=held[AssetClass.EQUITIES] * (1 - assets.type_2_share),
        type_2_equity=held[AssetClass.EQUITIES] * assets.type_2_share,
        symmetric_adjustment=assets.symmetric_adjustment,
        real_estate=held[AssetClass.PROPERTY],
        gross_premium=last_gross_premium,
        previous_gross_premium=or_else(past.previous, last_gross_premium),
        gross_provisions=gross_provisions,
        loss_absorption=formula.loss_absorption or 0.0,
        tax_rate=tax.rate if tax else None,
        mcr_floor=formula.mcr_floor or 0.0,
    )


def _cover(company: Company) -> list[bool]:
    """Whether each line is under an excess of loss or a stop loss."""
    names = [line.name for line in company.lines]
    covers = [
        treaty.covers(names) for treaty in in_order(company.treaties) if treaty.is_non_proportional
    ]
    return [any(cover[line] for cover in covers) for line in range(len(names))]


def _volumes(lines: Sequence[_LineAmounts]) -> Volumes:
    """The lines of one segment together. The larger year's premium is chosen for the whole."""
    last, coming = sum(x.last_premium for x in lines), sum(x.next_premium for x in lines)
    reserves, size = sum(x.reserves for x in lines), sum(x.size for x in lines)
    weighted = sum(x.size * (x.entered.diversification or 1) for x in lines)
    writing = [x for x in lines if max(x.last_premium, x.next_premium) > 0] or lines
    return Volumes(
        premium=max(last, coming, 0) + sum(x.entered.later_premium or 0 for x in lines),
        reserves=reserves,
        diversification=weighted / size if size else 1.0,
        has_non_proportional_cover=all(x.has_non_proportional_cover for x in writing),
        written_premium=last,
        provisions=reserves + sum(x.entered.premium_provision or 0 for x in lines),
    )


def _claim_payments(
    reserves: Reserves, share: float, calendar: Calendar, market: Market
) -> CashFlows:
    """A share of the opening reserve, timed as the projection times it."""
    amounts = reserves.opening * share * reserves.opening_shares
    return _on_curve(market.payment_times(calendar, len(amounts)), amounts, market)


def _bond_payments(
    strategy: Investments, value: float, calendar: Calendar, market: Market
) -> list[CashFlows]:
    """Each par bond of a ladder, or one zero-coupon bond that matures at the constant duration."""
    if strategy.bond_model is BondModel.DURATION:
        maturity = np.array([strategy.duration])
        return [_on_curve(maturity, value / market.discount(maturity)[:, 0], market)]
    face, bonds = value / strategy.longest_maturity, []
    for years, (coupon,) in enumerate(par_coupons(strategy.longest_maturity, calendar, market), 1):
        times = np.append(market.payment_times(calendar, years), years)
        bonds.append(_on_curve(times, face * np.append(np.full(years, coupon), 1), market))
    return bonds


def _on_curve(times: Floats, amounts: Floats, market: Market) -> CashFlows:
    terms = np.maximum(times, 1e-6)  # a payment that is due at once takes the short rate
    return CashFlows(times, amounts, market.discount(terms)[:, 0] ** (-1 / terms) - 1)
