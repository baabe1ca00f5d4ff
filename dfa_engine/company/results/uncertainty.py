"""What the draws of the uncertain assumptions came to, and whether there were enough of them."""

import math
from collections.abc import Iterator, Mapping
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
from dfa_engine.runs.figures import Figure, Values
from dfa_engine.simulation.sharing import MOST_DRAWS, draws_behind
from dfa_engine.text import listing, percentage

FEWEST_TAIL_DRAWS = 15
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


def few_draws_caution(figures: Mapping[str, Figure], values: Values, count: int) -> Iterator[str]:
    """A tail whose iterations crowd into a few draws is known no better than those draws are."""
    fewest: dict[float, float] = {}
    for quantity, level in {(f.quantity, f.level) for f in figures.values() if f.level}:
        losses = quantity(values)
        edge = np.quantile(losses, level)
        tail = np.flatnonzero(losses > edge)
        if not tail.size:  # the worst draws have no other risk, and so fill the tail with ties
            tail = np.flatnonzero(losses >= edge)
        if (behind := draws_behind(tail, count)) < min(FEWEST_TAIL_DRAWS, 0.75 * tail.size):
            fewest[level] = min(behind, fewest.get(level, behind))
    if fewest:
        level = min(fewest, key=fewest.__getitem__)
        # Crowded iterations rest on at least their share of the draws, and often on more.
        wanted = min(2 * FEWEST_TAIL_DRAWS * count / fewest[level], FEWEST_TAIL_DRAWS / (1 - level))
        yield (
            f"Figures at {percentage(level)} rest on only about {math.ceil(fewest[level])} of the "
            f"{count:,} draws of the uncertain assumptions, too few to trust them or their "
            f'sampling error. Set "{DRAWS.label}" on the Settings sheet to '
            f"{min(significant(max(wanted, 2 * count), 2), MOST_DRAWS):,.0f}, with at least as "
            "many iterations."
        )


def _subject(each: UncertainInput) -> str:
    return f'"{each.label}"' + (f" for {each.item}" if each.item else "")
