"""The results of a run, for Python programs."""

from typing import TYPE_CHECKING, Any

from dfa_engine.company.pages.accounts import balance_rows, income_rows
from dfa_engine.company.pages.lines import RATIO_ROWS
from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.errors import InputError
from dfa_engine.runs.analysis import Analysis
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.runs.run import Run
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate
from dfa_engine.workbook.source import Source

if TYPE_CHECKING:
    import pandas as pd


class Results(Analysis):
    """What ``run`` returns. In every table, ``se`` is one standard error."""

    def __init__(self, run: Run[Any], source: Source) -> None:
        super().__init__(run, source)
        self._settings = run.settings
        self._results: list[ScenarioResult] = run.scenarios

    @property
    def iterations(self) -> int:
        return self._settings.iterations

    @property
    def seed(self) -> int:
        """The seed that was used, even if the workbook left it blank."""
        return self._settings.seed or 0

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(result.name for result in self._results)

    def key_figures(self) -> "pd.DataFrame":
        """``value`` and ``se`` by scenario and figure, such as ``mean`` or ``var_99.5``."""
        rows = {
            (r.name, key): (e.value, e.se) for r in self._results for key, e in r.figures.items()
        }
        return _table(rows, ["scenario", "figure"], ["value", "se"])

    def comparison(self) -> "pd.DataFrame":
        """Each later scenario's figures less the first's, with the paired standard error."""
        rows = {
            (result.name, key): (d.estimate.value, d.estimate.se, d.beyond_noise)
            for result in self._results
            for key, d in result.differences.items()
        }
        return _table(rows, ["scenario", "figure"], ["difference", "se", "beyond_noise"])

    def statistics(self) -> "pd.DataFrame":
        """Statistics and percentiles by scenario and output."""
        rows = {
            (result.name, name): _statistics(result.outputs[name]) if name in result.outputs else {}
            for result in self._results
            for name in result.values
        }
        return _table(rows, ["scenario", "output"])

    def statistic_cells(self) -> "pd.DataFrame":
        """``value`` and ``se`` by scenario and cell, for cells such as ``=DfaMean(B9)``."""
        rows = {
            (result.name, cell): (each.plain_value, each.se)
            for result in self._results
            for cell, each in (result.statistics or {}).items()
        }
        return _table(rows, ["scenario", "cell"], ["value", "se"])

    def by_period(self) -> "pd.DataFrame":
        """Statistics and percentiles of the surplus by scenario and period; 0 is the start."""
        rows = {
            (scenario.name, period): _statistics(description)
            for scenario in self._companies
            for period, description in enumerate(scenario.by_period[SURPLUS])
        }
        return _table(rows, ["scenario", "period"])

    def accounts(self) -> "pd.DataFrame":
        """Statistics by scenario, statement ("income" or "balance"), item and year."""
        rows = {
            (scenario.name, name, item.caption, year): _statistics(description)
            for scenario in self._companies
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
            for scenario in self._companies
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
            for scenario in self._companies
            for results in (scenario.accounts.treaties, scenario.accounts.index_covers)
            for treaty, result in results.items()
            for figure, estimate in vars(result).items()
            if isinstance(estimate, Estimate)
        }
        return _table(rows, ["scenario", "treaty", "figure"], ["value", "se"])

    def samples(self) -> "pd.DataFrame":
        """Every output's value by scenario and iteration."""
        import pandas as pd

        frames = {result.name: pd.DataFrame(result.values) for result in self._results}
        return pd.concat(frames, names=["scenario", "iteration"])

    @property
    def _companies(self) -> list[CompanyResult]:
        if not (found := [each for each in self._results if isinstance(each, CompanyResult)]):
            raise InputError(
                "Only a company model has this table. These results are of a cell model."
            )
        return found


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
