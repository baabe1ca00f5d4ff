"""The fitted reporting models, in the form that the template takes."""

import math

from dfa_engine.assumptions.schema import declarations
from dfa_engine.company.underwriting.loss_index import LossIndex, ReportingModel
from dfa_engine.fits.reporting.findings import CORRELATIONS, INSEPARABLE, Findings, finite_beta
from dfa_engine.fits.reporting.fitting import ReportingFit
from dfa_engine.report.document import (
    Block,
    Cell,
    Number,
    Page,
    Paragraph,
    Row,
    Section,
    Style,
    Table,
)

_USE = (
    "Copy one column of one table to the rows with the same labels on the Catastrophes sheet, and "
    "leave blank what is blank here. A blank build-up is infinite. Only the combined volatility of "
    "the two Wiener terms is fitted; it is shown as two equal, independent terms."
)


def figure(value: float | None) -> Number:
    return Number(value, Style.NUMBER)


def parameters_page(findings: Findings) -> Page:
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


def _splits(findings: Findings) -> Table:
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
