"""What is measured of a company beyond its key figures, and what a workbook keeps of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from dfa_engine.arrays import Floats, indicator
from dfa_engine.company.company import Company
from dfa_engine.company.paths import INFLATION, SHORT_RATE, SURPLUS
from dfa_engine.company.projection import (
    FINAL_SURPLUS,
    FIRST_YEAR,
    FIRST_YEAR_SURPLUS,
    GROSS_CLAIMS,
    NET_CLAIMS,
    OWN_FUNDS_LOSS,
    PERIODS_SURVIVED,
)
from dfa_engine.company.results.accounts import Accounts, summarise_accounts
from dfa_engine.company.results.bridge import Bridge, bridge
from dfa_engine.company.results.exceedance import exceedance_data
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.left_out import risks_left_out
from dfa_engine.company.results.loss_index import index_by_week
from dfa_engine.company.results.solvency import SolvencyYear, solvency_by_year
from dfa_engine.company.results.uncertainty import uncertainty_data
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.company.standard_formula.cautions import missing_charges
from dfa_engine.company.uncertainty import ParameterDraws
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.runs.runner import Runner
from dfa_engine.runs.stored import RUIN, Digest, Record, StoredResult, digest, moments
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Estimate, Mean, Sample, proportion
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.sharing import draws_are_shared

SAMPLE_PATHS = 25


@dataclass(frozen=True, kw_only=True)
class CompanyResult(ScenarioResult):
    company: Company
    ruin_by_year_end: list[Estimate]
    ruin_in_year: list[Estimate]
    ruin_by_period: list[float]  # from the start
    by_period: dict[str, list[Description]]
    digests: dict[str, list[Digest]]  # of the same
    sample_paths: Floats
    accounts: Accounts
    solvency: list[SolvencyYear]
    index_by_week: list[Description]
    bridge: Bridge | None  # from the standard formula, if that is on
    draws: ParameterDraws | None = None  # of all the workbook's scenarios

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"risks_left_out": risks_left_out(self.company)}
        if self.bridge:
            steps = self.bridge.steps.items()
            data["missing_charges"] = missing_charges(self.company)
            data["bridge"] = {step.name.lower(): change for step, change in steps}
        if self.draws:
            data |= uncertainty_data(self.draws.of([self.name]))
        return data | exceedance_data(self.company, self.simulated)

    @property
    def paths_kept(self) -> int:
        """How many iterations the figures by period and by year rest on."""
        return self.by_period[SURPLUS][0].size


def company_result(
    result: ScenarioResult, company: Company, paths: dict[str, Floats], runner: Runner
) -> CompanyResult:
    settings, kept = runner.settings, paths[SURPLUS].shape[1]
    ends = company.basis.timeline.year_ends
    ruins = np.bincount(result.simulated[PERIODS_SURVIVED].astype(np.intp), minlength=ends[-1])

    def ruin_between(start: int, end: int) -> Estimate:
        if draws_are_shared():
            survived = result.simulated[PERIODS_SURVIVED]
            return Mean().of(Sample(indicator((start <= survived) & (survived < end))))
        return proportion(int(ruins[start:end].sum()), settings.iterations)

    series = {
        name: runner.map(lambda row: _condensed(row, company, settings), paths[name], kept)
        for name in (SURPLUS, SHORT_RATE, INFLATION)
    }
    standard, values = standard_capital(company), result.simulated
    by_risk = {n.removeprefix(FIRST_YEAR): v for n, v in values.items() if n.startswith(FIRST_YEAR)}
    others = {name: each for name, each in values.items() if not name.startswith(FIRST_YEAR)}
    return CompanyResult(
        **vars(replace(result, simulated=others)),
        company=company,
        ruin_by_year_end=[ruin_between(0, end) for end in ends],
        ruin_in_year=[ruin_between(start, end) for start, end in pairwise([0, *ends])],
        ruin_by_period=[0.0, *(ruins[: ends[-1]].cumsum() / settings.iterations).tolist()],
        by_period={name: [described for described, _ in rows] for name, rows in series.items()},
        digests={name: [each for _, each in rows] for name, rows in series.items()},
        sample_paths=paths[SURPLUS][:, :SAMPLE_PATHS].T.copy(),
        accounts=summarise_accounts(company, paths, settings.levels[0], runner.executor),
        solvency=solvency_by_year(paths, result.figures[FigureKey.SCR], standard),
        index_by_week=index_by_week(company.catastrophes, settings),
        bridge=bridge(standard, by_risk, values[OWN_FUNDS_LOSS], company.rates_vary)
        if standard
        else None,
    )


def stored_results(
    result: CompanyResult, number: int, settings: Settings
) -> Iterator[StoredResult]:
    """``number`` is the scenario's, from 1."""
    basis = result.company.basis

    def record(name: str, description: Description, kept: Digest) -> Record:
        is_surplus = name in (SURPLUS, FINAL_SURPLUS, FIRST_YEAR_SURPLUS)
        opening = basis.opening_surplus if is_surplus else None
        return Record(name, result.name, number, kept, moments(description), opening)

    for name in (FIRST_YEAR_SURPLUS, *result.outputs):
        if name in result.simulated:
            whole = record(name, *_condensed(result.simulated[name], result.company, settings))
            yield StoredResult(name, None, None, whole)
            if name == FINAL_SURPLUS:
                yield StoredResult(SURPLUS, None, None, whole)
            if name == GROSS_CLAIMS and NET_CLAIMS not in result.outputs:  # nothing is ceded
                yield StoredResult(NET_CLAIMS, None, None, whole)
    for name, descriptions in result.by_period.items():
        periods = basis.timeline.year_ends if name == INFLATION else range(len(descriptions))
        for period, described, kept in zip(
            periods, descriptions, result.digests[name], strict=True
        ):
            yield StoredResult(name, None, period, record(name, described, kept))
    for end, chance in [*enumerate(result.ruin_by_period), (None, result.ruin_by_period[-1])]:
        yield StoredResult(
            RUIN, None, end, Record(RUIN, result.name, number, None, {"Mean": chance})
        )


def _condensed(values: Floats, company: Company, settings: Settings) -> tuple[Description, Digest]:
    sample, thresholds = Sample(values), [0.0, company.basis.shortfall_threshold]
    return describe(sample), digest(sample, settings.levels, thresholds)
