"""The catastrophe loss index through its first year, and how the covers on it perform."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from dfa_engine.arrays import Flags, Floats, sum_by
from dfa_engine.company.accounts.statements import TreatyAccount
from dfa_engine.company.reinsurance.kinds import IndexCover
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.loss_index import LossIndex, event_weeks
from dfa_engine.simulation.blocks import BLOCK_SIZE
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Estimate, Mean, Sample, mean_ratio
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Streams

_FIRST_YEAR = Step(index=0, per_year=1, is_last=True)


def index_paths(catastrophes: Catastrophes, index: LossIndex, streams: Streams) -> Floats:
    """The index at today's prices, with a row for each week from zero until it is read."""
    events, sizes = catastrophes.draw(streams, _FIRST_YEAR)
    losses = index.market_losses(events, sizes)
    struck = event_weeks(events, _FIRST_YEAR)
    unreported, age = np.ones(len(losses)), np.zeros(len(losses))
    paths = np.zeros((index.reading_week + 1, streams.size))
    for week in range(1, len(paths)):
        before, age = age, np.maximum(week - struck, 0)
        score = special.ndtri(events.uniform(f"reporting/{week}"))
        unreported = index.reporting.advance(unreported, before, age, score)
        paths[week] = sum_by(events.iteration, losses * (1 - unreported), streams.size)
    return paths


def index_by_week(catastrophes: Catastrophes | None, settings: Settings) -> list[Description]:
    """From one block of iterations. Empty if there is no index."""
    if not (catastrophes and catastrophes.index):
        return []
    streams = Streams(
        settings.seed or 0, 0, min(settings.iterations, BLOCK_SIZE), settings.sampling
    )
    return [
        describe(Sample(week)) for week in index_paths(catastrophes, catastrophes.index, streams)
    ]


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
