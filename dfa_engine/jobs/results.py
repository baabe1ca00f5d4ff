"""The results of a run, for Python programs."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfa_engine.company.pages.accounts import balance_rows, income_rows
from dfa_engine.company.pages.lines import RATIO_ROWS
from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.results.scenario import Run
from dfa_engine.errors import InputError, Problem
from dfa_engine.jobs.company_outcome import CompanyOutcome
from dfa_engine.jobs.outcome import Outcome
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate
from dfa_engine.workbook.saving import save_report

if TYPE_CHECKING:
    import pandas as pd


class Results:
    """What ``run`` returns. In every table, ``se`` is one standard error."""

    def __init__(self, outcome: Outcome, source: Path) -> None:
        self._outcome = outcome
        self._source = source.resolve()

    @property
    def iterations(self) -> int:
        return self._outcome.settings.iterations

    @property
    def seed(self) -> int:
        """The seed that was used, even if the workbook left it blank."""
        return self._outcome.settings.seed or 0

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self._outcome.values())

    @property
    def notes(self) -> tuple[Problem, ...]:
        """What is worth knowing about the workbook and about how far to trust the run."""
        return tuple(self._outcome.notes())

    def summary(self) -> str:
        """The findings in plain words, one paragraph to a line."""
        return "\n".join(self._outcome.findings())

    def key_figures(self) -> "pd.DataFrame":
        """``value`` and ``se`` by scenario and figure, such as ``mean`` or ``var_99.5``."""
        rows = {place: (e.value, e.se) for place, e in self._outcome.figures().items()}
        return _table(rows, ["scenario", "figure"], ["value", "se"])

    def comparison(self) -> "pd.DataFrame":
        """Each later scenario's figures less the first's, with the paired standard error."""
        differences = self._outcome.differences().items()
        rows = {place: (e.value, e.se, is_real) for place, (e, is_real) in differences}
        return _table(rows, ["scenario", "figure"], ["difference", "se", "beyond_noise"])

    def statistics(self) -> "pd.DataFrame":
        """Statistics and percentiles by scenario and output."""
        described = self._outcome.descriptions().items()
        rows = {place: _statistics(d) if d else {} for place, d in described}
        return _table(rows, ["scenario", "output"])

    def statistic_cells(self) -> "pd.DataFrame":
        """``value`` and ``se`` by scenario and cell, for cells such as ``=DfaMean(B9)``."""
        return _table(self._outcome.statistic_cells(), ["scenario", "cell"], ["value", "se"])

    def by_period(self) -> "pd.DataFrame":
        """Statistics and percentiles of the surplus by scenario and period; 0 is the start."""
        rows = {
            (scenario.name, period): _statistics(description)
            for scenario in self._company.scenarios
            for period, description in enumerate(scenario.by_period[SURPLUS])
        }
        return _table(rows, ["scenario", "period"])

    def accounts(self) -> "pd.DataFrame":
        """Statistics by scenario, statement ("income" or "balance"), item and year."""
        rows = {
            (scenario.name, name, item.caption, year): _statistics(description)
            for scenario in self._company.scenarios
            for name, statement, first in (
                ("income", income_rows(scenario.accounts.income), 1),
                ("balance", balance_rows(scenario.accounts.balance), 0),
            )
            for item in statement
            for year, description in enumerate(item.years, first)
        }
        return _table(rows, ["scenario", "statement", "item", "year"])

    def ratios(self) -> "pd.DataFrame":
        """Loss and combined ratios by scenario, line, ratio and year."""
        rows = {
            (scenario.name, line, row.caption, year): (
                r.mean.value,
                r.mean.se,
                r.low.value,
                r.high.value,
            )
            for scenario in self._company.scenarios
            for line, years in scenario.accounts.lines.items()
            for year, results in enumerate(years, 1)
            for row in RATIO_ROWS
            if (r := row.of(results))
        }
        return _table(rows, ["scenario", "line", "ratio", "year"], ["mean", "mean_se", "p5", "p95"])

    def treaties(self) -> "pd.DataFrame":
        """``value`` and ``se`` by scenario, treaty and figure."""
        rows = {
            (scenario.name, treaty, figure): (estimate.value, estimate.se)
            for scenario in self._company.scenarios
            for results in (scenario.accounts.treaties, scenario.accounts.index_covers)
            for treaty, result in results.items()
            for figure, estimate in vars(result).items()
            if isinstance(estimate, Estimate)
        }
        return _table(rows, ["scenario", "treaty", "figure"], ["value", "se"])

    def samples(self) -> "pd.DataFrame":
        """Every output's value by scenario and iteration."""
        import pandas as pd

        frames = {name: pd.DataFrame(values) for name, values in self._outcome.values().items()}
        return pd.concat(frames, names=["scenario", "iteration"])

    def to_dict(self) -> dict[str, Any]:
        """What ``dfa run --json`` writes."""
        return self._outcome.data()

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the results workbook. Only earlier results are ever written over.

        Returns where it is, which is under another name if ``path`` is open in Excel.
        """
        return save_report(Path(path), self._outcome.report(), self._source)

    @property
    def _company(self) -> Run:
        if not isinstance(self._outcome, CompanyOutcome):
            raise InputError(
                "Only a company model has this table. These results are of a cell model."
            )
        return self._outcome.run


def _statistics(d: Description) -> dict[str, float]:
    nan = float("nan")
    return {
        "mean": d.mean.value,
        "mean_se": d.mean.se,
        "sd": d.sd.value,
        "sd_se": d.sd.se,
        "min": d.minimum,
        "max": d.maximum,
        "skewness": d.skewness.value if d.skewness else nan,
        "excess_kurtosis": d.excess_kurtosis.value if d.excess_kurtosis else nan,
        "normality_p": d.normality[1] if d.normality else nan,
        **{f"p{p:g}": estimate.value for p, estimate in d.percentiles.items()},
        **{f"p{p:g}_se": estimate.se for p, estimate in d.percentiles.items()},
    }


def _table(
    rows: dict[Any, Any], index: list[str], columns: list[str] | None = None
) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and a run from the ribbon never needs it

    labels = pd.MultiIndex.from_tuples(list(rows), names=index)
    return pd.DataFrame(list(rows.values()), index=labels, columns=columns)
