"""What every report of a run says: its titles, and its cautions about sampling error."""

import math
from collections.abc import Iterable, Iterator

from dfa_engine.report.language import within_sentence
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import percentage, quoted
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


def heavy_tail_caution(outputs: Iterable[tuple[str, Description | None]]) -> Iterator[str]:
    """Beyond this kurtosis, a standard deviation's 95% interval covers only about 90%."""
    names = [
        name
        for name, d in outputs
        if d
        and d.excess_kurtosis
        and d.excess_kurtosis.value > max(10, d.size / 1000)
        # The extremes of such as a yes-or-no output are common, and so are well measured.
        and (d.minimum < d.percentiles[0.5].value or d.percentiles[99.5].value < d.maximum)
    ]
    if names:
        yield (
            f"A few extreme iterations dominate the spread of {some_outputs(names)}, so the "
            "standard deviation and the tail means, such as TVaR, are less sure than their "
            "sampling errors say. Run more iterations."
        )


def some_outputs(names: Iterable[str]) -> str:
    first, *others = dict.fromkeys(names)
    if len(others) < 3:
        return quoted([first, *others], "and")
    return f'"{first}" and {len(others):,} other outputs'
