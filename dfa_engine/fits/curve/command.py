"""The public function: from the data to what was found."""

from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.curve.pages import write_up
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import by_door, fold
from dfa_engine.workbook.grid import Grid, is_result_sheet
from dfa_engine.workbook.source import PathOrSource, Source, source_at
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.curves import eiopa
from dfa_engine.workbook.tables.curves.reading import read_curve
from dfa_engine.workbook.tables.curves.settings import read_settings
from dfa_engine.workbook.tables.curves.understood import CurveChoice, UnderstoodCurve


def fit_curve(
    path: PathOrSource,
    *,
    curve: str | None = None,
    va: bool = False,
    unit: str | None = None,
    ufr: float | str | None = None,
    cra: float | str | None = None,
    last_liquid_point: float | str | None = None,
    extrapolation: str | None = None,
    alpha: float | str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    """Read EIOPA's workbook as it is published, or a list of maturities and rates.

    ``curve`` is a country, its code or its currency, and is the euro unless given. In a list it is
    a column's heading. ``va`` takes EIOPA's curve with the volatility adjustment.

    The next six are for a list, and replace the rows of the same names on its sheet. ``unit`` is
    "fraction" or "percent". With an ultimate forward rate ``ufr``, the ``extrapolation`` is
    "Smith-Wilson" unless it is "2027". ``cra`` is the basis points to deduct from swap rates.
    """
    source = source_at(path)
    offered = {
        "unit": unit,
        "ufr": ufr,
        "cra": cra,
        "last_liquid_point": last_liquid_point,
        "extrapolation": extrapolation,
        "alpha": alpha,
    }
    options = {name: value for name, value in offered.items() if value is not None}
    selection = source.selection
    whole, data, notation = _cells(source, selection, sheet, decimal, va)
    advice = by_door(
        command_line="Choose one with --curve.",
        ribbon="To choose one, select a cell in its column.",
    )
    is_on_it = selection is not None and selection.name == whole.name
    choice = CurveChoice(curve, advice, selection.columns if selection and is_on_it else ())
    is_published = eiopa.has_eiopa_layout(whole)
    if is_published and options:
        message = "EIOPA’s curves are read as they are published. The other options are for a list."
        raise InputError(Problem(message, whole.name))
    if va and fold(whole.name) != fold(eiopa.WITH_VA):
        message = (
            f'--va takes the sheet "{eiopa.WITH_VA}" of EIOPA’s workbook, and this is another.'
        )
        raise InputError(Problem(message, whole.name))
    if is_published:
        found = read_curve(whole, notation, choice)
    else:
        found = read_curve(data, notation, choice, read_settings(whole, options))
    return Analysis(write_up(found, whole.name, _is_repeatable(found, whole, notation)), source)


def _is_repeatable(found: UnderstoodCurve, sheet: Grid, notation: Notation) -> bool:
    """For a company, which reads the whole sheet and knows of no option or selection."""
    try:
        again = read_curve(sheet, notation, CurveChoice(found.name, ""))
    except InputError:
        return False
    return (again.given, again.method) == (found.given, found.method)


def _cells(
    source: Source, selection: Grid | None, sheet: str | None, decimal: str | None, va: bool
) -> tuple[Grid, Grid, Notation]:
    """The whole sheet, and the part of it that was chosen."""
    if source.is_workbook and sheet is None:
        book, active = source.book, selection and selection.name
        wanted = fold(eiopa.WITH_VA if va else eiopa.WITHOUT_VA)
        published = next((name for name in book.sheet_names if fold(name) == wanted), None)
        if published and (
            not active or eiopa.is_front_sheet(active) or is_result_sheet(book, active)
        ):
            grid = book.grid(published)
            return grid, grid, Notation()
        if active:
            whole = book.grid(active)
            if eiopa.has_eiopa_layout(whole):
                return whole, whole, Notation()
            return whole, *source.grid(sheet, decimal)
    grid, notation = source.grid(sheet, decimal)
    return grid, grid, notation
