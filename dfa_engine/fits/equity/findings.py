"""What the fits found: their parameters as the template takes them, in words, and as JSON."""

import math
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from pydantic import ValidationError

from dfa_engine.actuarial.equity_returns import STANDARD_SHOCKS, ReturnModel
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.equity import Equity, EquityModel, OpeningRegime
from dfa_engine.fits.equity.fitting import (
    ChiSquared,
    MarketFits,
    ModelKind,
    ReturnsFit,
    backtests,
    jarque_bera,
)
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import listing, percentage, quoted

MonthlyFigure = Callable[[ReturnModel], float]

MODELS = {
    ModelKind.NORMAL: EquityModel.LOGNORMAL,
    ModelKind.MIXTURE: EquityModel.MIXTURE,
    ModelKind.REGIME_SWITCHING: EquityModel.REGIME_SWITCHING,
}

MONTHLY_LABELS = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "calm_mean": "Mean when calm",
    "calm_sd": "Standard deviation when calm",
    "volatile_mean": "Mean when volatile",
    "volatile_sd": "Standard deviation when volatile",
    "volatile_share": "Share of months that are volatile",
    "to_volatile": declarations(Equity)["to_volatile"].label,
    "to_calm": declarations(Equity)["to_calm"].label,
}

_ENOUGH_MONTHS = 120
_SIGNIFICANCE = 0.05


def monthly_figures(family: ModelKind) -> dict[str, MonthlyFigure]:
    if family is ModelKind.NORMAL:
        return {"mean": attrgetter("calm_mean"), "sd": attrgetter("calm_sd")}
    names = ["calm_mean", "calm_sd", "volatile_mean", "volatile_sd", "volatile_share"]
    names += ["to_volatile", "to_calm"] * (family is ModelKind.REGIME_SWITCHING)
    return {name: attrgetter(name) for name in names}


def template_values(family: ModelKind, model: ReturnModel) -> dict[str, str | float]:
    """By the fields of ``Equity``, in the template's order."""

    def yearly(mean: float, sd: float) -> tuple[float, float]:
        return 12 * (mean + sd**2 / 2), sd * math.sqrt(12)

    values: dict[str, str | float] = {"model": MODELS[family]}
    calm = yearly(model.calm_mean, model.calm_sd)
    if family is ModelKind.NORMAL:
        values["expected_return"], values["volatility"] = calm
        return values
    values["calm_return"], values["calm_volatility"] = calm
    volatile = yearly(model.volatile_mean, model.volatile_sd)
    values["volatile_return"], values["volatile_volatility"] = volatile
    if family is ModelKind.MIXTURE:
        return values | {"volatile_weight": model.volatile_share}
    return values | {
        "to_volatile": model.to_volatile,
        "to_calm": model.to_calm,
        "opening_regime": OpeningRegime.LONG_RUN,
    }


def template_entries(family: ModelKind, model: ReturnModel) -> dict[str, str | float]:
    """By the template's labels."""
    return {
        declarations(Equity)[field].label: str(value) if isinstance(value, str) else value
        for field, value in template_values(family, model).items()
    }


def labels_out_of_range(family: ModelKind, model: ReturnModel) -> list[str]:
    try:
        Equity.model_validate(template_values(family, model))
    except ValidationError as error:
        return [declarations(Equity)[str(fault["loc"][0])].label for fault in error.errors()]
    return []


def shock_margin(fit: ReturnsFit) -> float | None:
    error = fit.standard_error(ReturnModel.shock)
    return None if error is None else Z_95 * error


def findings(calibration: MarketFits) -> list[str]:
    history, best = calibration.history, calibration.preferred
    margin = shock_margin(calibration.fits[best])
    others = [
        f"the {_name(family)} gives {_move(fit)}"
        for family, fit in calibration.fits.items()
        if family is not best
    ]
    type_1, type_2 = (percentage(-shock) for shock in STANDARD_SHOCKS.values())
    return [
        f'"{history.name}" was read as {history.reading}. That gives {len(history.returns):,} '
        f"monthly returns, from {history.dates[0]:%B %Y} to {history.dates[-1]:%B %Y}.",
        f"The {_name(best)} model fits best, allowing for its number of parameters. Its worst year "
        f"in 200 is {_move(calibration.fits[best])}"
        + (f", give or take {100 * margin:.1f} points." if margin else ".")
        + (f" By comparison, {listing(others, 'and')}." if others else ""),
        f"The standard formula takes a fall of {type_1} for type 1 equities (listed in the EEA or "
        f"the OECD) and {type_2} for type 2, before the symmetric adjustment.",
    ]


