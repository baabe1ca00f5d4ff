"""Non-life premium and reserve risk: Articles 115 to 117."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

from dfa_engine.actuarial.standard_formula.aggregation import aggregate
from dfa_engine.actuarial.standard_formula.calibrations import Calibration
from dfa_engine.actuarial.standard_formula.segments import SEGMENT_CORRELATIONS, Segment


@dataclass(frozen=True)
class Volumes:
    """One segment's amounts, net of reinsurance. The last two are for the MCR."""

    premium: float
    reserves: float
    diversification: float = 1.0  # the sum of the squares of the regions' shares
    has_non_proportional_cover: bool = False
    written_premium: float = 0.0
    provisions: float = 0.0


@dataclass(frozen=True)
class SegmentRisk:
    """``volume`` is after geographical diversification, and ``charge`` is the segment's alone."""

    premium_sigma: float
    reserve_sigma: float
    sigma: float
    volume: float
    charge: float


@dataclass(frozen=True)
class PremiumReserveRisk:
    segments: dict[Segment, SegmentRisk]
    sigma: float
    volume: float
    charge: float


def premium_reserve_risk(
    volumes: Mapping[Segment, Volumes], calibration: Calibration
) -> PremiumReserveRisk:
    risks = {s: _segment_risk(s, volumes[s], calibration) for s in Segment if s in volumes}
    deviations = {segment: risk.sigma * risk.volume for segment, risk in risks.items()}
    volume = sum(risk.volume for risk in risks.values())
    sigma = across_segments(deviations) / volume if volume else 0.0
    return PremiumReserveRisk(risks, sigma, volume, _factor(sigma, calibration) * volume)


def within_segment(premium: float, reserve: float) -> float:
    """The two risks together, at a correlation of a half."""
    return math.sqrt(premium * premium + premium * reserve + reserve * reserve)


def across_segments(risks: Mapping[Segment, float]) -> float:
    return aggregate([risks.get(segment, 0.0) for segment in Segment], SEGMENT_CORRELATIONS)


def _segment_risk(segment: Segment, volumes: Volumes, calibration: Calibration) -> SegmentRisk:
    premium, reserves = max(volumes.premium, 0), max(volumes.reserves, 0)
    premium_sigma = calibration.premium_sigma[segment]
    reserve_sigma = calibration.reserve_sigma[segment]
    if volumes.has_non_proportional_cover or not calibration.factor_needs_cover:
        premium_sigma *= calibration.non_proportional_factor.get(segment, 1)
    deviation = within_segment(premium_sigma * premium, reserve_sigma * reserves)
    volume = premium + reserves
    sigma = deviation / volume if volume else 0.0
    if segment not in calibration.undiversified:
        volume *= 0.75 + 0.25 * volumes.diversification
    charge = _factor(sigma, calibration) * volume
    return SegmentRisk(premium_sigma, reserve_sigma, sigma, volume, charge)


def _factor(sigma: float, calibration: Calibration) -> float:
    """The charge for each unit of volume."""
    if not calibration.is_lognormal:
        return 3 * sigma
    variance = math.log1p(sigma**2)
    return math.expm1(NormalDist().inv_cdf(0.995) * math.sqrt(variance) - variance / 2)
