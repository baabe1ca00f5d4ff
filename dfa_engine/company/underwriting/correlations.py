"""Correlations between lines of business."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.declaration import Fault, Named, Number, assumption
from dfa_engine.distributions.dependence import is_correlation_matrix, nearest_correlation_matrix
from dfa_engine.text import fold, quoted

CORRELATION = "Correlation"


class Correlation(Named):
    """Named by ``pair_name``."""

    value: Number = assumption(
        CORRELATION,
        "Between two lines' ordinary claims in a year, and between their reserve changes.",
        ge=-1,
        le=1,
    )


def pair_name(one: str, other: str) -> str:
    return f"{one} / {other}"


def correlation_matrix(lines: Sequence[str], correlations: Sequence[Correlation]) -> Floats:
    matrix, places = np.eye(len(lines)), _places(lines)
    for correlation in correlations:
        row, column = places[fold(correlation.name)]
        matrix[row, column] = matrix[column, row] = correlation.value
    return matrix


def correlation_faults(
    lines: Sequence[str], correlations: Sequence[Correlation]
) -> Iterator[Fault]:
    places = _places(lines)
    unknown = [pair for pair in correlations if fold(pair.name) not in places]
    for pair in unknown:
        text = f"but the Underwriting sheet has no such lines. It has {quoted(lines, 'and')}."
        yield Fault(pair, "value", text=text)
    if unknown or is_correlation_matrix(matrix := correlation_matrix(lines, correlations)):
        return
    nearest = nearest_correlation_matrix(matrix)
    values = [
        f"{pair_name(lines[row], lines[column])} {nearest[row, column] + 0:g}"
        for row, column in combinations(range(len(lines)), 2)
    ]
    listed = "; ".join(values)
    worst = max(correlations, key=lambda pair: abs(pair.value - nearest[places[fold(pair.name)]]))
    text = (
        "but no lines can have all these correlations at once. The nearest valid ones are: "
        f"{listed}."
    )
    yield Fault(worst, "value", text=text)


def _places(lines: Sequence[str]) -> dict[str, tuple[int, int]]:
    return {
        fold(pair_name(lines[i], lines[j])): (i, j) for i, j in permutations(range(len(lines)), 2)
    }
