"""The chance, year by year, that own funds fall below the capital requirements.

A later year's requirement is today's, scaled in each iteration by the size of the business: that
year's net premium plus its closing net reserves, over the same for the first year and the start.
"""

import math
from dataclasses import dataclass

import numpy as np

from dfa_engine.actuarial.standard_formula.requirement import StandardCapital
from dfa_engine.arrays import Amounts, Floats, ratio
from dfa_engine.company.paths import YearlyAccounts
from dfa_engine.simulation.measures import Estimate, Mean, Sample
from dfa_engine.simulation.sharing import draws_are_shared

MCR_SHARE_OF_SCR = 0.25  # the bottom of the legal corridor, used without the standard formula


@dataclass(frozen=True)
class SolvencyYear:
    """``below_standard_scr`` is None without the standard formula."""

    scr: Estimate
    below_scr: Estimate
    below_standard_scr: Estimate | None
    below_mcr: Estimate


def solvency_by_year(
    paths: dict[str, Floats], scr: Estimate, standard: StandardCapital | None
) -> list[SolvencyYear]:
    accounts = YearlyAccounts.from_paths(paths)
    premium = np.maximum(accounts.net_premium, 0) / accounts.year_lengths
    reserves, surplus = accounts.net_reserves, accounts.balance.surplus[1:]
    opening_size = float(premium[0].mean() + reserves[0].mean())
    scales = (
        ratio(premium + reserves[1:], opening_size) if opening_size > 0 else np.ones_like(premium)
    )
    return [
        _year(own_funds, scale, scr, standard)
        for own_funds, scale in zip(surplus, scales, strict=True)
    ]


def _year(
    own_funds: Floats, scale: Floats, scr: Estimate, standard: StandardCapital | None
) -> SolvencyYear:
    def below(requirement: Amounts) -> Estimate:
        return Mean().of(Sample((own_funds <= np.maximum(requirement, 0)).astype(np.float64)))

    def below_simulated(share: float) -> Estimate:
        """The SCR is itself an estimate, which adds to the error."""
        low, middle, high = (below(share * (scr.value + k * scr.se) * scale) for k in (-1, 0, 1))
        return Estimate(middle.value, math.hypot(middle.se, (high.value - low.value) / 2))

    size = float(scale.mean())
    # The mean size is all but exact, unless it rests on draws of the parameters.
    size_error = Mean().of(Sample(scale)).se if draws_are_shared() else 0.0
    later = Estimate(max(scr.value, 0) * size, scr.se * size + max(scr.value, 0) * size_error)
    if standard is None:
        return SolvencyYear(later, below_simulated(1), None, below_simulated(MCR_SHARE_OF_SCR))
    # An MCR that is held up by its floor stays there until the business outgrows it.
    unfloored = (
        standard.mcr if standard.mcr > standard.mcr_floor else MCR_SHARE_OF_SCR * standard.scr
    )
    mcr = np.maximum(unfloored * scale, standard.mcr_floor)
    return SolvencyYear(later, below_simulated(1), below(standard.scr * scale), below(mcr))
