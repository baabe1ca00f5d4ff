"""The sheets of a fit of the reporting models."""

from collections.abc import Sequence

import numpy as np

from dfa_engine.errors import Problem
from dfa_engine.fits.reporting.findings import Findings, forecast_errors, forecasters
from dfa_engine.fits.reporting.fitting import ReportingFit, weeks_of
from dfa_engine.fits.reporting.parameters import figure, parameters_page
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
    Style,
    Table,
)
from dfa_engine.report.estimates import across
from dfa_engine.report.writeup import Writeup
from dfa_engine.simulation.measures import Z_95


def write_up(findings: Findings, source: str, notes: Sequence[Problem]) -> Writeup:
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


def _estimates(findings: Findings) -> Table:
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


def _errors(findings: Findings) -> Table:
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
