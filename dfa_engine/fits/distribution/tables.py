"""The tables of a report on fitted distributions."""

from collections.abc import Sequence

import numpy as np

from dfa_engine.arrays import significant
from dfa_engine.fits.distribution.candidates import Kind
from dfa_engine.fits.distribution.goodness import ChiSquared, Distances
from dfa_engine.fits.distribution.parameters import Entry, TemplateForm
from dfa_engine.fits.distribution.ranking import Ranking
from dfa_engine.report.document import Cell, Number, Row, Style, Table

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


def ranking_table(ranking: Ranking) -> Table:
    headers = ["Kolmogorov-Smirnov", "p-value, at most", "Anderson-Darling"]
    note = _DISTANCES
    if ranking.kind is Kind.COUNTS:
        headers, note = ["Chi-squared", "Degrees of freedom", "p-value"], _CHI_SQUARED
    best = ranking.fits[0]
    rows = [
        Row(
            [
                fit.law.family.title,
                Number(fit.estimated, Style.WHOLE),
                *(Number(x, Style.NUMBER) for x in (fit.loglik, fit.aic, fit.aic - best.aic)),
                *_test_cells(test),
            ],
            strong=fit is best,
        )
        for fit, test in zip(ranking.fits, ranking.tests, strict=True)
    ]
    first = ["Distribution", "Parameters", "Log-likelihood", "AIC", "AIC above the best"]
    return Table("Ranking", [*first, *headers], rows, _AIC + note)


def _test_cells(test: Distances | ChiSquared) -> list[Cell]:
    if isinstance(test, ChiSquared):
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
    style = Style.WHOLE if ranking.kind is Kind.COUNTS else Style.MONEY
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


def template_table(ranking: Ranking, forms: Sequence[TemplateForm]) -> Table:
    rows = []
    for fit, form in zip(ranking.fits, forms, strict=True):
        title = fit.law.family.title
        cells = [_entry_cells(entry) for entry in form.entries] or [[None, None, None]]
        rows.append(Row([title, *cells[0], form.remark]))
        rows += [Row(["", *own]) for own in cells[1:]]
    note = "Amounts are at the prices of the data." if ranking.kind is Kind.SIZES else ""
    headers = ["Fit", "Assumption", "Value", "Standard error", "Remark"]
    return Table("What to enter in the template", headers, rows, note, spans=(1, 2, 1, 1, 3))


def _entry_cells(entry: Entry) -> list[Cell]:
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
