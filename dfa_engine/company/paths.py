"""The paths of a block's first iterations: some by period, and the accounts by year.

The runner joins named arrays, so the accounts travel under the names of their fields. Only this
module knows those names: ``PathRecorder`` writes them, and ``YearlyAccounts`` reads them.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from dfa_engine.arrays import Amounts, Flags, Floats
from dfa_engine.company.accounts.statements import (
    BalanceItems,
    IncomeItems,
    LineAccount,
    TreatyAccount,
    by_field,
)
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Insurer, Period

SURPLUS = "Surplus"
SHORT_RATE = "Short rate"
INFLATION = "Inflation"
_YEAR_LENGTH = "Length of the year"

_STATEMENT_ITEMS = len(fields(IncomeItems)) + len(fields(BalanceItems))


@dataclass(frozen=True)
class YearlyAccounts:
    """Each array has a row for each year. The balance sheet has one more, for the start."""

    year_lengths: Floats
    income: IncomeItems[Floats]
    balance: BalanceItems[Floats]
    lines: dict[str, LineAccount[Floats]]
    treaties: dict[str, TreatyAccount]

    @classmethod
    def from_paths(cls, paths: Mapping[str, Floats]) -> Self:
        parts: dict[str, dict[str, dict[str, Floats]]] = defaultdict(lambda: defaultdict(dict))
        for key, rows in paths.items():
            part, _, rest = key.partition("/")
            name, _, field = rest.rpartition("/")
            parts[part][name][field] = rows
        return cls(
            paths[_YEAR_LENGTH],
            IncomeItems(**parts["income"][""]),
            BalanceItems(**parts["balance"][""]),
            {name: LineAccount(**items) for name, items in parts["line"].items()},
            {name: TreatyAccount(**items) for name, items in parts["treaty"].items()},
        )

    @property
    def net_premium(self) -> Floats:
        return self.income.premium - self.income.ceded_premium

    @property
    def net_reserves(self) -> Floats:
        return self.balance.reserves - self.balance.reinsured_reserves


class PathRecorder:
    """A company that has stopped trading has no more flows, and keeps its last balance sheet."""

    def __init__(self, insurer: Insurer, paths: int) -> None:
        self._paths = paths
        self._rows: dict[str, list[Floats]] = defaultdict(list)
        self._this_year: dict[str, Floats] = defaultdict(lambda: np.zeros(paths))
        self._price_growth = np.zeros(paths)
        opening = insurer.opening_balance.items
        self._balance = {
            key: self._first(a).copy() for key, a in _keyed("balance", opening).items()
        }
        self._keep({SURPLUS: opening.surplus, SHORT_RATE: insurer.opening_market.closing_rate})
        self._keep(self._balance)

    @staticmethod
    def length(company: Company) -> int:
        timeline = company.basis.timeline
        yearly = len(company.lines) * len(fields(LineAccount))
        yearly += len(company.treaties) * len(fields(TreatyAccount)) + _STATEMENT_ITEMS
        return 2 * timeline.periods + yearly * (len(timeline.year_ends) + 1)

    def record(self, period: Period, surplus: Floats, trading: Flags) -> None:
        trading = trading[: self._paths]
        self._keep({SURPLUS: surplus, SHORT_RATE: period.market.closing_rate})
        self._price_growth += self._first(period.market.price_growth)
        for key, amounts in _flows(period).items():
            so_far = self._this_year[key]
            if isinstance(amounts, np.ndarray) or amounts:
                so_far += self._first(amounts) * trading
        changing = trading if period.step.ends_year else trading & (self._first(surplus) <= 0)
        if changing.any():
            for key, amounts in _keyed("balance", period.balance.items).items():
                np.copyto(self._balance[key], self._first(amounts), where=changing)
        if period.step.ends_year:
            years = period.step.elapsed
            self._keep({INFLATION: np.expm1(self._price_growth / years), _YEAR_LENGTH: years})
            self._keep(self._this_year | self._balance)
            self._this_year.clear()
            self._price_growth[:] = 0

    def paths(self) -> dict[str, Floats]:
        return {name: np.array(rows) for name, rows in self._rows.items()}

    def _keep(self, series: Mapping[str, Amounts]) -> None:
        for name, amounts in series.items():
            self._rows[name].append(self._first(amounts).copy())

    def _first(self, amounts: Amounts) -> Floats:
        return np.broadcast_to(np.atleast_1d(amounts)[: self._paths], self._paths)


def _flows(period: Period) -> dict[str, Amounts]:
    flows = _keyed("income", period.income.items)
    for name, line in period.income.lines.items():
        flows |= _keyed(f"line/{name}", line)
    for name, treaty in period.treaties.items():
        flows |= _keyed(f"treaty/{name}", treaty)
    return flows


def _keyed(part: str, account: object) -> dict[str, Amounts]:
    return {f"{part}/{field}": amounts for field, amounts in by_field(account).items()}
