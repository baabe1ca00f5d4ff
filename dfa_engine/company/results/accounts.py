"""The yearly accounts of a run, its ratios by line, and what each treaty costs and brings."""

from concurrent.futures import Executor
from dataclasses import dataclass, fields

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.company import paths as series
from dfa_engine.company.accounts.statements import LineAccount, TreatyAccount
from dfa_engine.company.company import Company
from dfa_engine.company.reinsurance.kinds import IndexCover
from dfa_engine.company.reinsurance.programme import in_order
from dfa_engine.company.results.index_covers import IndexCoverResult, measure_index_cover
from dfa_engine.simulation.blocks import map_locally
from dfa_engine.simulation.description import Description, describe
from dfa_engine.simulation.measures import Estimate, Mean, Percentile, Sample, TailMean, mean_ratio

ALL_LINES = "All lines together"


@dataclass(frozen=True)
class Ratio:
    """The ratio of the means, and the 5th and 95th percentiles of each iteration's own ratio."""

    mean: Estimate
    low: Estimate
    high: Estimate


@dataclass(frozen=True)
class LineYear:
    """A ratio is missing where there is no premium to divide by."""

    premium: Estimate
    run_off: Estimate
    ratios: dict[str, Ratio]


@dataclass(frozen=True)
class TreatyResult:
    """Amounts are means over the whole horizon.

    ``tvar_saved`` adds the treaty's payments back to each iteration's loss, so it leaves out their
    effect on tax, investment income and later treaties.
    """

    premium: Estimate
    reinstatement_premium: Estimate
    commission: Estimate
    recoveries: Estimate
    net_cost: Estimate
    chance_of_recovery: Estimate
    tvar_saved: Estimate
    cost_by_year: list[Estimate]
    recoveries_by_year: list[Estimate]


@dataclass(frozen=True)
class Accounts:
    """The balance sheet has one entry more than the years, for the start."""

    income: dict[str, list[Description]]
    balance: dict[str, list[Description]]
    lines: dict[str, list[LineYear]]
    treaties: dict[str, TreatyResult]
    index_covers: dict[str, IndexCoverResult]


def summarise_accounts(
    company: Company, paths: dict[str, Floats], level: float, executor: Executor | None
) -> Accounts:
    def statement(part: str) -> dict[str, list[Description]]:
        return {
            name.removeprefix(f"{part}/"): map_locally(executor, describe, map(Sample, years))
            for name, years in paths.items()
            if name.startswith(f"{part}/")
        }

    lines = {
        line.name: {
            f.name: paths[f"{series.LINE}/{f.name}/{line.name}"] for f in fields(LineAccount)
        }
        for line in company.lines
    }
    if len(lines) > 1:
        lines[ALL_LINES] = {
            f.name: np.sum([line[f.name] for line in lines.values()], axis=0)
            for f in fields(LineAccount)
        }
    years = range(len(company.basis.timeline.year_ends))
    loss = Sample(company.basis.opening_surplus - paths[series.SURPLUS][-1])
    return Accounts(
        statement(series.INCOME),
        statement(series.BALANCE),
        {
            name: [_line_year({item: rows[year] for item, rows in line.items()}) for year in years]
            for name, line in lines.items()
        },
        {t.name: _treaty(t.name, paths, loss, level) for t in in_order(company.treaties)},
        {
            t.name: measure_index_cover(
                paths[f"{series.TREATY}/recoveries/{t.name}"][0],
                paths[f"{series.TREATY}/own_payout/{t.name}"][0],
                t.share * t.payout,
            )
            for t in in_order(company.treaties)
            if isinstance(t, IndexCover)
        },
    )


def _line_year(year: dict[str, Floats]) -> LineYear:
    premium, claims, expenses = year["premium"], year["claims"], year["expenses"]
    net_premium, net_claims = premium - year["ceded_premium"], claims - year["ceded_claims"]
    quotients = {
        "Gross loss ratio": (claims, premium),
        "Gross combined ratio": (claims + expenses, premium),
        "Net loss ratio": (net_claims, net_premium),
        "Net combined ratio": (net_claims + expenses - year["commission"], net_premium),
    }
    ratios = {}
    for name, (cost, base) in quotients.items():
        earning = base > 1e-9 * premium
        if earning.sum() > 1 and base.mean() > 0:
            own = Sample(cost[earning] / base[earning])
            ratios[name] = Ratio(
                mean_ratio(cost, base), Percentile(0.05).of(own), Percentile(0.95).of(own)
            )
    return LineYear(_mean(premium), _mean(-year["development"]), ratios)


def _treaty(name: str, paths: dict[str, Floats], loss: Sample, level: float) -> TreatyResult:
    by_year = [paths[f"{series.TREATY}/{field.name}/{name}"] for field in fields(TreatyAccount)]
    premium, reinstatements, commission, recoveries, _ = by_year
    cost = premium + reinstatements - commission
    net_cost = (cost - recoveries).sum(axis=0)
    has_paid = recoveries.sum(axis=0) > 1e-9 * max(float(recoveries.max()), 0)
    return TreatyResult(
        premium=_mean(premium.sum(axis=0)),
        reinstatement_premium=_mean(reinstatements.sum(axis=0)),
        commission=_mean(commission.sum(axis=0)),
        recoveries=_mean(recoveries.sum(axis=0)),
        net_cost=_mean(net_cost),
        chance_of_recovery=_mean(has_paid.astype(np.float64)),
        tvar_saved=TailMean(level).difference(Sample(loss.values - net_cost), loss),
        cost_by_year=[_mean(year) for year in cost],
        recoveries_by_year=[_mean(year) for year in recoveries],
    )


def _mean(values: Floats) -> Estimate:
    return Mean().of(Sample(values))
