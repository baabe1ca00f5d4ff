"""What the draws of the uncertain assumptions came to, and whether there were enough of them."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.assumptions import wording
from dfa_engine.assumptions.schema import labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.sheets.kept_draws import DRAWS
from dfa_engine.company.uncertainty import ParameterDraws, UncertainInput
from dfa_engine.errors import Problem
from dfa_engine.runs.figures import Measured
from dfa_engine.simulation.sharing import MOST_DRAWS, draws_behind_tail
from dfa_engine.text import listing, percentage

FEWEST_TAIL_DRAWS = 30  # with fewer, the 95% interval of a tail figure covers 90% or less
_MOST_NAMED = 4


@dataclass(frozen=True)
class DrawnRange:
    """Of the draws that were used."""

    mean: float
    lowest: float
    p5: float
    p95: float
    highest: float


def drawn_ranges(draws: ParameterDraws) -> dict[UncertainInput, DrawnRange]:
    return {
        each: DrawnRange(float(row.mean()), *np.quantile(row, [0, 0.05, 0.95, 1]).tolist())
        for each, row in zip(draws.inputs, draws.values, strict=True)
    }


def uncertainty_data(draws: ParameterDraws) -> dict[str, Any]:
    ranges = drawn_ranges(draws).items()
    return {
        "parameter_draws": draws.count,
        "uncertain_assumptions": [asdict(each) | asdict(found) for each, found in ranges],
    }


def uncertainty_finding(draws: ParameterDraws) -> str:
    names = list(dict.fromkeys(map(_subject, draws.inputs)))
    if not names:
        return f"The iterations are in {draws.count:,} groups, as another scenario's draws require."
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} other assumptions"]
    return (
        f"{listing(names, 'and')} {'is' if len(names) == 1 else 'are'} uncertain. The iterations "
        f"share {draws.count:,} draws, and the sampling errors allow for that. The standard "
        "formula and other exact figures use the central values."
    )


def uncertainty_notes(draws: ParameterDraws) -> Iterator[Problem]:
    """For a check, which has no sheet to list them on."""
    for each, found in drawn_ranges(draws).items():
        mean, low, high = (
            wording.shown(significant(value, 4), labels_of(Company)[each.label])
            for value in (found.mean, found.lowest, found.highest)
        )
        yield each.problem(
            f"{_subject(each)} is uncertain: {each.formula}. Its {draws.count:,} draws have a mean "
            f"of {mean}, and range from {low} to {high}."
        )


def few_draws_caution(scenarios: Iterable[Measured], count: int) -> Iterator[str]:
    """A tail whose iterations crowd into a few draws is known no better than those draws are."""
    tails = {(s, f.quantity, f.level) for s in scenarios for f in s.figures.values() if f.level}
    behind, level = min(
        (draws_behind_tail(quantity(scenario.values), level, count), level)
        for scenario, quantity, level in tails
    )
    if behind < FEWEST_TAIL_DRAWS:
        wanted = min(significant(2 * FEWEST_TAIL_DRAWS * count / behind, 2), MOST_DRAWS)
        yield (
            f"Figures at {percentage(level)} rest on only about {max(int(behind), 1)} of the "
            f"{count:,} draws of the uncertain assumptions, too few to trust them or their "
            f'sampling error. Set "{DRAWS.label}" on the Settings sheet to {wanted:,.0f}, with '
            "more iterations than that."
        )


def _subject(each: UncertainInput) -> str:
    return f'"{each.label}"' + (f" for {each.item}" if each.item else "")
