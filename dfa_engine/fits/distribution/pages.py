"""What a set of fits found: in words, in sheets and as JSON."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from dfa_engine.arrays import significant
from dfa_engine.assumptions.wording import shown
from dfa_engine.distributions.family import Family
from dfa_engine.errors import Problem
from dfa_engine.fits.distribution.candidates import Kind
from dfa_engine.fits.distribution.charts import fit_charts
from dfa_engine.fits.distribution.parameters import TemplateForm, rounded, template_form
from dfa_engine.fits.distribution.ranking import Ranking
from dfa_engine.fits.distribution.tables import (
    parameter_table,
    percentile_table,
    ranking_table,
    template_table,
)
from dfa_engine.report.document import Page, Paragraph, Report
from dfa_engine.report.language import MoneyScale
from dfa_engine.report.writeup import Writeup
from dfa_engine.text import listing, number

_NOUNS = {Kind.SIZES: "claim sizes", Kind.COUNTS: "counts", Kind.FREQUENCIES: "yearly frequencies"}
_CLOSE_AIC = 2
_FEW = 30


def write_up(ranking: Ranking, source: str, name: str, notes: Sequence[Problem]) -> Writeup:
    """``name`` is the column's, and ``notes`` are about the data."""
    forms = [template_form(fit, ranking.threshold) for fit in ranking.fits]
    summary = [*_findings(ranking, name), *_advice(ranking, forms)]
    notes = [*notes, *map(Problem, _cautions(ranking))]
    failures = [f"{f.family.title} has no fit. {f.reason}" for f in ranking.failures]
    fits = Page(
        "Distribution fit",
        f"Distributions fitted to {name}",
        [
            *map(Paragraph, summary),
            *(Paragraph(str(note), is_warning=True) for note in notes),
            ranking_table(ranking),
            *map(Paragraph, failures),
            percentile_table(ranking),
            *fit_charts(ranking, name),
        ],
    )
    parameters = Page(
        "Fitted parameters",
        f"Parameters fitted to {name}",
        [template_table(ranking, forms), parameter_table(ranking)],
    )
    decimals = max(MoneyScale(None, float(ranking.data.mean())).decimals, 0)
    report = Report(f"{source}  ·  Maximum likelihood", [fits, parameters], decimals)
    data = _data(ranking, name, forms) | {"notes": list(map(str, notes))}
    return Writeup(report, [*summary, *failures], data, notes)


def _findings(ranking: Ranking, name: str) -> Iterator[str]:
    best, *others = ranking.fits
    above = f" above {number(ranking.threshold)}" if ranking.threshold else ""
    parameters = map(_in_words, best.law.family.parameters, best.law.parameters, best.errors)
    yield (
        f'The best fit to the {len(ranking.data):,} {_NOUNS[ranking.kind]}{above} in "{name}" is '
        f"{best.law.family.title}, with {listing(parameters, 'and')}."
    )
    if close := [fit.law.family.title for fit in others if fit.aic - best.aic < _CLOSE_AIC]:
        yield f"The data cannot tell it from {listing(close)} (AIC within {_CLOSE_AIC})."
    elif others:
        gap = others[0].aic - best.aic
        yield f"Next is {others[0].law.family.title}, whose AIC is {gap:,.1f} higher."


def _in_words(name: str, value: float, error: float | None) -> str:
    margin = f" (standard error {number(significant(error, 2))})" if error else ""
    return f"{name} {number(rounded(value, error))}{margin}"


def _advice(ranking: Ranking, forms: Sequence[TemplateForm]) -> Iterator[str]:
    """The entries for the best fit that the template can take."""
    if not forms[0].entries:
        yield forms[0].remark
    for fit, form in zip(ranking.fits, forms, strict=True):
        if not form.entries:
            continue
        entries = [
            f'"{e.declaration.label}" '
            + (
                e.value
                if isinstance(e.value, str)
                else shown(rounded(e.value, e.error), e.declaration)
            )
            for e in form.entries
        ]
        lead = "In the template, enter"
        if form is not forms[0]:
            gap = fit.aic - ranking.fits[0].aic
            lead = (
                f"The best that it takes is {fit.law.family.title} (AIC {gap:,.1f} higher). Enter"
            )
        yield f"{lead} {listing(entries, 'and')}. {form.remark}".strip()
        return


def _cautions(ranking: Ranking) -> Iterator[str]:
    law = ranking.fits[0].law
    if ranking.tests[0].rejects:
        advice = " For large claims, try a higher --threshold." * (ranking.kind is Kind.SIZES)
        yield f"Even the best fit is rejected at the 5% level. Look at its Q-Q chart.{advice}"
    if not math.isfinite(law.family.mean(*law.parameters)):
        yield "The best fit has so heavy a tail that its mean is infinite."
    if len(ranking.data) < _FEW:
        yield f"With only {len(ranking.data)} values, the ranking and errors are rough."


def _key(family: Family) -> str:
    return family.title.lower().replace(" ", "_")


def _data(ranking: Ranking, name: str, forms: Sequence[TemplateForm]) -> dict[str, Any]:
    models = {}
    for fit, test, form in zip(ranking.fits, ranking.tests, forms, strict=True):
        family = fit.law.family
        figures = {k: v if v is None or math.isfinite(v) else None for k, v in asdict(test).items()}
        entries = {
            e.declaration.label: str(e.value) if isinstance(e.value, str) else e.value
            for e in form.entries
        }
        models[_key(family)] = {
            "parameters": dict(zip(family.parameters, fit.law.parameters, strict=True)),
            "standard_errors": dict(zip(family.parameters, fit.errors, strict=True)),
            "loglik": fit.loglik,
            "aic": fit.aic,
            **figures,
            "template": entries or None,
            "template_remark": form.remark or None,
        }
    return {
        "column": name,
        "kind": ranking.kind.value,
        "threshold": ranking.threshold,
        "observations": len(ranking.data),
        "best": _key(ranking.fits[0].law.family),
        "models": models,
        "not_fitted": {_key(failure.family): failure.reason for failure in ranking.failures},
    }
