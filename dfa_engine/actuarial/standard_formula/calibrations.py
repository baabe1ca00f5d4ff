"""The three dated sets of parameters. Articles are those of Delegated Regulation (EU) 2015/35."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Floats


@dataclass(frozen=True)
class ByMaturity:
    """Percentages at some maturities. They are linear in between, and flat beyond."""

    years: Sequence[float]
    percentages: Sequence[float]

    def at(self, maturities: Floats) -> Floats:
        return np.interp(maturities, self.years, self.percentages) / 100


@dataclass(frozen=True)
class RelativeShocks:
    """Articles 166 and 167: yearly compounded rates move by a share of themselves.

    They rise by a point or more, and never fall below zero.
    """

    rise: ByMaturity
    fall: ByMaturity
    least_fall: float = 0.0

    def up(self, rates: Floats, maturities: Floats) -> Floats:
        return rates + np.maximum(rates * self.rise.at(maturities), 0.01)

    def down(self, rates: Floats, maturities: Floats) -> Floats:
        fall = np.maximum(rates * self.fall.at(maturities), self.least_fall)
        return np.maximum(rates - fall, np.minimum(rates, 0))


@dataclass(frozen=True)
class ShiftedShocks:
    """Rates move by a share of themselves and by a fixed amount, down to a floor."""

    rise: ByMaturity
    shift_up: ByMaturity
    fall: ByMaturity
    shift_down: ByMaturity
    floor: ByMaturity

    def up(self, rates: Floats, maturities: Floats) -> Floats:
        return rates * (1 + self.rise.at(maturities)) + self.shift_up.at(maturities)

    def down(self, rates: Floats, maturities: Floats) -> Floats:
        fallen = rates * (1 - self.fall.at(maturities)) - self.shift_down.at(maturities)
        return np.minimum(np.maximum(fallen, self.floor.at(maturities)), rates)


class Rules(StrEnum):
    QIS5 = "QIS5 (2010)"
    UNTIL_2027 = "Until 29 January 2027"
    FROM_2027 = "From 30 January 2027"


@dataclass(frozen=True)
class Calibration:
    """``unverified`` lists, for the report, what has not been checked against the official text."""

    rules: Rules
    source: str
    premium_sigma: Mapping[Segment, float]  # Annex II
    reserve_sigma: Mapping[Segment, float]
    non_proportional_factor: Mapping[Segment, float]  # Article 117(3); 100% if absent
    factor_needs_cover: bool
    undiversified: frozenset[Segment]  # Annex III
    is_lognormal: bool  # the 99.5% point of a lognormal, in place of three sigmas
    rate_shocks: RelativeShocks | ShiftedShocks
    spread_when_rates_fall: float  # Article 164
    symmetric_limits: tuple[float, float]  # Article 172
    growth_threshold: float  # Article 204
    mcr_provisions: Mapping[Segment, float]  # Annex XIX
    mcr_premium: Mapping[Segment, float]
    unverified: tuple[str, ...]


def _by_segment(*percentages: float) -> dict[Segment, float]:
    return {segment: value / 100 for segment, value in zip(Segment, percentages, strict=True)}


def _by_year(percentages: str, at_90: float | None = None) -> ByMaturity:
    """From the values for 1 to 20 years."""
    values = dict(zip(range(1, 21), map(float, percentages.split()), strict=True))
    if at_90 is not None:
        values[90] = at_90
    return ByMaturity(tuple(values), tuple(values.values()))


_RELATIVE_SHOCKS = RelativeShocks(
    rise=_by_year("70 70 64 59 55 52 49 47 44 42 39 37 35 34 33 31 30 29 27 26", at_90=20),
    fall=_by_year("75 65 56 50 46 42 39 36 33 31 30 29 28 28 27 28 28 28 29 29", at_90=20),
)

_UNTIL_2027 = Calibration(
    rules=Rules.UNTIL_2027,
    source="Delegated Regulation (EU) 2015/35, as amended up to November 2024",
    premium_sigma=_by_segment(10, 8, 15, 8, 14, 19, 8.3, 6.4, 13, 17, 17, 17),
    reserve_sigma=_by_segment(9, 8, 11, 10, 11, 17.2, 5.5, 22, 20, 20, 20, 20),
    non_proportional_factor=dict.fromkeys(
        (Segment.MOTOR_LIABILITY, Segment.FIRE, Segment.GENERAL_LIABILITY), 0.8
    ),
    factor_needs_cover=False,
    undiversified=frozenset(
        (
            Segment.CREDIT,
            Segment.CASUALTY_REINSURANCE,
            Segment.MARINE_REINSURANCE,
            Segment.PROPERTY_REINSURANCE,
        )
    ),
    is_lognormal=False,
    rate_shocks=_RELATIVE_SHOCKS,
    spread_when_rates_fall=0.5,
    symmetric_limits=(-0.1, 0.1),
    growth_threshold=1.2,
    mcr_provisions=_by_segment(8.5, 7.5, 10.3, 9.4, 10.3, 17.7, 11.3, 18.6, 18.6, 18.6, 18.6, 18.6),
    mcr_premium=_by_segment(9.4, 7.5, 14, 7.5, 13.1, 11.3, 6.6, 8.5, 12.2, 15.9, 15.9, 15.9),
    unverified=(
        "The correlations between the modules and between the two types of equity, the "
        "formula for a segment's standard deviation, the segments that get no geographical "
        "diversification, the 3% of provisions in operational risk and the form of the "
        "linear MCR. Two other implementations agree on each.",
        "That intangible assets are added without diversification, which rests on one other "
        "implementation, and that operational risk leaves the risk margin out of the provisions.",
    ),
)

_FROM_2027 = replace(
    _UNTIL_2027,
    rules=Rules.FROM_2027,
    source="Delegated Regulation (EU) 2015/35, as amended by Regulation (EU) 2026/269",
    factor_needs_cover=True,
    undiversified=_UNTIL_2027.undiversified - {Segment.PROPERTY_REINSURANCE},
    rate_shocks=ShiftedShocks(
        rise=_by_year("61 53 49 46 45 41 37 34 32 30 30 30 30 29 28 28 27 26 26 25"),
        shift_up=_by_year(
            "2.14 1.86 1.72 1.61 1.58 1.44 1.30 1.19 1.12 1.05 "
            "1.05 1.05 1.05 1.02 0.98 0.98 0.95 0.91 0.91 0.88"
        ),
        fall=_by_year("58 51 44 40 40 38 37 38 39 40 41 42 43 44 45 47 48 49 49 50"),
        shift_down=_by_year(
            "1.16 0.99 0.83 0.74 0.71 0.67 0.63 0.62 0.61 0.61 "
            "0.60 0.60 0.59 0.58 0.57 0.56 0.55 0.54 0.52 0.50"
        ),
        floor=ByMaturity((7, 20), (-1.25, -0.893)),
    ),
    spread_when_rates_fall=0.25,
    symmetric_limits=(-0.13, 0.13),
    mcr_provisions=_by_segment(8.5, 7.5, 10.3, 9.4, 10.3, 16, 5.2, 20.3, 18.6, 18.6, 18.6, 18.6),
    mcr_premium=_by_segment(9.4, 7.5, 14, 7.5, 13.1, 17.7, 7.8, 6, 12.2, 15.9, 15.9, 15.9),
    unverified=(
        "All that is unverified in the earlier rules.",
        "The interest rate shocks and their floor, on which two other implementations agree. "
        "Beyond 20 years the law extrapolates the shocked curve afresh; here the 20-year "
        "shocks apply.",
        "The MCR factors, the need for actual cover to earn the 80% factor for "
        "non-proportional reinsurance, and geographical diversification in non-proportional "
        "property. Each rests on one other implementation.",
    ),
)

_QIS5 = replace(
    _UNTIL_2027,
    rules=Rules.QIS5,
    source="the fifth quantitative impact study of July 2010, which was never law",
    premium_sigma=_by_segment(10, 7, 17, 10, 15, 21.5, 6.5, 5, 13, 17, 16, 17.5),
    reserve_sigma=_by_segment(9.5, 10, 14, 11, 11, 19, 9, 11, 15, 20, 20, 20),
    non_proportional_factor={},
    is_lognormal=True,
    rate_shocks=replace(_RELATIVE_SHOCKS, least_fall=0.01),
    symmetric_limits=(-0.09, -0.09),
    growth_threshold=1.1,
    unverified=(
        "Every parameter: none has been checked against the technical specifications.",
        "The correlations, interest rate tables, spread factors and MCR factors of the later "
        "law stand in for its own. Its illiquidity premium risk and its credit for "
        "non-proportional reinsurance are left out.",
    ),
)

CALIBRATIONS = {c.rules: c for c in (_QIS5, _UNTIL_2027, _FROM_2027)}
