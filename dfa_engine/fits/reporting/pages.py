"""The reporting fits in words, as JSON and on their pages."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from dfa_engine.actuarial.reporting import (
    AsymptoticRate,
    ConstantRate,
    OrnsteinUhlenbeck,
    Reporting,
)
from dfa_engine.arrays import significant
from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.proposal import leaving_the_rest, proposal_table, subtitled
from dfa_engine.company.underwriting.loss_index import LossIndex, ReportingModel
from dfa_engine.errors import Problem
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
    Writeup,
    paragraphs,
)
from dfa_engine.report.estimates import across
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import listing

CORRELATIONS = (0.0, 0.5, 1.0)
INSEPARABLE = (
    "Data cannot separate the two Wiener terms. They show only the volatility of the two "
    "together, so that model has the same rate, forecasts and errors as the constant rate."
)

_TWO_TERMS = (
    "A blank build-up is infinite. Only the combined volatility of the two Wiener terms is fitted; "
    "it is shown as two equal, independent terms."
)


def forecasters(fit: ReportingFit) -> dict[ReportingModel, Reporting | None]:
    """The models whose forecasts differ."""
    return {
        ReportingModel.CONSTANT: fit.constant,
        ReportingModel.ASYMPTOTIC: fit.asymptotic,
        ReportingModel.ORNSTEIN_UHLENBECK: fit.ornstein_uhlenbeck,
    }


def forecast_errors(fit: ReportingFit) -> dict[ReportingModel, float]:
    return {name: fit.forecast_error(model) for name, model in forecasters(fit).items() if model}


def finite_beta(fit: ReportingFit) -> float | None:
    return fit.asymptotic.beta if fit.asymptotic and math.isfinite(fit.asymptotic.beta) else None


@dataclass(frozen=True)
class ReportingFindings:
    """``pooled`` is one fit to the weeks of all the events."""

    events: Mapping[str, ReportingFit]
    pooled: ReportingFit

    @property
    def pool(self) -> list[tuple[str, ReportingFit]]:
        """The pooled fit with its title, unless it would only repeat a lone event's."""
        return [("All events, pooled", self.pooled)] if len(self.events) > 1 else []

    @property
    def mean_errors(self) -> dict[ReportingModel, float]:
        """Over the events, for the models that fit every one of them."""
        errors = [forecast_errors(fit) for fit in self.events.values()]
        shared = [name for name in errors[0] if all(name in own for own in errors)]
        return {name: fmean(own[name] for own in errors) for name in shared}

    def summary(self) -> list[str]:
        alpha, errors = self.pooled.constant.alpha, self.mean_errors
        best, *others = sorted(errors, key=errors.__getitem__)
        subject = (
            f"the {len(self.events)} events together" if self.pool else next(iter(self.events))
        )
        speed = (
            f"For {subject}, the constant reporting rate is {alpha:.3f} ± "
            f"{Z_95 * self.pooled.alpha_se:.3f} a week (95% confidence). At that rate half of a "
            f"loss is reported in {math.log(2) / alpha:.1f} weeks, and 95% in "
            f"{math.log(20) / alpha:.1f}."
        )
        if self.pool:
            rates = {name: fit.constant.alpha for name, fit in self.events.items()}
            low, *_, high = sorted(rates, key=rates.__getitem__)
            speed += f" The rate runs from {rates[low]:.3f} ({low}) to {rates[high]:.3f} ({high})."
        rivals = listing((f"{100 * errors[name]:.2f} for {name}" for name in others), "and")
        ranking = (
            f"The {best} model follows the data most closely, with a forecast error of "
            f"{100 * errors[best]:.2f} percentage points{' on average' * bool(self.pool)}, "
            f"against {rivals}."
        )
        return [speed, ranking, INSEPARABLE]

    def data(self) -> dict[str, Any]:
        series = {name: _fit_data(fit) for name, fit in self.events.items()}
        return {"series": series, "pooled": _fit_data(self.pooled)}


def _fit_data(fit: ReportingFit) -> dict[str, Any]:
    constant, asymptotic, additive = fit.constant, fit.asymptotic, fit.ornstein_uhlenbeck

    def spread(
        model: ConstantRate | AsymptoticRate | OrnsteinUhlenbeck | None,
    ) -> dict[str, float | None]:
        if model is None:
            return {"sigma": None, "rmse": None}
        return {"sigma": model.volatility, "rmse": fit.forecast_error(model)}

    keys = ("correlation", "alpha", "sigma1", "sigma2")
    splits = [dict(zip(keys, (c, *fit.published_split(c)), strict=True)) for c in CORRELATIONS]
    return {
        "weeks": len(fit.falls),
        "mean_log_fall": float(fit.falls.mean()),
        "constant": {"alpha": constant.alpha, "alpha_se": fit.alpha_se, **spread(constant)},
        "asymptotic": {
            "converged": asymptotic is not None,
            "gamma": asymptotic.gamma if asymptotic else None,
            "beta": finite_beta(fit),
            **spread(asymptotic),
        },
        "two_wiener": {"alpha": constant.alpha, **spread(constant), "published_splits": splits},
        "ornstein_uhlenbeck": {"alpha": additive.alpha, **spread(additive)},
    }


def write_up(findings: ReportingFindings, source: str, notes: Sequence[Problem]) -> Writeup:
    summary = findings.summary()
    blocks: list[Block] = [*paragraphs(summary, notes), _estimates(findings), _errors(findings)]
    blocks.append(_proposal(findings.pooled))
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
        *("Asymptotic rate γ", "Build-up β"),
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
    rows = []
    for position, (name, own) in enumerate(errors):
        cells = (Number(own[m], Style.PERCENT) if m in own else "No fit" for m in models)
        closest = str(min(own, key=own.__getitem__))
        rows.append(Row([name, *cells, closest], strong=position == len(findings.events)))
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
    fits = (*findings.pool, *findings.events.items())
    tables = [subtitled(_proposal(fit), name) for name, fit in fits]
    comparison: list[Block] = [
        Section("For comparison only"),
        Paragraph(INSEPARABLE),
        _splits(findings),
    ]
    return Page("Reporting parameters", "Parameters of each event", [*tables, *comparison])


def _proposal(fit: ReportingFit) -> Table:
    """The model that follows the data most closely comes first."""
    constant, asymptotic, additive = fit.constant, fit.asymptotic, fit.ornstein_uhlenbeck
    each_term = constant.volatility / math.sqrt(2)
    models: dict[ReportingModel, dict[str, float | None]] = {
        ReportingModel.CONSTANT: {"rate": constant.alpha, "volatility": constant.volatility},
        ReportingModel.TWO_WIENER: {
            "rate": constant.alpha,
            "volatility": each_term,
            "second_volatility": each_term,
            "correlation": 0.0,
        },
        ReportingModel.ORNSTEIN_UHLENBECK: {
            "rate": additive.alpha,
            "volatility": additive.volatility,
        },
    }
    if asymptotic:
        models[ReportingModel.ASYMPTOTIC] = {
            "rate": asymptotic.gamma,
            "build_up": finite_beta(fit),
            "volatility": asymptotic.volatility,
        }
    declared, errors = declarations(LossIndex), forecast_errors(fit)
    choices = {
        str(model): {declared["model"].label: model}
        | {declared[field].label: x and significant(x, 7) for field, x in models[model].items()}
        for model in sorted(models, key=lambda model: errors.get(model, math.inf))
    }
    return proposal_table(leaving_the_rest(choices), _TWO_TERMS)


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
