"""What every report of a run says: its titles, and its cautions about sampling error."""

import math
from collections.abc import Iterator

from dfa_engine.report.language import within_sentence
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import percentage
from dfa_engine.version import PRODUCT, __version__

FEWEST_TAIL_ITERATIONS = 30  # with fewer, neither a tail figure nor its error can be trusted


def page_title(settings: Settings, page: str) -> str:
    return f"{settings.title}: {within_sentence(page)}" if settings.title else page


def subtitle(settings: Settings) -> str:
    facts = [
        f"Amounts in {settings.currency}" if settings.currency else "",
        f"{settings.iterations:,} iterations",
        f"{settings.sampling} sampling",
        f"Seed {settings.seed}",
        f"{PRODUCT} {__version__}",
    ]
    return "  ·  ".join(filter(None, facts))


def tail_caution(iterations: int, level: float) -> Iterator[str]:
    if level and (tail := round(iterations * (1 - level), 6)) < FEWEST_TAIL_ITERATIONS:
        yield (
            f"Figures at {percentage(level)} rest on only {math.ceil(tail)} of the {iterations:,} "
            "iterations, too few to trust them or their sampling error. "
            f"Run at least {FEWEST_TAIL_ITERATIONS / (1 - level):,.0f}."
        )
