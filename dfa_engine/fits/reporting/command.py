"""The public function: from the data to what was found."""

from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.reporting.fitting import NoDecayError, fit_histories
from dfa_engine.fits.reporting.pages import ReportingFindings, write_up
from dfa_engine.fits.reporting.reading import read_events
from dfa_engine.runs.analysis import Analysis
from dfa_engine.workbook.source import PathOrSource, source_at
from dfa_engine.workbook.tables.column import refuse

_NO_DECAY = (
    "cannot be fitted: the reporting rate comes out at zero or less. The unreported share does "
    "not fall, or jumps too much from week to week. Look for a mistyped figure."
)
_NO_LEVEL = (
    "has no asymptotic fit: the reporting rate keeps growing, so the data do not show where it "
    "levels off. The other models are fitted."
)


def fit_reporting(
    path: PathOrSource, *, sheet: str | None = None, decimal: str | None = None
) -> Analysis:
    """Fit the reporting models to a column of weeks and a column of percent unreported per event.

    ``sheet`` chooses among a workbook's sheets, and ``decimal`` ("point" or "comma") settles a
    decimal mark that the data leave in doubt. Data that cannot be fitted raise ``InputError``.
    """
    source = source_at(path)
    table = source.table(sheet, decimal)
    events, notes = read_events(table)
    fits, failures = {}, []
    for event in events:
        column = event.column
        try:
            fits[column.name] = fit = fit_histories([event.shares])
        except NoDecayError:
            failures.append(column.problem(0, f'"{column.name}" {_NO_DECAY}'))
            continue
        if fit.asymptotic is None:
            notes.append(column.problem(0, f'"{column.name}" {_NO_LEVEL}'))
    refuse(failures)
    try:
        pooled = fit_histories([event.shares for event in events])
    except NoDecayError:
        message = "The events differ too much to share one reporting rate. Fit them separately."
        raise InputError(Problem(message, table.source)) from None
    if pooled.asymptotic is None and len(events) > 1:
        notes.append(Problem(f"The pool of all events {_NO_LEVEL}", table.source))
    return Analysis(write_up(ReportingFindings(fits, pooled), table.source, notes), source)
