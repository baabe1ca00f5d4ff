"""The fits in plain words, and as JSON."""

from collections.abc import Iterator
from typing import Any

from dfa_engine.actuarial.equity_returns import STANDARD_SHOCKS, ReturnModel
from dfa_engine.fits.equity.calibration import (
    ChiSquared,
    MarketFits,
    ModelKind,
    backtests,
    jarque_bera,
)
from dfa_engine.fits.equity.fitting import ReturnsFit
from dfa_engine.fits.equity.parameters import (
    MODELS,
    labels_out_of_range,
    monthly_figures,
    template_entries,
)
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import listing, percentage, quoted

_ENOUGH_MONTHS = 120
_SIGNIFICANCE = 0.05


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
