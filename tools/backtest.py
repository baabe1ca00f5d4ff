"""Back-testing the reserve's errors on complete squares of Schedule P.

    python -m tools.backtest SQUARES.csv

The file has a row for each origin year, with the columns line, valuation, group, premium and
paid_1 to paid_10. docs/calibration/triangles.md gives the result.
"""

import csv
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from scipy import stats

from dfa_engine.actuarial.chain_ladder import ChainLadder, with_systemic
from dfa_engine.arrays import Floats

YEARS = 10
LEAST_RESERVE = 1000


@dataclass(frozen=True)
class Trial:
    """What was estimated at a valuation date, and what the reserve then turned out to cost."""

    key: tuple[str, ...]
    reserve: float
    mack_se: float
    one_year_se: float
    outcome_ultimate: float
    outcome_one_year: float


def known_after(square: Floats, years: int) -> Floats:
    diagonals = np.add.outer(np.arange(YEARS), np.arange(YEARS))
    return np.where(diagonals < YEARS + years, square, np.nan)


def trials(path: Path) -> Iterator[Trial]:
    """Squares are kept or dropped by what was known at the time, and never by their outcomes."""
    with path.open(newline="", encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    for key, group in groupby(table, lambda row: (row["line"], row["valuation"], row["group"])):
        rows = list(group)
        square = np.array([[float(row[f"paid_{j + 1}"]) for j in range(YEARS)] for row in rows])
        then, next_year = (ChainLadder(known_after(square, years)) for years in (0, 1))
        if (then.cumulative <= 0).any() or any(float(row["premium"]) <= 0 for row in rows):
            continue
        if then.reserve >= LEAST_RESERVE and then.mack_error and then.one_year_error:
            paid = then.latest.sum()
            outcomes = square[:, -1].sum() - paid, next_year.ultimates.sum() - paid
            errors = then.mack_error.total, then.one_year_error.total
            yield Trial(key, then.reserve, *errors, *outcomes)


def percentiles(kept: Sequence[Trial], is_one_year: bool, systemic: float) -> Floats:
    """Of each outcome, in the lognormal that a projection would draw from."""
    found = []
    for trial in kept:
        error = trial.one_year_se if is_one_year else trial.mack_se
        outcome = trial.outcome_one_year if is_one_year else trial.outcome_ultimate
        variance = np.log1p(with_systemic(error / trial.reserve, systemic) ** 2)
        median = trial.reserve * np.exp(-variance / 2)
        found.append(stats.lognorm.cdf(outcome, np.sqrt(variance), scale=median))
    return np.array(found)


def table(kept: Sequence[Trial]) -> Iterator[str]:
    """In Markdown."""
    yield "| Horizon | Systemic | Valued | Squares | Outside 5–95% | Above 95% | Above 99.5% | KS |"
    yield "|---" * 8 + "|"
    dates = sorted({trial.key[1] for trial in kept})
    cases = [(True, systemic, "") for systemic in (0, 0.05, 0.1)]
    cases += [(True, 0.1, date) for date in dates] + [(False, 0, ""), (False, 0.2, "")]
    for is_one_year, systemic, date in cases:
        found = percentiles([t for t in kept if date in ("", t.key[1])], is_one_year, systemic)
        cells = [
            "One year" if is_one_year else "Ultimate",
            f"{systemic:.0%}",
            date or "All",
            str(len(found)),
            f"{np.mean((found < 0.05) | (found > 0.95)):.1%}",
            f"{np.mean(found > 0.95):.1%}",
            f"{np.mean(found > 0.995):.1%} ({np.sum(found > 0.995)})",
            f"{stats.kstest(found, 'uniform').statistic:.1%}",
        ]
        yield f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(*table(list(trials(Path(sys.argv[1])))), sep="\n")
