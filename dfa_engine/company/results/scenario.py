"""Running every scenario of a plan on common random numbers, and comparing them."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.company import paths, projection
from dfa_engine.company.company import Company
from dfa_engine.company.results.accounts import Accounts, summarise_accounts
from dfa_engine.company.results.figures import Difference, Figure, Kind, Measured
from dfa_engine.company.results.loss_index import index_by_week
from dfa_engine.company.results.solvency import SolvencyYear, solvency_by_year
from dfa_engine.company.sheets.plan import Plan
from dfa_engine.simulation.blocks import Simulated, map_locally, simulate
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.digest import Digest, digest
from dfa_engine.simulation.measures import Estimate, Sample, proportion
from dfa_engine.simulation.settings import Settings

OUTPUTS = (
    projection.FINAL_SURPLUS,
    projection.GROSS_CLAIMS,
    projection.CEDED_CLAIMS,
    projection.NET_CLAIMS,
    projection.REINSTATEMENT_PREMIUM,
    projection.OWN_FUNDS_LOSS,
)
SAMPLE_PATHS = 25
_WORTH_SHARING = 50_000  # iterations, from which threads measure the paths faster than one


@dataclass(frozen=True)
class ScenarioResult:
    name: str
    company: Company
    values: dict[str, Floats]
    outputs: dict[str, Description]
    figures: dict[Figure, Estimate]
    differences: dict[Figure, Difference]
    ruin_by_year_end: list[Estimate]
    ruin_in_year: list[Estimate]
    by_period: dict[str, list[Description]]
    sample_paths: Floats
    accounts: Accounts
    solvency: list[SolvencyYear]
    index_by_week: list[Description]
    ruin_by_period: list[float]  # from the start
    digests: dict[tuple[str, int | None], tuple[Description, Digest]]  # by name, and row if a path

    @property
    def paths_kept(self) -> int:
        """How many iterations the figures by period and by year rest on."""
        return self.by_period[paths.SURPLUS][0].size


@dataclass(frozen=True)
class Run:
    """A plan, with its seed filled in, and what came of it."""

    plan: Plan
    scenarios: list[ScenarioResult]

    @property
    def settings(self) -> Settings:
        return self.plan.settings


def run_plan(plan: Plan, executor: Executor, progress: Callable[[float], None]) -> Run:
    """``progress`` is told the share of the work that is done, from 0 to 1."""
    settings = plan.settings.seeded()
    done, total = 0, settings.iterations * len(plan.scenarios)

    def advance(iterations: int) -> None:
        nonlocal done
        done += iterations
        progress(done / total)

    measuring = executor if settings.iterations >= _WORTH_SHARING else None
    results: list[ScenarioResult] = []
    base: Measured | None = None
    for name, company in plan.scenarios.items():
        to_come = len(plan.scenarios) - len(results)
        outcome = simulate(
            projection.Projection(company), settings, executor, advance, scenarios=to_come
        )
        measured = Measured(company, outcome.values, settings.levels)
        results.append(_result(name, company, settings, outcome, measured, base, measuring))
        base = base or measured
    return Run(Plan(settings, plan.scenarios, plan.notes), results)


def _result(
    name: str,
    company: Company,
    settings: Settings,
    outcome: Simulated,
    measured: Measured,
    base: Measured | None,
    executor: Executor | None,
) -> ScenarioResult:
    figures = measured.figures()
    compared = [figure for figure in measured.by_quantity if not figure.kind.is_normal_fit]
    found = {f: d for f in compared if base and (d := measured.difference(f, base))}
    differences = {figure: found[figure] for figure in figures if figure in found}
    survived = outcome.values[projection.PERIODS_SURVIVED]
    values = {output: outcome.values[output] for output in OUTPUTS if output in outcome.values}
    ends = company.basis.timeline.year_ends

    ruins = np.bincount(survived.astype(np.intp), minlength=ends[-1])

    def ruin_between(start: int, end: int) -> Estimate:
        return proportion(int(ruins[start:end].sum()), len(survived))

    digests: dict[tuple[str, int | None], tuple[Description, Digest]] = {}

    def condensed(array: Floats) -> tuple[Description, Digest]:
        sample = Sample(array)
        thresholds = [0.0, company.basis.shortfall_threshold]
        return describe(sample), digest(sample, settings.levels, thresholds)

    def by_period(series: str) -> list[Description]:
        rows = map_locally(executor, condensed, outcome.paths[series])
        digests.update(((series, row), each) for row, each in enumerate(rows))
        return [description for description, _ in rows]

    for quantity in (projection.FIRST_YEAR_SURPLUS, *values):
        if quantity in outcome.values:
            digests[quantity, None] = condensed(outcome.values[quantity])
    ruined = ruins[: ends[-1]].cumsum()
    return ScenarioResult(
        name=name,
        company=company,
        values=values,
        outputs={output: digests[output, None][0] for output in values},
        figures=figures,
        differences=differences,
        ruin_by_year_end=[ruin_between(0, end) for end in ends],
        ruin_in_year=[
            ruin_between(start, end) for start, end in zip([0, *ends], ends, strict=False)
        ],
        by_period={
            series: by_period(series)
            for series in (paths.SURPLUS, paths.SHORT_RATE, paths.INFLATION)
        },
        sample_paths=outcome.paths[paths.SURPLUS][:, :SAMPLE_PATHS].T.copy(),
        accounts=summarise_accounts(company, outcome.paths, settings.levels[0], executor),
        solvency=solvency_by_year(outcome.paths, figures[Figure(Kind.SCR)], measured.standard),
        index_by_week=index_by_week(company.catastrophes, settings),
        ruin_by_period=[0.0, *(ruined / len(survived)).tolist()],
        digests=digests,
    )
