"""What a set of fits found: in words, tables and charts, and as JSON."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from dfa_engine.arrays import Floats, significant
from dfa_engine.assumptions.schema import declarations, labels_of
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.proposal import leaving_the_rest, proposal_table, subtitled
from dfa_engine.company.underwriting.large_losses import Catastrophes, LargeClaims
from dfa_engine.distributions.family import Family
from dfa_engine.errors import Problem
from dfa_engine.fits.distribution.likelihood import Distances, PearsonTest
from dfa_engine.fits.distribution.ranking import Ranking, SampleKind
from dfa_engine.fits.distribution.template import (
    TemplateEntry,
    TemplateForm,
    rounded,
    template_form,
)
from dfa_engine.report.charts import Axis, Chart, ColumnChart, Curve, LineChart, Look
from dfa_engine.report.document import (
    Cell,
    Charts,
    Number,
    Page,
    Paragraph,
    Report,
    Row,
    Style,
    Table,
    Writeup,
    paragraphs,
)
from dfa_engine.report.language import MoneyScale
from dfa_engine.runs.data import plain
from dfa_engine.text import by_door, listing, number

_NOUNS = {
    SampleKind.SIZES: "claim sizes",
    SampleKind.COUNTS: "counts",
    SampleKind.FREQUENCIES: "yearly frequencies",
}
_CLOSE_AIC = 2
_FEW = 30

_LEVELS = np.array([0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995])
_AIC = "The lowest AIC is best, and a gap under 2 means little. "
_DISTANCES = (
    "Both distances are smaller for a closer fit, and Anderson-Darling weighs the tails more. The "
    "p-value treats the parameters as known, so the true one is lower: under 5% it rejects a fit, "
    "but a high one does not confirm it."
)
_CHI_SQUARED = (
    "A p-value under 5% rejects a fit. It allows for the estimated parameters, and is a little too "
    "low where there are few classes. It is blank where the data are too few for the test."
)

_BARS = 10
_POINTS = 150
_DRAWN = 3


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
            *paragraphs(summary, notes),
            ranking_table(ranking),
            *map(Paragraph, failures),
            *_proposal(ranking, forms),
            *_for_events(ranking, forms),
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
        entries = [f'"{e.declaration.label}" {_as_typed(e)}' for e in form.entries]
        lead = "For the assumptions, it gives"
        if form is not forms[0]:
            gap = fit.aic - ranking.fits[0].aic
            lead = f"The best that it takes is {fit.law.family.title} (AIC {gap:,.1f} higher), with"
        yield f"{lead} {listing(entries, 'and')}. {form.remark}".strip()
        return


def _as_typed(entry: TemplateEntry) -> str:
    return entry.value if isinstance(entry.value, str) else shown(entry.offered, entry.declaration)


def _cautions(ranking: Ranking) -> Iterator[str]:
    law = ranking.fits[0].law
    if ranking.tests[0].rejects:
        higher = by_door(
            command_line="a higher --threshold",
            ribbon="Large claims on the Fit menu, with a higher threshold",
        )
        advice = f" For large claims, try {higher}." * (ranking.kind is SampleKind.SIZES)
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
        entries = {
            e.declaration.label: str(e.value) if isinstance(e.value, str) else e.value
            for e in form.entries
        }
        models[_key(family)] = {
            "parameters": dict(zip(family.parameters, fit.law.parameters, strict=True)),
            "standard_errors": dict(zip(family.parameters, fit.errors, strict=True)),
            "loglik": fit.loglik,
            "aic": fit.aic,
            **plain(test),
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


def ranking_table(ranking: Ranking) -> Table:
    headers = ["Kolmogorov-Smirnov", "p-value, at most", "Anderson-Darling"]
    note = _DISTANCES
    if ranking.kind is SampleKind.COUNTS:
        headers, note = ["Chi-squared", "Degrees of freedom", "p-value"], _CHI_SQUARED
    best = ranking.fits[0]
    rows = []
    for fit, test in zip(ranking.fits, ranking.tests, strict=True):
        criteria = (Number(x, Style.NUMBER) for x in (fit.loglik, fit.aic, fit.aic - best.aic))
        cells = [Number(fit.estimated, Style.WHOLE), *criteria, *_test_cells(test)]
        rows.append(Row([fit.law.family.title, *cells], strong=fit is best))
    first = ["Distribution", "Parameters", "Log-likelihood", "AIC", "AIC above the best"]
    return Table("Ranking", [*first, *headers], rows, _AIC + note)


def _test_cells(test: Distances | PearsonTest) -> list[Cell]:
    if isinstance(test, PearsonTest):
        return [
            Number(test.chi_squared, Style.NUMBER),
            Number(test.degrees_of_freedom, Style.WHOLE),
            Number(test.chi_squared_p, Style.PERCENT),
        ]
    distance = test.anderson_darling
    return [
        Number(test.ks, Style.NUMBER),
        Number(test.ks_p_at_most, Style.PERCENT),
        Number(distance, Style.NUMBER) if np.isfinite(distance) else "Infinite",
    ]


def percentile_table(ranking: Ranking) -> Table:
    data = ranking.data
    seen = np.quantile(data, _LEVELS[len(data) * (1 - _LEVELS) >= 0.999], method="inverted_cdf")
    style = Style.WHOLE if ranking.kind is SampleKind.COUNTS else Style.MONEY
    rows = [Row(["Data", *(Number(float(x), style) for x in seen)], strong=True)]
    for fit in ranking.fits:
        cells = [
            Number(float(x), style) if x < 1e15 else "Over 15 digits"
            for x in fit.law.quantile(_LEVELS)
        ]
        rows.append(Row([fit.law.family.title, *cells]))
    return Table(
        "Percentiles" + (" of the values above the threshold" if ranking.threshold else ""),
        ["Distribution", *(f"{100 * level:g}%" for level in _LEVELS)],
        rows,
        "Fits that rank alike can differ widely in the tail. The data's row is blank where there "
        "are too few values.",
    )


def _proposal(ranking: Ranking, forms: Sequence[TemplateForm]) -> Iterator[Table]:
    """Of the fits that the template can take, if there are any."""
    choices = {
        fit.law.family.title: {entry.declaration.label: entry.offered for entry in form.entries}
        for fit, form in zip(ranking.fits, forms, strict=True)
        if form.entries
    }
    if choices:
        note = "Fitted parameters has their standard errors, and remarks on their use."
        yield proposal_table(leaving_the_rest(choices), note)


def _for_events(ranking: Ranking, forms: Sequence[TemplateForm]) -> Iterator[Table]:
    """What describes large claims serves for catastrophes too."""
    large, events = labels_of(LargeClaims), declarations(Catastrophes)
    choices = {
        fit.law.family.title: {events[e.declaration.field].label: e.offered for e in form.entries}
        for fit, form in zip(ranking.fits, forms, strict=True)
        if form.entries and form.entries[0].declaration.label in large
    }
    if choices:
        yield subtitled(proposal_table(leaving_the_rest(choices)), "as catastrophes")


def template_table(ranking: Ranking, forms: Sequence[TemplateForm]) -> Table:
    rows = []
    for fit, form in zip(ranking.fits, forms, strict=True):
        title = fit.law.family.title
        cells = [_entry_cells(entry) for entry in form.entries] or [[None, None, None]]
        rows.append(Row([title, *cells[0], form.remark]))
        rows += [Row(["", *own]) for own in cells[1:]]
    note = "Amounts are at the prices of the data." if ranking.kind is SampleKind.SIZES else ""
    headers = ["Fit", "Assumption", "Value", "Standard error", "Remark"]
    return Table("Each fit as assumptions", headers, rows, note, spans=(1, 2, 1, 1, 3))


def _entry_cells(entry: TemplateEntry) -> list[Cell]:
    declaration = entry.declaration
    if isinstance(entry.value, str):
        return [declaration.label, str(entry.value), None]
    is_percentage = bool(declaration.unit and declaration.unit.is_percentage)
    return [declaration.label, *_estimate(entry.value, entry.error, is_percentage)]


def parameter_table(ranking: Ranking) -> Table:
    rows = []
    for fit in ranking.fits:
        family = fit.law.family
        for name, value, error in zip(
            family.parameters, fit.law.parameters, fit.errors, strict=True
        ):
            title = family.title if name == family.parameters[0] else ""
            rows.append(Row([title, name, *_estimate(value, error)]))
    note = "A parameter that is fixed, and the binomial's two, have no standard error."
    if ranking.threshold:
        note += " Each distribution is cut off below at the threshold."
    headers = ["Fit", "Parameter", "Estimate", "Standard error"]
    return Table("Parameters", headers, rows, note, spans=(1, 2, 1, 1))


def _estimate(value: float, error: float | None, is_percentage: bool = False) -> list[Cell]:
    def shown(figure: float, digits: int) -> Number:
        if is_percentage:
            return Number(figure, Style.PERCENT)
        if not 0 <= figure < 1000:
            return Number(figure, Style.WHOLE if figure >= 10_000 else Style.NUMBER)
        return Number(significant(figure, digits), Style.EXACT)

    return [shown(value, 5), shown(error, 3) if error else None]


def fit_charts(ranking: Ranking, name: str) -> list[Charts]:
    best = ranking.fits[:_DRAWN]
    charts: list[Chart] = [_histogram(ranking, name)]
    charts += [_quantiles(ranking, name, place) for place in range(len(best))]
    return [Charts(charts[first : first + 2]) for first in range(0, len(charts), 2)]


def _histogram(ranking: Ranking, name: str) -> ColumnChart:
    data = ranking.data
    if ranking.kind is SampleKind.COUNTS:
        tops, labels = _count_classes(data)
        title = name
    else:
        scale = MoneyScale(None, float(np.median(data)))
        tops = _class_tops(data, widening=ranking.kind is SampleKind.SIZES)
        words = [number(top / scale.divisor) for top in tops]
        labels = [f"≤ {word}" for word in words] + [f"> {words[-1]}"]
        title = f"{scale.axis_title(name)}, by the top of each class"
    below = {"Data": np.searchsorted(data, tops, side="right") / len(data)}
    below |= {fit.law.family.title: fit.law.cdf(tops) for fit in ranking.fits[:_DRAWN]}
    return ColumnChart(
        "Histogram of the data and the best fits",
        Axis(title),
        Axis("Share of values", is_percent=True),
        labels,
        {series: np.diff([0, *shares, 1]).tolist() for series, shares in below.items()},
    )


def _count_classes(data: Floats) -> tuple[Floats, list[str]]:
    low, high = int(data[0]), max(int(np.quantile(data, 0.999)), int(data[0]) + 1)
    width = math.ceil((high - low + 1) / _BARS)
    tops = list(range(low + width - 1, high, width))
    inner = [f"{b:,}" if width == 1 else f"{a + 1:,}–{b:,}" for a, b in pairwise(tops)]
    labels = [f"≤ {tops[0]:,}" if tops[0] else "0", *inner, f"≥ {tops[-1] + 1:,}"]
    return np.array(tops, dtype=float), labels


def _class_tops(data: Floats, widening: bool) -> Floats:
    """Round numbers. Classes of sizes widen by a steady factor, so that a long tail shows."""
    low, high = np.quantile(data, [0.005, 0.995])
    low, high = (low, high) if low < high else (data[0], data[-1])
    tops = (np.geomspace if widening else np.linspace)(low, high, _BARS + 1)[1:-1]
    digits = max(2, 1 + math.ceil(math.log10(2 * float(np.max(tops[1:] / np.diff(tops))))))
    return np.unique([significant(top, digits) for top in tops])


def _quantiles(ranking: Ranking, name: str, place: int) -> LineChart:
    """Of many values, it draws the largest and an even choice of the rest."""
    law, n = ranking.fits[place].law, len(ranking.data)
    even = np.linspace(0, n - 1, _POINTS).astype(int)
    ranks = np.union1d(even, n - np.geomspace(1, n, _POINTS).astype(int))
    scale = MoneyScale(None, float(ranking.data[-1]) / 10)
    fitted = law.quantile((ranks + 0.5) / n) / scale.divisor
    observed = ranking.data[ranks] / scale.divisor
    ends = [float(fitted[0]), float(fitted[-1])]
    return LineChart(
        f"Q-Q chart: {law.family.title}",
        Axis(scale.axis_title("Fitted quantile")),
        Axis(scale.axis_title(name)),
        [
            Curve("Data", fitted.tolist(), observed.tolist(), Look.POINTS),
            Curve("A perfect fit", ends, ends, Look.ALERT),
        ],
    )
