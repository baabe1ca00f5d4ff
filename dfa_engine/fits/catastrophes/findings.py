"""What a catastrophe table comes to, in figures and in words."""

from typing import Any

import numpy as np

from dfa_engine.actuarial.event_tables import (
    ExceedanceCurve,
    YearLossTable,
    rate_at,
    shortfall,
    table_cautions,
)
from dfa_engine.actuarial.exceedance import RETURN_PERIODS, draws_of_each_year, yearly_losses
from dfa_engine.arrays import significant
from dfa_engine.report.language import MoneyScale
from dfa_engine.simulation.measures import Z_95
from dfa_engine.workbook.tables.events import TableAsRead

ByYears = dict[int, float]

_DRAWN = (3, 4, 7, 15, *range(30, 251, 10))


class CatastropheFindings:
    """``curves`` are what a run would give, by "oep" and "aep" and then by return period.

    ``errors`` are their standard errors, which come from a year table's number of periods.
    """

    def __init__(self, read: TableAsRead, average_loss: float | None) -> None:
        self.read, self.table, self.stated_average = read, read.table, average_loss
        self.shortfall = shortfall(self.table, average_loss)
        self.aal = self.table.average_loss + self.shortfall
        years = sorted({*RETURN_PERIODS, *_DRAWN})
        periods = self.table.periods if isinstance(self.table, YearLossTable) else np.inf
        chances = 1 / np.array(years)
        reach = Z_95 * np.sqrt(chances * (1 - chances) / periods)
        around = np.clip([chances + reach, chances - reach], 1e-12, 1)
        found = yearly_losses(self.table, np.r_[years, 1 / around.ravel()])
        self.sd = found.sd
        self.aal_se = float(found.sd / np.sqrt(periods))
        self.curves: dict[str, ByYears] = {}
        self.errors: dict[str, ByYears] = {}
        for name, losses in (("oep", found.oep), ("aep", found.aep + self.shortfall)):
            if losses is not None:
                at, low, high = losses.reshape(3, -1)
                self.curves[name] = {y: significant(x, 10) for y, x in zip(years, at, strict=True)}
                if self.aal_se:
                    errors = ((high - low) / (2 * Z_95)).tolist()
                    self.errors[name] = dict(zip(years, errors, strict=True))

    @property
    def stated_aep(self) -> ByYears:
        """Where the table has an AEP curve of its own, and as far as that goes."""
        curve = self.read.stated_aep
        if isinstance(self.table, ExceedanceCurve) and self.table.is_total:
            curve = self.table
        if curve is None:
            return {}
        first, last = curve.return_period[[0, -1]]
        within = [years for years in RETURN_PERIODS if first <= years <= last]
        return dict(zip(within, curve.loss_at(rate_at(np.array(within))).tolist(), strict=True))

    @property
    def money(self) -> MoneyScale:
        return MoneyScale(None, max(self.curves["aep"][200], self.aal))

    def cautions(self) -> list[str]:
        cautions = list(table_cautions(self.table, self.stated_average))
        if self.read.stated_aep:
            cautions.append(
                "A run draws events from the OEP alone, so its AEP can differ from the table's. "
                "Both are shown."
            )
        return cautions

    def summary(self) -> list[str]:
        words, table = self.money.words, self.table
        rate = "" if table.is_total else f" It gives {table.frequency:.3g} events a year."
        below = f", of which {words(self.shortfall)} is below the curve" * bool(self.shortfall)
        rare = f"the total exceeds {words((self.curves['aep'] | self.stated_aep)[200])} (AEP)"
        if "oep" in self.curves:
            rare = f"the largest event exceeds {words(self.curves['oep'][200])} (OEP), and {rare}"
        article = "a" if isinstance(table, YearLossTable) else "an"
        return [
            f"This is {article} {table.kind}, with {table.description}.{rate}",
            f"The average annual loss is {words(self.aal, 4)}{below}, in the table's own units. A "
            f"year's total has a standard deviation of {words(self.sd)}.",
            f"In one year out of 200 {rare}.",
        ]

    def method(self) -> str:
        if not isinstance(self.table, YearLossTable):
            return "Events are Poisson. The figures are calculated, and have no sampling error."
        draws = draws_of_each_year(self.table)
        return (
            "Of N years, the loss at T years is the (N / T)th largest. "
            + f"Each year's losses are drawn {draws:,} times from their deviations. " * (draws > 1)
            + "Sampling error (±) is 1.96 standard errors, from the model's number of years."
        )

    def data(self) -> dict[str, Any]:
        def keyed(curve: ByYears) -> dict[str, float]:
            return {str(years): curve[years] for years in RETURN_PERIODS if years in curve}

        data: dict[str, Any] = {
            "kind": self.table.kind,
            "aal": self.aal,
            "sd": self.sd,
            "oep": keyed(self.curves.get("oep", {})),
            "aep": keyed(self.curves["aep"] | self.stated_aep),
            "events_a_year": None if self.table.is_total else self.table.frequency,
            "columns": {str(role): heading for role, heading in self.read.headings.items()},
        }
        if isinstance(self.table, YearLossTable):
            data |= {"years": self.table.periods * self.table.samples, "aal_se": self.aal_se}
            data |= {f"{name}_se": keyed(errors) for name, errors in self.errors.items()}
        if isinstance(self.table, ExceedanceCurve):
            data |= {"shortfall": self.shortfall, "aep_as_run": keyed(self.curves["aep"])}
        return data
