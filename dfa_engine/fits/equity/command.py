"""The public function: from the data to what was found."""

from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.equity.findings import cautions, equity_data, findings
from dfa_engine.fits.equity.fitting import calibrate
from dfa_engine.fits.equity.pages import equity_pages
from dfa_engine.fits.equity.reading import Values, read_history
from dfa_engine.report.document import Report, Writeup
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import quoted
from dfa_engine.workbook.source import PathOrSource, source_at

_IN_PERCENT = {"fraction": False, "percent": True}


def fit_equity(
    path: PathOrSource,
    *,
    column: str | None = None,
    values: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> Analysis:
    """Fit the normal, mixture and regime-switching models to dated prices or returns.

    The options are needed only where the data leave a doubt. ``values`` is "prices", "returns" or
    "log-returns". ``unit`` says whether a return of 2% is 0.02 ("fraction") or 2 ("percent").
    ``decimal`` is "point" or "comma", and ``dates`` is "day-first" or "month-first".
    """
    source = source_at(path)
    table = source.table(sheet, decimal, dates)
    if values not in (None, *Values):
        raise InputError(f'The values are "{values}". They must be {quoted(Values)}.')
    if unit not in (None, *_IN_PERCENT):
        raise InputError(f'The unit is "{unit}". It must be {quoted(_IN_PERCENT)}.')
    kind = Values(values) if values else None
    history, notes = read_history(table, column, kind, _IN_PERCENT.get(unit or ""))
    calibration = calibrate(history)
    notes += map(Problem, cautions(calibration))
    summary = findings(calibration)
    pages = equity_pages(calibration, summary, notes)
    report = Report(f"{table.source}  ·  {history.name}", pages)
    return Analysis(Writeup(report, summary, equity_data(calibration), notes), source)
