"""The catastrophe loss index through its first year, week by week."""

import numpy as np
from scipy import special

from dfa_engine.arrays import Floats, sum_by
from dfa_engine.company.timeline import Step
from dfa_engine.company.underwriting.large_losses import Catastrophes
from dfa_engine.company.underwriting.loss_index import LossIndex, event_weeks
from dfa_engine.simulation.blocks import BLOCK_SIZE
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Sample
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
