"""The yearly accounts of a run, its ratios by line, and what each treaty costs and brings."""

from concurrent.futures import Executor
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.company.accounts.statements import (
    BalanceItems,
    IncomeItems,
    LineAccount,
    TreatyAccount,
    by_field,
)
from dfa_engine.company.company import Company
from dfa_engine.company.paths import SURPLUS, YearlyAccounts
from dfa_engine.company.reinsurance.kinds import IndexCover
from dfa_engine.company.results.loss_index import IndexCoverResult, measure_index_cover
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
    """A ratio is None where there is no premium to divide by."""

    premium: Estimate
    run_off: Estimate
    gross_loss_ratio: Ratio | None
    gross_combined_ratio: Ratio | None
    net_loss_ratio: Ratio | None
    net_combined_ratio: Ratio | None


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
    """The statements as printed: costs are negative, and the balance sheet begins at the start."""

    income: IncomeItems[list[Description]]
    balance: BalanceItems[list[Description]]
    lines: dict[str, list[LineYear]]
    treaties: dict[str, TreatyResult]
    index_covers: dict[str, IndexCoverResult]

    @property
    def mean_dividends(self) -> float:
        """Paid over the whole horizon."""
        return -sum(year.mean.value for year in self.income.dividends)


def summarise_accounts(
    company: Company, paths: dict[str, Floats], level: float, executor: Executor | None
) -> Accounts:
    def described(years: Floats) -> list[Description]:
        return map_locally(executor, describe, map(Sample, years))

    accounts = YearlyAccounts.from_paths(paths)
    lines, treaties = dict(accounts.lines), accounts.treaties
    if len(lines) > 1:
        lines[ALL_LINES] = _together(list(lines.values()))
    years = range(len(accounts.year_lengths))
    loss = Sample(company.basis.opening_surplus - paths[SURPLUS][-1])
    return Accounts(
        accounts.income.with_costs_negative().map(described),
        accounts.balance.map(described),
        {
            name: [_line_year(line.map(itemgetter(y))) for y in years]
            for name, line in lines.items()
        },
        {name: _treaty(account, loss, level) for name, account in treaties.items()},
        {
            cover.name: measure_index_cover(cover, treaties[cover.name])
            for cover in company.treaties_in_force
            if isinstance(cover, IndexCover)
        },
    )


def _together(lines: list[LineAccount[Floats]]) -> LineAccount[Floats]:
    items = zip(*(by_field(line).values() for line in lines), strict=True)
    return LineAccount(*(np.sum(item, axis=0) for item in items))


def _line_year(year: LineAccount[Floats]) -> LineYear:
    def ratio(cost: Floats, base: Floats) -> Ratio | None:
        earning = base > 1e-9 * year.premium
        if earning.sum() <= 1 or base.mean() <= 0:
            return None
        own = Sample(cost[earning] / base[earning], np.flatnonzero(earning))
        return Ratio(mean_ratio(cost, base), Percentile(0.05).of(own), Percentile(0.95).of(own))

    net_premium, net_claims = year.premium - year.ceded_premium, year.claims - year.ceded_claims
    return LineYear(
        premium=_mean(year.premium),
        run_off=_mean(-year.development),
        gross_loss_ratio=ratio(year.claims, year.premium),
        gross_combined_ratio=ratio(year.claims + year.expenses, year.premium),
        net_loss_ratio=ratio(net_claims, net_premium),
        net_combined_ratio=ratio(net_claims + year.expenses - year.commission, net_premium),
    )


def _treaty(account: TreatyAccount, loss: Sample, level: float) -> TreatyResult:
    cost, recoveries = account.cost, account.recoveries
    net_cost = (cost - recoveries).sum(axis=0)
    has_paid = recoveries.sum(axis=0) > 1e-9 * max(float(recoveries.max()), 0)
    return TreatyResult(
        premium=_mean(account.premium.sum(axis=0)),
        reinstatement_premium=_mean(account.reinstatement_premium.sum(axis=0)),
        commission=_mean(account.commission.sum(axis=0)),
        recoveries=_mean(recoveries.sum(axis=0)),
        net_cost=_mean(net_cost),
        chance_of_recovery=_mean(has_paid.astype(np.float64)),
        tvar_saved=TailMean(level).difference(Sample(loss.values - net_cost), loss),
        cost_by_year=[_mean(year) for year in cost],
        recoveries_by_year=[_mean(year) for year in recoveries],
    )


def _mean(values: Floats) -> Estimate:
    return Mean().of(Sample(values))
