"""The fits as JSON."""

from typing import Any

from dfa_engine.actuarial.equity_returns import STANDARD_SHOCKS, ReturnModel
from dfa_engine.fits.equity.calibration import Calibration, Family
from dfa_engine.fits.equity.diagnostics import ChiSquared, backtests, jarque_bera
from dfa_engine.fits.equity.parameters import monthly_figures, template_entries


def equity_data(calibration: Calibration) -> dict[str, Any]:
    history, switching = calibration.history, calibration.fits.get(Family.REGIME_SWITCHING)
    return {
        "column": history.name,
        "read_as": history.reading,
        "months": len(history.returns),
        "preferred": calibration.preferred.value,
        "standard_formula": STANDARD_SHOCKS,
        "models": {family.value: _model(calibration, family) for family in Family},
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


def _model(calibration: Calibration, family: Family) -> dict[str, Any]:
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
