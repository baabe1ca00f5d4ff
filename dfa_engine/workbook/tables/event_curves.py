"""Reading an exceedance curve: losses by return period or by probability."""

import re

import numpy as np

from dfa_engine.actuarial.event_tables import ExceedanceCurve
from dfa_engine.arrays import Flags, Floats
from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.text import fold
from dfa_engine.workbook.tables.event_columns import EventColumns, Role, code_of

_TYPES = {Role.OEP: ("1", "OEP", "Occurrence"), Role.AEP: ("3", "AEP", "Aggregate")}
_IN_WORDS = re.compile(r"(?:1[ -]*(?:in|:)[ -]*)?(.+?)[ -]*(?:years?|yrs?|y)?")
_AVERAGE = re.compile(r"aal|average annual loss|annual average loss")


def read_curves(columns: EventColumns) -> list[ExceedanceCurve]:
    """The OEP and then the AEP, of which one may be missing."""
    columns.keep_one(Role.PORTFOLIO, "The curves of several portfolios cannot be added up.")
    columns.keep_one(Role.CALCULATION, "The curve with full uncertainty, 2, is the best.", "2")
    basis = None
    if Role.RETURN_PERIOD not in columns and Role.PROBABILITY not in columns:
        basis = Role.OEP if Role.OEP in columns else Role.AEP
        columns.recast(basis, Role.PROBABILITY)
    periods = _return_periods(columns)
    every = np.ones(len(columns), dtype=bool)
    if Role.LOSS not in columns and (own := [role for role in _TYPES if role in columns]):
        return [_curve(columns, role, periods, every, role is Role.AEP) for role in own]
    for column in () if Role.CURVE_TYPE in columns else columns.unused:
        if {"oep", "aep"} & {fold(as_text(value)) for value in column.values}:
            columns.assign(Role.CURVE_TYPE, column)
    if basis is None and Role.OEP not in columns and Role.AEP in columns:
        basis = Role.AEP if (columns[Role.AEP].numbers() <= 1).all() else None
    if Role.CURVE_TYPE in columns:
        types = columns.codes(Role.CURVE_TYPE)
        rows = {role: np.isin(types, list(map(code_of, names))) for role, names in _TYPES.items()}
        if not any(own.any() for own in rows.values()):
            columns.require(Role.CURVE_TYPE, ~every, "OEP or 1, or else AEP or 3")
        if not (rows[Role.OEP] | rows[Role.AEP]).all():
            columns.note("Rows that are neither OEP nor AEP, such as their TVaR, are left out.")
        return [
            _curve(columns, Role.LOSS, periods, own, role is Role.AEP)
            for role, own in rows.items()
            if own.any()
        ]
    is_total = basis is Role.AEP or (basis is None and has_yearly_heading(columns))
    if not (basis or is_total):
        columns.note(
            "The curve is taken as the OEP, that of a year's largest event. If it is of the year's "
            'total, head the losses "AEP".'
        )
    return [_curve(columns, Role.LOSS, periods, every, is_total)]


def has_yearly_heading(columns: EventColumns) -> bool:
    return bool(re.search("annual|yearly|aggregate|aep", fold(columns[Role.LOSS].name)))


def _return_periods(columns: EventColumns) -> Floats:
    role = Role.RETURN_PERIOD if Role.RETURN_PERIOD in columns else Role.PROBABILITY
    is_average = np.array([bool(_AVERAGE.match(fold(as_text(v)))) for v in columns[role].values])
    if is_average.any():
        message = "This row is no point of the curve. Give the average loss apart from it."
        columns.notes.append(columns[role].problem(int(is_average.argmax()), message))
        columns.keep(~is_average)
    if role is Role.RETURN_PERIOD:
        columns.rewrite(role, [_without_words(value) for value in columns[role].values])
        periods = columns.amounts(role)
        columns.require(role, periods >= 1, "at least 1 year")
    else:
        chances = columns.shares(role)
        columns.require(role, (chances > 0) & (chances <= 1), "above 0% and at most 100%")
        periods = 1 / chances
    if (periods == 1).any():
        message = "A loss that is exceeded every year has no rate, so this point is left out."
        columns.notes.append(columns[role].problem(int(periods.argmin()), message))
        columns.keep(periods > 1)
    return periods[periods > 1]


def _without_words(value: CellValue) -> CellValue:
    """Of such as "1 in 200" or "200 years"."""
    match = _IN_WORDS.fullmatch(fold(value)) if isinstance(value, str) else None
    return match[1] if match else value


def _curve(
    columns: EventColumns, role: Role, periods: Floats, rows: Flags, is_total: bool
) -> ExceedanceCurve:
    losses = columns.amounts(role)
    order = np.flatnonzero(rows)[np.argsort(periods[rows], kind="stable")]
    if len(order) < 2 or not losses[order].any():
        raise columns.error("A curve needs at least two points, and a loss above zero.")
    is_valid = np.ones(len(rows), dtype=bool)
    is_valid[order[1:]] = np.diff(periods[order]) > 0
    columns.require(role, is_valid, "the only loss at its return period, on one curve")
    is_valid[order[1:]] = np.diff(losses[order]) >= -1e-6 * losses[order[1:]]
    columns.require(role, is_valid, "at least the loss at the next shorter return period")
    return ExceedanceCurve(periods[order], np.maximum.accumulate(losses[order]), is_total)
