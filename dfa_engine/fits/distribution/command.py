"""The public function: from the data to what was found."""

import math

from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.distribution.pages import write_up
from dfa_engine.fits.distribution.ranking import SampleKind, rank
from dfa_engine.fits.distribution.reading import claims_column, kind_of, sample_of
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import number, quoted
from dfa_engine.workbook.source import PathOrSource, source_at


def fit_distribution(
    path: PathOrSource,
    *,
    column: str | None = None,
    kind: str | None = None,
    threshold: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    """Fit distributions to a column of a CSV file or workbook, and rank them by AIC.

    ``kind`` is "sizes", "counts" or "frequencies". With a ``threshold``, only the sizes above it
    are fitted.
    """
    source = source_at(path)
    table = source.table(sheet, decimal)
    if kind not in (None, *SampleKind):
        raise InputError(f'The kind of data is "{kind}". It must be {quoted(SampleKind)}.')
    if threshold is not None:
        if not 0 <= threshold < math.inf:
            raise InputError(f"The threshold is {number(threshold)}. It must be 0 or more.")
        if kind not in (None, SampleKind.SIZES):
            raise InputError(f"A threshold is for claim sizes, and not for {kind}.")
        kind, threshold = SampleKind.SIZES, float(threshold)
    chosen = claims_column(table) if column is None else table.column(column)
    if not chosen.is_numbers:
        raise InputError(Problem(f'"{chosen.name}" is not a column of numbers.', table.source))
    kind, doubts = (SampleKind(kind), []) if kind else kind_of(chosen)
    sample, notes = sample_of(chosen, kind, threshold)
    ranking = rank(sample, kind, threshold)
    if not ranking.fits:
        reasons = (f"{failure.family.title}: {failure.reason}" for failure in ranking.failures)
        raise InputError(Problem(f'No distribution fits "{chosen.name}".', table.source), *reasons)
    writeup = write_up(ranking, table.source, chosen.name, [*table.notes, *doubts, *notes])
    return Analysis(writeup, source)
