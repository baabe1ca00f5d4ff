"""Fitting distributions to claim sizes, claim counts or yearly frequencies."""

import math
import os
from pathlib import Path

from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.distribution.pages import write_up
from dfa_engine.fits.distribution.ranking import SampleKind as Kind
from dfa_engine.fits.distribution.ranking import rank
from dfa_engine.fits.distribution.reading import claims_column, kind_of, sample_of
from dfa_engine.jobs.analysis import Analysis
from dfa_engine.report.writeup import Writeup
from dfa_engine.text import number, quoted
from dfa_engine.workbook.tables.table import DataTable, read_table


def fit_distribution(
    path: str | os.PathLike[str],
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
    table = read_table(Path(path), sheet, decimal)
    writeup = distribution_writeup(table, column=column, kind=kind, threshold=threshold)
    return Analysis(writeup, Path(path))


def distribution_writeup(
    table: DataTable,
    *,
    column: str | None = None,
    kind: str | None = None,
    threshold: float | None = None,
) -> Writeup:
    """What ``fit_distribution`` finds, for a table that has already been read."""
    if kind not in (None, *Kind):
        raise InputError(f'The kind of data is "{kind}". It must be {quoted(Kind)}.')
    if threshold is not None:
        if not 0 <= threshold < math.inf:
            raise InputError(f"The threshold is {number(threshold)}. It must be 0 or more.")
        if kind not in (None, Kind.SIZES):
            raise InputError(f"A threshold is for claim sizes, and not for {kind}.")
        kind, threshold = Kind.SIZES, float(threshold)
    chosen = claims_column(table) if column is None else table.column(column)
    if not chosen.is_numbers:
        raise InputError(Problem(f'"{chosen.name}" is not a column of numbers.', table.source))
    kind, doubts = (Kind(kind), []) if kind else kind_of(chosen)
    sample, notes = sample_of(chosen, kind, threshold)
    ranking = rank(sample, kind, threshold)
    if not ranking.fits:
        reasons = (f"{failure.family.title}: {failure.reason}" for failure in ranking.failures)
        raise InputError(Problem(f'No distribution fits "{chosen.name}".', table.source), *reasons)
    return write_up(ranking, table.source, chosen.name, [*table.notes, *doubts, *notes])
