"""The sheets of a fit of the reporting models, with its parameters as the template takes them."""

import math
from collections.abc import Sequence

import numpy as np

from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.underwriting.loss_index import LossIndex, ReportingModel
from dfa_engine.errors import Problem
from dfa_engine.fits.reporting.findings import (
    CORRELATIONS,
    INSEPARABLE,
    ReportingFindings,
    finite_beta,
    forecast_errors,
    forecasters,
)
from dfa_engine.fits.reporting.fitting import ReportingFit, weeks_of
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import (
    Block,
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Report,
    Row,
    Section,
    Style,
    Table,
)
from dfa_engine.report.estimates import across
from dfa_engine.report.writeup import Writeup
from dfa_engine.simulation.measures import Z_95

_USE = (
    "Copy one column of one table to the rows with the same labels on the Catastrophes sheet, and "
    "leave blank what is blank here. A blank build-up is infinite. Only the combined volatility of "
    "the two Wiener terms is fitted; it is shown as two equal, independent terms."
)


def write_up(findings: ReportingFindings, source: str, notes: Sequence[Problem]) -> Writeup:
    summary = findings.summary()
    blocks: list[Block] = [
        *map(Paragraph, summary),
        *(Paragraph(str(note), is_warning=True) for note in notes),
        _estimates(findings),
        _errors(findings),
    ]
    charts = [_chart(name, fit) for name, fit in findings.events.items()]
    pages = [
        Page("Reporting fit", "How fast catastrophe losses are reported", blocks),
        Page(
            "Reporting charts",
            "Fitted against observed",
            [Charts(charts[pair]) for pair in across(len(charts), 2)],
        ),
        parameters_page(findings),
    ]
    return Writeup(Report(f"Fitted to {source}", pages), summary, findings.data(), notes)


def _estimates(findings: ReportingFindings) -> Table:
    def cells(fit: ReportingFit) -> list[Cell]:
        asymptotic: list[Cell] = ["No fit", "No fit"]
        if model := fit.asymptotic:
            beta = "Infinite" if np.isinf(model.beta) else figure(model.beta)
            asymptotic = [figure(model.gamma), beta]
        return [
            Number(len(fit.falls), Style.WHOLE),
            figure(fit.constant.alpha),
            Number(Z_95 * fit.alpha_se, Style.NUMBER, is_margin=True),
            figure(fit.constant.volatility),
            *asymptotic,
            figure(fit.ornstein_uhlenbeck.alpha),
            figure(fit.ornstein_uhlenbeck.volatility),
        ]

    headers = [
        *("Event", "Weeks fitted", "Constant rate α", "Sampling error", "Volatility σ"),
        *(
            "Asymptotic rate γ",
            "Build-up β",
        ),
        *("Ornstein-Uhlenbeck rate α", "Ornstein-Uhlenbeck volatility σ"),
    ]
    rows = [Row([name, *cells(fit)]) for name, fit in findings.events.items()]
    rows += [Row([name, *cells(fit)], strong=True) for name, fit in findings.pool]
    note = (
        "Rates are a week, and volatilities per root week. The constant and asymptotic rates share "
        "one volatility, which is relative to the unreported loss; the Ornstein-Uhlenbeck σ is a "
        "share of the whole loss. An infinite β means that the rate is constant from the start. "
        "Sampling error (±) is 1.96 standard errors, if the weeks are independent."
    )
    return Table("Estimates", headers, rows, note)


def _errors(findings: ReportingFindings) -> Table:
    models = list(forecasters(findings.pooled))
    errors = [(name, forecast_errors(fit)) for name, fit in findings.events.items()]
    errors += [("Average", findings.mean_errors)] * bool(findings.pool)
    rows = [
        Row(
            [
                name,
                *(Number(own[m], Style.PERCENT) if m in own else "No fit" for m in models),
                str(min(own, key=own.__getitem__)),
            ],
            strong=position == len(findings.events),
        )
        for position, (name, own) in enumerate(errors)
    ]
    note = (
        "The root mean square gap between the observed unreported share and the forecast made at "
        "week 0, as a share of the whole loss. Each model is fitted to the same event that it "
        "forecasts, so expect larger errors for a new event."
    )
    headers = ["Event", *map(str, models), "Closest"]
    return Table("Forecast errors", headers, rows, note, spans=(1, 2, 2, 2, 2))


def _chart(name: str, fit: ReportingFit) -> LineChart:
    (shares,) = fit.histories
    weeks = weeks_of(shares)
    curves = [Curve("Observed", weeks.tolist(), shares.tolist(), Look.POINTS)]
    curves += [
        Curve(str(label), weeks.tolist(), model.expected(weeks).tolist())
        for label, model in forecasters(fit).items()
        if model
    ]
    unreported = Axis("Loss still unreported", is_percent=True, limits=(0, float(shares.max())))
    return LineChart(name, Axis("Weeks since the event"), unreported, curves)


def figure(value: float | None) -> Number:
    return Number(value, Style.NUMBER)


def parameters_page(findings: ReportingFindings) -> Page:
    tables = [_template_table(*named) for named in (*findings.pool, *findings.events.items())]
    comparison: list[Block] = [
        Section("For comparison only"),
        Paragraph(INSEPARABLE),
        _splits(findings),
    ]
    blocks: list[Block] = [Paragraph(_USE), *tables, *comparison]
    return Page("Reporting parameters", "Parameters for the template", blocks)


def _template_table(title: str, fit: ReportingFit) -> Table:
    constant, asymptotic, additive = fit.constant, fit.asymptotic, fit.ornstein_uhlenbeck
    each_term = constant.volatility / math.sqrt(2)
    columns: dict[ReportingModel, dict[str, Cell]] = {
        ReportingModel.CONSTANT: _cells(rate=constant.alpha, volatility=constant.volatility),
        ReportingModel.ASYMPTOTIC: _cells(
            rate=asymptotic.gamma, build_up=finite_beta(fit), volatility=asymptotic.volatility
        )
        if asymptotic
        else {"rate": "No fit"},
        ReportingModel.TWO_WIENER: _cells(
            rate=constant.alpha, volatility=each_term, second_volatility=each_term, correlation=0.0
        ),
        ReportingModel.ORNSTEIN_UHLENBECK: _cells(
            rate=additive.alpha, volatility=additive.volatility
        ),
    }
    declared = declarations(LossIndex)
    rows = [
        Row([declared[field].label, *(column.get(field) for column in columns.values())])
        for field in ("rate", "build_up", "volatility", "second_volatility", "correlation")
    ]
    return Table(title, [declared["model"].label, *map(str, columns)], rows)


def _cells(**values: float | None) -> dict[str, Cell]:
    return {field: figure(value) for field, value in values.items()}


def _splits(findings: ReportingFindings) -> Table:
    rows = []
    for name, fit in findings.events.items():
        alphas, firsts, seconds = zip(*map(fit.published_split, CORRELATIONS), strict=True)
        rows.append(Row([name, *map(figure, (firsts[0], *seconds, *alphas))]))
    by_correlation = [f"{symbol} at ρ = {c:g}" for symbol in ("σ₂", "α") for c in CORRELATIONS]
    note = (
        "Do not put these in the template. The paper sets σ₁ to the observed volatility and σ₂ to "
        "1 − ρ times it, which gives 2 − ρ² times the variance that the data show."
    )
    title = "Two Wiener terms as Pérez-Fructuoso splits them"
    return Table(title, ["Event", "σ₁", *by_correlation], rows, note)
