"""The key figures of a company's run, and how each is measured."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.company import projection
from dfa_engine.company.company import Company
from dfa_engine.company.standard_formula.capital import StandardCapital, standard_capital
from dfa_engine.simulation.measures import (
    Z_95,
    CoverRatio,
    Estimate,
    Mean,
    Measure,
    NormalFit,
    NormalFitBelow,
    Percentile,
    Sample,
    StandardDeviation,
    TailMean,
    paired_difference,
)

SCR_LEVEL = 0.995
FEWEST_TAIL_ITERATIONS = 30  # with fewer, neither a tail figure nor its error can be trusted


class Quantity(Enum):
    """What a figure measures. The last three are one where the event happens, and else zero."""

    FINAL_SURPLUS = auto()
    PROFIT = auto()
    LOSS = auto()
    FIRST_YEAR_LOSS = auto()
    OWN_FUNDS_LOSS = auto()
    RUIN = auto()
    RUIN_AT_HORIZON = auto()
    SHORTFALL = auto()


class Kind(Enum):
    """What a figure is. Its value is its key in JSON, where a level follows an underscore."""

    MEAN = "mean"
    SD = "sd"
    MEDIAN = "median"
    PROFIT = "mean_profit"
    RUIN = "ruin_probability"
    RUIN_AT_HORIZON = "ruin_at_horizon"
    SHORTFALL = "shortfall_probability"
    VAR = "var"
    TVAR = "tvar"
    ONE_YEAR_VAR = "one_year_var"
    ONE_YEAR_TVAR = "one_year_tvar"
    NORMAL_VAR = "normal_fit_var"
    NORMAL_TVAR = "normal_fit_tvar"
    NORMAL_SHORTFALL = "normal_fit_shortfall"
    SCR = "scr"
    SCR_TVAR = "scr_tvar"
    SOLVENCY_RATIO = "solvency_ratio"
    STANDARD_SCR = "standard_formula_scr"
    STANDARD_RATIO = "standard_formula_ratio"
    MCR = "mcr"

    @property
    def is_probability(self) -> bool:
        return self in (Kind.RUIN, Kind.RUIN_AT_HORIZON, Kind.SHORTFALL, Kind.NORMAL_SHORTFALL)

    @property
    def is_ratio(self) -> bool:
        return self in (Kind.SOLVENCY_RATIO, Kind.STANDARD_RATIO)

    @property
    def is_normal_fit(self) -> bool:
        return self in (Kind.NORMAL_VAR, Kind.NORMAL_TVAR, Kind.NORMAL_SHORTFALL)

    @property
    def describes_surplus(self) -> bool:
        return self in (Kind.MEAN, Kind.SD, Kind.MEDIAN, Kind.PROFIT)


@dataclass(frozen=True)
class Figure:
    kind: Kind
    level: float | None = None

    @property
    def key(self) -> str:
        return f"{self.kind.value}_{self.level * 100:.10g}" if self.level else str(self.kind.value)


@dataclass(frozen=True)
class Difference:
    """One run's figure less another's, on common random numbers."""

    estimate: Estimate
    beyond_noise: bool


class Measured:
    """A company's simulated values, from which its figures are taken as they are asked for.

    A solvency ratio is absent when there is no capital requirement to divide by.
    """

    def __init__(
        self, company: Company, values: dict[str, Floats], levels: tuple[float, ...]
    ) -> None:
        self._company = company
        self._values = values
        self._levels = levels
        self._samples: dict[Quantity, Sample] = {}

    @cached_property
    def standard(self) -> StandardCapital | None:
        return standard_capital(self._company)

    def figures(self) -> dict[Figure, Estimate]:
        found = {figure: self.figure(figure) for figure in self.by_quantity}
        return {f: e for f in (*self._definitions, *self._exact) if (e := found[f])}

    @property
    def by_quantity(self) -> list[Figure]:
        """All the figures, in the order in which they are quickest to take."""
        return [
            *sorted(self._definitions, key=lambda f: self._definitions[f][1].value),
            *self._exact,
        ]

    def figure(self, figure: Figure) -> Estimate | None:
        if figure in self._definitions:
            measure, quantity = self._definitions[figure]
            return measure.of(self.sample(quantity))
        return Estimate(self._exact[figure], 0.0) if figure in self._exact else None

    def difference(self, figure: Figure, base: "Measured") -> Difference | None:
        if figure in self._exact and figure in base._exact:
            change = self._exact[figure] - base._exact[figure]
            return Difference(Estimate(change, 0.0), abs(change) > 1e-11 * self._exact[figure])
        if figure not in self._definitions or figure not in base._definitions:
            return None
        measure, quantity = self._definitions[figure]
        own = self.sample(quantity)
        estimate = paired_difference(
            measure, own, base._definitions[figure][0], base.sample(quantity)
        )
        # A counted probability moves in whole iterations (McNemar's continuity correction), and
        # any other figure can differ by rounding error alone.
        grain = 1e-11 * (1 if figure.kind.is_ratio else abs(own.mean) + own.sd)
        if figure.kind.is_probability:
            grain = 1 / own.size
        return Difference(estimate, abs(estimate.value) - grain > Z_95 * estimate.se)

    def sample(self, quantity: Quantity) -> Sample:
        """Only the latest is kept, since each takes as much memory as an output."""
        if quantity not in self._samples:
            self._samples.clear()
            self._samples[quantity] = Sample(self._array(quantity))
        return self._samples[quantity]

    def _array(self, quantity: Quantity) -> Floats:
        basis, values = self._company.basis, self._values
        final = values[projection.FINAL_SURPLUS]
        match quantity:
            case Quantity.FINAL_SURPLUS:
                return final
            case Quantity.PROFIT:
                return final - basis.opening_surplus + values.get(projection.DIVIDENDS, 0.0)
            case Quantity.LOSS:
                return basis.opening_surplus - final
            case Quantity.FIRST_YEAR_LOSS:
                return basis.opening_surplus - values[projection.FIRST_YEAR_SURPLUS]
            case Quantity.OWN_FUNDS_LOSS:
                return values[projection.OWN_FUNDS_LOSS]
            case Quantity.RUIN:
                happens = values[projection.PERIODS_SURVIVED] < basis.timeline.periods
            case Quantity.RUIN_AT_HORIZON:
                happens = final <= 0
            case Quantity.SHORTFALL:
                happens = final < basis.shortfall_threshold
        return happens.astype(np.float64)

    @cached_property
    def _definitions(self) -> dict[Figure, tuple[Measure, Quantity]]:
        basis, scr = self._company.basis, Percentile(SCR_LEVEL)
        figures: dict[Figure, tuple[Measure, Quantity]] = {
            Figure(Kind.MEAN): (Mean(), Quantity.FINAL_SURPLUS),
            Figure(Kind.SD): (StandardDeviation(), Quantity.FINAL_SURPLUS),
            Figure(Kind.MEDIAN): (Percentile(0.5), Quantity.FINAL_SURPLUS),
            Figure(Kind.PROFIT): (Mean(), Quantity.PROFIT),
            Figure(Kind.RUIN): (Mean(), Quantity.RUIN),
            Figure(Kind.RUIN_AT_HORIZON): (Mean(), Quantity.RUIN_AT_HORIZON),
            Figure(Kind.SHORTFALL): (Mean(), Quantity.SHORTFALL),
            Figure(Kind.SCR): (scr, Quantity.OWN_FUNDS_LOSS),
            Figure(Kind.SCR_TVAR): (TailMean(SCR_LEVEL), Quantity.OWN_FUNDS_LOSS),
        }
        if scr.value(self.sample(Quantity.OWN_FUNDS_LOSS)) > 1e-9 * basis.opening_surplus:
            cover = CoverRatio(basis.opening_surplus, scr)
            figures[Figure(Kind.SOLVENCY_RATIO)] = (cover, Quantity.OWN_FUNDS_LOSS)
        tails = [(Kind.VAR, Kind.TVAR, Quantity.LOSS)]
        if basis.timeline.horizon >= 1:
            tails.append((Kind.ONE_YEAR_VAR, Kind.ONE_YEAR_TVAR, Quantity.FIRST_YEAR_LOSS))
        for level in self._levels:
            for var, tvar, loss in tails:
                figures[Figure(var, level)] = (Percentile(level), loss)
                figures[Figure(tvar, level)] = (TailMean(level), loss)
            figures[Figure(Kind.NORMAL_VAR, level)] = (NormalFit.percentile(level), Quantity.LOSS)
            figures[Figure(Kind.NORMAL_TVAR, level)] = (NormalFit.tail_mean(level), Quantity.LOSS)
        below = NormalFitBelow(basis.shortfall_threshold)
        return figures | {Figure(Kind.NORMAL_SHORTFALL): (below, Quantity.FINAL_SURPLUS)}

    @cached_property
    def _exact(self) -> dict[Figure, float]:
        if (standard := self.standard) is None:
            return {}
        figures = {Figure(Kind.STANDARD_SCR): standard.scr, Figure(Kind.MCR): standard.mcr}
        if standard.scr > 0:
            figures[Figure(Kind.STANDARD_RATIO)] = (
                self._company.basis.opening_surplus / standard.scr
            )
        return figures
