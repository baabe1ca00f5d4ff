"""Why the simulated SCR is not the standard formula's, one change at a time."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from dfa_engine.actuarial.standard_formula.aggregation import Risk, basic_scr, with_modules
from dfa_engine.actuarial.standard_formula.premium_reserve import across_segments, within_segment
from dfa_engine.actuarial.standard_formula.requirement import StandardCapital
from dfa_engine.actuarial.standard_formula.segments import Segment
from dfa_engine.arrays import Amounts, Floats
from dfa_engine.company.attribution import OPERATIONAL, TAX, premium_risk, reserve_risk
from dfa_engine.company.results.figures import SCR_LEVEL
from dfa_engine.simulation.measures import Estimate, Percentile, Sample, standard_error

_WORST_YEAR = Percentile(SCR_LEVEL)


class BridgeStep(StrEnum):
    """In their order."""

    FORMULA_TAX = "The formula's tax relief"
    NOT_SIMULATED = "Risks not simulated"
    CALIBRATION = "Calibration"
    NOT_CHARGED = "Risks with no charge"
    DEPENDENCE = "Dependence"
    PROFIT = "Expected profit"
    TAX = "Simulated tax"


@dataclass(frozen=True)
class Bridge:
    """``steps`` add up to the simulated SCR less the formula's. Those of exactly 0 are left out."""

    steps: dict[BridgeStep, Estimate]
    not_simulated: list[str]
    not_charged: list[str]


@dataclass(frozen=True)
class _Level:
    """The capital after a step, and each iteration's influence on it."""

    value: float
    influence: Amounts = 0.0


def bridge(
    standard: StandardCapital, losses: Mapping[str, Floats], whole: Floats, rates_vary: bool
) -> Bridge:
    """``losses`` are the first year's by risk, and add up to ``whole``."""
    no_risks = (TAX,) if rates_vary else (TAX, Risk.INTEREST)  # interest varies with the cash too
    samples = {name: Sample(loss) for name, loss in losses.items() if name not in no_risks}
    scale = max(float(np.abs(whole).max()), standard.scr)
    varying = {name: s for name, s in samples.items() if s.sd > 1e-11 * scale}
    charges: dict[str, float] = {
        risk: charge
        for risk, charge in standard.charges.items()
        if charge and risk not in (Risk.NON_LIFE, Risk.MARKET)
    }
    charges |= {OPERATIONAL: standard.operational} if standard.operational else {}
    simulated = dict.fromkeys(map(_heading, varying))
    charged = {name: s for name, s in varying.items() if _heading(name) in charges}

    def formula(given: Mapping[str, float]) -> float:
        return _added_up(given, standard.market_correlations)

    kept, idle_parts = _simulated_share(standard, varying)
    in_both = {name: charge for name, charge in charges.items() if name in simulated}
    if Risk.PREMIUM_AND_RESERVE in in_both:
        in_both[Risk.PREMIUM_AND_RESERVE] *= kept
    else:
        idle_parts = []
    before_tax, after_tax = Sample(whole - losses.get(TAX, 0.0)), Sample(whole)
    levels = [
        _Level(standard.scr),
        _Level(standard.scr - standard.adjustment),
        _Level(formula(in_both)),
        with_charge := _with_own_charges(charged, formula),
        with_charge if len(charged) == len(varying) else _with_own_charges(varying, formula),
        _unexpected(before_tax),
        _Level(_WORST_YEAR.value(before_tax), _WORST_YEAR.influence(before_tax)),
        _Level(_WORST_YEAR.value(after_tax), _WORST_YEAR.influence(after_tax)),
    ]
    steps = {}
    for step, (before, after) in zip(BridgeStep, pairwise(levels), strict=True):
        if abs(change := after.value - before.value) > 1e-10 * scale:
            influence = np.broadcast_to(after.influence - before.influence, whole.shape)
            steps[step] = Estimate(change, standard_error(influence))
    return Bridge(
        steps,
        not_simulated=[*idle_parts, *(name for name in charges if name not in simulated)],
        not_charged=[name for name in simulated if name not in charges],
    )


_BY_SEGMENT = {name(segment) for segment in Segment for name in (premium_risk, reserve_risk)}


def _heading(name: str) -> str:
    return Risk.PREMIUM_AND_RESERVE if name in _BY_SEGMENT else name


def _simulated_share(standard: StandardCapital, varying: Container[str]) -> tuple[float, list[str]]:
    """What is left of the premium and reserve charge without its parts that are not simulated,
    and which kinds of part those are."""
    whole, kept = {}, {}
    idle: dict[str, None] = {}
    for segment, risk in standard.premium_reserve.segments.items():
        volumes = standard.exposures.segments[segment]
        parts = {
            "Premium": (premium_risk(segment), risk.premium_sigma * max(volumes.premium, 0)),
            "Reserve": (reserve_risk(segment), risk.reserve_sigma * max(volumes.reserves, 0)),
        }
        idle |= {kind: None for kind, (name, sd) in parts.items() if sd and name not in varying}
        both = within_segment(*(sd for _, sd in parts.values()))
        own = within_segment(*(sd * (name in varying) for name, sd in parts.values()))
        whole[segment] = risk.sigma * risk.volume
        kept[segment] = whole[segment] * (own / both) if both else 0.0
    return across_segments(kept) / (across_segments(whole) or 1.0), list(idle)


def _added_up(charges: Mapping[str, float], market: Floats) -> float:
    """By the formula's correlations. Premium and reserve risk is given whole or by segment."""
    by_risk = {risk: charges.get(risk, 0.0) for risk in Risk}
    by_risk[Risk.PREMIUM_AND_RESERVE] += across_segments(
        {
            s: within_segment(charges.get(premium_risk(s), 0), charges.get(reserve_risk(s), 0))
            for s in Segment
        }
    )
    return basic_scr(with_modules(by_risk, market)) + charges.get(OPERATIONAL, 0.0)


def _unexpected(loss: Sample) -> _Level:
    """The loss of the worst year in 200, beyond the mean."""
    return _Level(_WORST_YEAR.value(loss) - loss.mean, _WORST_YEAR.influence(loss) - loss.values)


def _with_own_charges(
    losses: Mapping[str, Sample], formula: Callable[[Mapping[str, float]], float]
) -> _Level:
    """The formula, with each risk's unexpected loss as its charge."""
    charges = {name: max(_WORST_YEAR.value(s) - s.mean, 0.0) for name, s in losses.items()}
    value = formula(charges)
    influence: Amounts = 0.0
    for name, charge in charges.items():
        if charge:
            nudge = 1e-6 * value
            slope = (formula(charges | {name: charge + nudge}) - value) / nudge
            influence = influence + slope * _unexpected(losses[name]).influence
    return _Level(value, influence)