def cautions(calibration: MarketFits) -> Iterator[str]:
    for family, cause in calibration.failures.items():
        yield f"The {_name(family)} model could not be fitted: {cause}."
    if (months := len(calibration.history.returns)) < _ENOUGH_MONTHS:
        yield (
            f"{months} months say little about one year in 200, and may hold no crash at all. "
            "Use ten years or more if you can."
        )
    for family, fit in calibration.fits.items():
        if fit.covariance is None:
            yield (
                f"The data do not tell the two regimes of the {_name(family)} model apart, so its "
                "parameters have no standard errors and should not be relied on."
            )
        if labels := labels_out_of_range(family, fit.model):
            yield (
                f"The template does not allow the {_name(family)} model's value for "
                f"{quoted(labels)}. Check the data for an extreme month."
            )
    best = calibration.preferred
    residuals = calibration.residuals(best)
    if jarque_bera(residuals).p_value < _SIGNIFICANCE:
        yield (
            f"Even the {_name(best)} model fails the Jarque-Bera test at 5%: the returns are more "
            "skewed or differently tailed than it allows, so treat its shock with care."
        )
    if levels := [
        percentage(test.level)
        for test in backtests(residuals)
        if test.breaches > test.expected and test.kupiec.p_value < _SIGNIFICANCE
    ]:
        yield (
            f"Losses passed the {_name(best)} model's one-month VaR too often at "
            f"{listing(levels, 'and')}, so it may understate the risk."
        )


def _name(family: ModelKind) -> str:
    return MODELS[family].lower()


def _move(fit: ReturnsFit) -> str:
    shock = fit.model.shock()
    return f"a {'fall' if shock < 0 else 'rise'} of {abs(shock):.1%}"


def equity_data(calibration: MarketFits) -> dict[str, Any]:
    history, switching = calibration.history, calibration.fits.get(ModelKind.REGIME_SWITCHING)
    return {
        "column": history.name,
        "read_as": history.reading,
        "months": len(history.returns),
        "preferred": calibration.preferred.value,
        "standard_formula": STANDARD_SHOCKS,
        "models": {family.value: _model(calibration, family) for family in ModelKind},
        "likelihood_ratios": [
            {"simpler": simpler.value, "fuller": fuller.value} | _test(ratio)
            for (simpler, fuller), ratio in calibration.likelihood_ratios.items()
        ],
        "history": {
            "dates": [day.isoformat() for day in history.dates],
            "log_returns": history.returns.tolist(),
            "volatile_probability": switching.smoothed.tolist() if switching else None,
        },
    }


def _model(calibration: MarketFits, family: ModelKind) -> dict[str, Any]:
    if family in calibration.failures:
        return {"loglik": None, "shock": None, "failure": calibration.failures[family]}
    fit, residuals = calibration.fits[family], calibration.residuals(family)
    return {
        "loglik": fit.loglik,
        "shock": fit.model.shock(),
        "failure": None,
        "shock_se": fit.standard_error(ReturnModel.shock),
        "aic": fit.aic,
        "sbc": fit.sbc,
        "parameters": {
            name: {"value": figure(fit.model), "se": fit.standard_error(figure)}
            for name, figure in monthly_figures(family).items()
        },
        "template": template_entries(family, fit.model),
        "jarque_bera": _test(jarque_bera(residuals)),
        "backtest": [
            {"level": test.level, "breaches": test.breaches, "expected": test.expected}
            | _test(test.kupiec)
            for test in backtests(residuals)
        ],
    }


def _test(test: ChiSquared) -> dict[str, float]:
    return {"statistic": test.statistic, "p_value": test.p_value}
