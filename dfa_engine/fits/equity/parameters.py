"""A fit's parameters, by the month and as the template takes them."""

import math
from collections.abc import Callable
from operator import attrgetter

from pydantic import ValidationError

from dfa_engine.actuarial.equity_returns import ReturnModel
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.equity import Equity, EquityModel, OpeningRegime
from dfa_engine.fits.equity.calibration import ModelKind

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
