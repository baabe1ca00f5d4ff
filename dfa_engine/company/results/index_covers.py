"""What an index-triggered cover is expected to pay, and how well it fits the company's losses."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.company.accounts.statements import TreatyAccount
from dfa_engine.company.reinsurance.kinds import IndexCover
from dfa_engine.simulation.measures import Estimate, Mean, Sample, mean_ratio


@dataclass(frozen=True)
class IndexCoverResult:
    """All for the first year.

    Basis risk sets the payout against that of the same cover on the company's own losses. The
    figures that are shares of that payout are None if it never pays.
    """

    expected_loss: Estimate  # as a share of the limit
    attachment_probability: Estimate
    exhaustion_probability: Estimate
    mean_payout: Estimate
    mean_own_payout: Estimate
    mean_shortfall: Estimate
    mean_windfall: Estimate
    shortfall_share: Estimate | None
    chance_of_nothing_when_needed: Estimate | None


def measure_index_cover(cover: IndexCover, by_year: TreatyAccount) -> IndexCoverResult:
    def mean(values: Floats | Flags) -> Estimate:
        return Mean().of(Sample(values.astype(np.float64)))

    payout, own, limit = by_year.recoveries[0], by_year.own_payout[0], cover.share * cover.payout
    share = payout / limit if limit else payout
    shortfall, needed = np.maximum(own - payout, 0), own > 1e-9 * limit
    missed = needed & (share <= 1e-9)
    return IndexCoverResult(
        expected_loss=mean(share),
        attachment_probability=mean(share > 1e-9),
        exhaustion_probability=mean(share > 1 - 1e-9),
        mean_payout=mean(payout),
        mean_own_payout=mean(own),
        mean_shortfall=mean(shortfall),
        mean_windfall=mean(np.maximum(payout - own, 0)),
        shortfall_share=mean_ratio(shortfall, own) if needed.any() else None,
        chance_of_nothing_when_needed=mean_ratio(missed.astype(float), needed.astype(float))
        if needed.any()
        else None,
    )
