"""The key figures of a company: what each is called, and how it is measured."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Floats, indicator
from dfa_engine.company import projection
from dfa_engine.company.company import Company
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.company.standard_formula.cautions import missing_charges
from dfa_engine.report.language import MoneyScale, years
from dfa_engine.runs.figures import Figure, FigureUnit, Output, Quantity, Values
from dfa_engine.simulation.measures import (
    CoverRatio,
    Mean,
    Measure,
    NormalFit,
    NormalFitBelow,
    Percentile,
    StandardDeviation,
    TailMean,
)
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import percentage

SCR_LEVEL = 0.995


class FigureKey(StrEnum):
    """As in JSON, where a confidence level follows an underscore."""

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

    def at(self, level: float | None) -> str:
        """The key at this confidence level, for a figure that has one."""
        return f"{self}_{level * 100:.10g}" if level and "{level}" in _CAPTIONS[self] else str(self)


_CAPTIONS = {
    FigureKey.MEAN: "Mean surplus after {horizon}",
    FigureKey.SD: "Standard deviation of the final surplus",
    FigureKey.MEDIAN: "Median surplus after {horizon}",
    FigureKey.PROFIT: "Mean profit over {horizon}",
    FigureKey.SCR: "Simulated SCR",
    FigureKey.SCR_TVAR: "TVaR 99.5% of the one-year loss",
    FigureKey.SOLVENCY_RATIO: "Solvency ratio on the simulated SCR",
    FigureKey.STANDARD_SCR: "Standard formula SCR{incomplete}",
    FigureKey.STANDARD_RATIO: "Solvency ratio on the standard formula{incomplete}",
    FigureKey.MCR: "Minimum capital requirement (MCR){incomplete}",
    FigureKey.RUIN: "Chance of ruin within {horizon}",
    FigureKey.RUIN_AT_HORIZON: "Chance of being in ruin after {horizon}",
    FigureKey.SHORTFALL: "Chance of ending below {threshold}",
    FigureKey.VAR: "VaR {level} over {horizon}",
    FigureKey.TVAR: "TVaR {level} over {horizon}",
    FigureKey.ONE_YEAR_VAR: "VaR {level} over the first year",
    FigureKey.ONE_YEAR_TVAR: "TVaR {level} over the first year",
    FigureKey.NORMAL_VAR: "Normal-fit VaR {level} over {horizon}",
    FigureKey.NORMAL_TVAR: "Normal-fit TVaR {level} over {horizon}",
    FigureKey.NORMAL_SHORTFALL: "Normal-fit chance of ending below {threshold}",
}
_CHANCES = (
    FigureKey.RUIN,
    FigureKey.RUIN_AT_HORIZON,
    FigureKey.SHORTFALL,
    FigureKey.NORMAL_SHORTFALL,
)
_RATIOS = (FigureKey.SOLVENCY_RATIO, FigureKey.STANDARD_RATIO)
_GAINS = (FigureKey.MEAN, FigureKey.MEDIAN, FigureKey.PROFIT)


def unit_of(key: str) -> FigureUnit:
    if key in _CHANCES:
        return FigureUnit.CHANCE
    return FigureUnit.RATIO if key in _RATIOS else FigureUnit.AMOUNT


def captions(companies: Sequence[Company], settings: Settings) -> dict[str, str]:
    """By key, as exact as what these scenarios have in common allows."""
    bases = [company.basis for company in companies]
    horizons = {basis.timeline.horizon for basis in bases}
    horizon = years(horizons.pop()) if len(horizons) == 1 else "the scenario’s horizon"
    shortfalls = {basis.shortfall_level for basis in bases}
    threshold = "the shortfall level"
    if len(shortfalls) == 1:
        amount, money = shortfalls.pop(), MoneyScale(settings.currency, 0)
        threshold = "the opening surplus" if amount is None else money.words(amount, 6)
    incomplete = " (incomplete)" if any(map(missing_charges, companies)) else ""
    words = {"horizon": horizon, "threshold": threshold, "incomplete": incomplete}
    return {
        key.at(level): caption.format(level=percentage(level), **words)
        for key, caption in _CAPTIONS.items()
        for level in settings.levels
    }


def company_figures(company: Company, settings: Settings) -> dict[str, Figure]:
    basis, figures = company.basis, {}
    named = captions([company], settings)
    final, own_funds_loss = Output(projection.FINAL_SURPLUS), Output(projection.OWN_FUNDS_LOSS)

    def add(kind: FigureKey, measure: Measure, quantity: Quantity, level: float = 0.0) -> None:
        key = kind.at(level)
        figures[key] = Figure(
            key,
            named[key],
            unit_of(key),
            measure,
            quantity,
            level,
            more_is_better=kind in (*_GAINS, *_RATIOS),
            is_risk=kind not in (*_GAINS, FigureKey.SD),
            is_compared=not isinstance(measure, NormalFit | NormalFitBelow),
        )

    def add_exact(kind: FigureKey, value: float) -> None:
        add(kind, Mean(), lambda _: np.full(2, value))

    def profit(values: Values) -> Floats:
        paid_out = values.get(projection.DIVIDENDS, 0.0) - values.get(projection.PAID_IN, 0.0)
        return final(values) - basis.opening_surplus + paid_out

    def loss(values: Values) -> Floats:
        return basis.opening_surplus - final(values)

    def first_year_loss(values: Values) -> Floats:
        return basis.opening_surplus - values[projection.FIRST_YEAR_SURPLUS]

    add(FigureKey.MEAN, Mean(), final)
    add(FigureKey.SD, StandardDeviation(), final)
    add(FigureKey.MEDIAN, Percentile(0.5), final)
    add(FigureKey.PROFIT, Mean(), profit)
    periods = basis.timeline.periods
    add(FigureKey.RUIN, Mean(), lambda v: indicator(v[projection.PERIODS_SURVIVED] < periods))
    add(FigureKey.RUIN_AT_HORIZON, Mean(), lambda v: indicator(final(v) <= 0))
    # Dividends can leave the surplus exactly at this level, but for rounding.
    least = basis.shortfall_threshold - 1e-11 * abs(basis.shortfall_threshold)
    add(FigureKey.SHORTFALL, Mean(), lambda v: indicator(final(v) < least))
    scr = Percentile(SCR_LEVEL)
    add(FigureKey.SCR, scr, own_funds_loss, SCR_LEVEL)
    add(FigureKey.SCR_TVAR, TailMean(SCR_LEVEL), own_funds_loss, SCR_LEVEL)
    add(FigureKey.SOLVENCY_RATIO, CoverRatio(basis.opening_surplus, scr), own_funds_loss, SCR_LEVEL)
    for level in settings.levels:
        add(FigureKey.VAR, Percentile(level), loss, level)
        add(FigureKey.TVAR, TailMean(level), loss, level)
        if basis.timeline.horizon >= 1:
            add(FigureKey.ONE_YEAR_VAR, Percentile(level), first_year_loss, level)
            add(FigureKey.ONE_YEAR_TVAR, TailMean(level), first_year_loss, level)
        add(FigureKey.NORMAL_VAR, NormalFit.percentile(level), loss, level)
        add(FigureKey.NORMAL_TVAR, NormalFit.tail_mean(level), loss, level)
    add(FigureKey.NORMAL_SHORTFALL, NormalFitBelow(basis.shortfall_threshold), final)
    if standard := standard_capital(company):
        add_exact(FigureKey.STANDARD_SCR, standard.scr)
        add_exact(FigureKey.MCR, standard.mcr)
        if standard.scr > 0:
            add_exact(FigureKey.STANDARD_RATIO, basis.opening_surplus / standard.scr)
    return figures
