"""Charts of a market's history and of the models fitted to it."""

import math

import numpy as np
from scipy.special import ndtri

from dfa_engine.actuarial.equity_returns import SOLVENCY_LEVEL, STANDARD_SHOCKS
from dfa_engine.arrays import Floats
from dfa_engine.fits.equity.calibration import Calibration, Family, History
from dfa_engine.fits.equity.parameters import MODELS
from dfa_engine.report.charts import Axis, ColumnChart, Curve, LineChart, Look

_TAIL = (
    0.001,
    0.002,
    0.003,
    0.004,
    1 - SOLVENCY_LEVEL,
    0.0075,
    0.01,
    0.015,
    0.02,
    0.03,
    0.04,
    0.05,
)


def shock_chart(calibration: Calibration) -> ColumnChart:
    falls = {str(MODELS[family]): -fit.model.shock() for family, fit in calibration.fits.items()}
    falls |= {standard_name(key): -shock for key, shock in STANDARD_SHOCKS.items()}
    return ColumnChart(
        "The worst year in 200",
        Axis("Model"),
        Axis("Fall in value", is_percent=True),
        list(falls),
        {"Fall in value": list(falls.values())},
    )


def standard_name(key: str) -> str:
    return f"Standard formula, {key.replace('_', ' ')}"


def tail_chart(calibration: Calibration) -> LineChart:
    curves = [
        Curve(str(MODELS[family]), _TAIL, [-fit.model.shock(1 - chance) for chance in _TAIL])
        for family, fit in calibration.fits.items()
    ]
    chance = Axis("Chance of a worse year", True, (0, _TAIL[-1]))
    return LineChart("Bad years under each model", chance, Axis("Fall in value", True), curves)


def residual_chart(calibration: Calibration, family: Family) -> LineChart:
    residuals = np.sort(calibration.residuals(family)).tolist()
    normal = ndtri((np.arange(len(residuals)) + 0.5) / len(residuals)).tolist()
    ends = [normal[0], normal[-1]]
    curves = [
        Curve("Months", normal, residuals, Look.POINTS),
        Curve("A perfect fit", ends, ends, Look.ALERT),
    ]
    title = f"{MODELS[family]}: residuals (Q-Q)"
    return LineChart(title, Axis("Normal quantile"), Axis("Residual"), curves)


def over_time(history: History, title: str, y_axis: Axis, values: Floats) -> LineChart:
    years = [day.year + (day.timetuple().tm_yday - 1) / 366 for day in history.dates]
    x_axis = Axis(f"Years from the start of {history.dates[0].year}")
    x = [year - math.floor(years[0]) for year in years]
    return LineChart(title, x_axis, y_axis, [Curve(y_axis.title, x, values.tolist())])
