"""From a company's exposures to its SCR and MCR."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dfa_engine.actuarial.standard_formula.aggregation import (
    Risk,
    basic_scr,
    market_correlations,
    with_modules,
)
from dfa_engine.actuarial.standard_formula.calibrations import Calibration
from dfa_engine.actuarial.standard_formula.market import (
    PROPERTY_FALL,
    CashFlows,
    CreditQuality,
    Revaluation,
    equity_risk,
    revalue,
    spread_loss,
)
from dfa_engine.actuarial.standard_formula.premium_reserve import (
    PremiumReserveRisk,
    Volumes,
    premium_reserve_risk,
)
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Floats

MCR_CORRIDOR = (0.25, 0.45)  # as shares of the SCR


@dataclass(frozen=True)
class Exposures:
    """All that the formula needs. ``entered`` holds the charges that are worked out elsewhere."""

    segments: Mapping[Segment, Volumes]
    entered: Mapping[Risk, float] = field(default_factory=dict)
    claim_payments: Sequence[CashFlows] = ()
    bonds: Sequence[CashFlows] = ()
    government_share: float = 0.0
    credit_quality: CreditQuality = CreditQuality.UNRATED
    type_1_equity: float = 0.0
    type_2_equity: float = 0.0
    symmetric_adjustment: float = 0.0
    real_estate: float = 0.0
    gross_premium: float = 0.0  # earned in the last 12 months
    previous_gross_premium: float = 0.0
    gross_provisions: float = 0.0
    loss_absorption: float = 0.0
    tax_rate: float | None = None  # which limits that, if it is known
    mcr_floor: float = 0.0


@dataclass(frozen=True)
class StandardCapital:
    """The requirements and their workings. ``adjustment`` is zero or negative."""

    calibration: Calibration
    exposures: Exposures
    premium_reserve: PremiumReserveRisk
    bonds: Revaluation
    reserves: Revaluation
    symmetric_adjustment: float
    charges: Mapping[Risk, float]
    market_correlations: Floats
    bscr: float
    operational: float
    adjustment: float
    linear_mcr: float

    @property
    def scr(self) -> float:
        return self.bscr + self.operational + self.adjustment

    @property
    def mcr_floor(self) -> float:
        return self.exposures.mcr_floor

    @property
    def mcr(self) -> float:
        least, most = (share * self.scr for share in MCR_CORRIDOR)
        return max(min(max(self.linear_mcr, least), most), self.mcr_floor)


def capital_requirement(exposures: Exposures, calibration: Calibration) -> StandardCapital:
    underwriting = premium_reserve_risk(exposures.segments, calibration)
    bonds = revalue(exposures.bonds, calibration)
    reserves = revalue(exposures.claim_payments, calibration)
    loss_up = (bonds.today - bonds.up) - (reserves.today - reserves.up)
    loss_down = (bonds.today - bonds.down) - (reserves.today - reserves.down)
    lowest, highest = calibration.symmetric_limits
    symmetric = min(max(exposures.symmetric_adjustment, lowest), highest)
    spread = sum(
        bond.value * spread_loss(exposures.credit_quality, bond.modified_duration)
        for bond in exposures.bonds
    )
    computed = {
        Risk.PREMIUM_AND_RESERVE: underwriting.charge,
        Risk.INTEREST: max(loss_up, loss_down, 0.0),
        Risk.EQUITY: equity_risk(exposures.type_1_equity, exposures.type_2_equity, symmetric),
        Risk.PROPERTY: PROPERTY_FALL * exposures.real_estate,
        Risk.SPREAD: (1 - exposures.government_share) * spread,
    }
    market = market_correlations(loss_down > loss_up, calibration.spread_when_rates_fall)
    charges = with_modules(computed | dict(exposures.entered), market)
    bscr = basic_scr(charges)
    operational = _operational_risk(exposures, bscr, calibration)
    tax_rate = 1.0 if exposures.tax_rate is None else exposures.tax_rate  # Article 207
    return StandardCapital(
        calibration=calibration,
        exposures=exposures,
        premium_reserve=underwriting,
        bonds=bonds,
        reserves=reserves,
        symmetric_adjustment=symmetric,
        charges=charges,
        market_correlations=market,
        bscr=bscr,
        operational=operational,
        adjustment=0.0 - min(exposures.loss_absorption, tax_rate * (bscr + operational)),
        linear_mcr=_linear_mcr(exposures.segments, calibration),
    )


def _operational_risk(exposures: Exposures, bscr: float, calibration: Calibration) -> float:
    """Article 204, for non-life business."""
    premium = exposures.gross_premium
    growth = max(premium - calibration.growth_threshold * exposures.previous_gross_premium, 0)
    return min(0.03 * max(premium + growth, exposures.gross_provisions), 0.3 * bscr)


def _linear_mcr(segments: Mapping[Segment, Volumes], calibration: Calibration) -> float:
    return sum(
        calibration.mcr_provisions[segment] * max(volumes.provisions, 0)
        + calibration.mcr_premium[segment] * max(volumes.written_premium, 0)
        for segment, volumes in segments.items()
    )
