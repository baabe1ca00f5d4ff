"""The sheets of an equity fit, with their charts."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from dfa_engine.actuarial.equity_returns import SOLVENCY_LEVEL, STANDARD_SHOCKS
from dfa_engine.arrays import Floats
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.equity import Equity
from dfa_engine.company.proposal import leaving_the_rest, proposal_table
from dfa_engine.fits.equity.findings import (
    MODELS,
    MONTHLY_LABELS,
    monthly_figures,
    shock_margin,
    template_entries,
)
from dfa_engine.fits.equity.fitting import (
    ChiSquared,
    History,
    MarketFits,
    ModelKind,
    backtests,
    jarque_bera,
)
from dfa_engine.report.charts import Axis, ColumnChart, Curve, LineChart, Look
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Row,
    Style,
    Table,
    paragraphs,
)
from dfa_engine.report.estimates import across
from dfa_engine.text import percentage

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


def equity_pages(
    calibration: MarketFits, summary: Sequence[str], warnings: Sequence[object]
) -> list[Page]:
    shocks: list[Block] = [
        *paragraphs(summary, warnings),
        _shocks(calibration),
        _proposal(calibration),
        Charts([shock_chart(calibration), tail_chart(calibration)]),
    ]
    residuals = [residual_chart(calibration, family) for family in calibration.fits]
    tests: list[Block] = [
        _criteria(calibration),
        *([_likelihood_ratios(calibration)] if calibration.likelihood_ratios else []),
        _backtests(calibration),
        *(Charts(residuals[pair]) for pair in across(len(residuals), 2)),
    ]
    return [
        Page("Equity shocks", "Equity risk", shocks),
        Page("Equity parameters", "Parameters", [_monthly(calibration)]),
        Page("Equity tests", "How well the models fit", tests),
        Page("Equity history", "Month by month", _history(calibration)),
    ]


def _percent(value: float | None) -> Number:
    return Number(value, Style.PERCENT)


def _test(test: ChiSquared) -> list[Cell]:
    return [Number(test.statistic, Style.NUMBER), _percent(test.p_value)]


def _shocks(calibration: MarketFits) -> Table:
    rows = []
    for family, fit in calibration.fits.items():
        openings = (0, 1) if family is ModelKind.REGIME_SWITCHING else ()
        cells: list[Cell] = [
            str(MODELS[family]),
            _percent(fit.model.shock()),
            Number(shock_margin(fit), Style.PERCENT, is_margin=True),
            *(_percent(fit.model.shock(opening=opening)) for opening in openings),
        ]
        rows.append(Row(cells, strong=family is calibration.preferred))
    rows += [Row([str(MODELS[family]), "No fit"]) for family in calibration.failures]
    rows += [Row([standard_name(k), _percent(v)]) for k, v in STANDARD_SHOCKS.items()]
    headers = ["Model", "Shock", "Estimation error", "After a calm month", "After a volatile month"]
    note = (
        "The shock is the year's return that is beaten 199 times in 200, worked out exactly from "
        "the parameters. Estimation error (±) is 1.96 standard errors: it allows for the shortness "
        "of the history, but not for a wrong model. The best fit is in bold."
    )
    return Table("One-year shock at 99.5%", headers, rows, note)


def _proposal(calibration: MarketFits) -> Table:
    best_first = sorted(calibration.fits, key=lambda family: family is not calibration.preferred)
    choices = {str(MODELS[f]): template_entries(f, calibration.fits[f].model) for f in best_first}
    note = (
        "Returns and volatilities are yearly, and a return is the expected return, continuously "
        "compounded. The model takes total returns, and a price index leaves out dividends: if "
        "that is what you fitted, add the yield to each return, and enter it as "
        f'"{declarations(Equity)["dividend_yield"].label}" too.'
    )
    return proposal_table(leaving_the_rest(choices), note)


def _monthly(calibration: MarketFits) -> Table:
    def cells(family: ModelKind, name: str) -> list[Cell]:
        fit, figure = calibration.fits[family], monthly_figures(family).get(name)
        if figure is None:
            return [None, None]
        error = Number(fit.standard_error(figure), Style.PERCENT, is_margin=True)
        return [_percent(figure(fit.model)), error]

    rows = [
        Row([label, *(cell for family in calibration.fits for cell in cells(family, name))])
        for name, label in MONTHLY_LABELS.items()
        if any(name in monthly_figures(family) for family in calibration.fits)
    ]
    headers = [text for f in calibration.fits for text in (str(MODELS[f]), "Standard error")]
    note = (
        "Maximum-likelihood estimates. The volatile regime is the one with the larger standard "
        "deviation, which need not have the lower mean. A chance at 0% or 100% has no "
        "standard error."
    )
    return Table("Monthly log returns", ["Parameter", *headers], rows, note)


def _criteria(calibration: MarketFits) -> Table:
    rows = []
    for family, fit in calibration.fits.items():
        criteria = (Number(value, Style.NUMBER) for value in (fit.loglik, fit.aic, fit.sbc))
        normality = _test(jarque_bera(calibration.residuals(family)))
        cells = [Number(fit.parameter_count, Style.WHOLE), *criteria, *normality]
        rows.append(Row([str(MODELS[family]), *cells], strong=family is calibration.preferred))
    headers = ["Model", "Parameters", "Log-likelihood", "AIC", "SBC", "Jarque-Bera", "p-value"]
    note = (
        "Higher is better: with k parameters and n months, AIC is the log-likelihood less k, and "
        "SBC is it less (k/2) ln n. A p-value under 5% says that the residuals are not normal."
    )
    return Table("Fit", headers, rows, note)


def _likelihood_ratios(calibration: MarketFits) -> Table:
    rows = [
        Row([f"{MODELS[fuller]} against {MODELS[simpler].lower()}", *_test(ratio)])
        for (simpler, fuller), ratio in calibration.likelihood_ratios.items()
    ]
    note = (
        "A small p-value favours the first model. Against the lognormal it is only a guide: with "
        "one regime the other's parameters vanish, and the chi-squared law does not hold."
    )
    return Table("Likelihood ratios", ["Comparison", "Statistic", "p-value"], rows, note)


def _backtests(calibration: MarketFits) -> Table:
    rows = []
    for family in calibration.fits:
        for test in backtests(calibration.residuals(family)):
            counts = Number(test.expected, Style.NUMBER), Number(test.breaches, Style.WHOLE)
            cells = [percentage(test.level), *counts, *_test(test.kupiec)]
            rows.append(Row([str(MODELS[family]), *cells]))
    headers = ["Model", "Level", "Breaches expected", "Breaches seen", "Kupiec", "p-value"]
    note = (
        "A breach is a month that lost more than its VaR, given the months before it. The "
        "parameters come from the whole history, which flatters every model. A p-value under 5% "
        "says that there are too many breaches or too few; it is rough where few are expected."
    )
    return Table("Backtest of the one-month VaR", headers, rows, note)


def _history(calibration: MarketFits) -> list[Block]:
    history, columns = calibration.history, {"Log return": calibration.history.returns}
    drawn = [over_time(history, "Monthly returns", Axis("Log return", True), history.returns)]
    note = ""
    if fit := calibration.fits.get(ModelKind.REGIME_SWITCHING):
        axis = Axis("Chance that it was volatile", True, (0, 1))
        columns[axis.title] = fit.smoothed
        drawn.append(over_time(history, "The regime of each month", axis, fit.smoothed))
        note = "The chances are the regime-switching model's, given the whole history."
    rows = [
        Row([f"{day:%B %Y}", *(_percent(float(values[month])) for values in columns.values())])
        for month, day in enumerate(history.dates)
    ]
    return [Charts(drawn), Table("The months that were fitted", ["Month", *columns], rows, note)]


def shock_chart(calibration: MarketFits) -> ColumnChart:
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


def tail_chart(calibration: MarketFits) -> LineChart:
    curves = [
        Curve(str(MODELS[family]), _TAIL, [-fit.model.shock(1 - chance) for chance in _TAIL])
        for family, fit in calibration.fits.items()
    ]
    chance = Axis("Chance of a worse year", True, (0, _TAIL[-1]))
    return LineChart("Bad years under each model", chance, Axis("Fall in value", True), curves)


def residual_chart(calibration: MarketFits, family: ModelKind) -> LineChart:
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
