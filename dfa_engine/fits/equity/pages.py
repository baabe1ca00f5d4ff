"""The sheets of an equity fit."""

from collections.abc import Mapping, Sequence

from dfa_engine.actuarial.equity_returns import STANDARD_SHOCKS
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.economy.equity import Equity
from dfa_engine.fits.equity import charts
from dfa_engine.fits.equity.calibration import Calibration, Family
from dfa_engine.fits.equity.diagnostics import ChiSquared, backtests, jarque_bera
from dfa_engine.fits.equity.findings import shock_margin
from dfa_engine.fits.equity.parameters import (
    MODELS,
    MONTHLY_LABELS,
    monthly_figures,
    template_entries,
)
from dfa_engine.report.charts import Axis
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Row,
    Style,
    Table,
)
from dfa_engine.report.estimates import across
from dfa_engine.text import percentage


def equity_pages(
    calibration: Calibration, summary: Sequence[str], warnings: Sequence[str]
) -> list[Page]:
    shocks: list[Block] = [
        *map(Paragraph, summary),
        *(Paragraph(text, is_warning=True) for text in warnings),
        _shocks(calibration),
        Charts([charts.shock_chart(calibration), charts.tail_chart(calibration)]),
    ]
    residuals = [charts.residual_chart(calibration, family) for family in calibration.fits]
    tests: list[Block] = [
        _criteria(calibration),
        *([_likelihood_ratios(calibration)] if calibration.likelihood_ratios else []),
        _backtests(calibration),
        *(Charts(residuals[pair]) for pair in across(len(residuals), 2)),
    ]
    return [
        Page("Equity shocks", "Equity risk", shocks),
        Page("Equity parameters", "Parameters", [_template(calibration), _monthly(calibration)]),
        Page("Equity tests", "How well the models fit", tests),
        Page("Equity history", "Month by month", _history(calibration)),
    ]


def _percent(value: float | None) -> Number:
    return Number(value, Style.PERCENT)


def _test(test: ChiSquared) -> list[Cell]:
    return [Number(test.statistic, Style.NUMBER), _percent(test.p_value)]


def _shocks(calibration: Calibration) -> Table:
    rows = []
    for family, fit in calibration.fits.items():
        openings = (0, 1) if family is Family.REGIME_SWITCHING else ()
        cells: list[Cell] = [
            str(MODELS[family]),
            _percent(fit.model.shock()),
            Number(shock_margin(fit), Style.PERCENT, is_margin=True),
            *(_percent(fit.model.shock(opening=opening)) for opening in openings),
        ]
        rows.append(Row(cells, strong=family is calibration.preferred))
    rows += [Row([str(MODELS[family]), "No fit"]) for family in calibration.failures]
    rows += [Row([charts.standard_name(k), _percent(v)]) for k, v in STANDARD_SHOCKS.items()]
    headers = ["Model", "Shock", "Estimation error", "After a calm month", "After a volatile month"]
    note = (
        "The shock is the year's return that is beaten 199 times in 200, worked out exactly from "
        "the parameters. Estimation error (±) is 1.96 standard errors: it allows for the shortness "
        "of the history, but not for a wrong model. The best fit is in bold."
    )
    return Table("One-year shock at 99.5%", headers, rows, note)


def _template(calibration: Calibration) -> Table:
    entries = [template_entries(family, fit.model) for family, fit in calibration.fits.items()]
    declared = declarations(Equity)

    def cell(values: Mapping[str, str | float], label: str) -> Cell:
        value = values.get(label)
        return _percent(value) if isinstance(value, float) else value

    rows = [
        Row([label, *(cell(values, label) for values in entries)])
        for label in (declaration.label for declaration in declared.values())
        if any(label in values for values in entries)
    ]
    note = (
        "Enter one column beside the same labels in the template. Returns and volatilities are "
        "yearly, and a return is the expected return, continuously compounded. The template takes "
        "total returns, and a price index leaves out dividends: if that is what you fitted, add "
        f'the yield to each return, and enter it as "{declared["dividend_yield"].label}" too.'
    )
    headers = ["Assumption", *(str(MODELS[family]) for family in calibration.fits)]
    return Table("For the template", headers, rows, note, (1, *[2] * len(entries)))


def _monthly(calibration: Calibration) -> Table:
    def cells(family: Family, name: str) -> list[Cell]:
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


def _criteria(calibration: Calibration) -> Table:
    rows = [
        Row(
            [
                str(MODELS[family]),
                Number(fit.parameter_count, Style.WHOLE),
                *(Number(value, Style.NUMBER) for value in (fit.loglik, fit.aic, fit.sbc)),
                *_test(jarque_bera(calibration.residuals(family))),
            ],
            strong=family is calibration.preferred,
        )
        for family, fit in calibration.fits.items()
    ]
    headers = ["Model", "Parameters", "Log-likelihood", "AIC", "SBC", "Jarque-Bera", "p-value"]
    note = (
        "Higher is better: with k parameters and n months, AIC is the log-likelihood less k, and "
        "SBC is it less (k/2) ln n. A p-value under 5% says that the residuals are not normal."
    )
    return Table("Fit", headers, rows, note)


def _likelihood_ratios(calibration: Calibration) -> Table:
    rows = [
        Row([f"{MODELS[fuller]} against {MODELS[simpler].lower()}", *_test(ratio)])
        for (simpler, fuller), ratio in calibration.likelihood_ratios.items()
    ]
    note = (
        "A small p-value favours the first model. Against the lognormal it is only a guide: with "
        "one regime the other's parameters vanish, and the chi-squared law does not hold."
    )
    return Table("Likelihood ratios", ["Comparison", "Statistic", "p-value"], rows, note)


def _backtests(calibration: Calibration) -> Table:
    rows = [
        Row(
            [
                str(MODELS[family]),
                percentage(test.level),
                Number(test.expected, Style.NUMBER),
                Number(test.breaches, Style.WHOLE),
                *_test(test.kupiec),
            ]
        )
        for family in calibration.fits
        for test in backtests(calibration.residuals(family))
    ]
    headers = ["Model", "Level", "Breaches expected", "Breaches seen", "Kupiec", "p-value"]
    note = (
        "A breach is a month that lost more than its VaR, given the months before it. The "
        "parameters come from the whole history, which flatters every model. A p-value under 5% "
        "says that there are too many breaches or too few; it is rough where few are expected."
    )
    return Table("Backtest of the one-month VaR", headers, rows, note)


def _history(calibration: Calibration) -> list[Block]:
    history, columns = calibration.history, {"Log return": calibration.history.returns}
    drawn = [
        charts.over_time(history, "Monthly returns", Axis("Log return", True), history.returns)
    ]
    note = ""
    if fit := calibration.fits.get(Family.REGIME_SWITCHING):
        axis = Axis("Chance that it was volatile", True, (0, 1))
        columns[axis.title] = fit.smoothed
        drawn.append(charts.over_time(history, "The regime of each month", axis, fit.smoothed))
        note = "The chances are the regime-switching model's, given the whole history."
    rows = [
        Row([f"{day:%B %Y}", *(_percent(float(values[month])) for values in columns.values())])
        for month, day in enumerate(history.dates)
    ]
    return [Charts(drawn), Table("The months that were fitted", ["Month", *columns], rows, note)]
