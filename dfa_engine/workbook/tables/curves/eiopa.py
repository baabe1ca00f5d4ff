"""A sheet of spot rates from EIOPA's monthly workbook of risk-free term structures."""

import re
from contextlib import suppress
from datetime import date

import numpy as np

from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.assumptions.entries import read_number
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, number, quoted, suggestion
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.tables.column import Column, Notation, refuse
from dfa_engine.workbook.tables.curves.understood import CurveChoice, UnderstoodCurve, implausible

WITHOUT_VA, WITH_VA = "RFR_spot_no_VA", "RFR_spot_with_VA"
CREDIT = (
    "Source: EIOPA - European Insurance and Occupational Pensions Authority, "
    "https://eiopa.europa.eu/. This document has been drafted using material downloaded from EIOPA "
    "website. EIOPA does not endorse this publication and in no way is liable for copyright or "
    "other intellectual property rights infringements nor for any damages caused to third-parties "
    "through this publication."
)

# The labels down the left. The names and the codes are in the two rows above them.
_LABELS = ("coupon_freq", "llp", "convergence", "ufr", "alpha", "cra", "va")
_DATE = re.compile(r"_(\d{1,2})_(\d{1,2})_(\d{4})(?:_|$)")
_DERIVED_SHEET = re.compile(r"va|.*shock.*")
_FRONT_SHEET = re.compile(r"main_menu|readme.*|parameters")
# Each currency with its own country, under every name that EIOPA or a user may give it.
_SYNONYMS = """
    eur, euro, euro area, eurozone; aud, au, australia; bgn, bg, bulgaria; brl, br, brazil;
    cad, ca, canada; chf, ch, switzerland; clp, cl, chile; cny, cn, china; cop, co, colombia;
    czk, cz, czechia, czech republic; dkk, dk, denmark;
    gbp, gb, uk, united kingdom, great britain; hkd, hk, hong kong; hrk, hr, croatia;
    huf, hu, hungary; inr, in, india; isk, is, iceland; jpy, jp, japan;
    krw, kr, south korea, korea; mxn, mx, mexico; myr, my, malaysia; nok, no, norway;
    nzd, nz, new zealand; pln, pl, poland; ron, ro, romania; rub, ru, russia; sek, se, sweden;
    sgd, sg, singapore; thb, th, thailand; try, tr, turkey, türkiye; twd, tw, taiwan;
    usd, us, usa, united states; zar, za, south africa
"""


def has_eiopa_layout(grid: Grid) -> bool:
    return _corner(grid) is not None


def is_front_sheet(name: str) -> bool:
    """Whether it is one of those in EIOPA's workbook that have no rates."""
    return bool(_FRONT_SHEET.fullmatch(fold(name)))


def read_eiopa(grid: Grid, notation: Notation, choice: CurveChoice) -> UnderstoodCurve:
    top, left = _corner(grid) or (0, 0)
    names = {c: grid.text(top - 2, c) for c in grid.headers(top - 2) if c > left}
    if _DERIVED_SHEET.fullmatch(fold(grid.name)) or not names:
        message = (
            "This is not one of EIOPA’s two sheets of spot rates, with the countries’ names. Use "
            f"{quoted([WITHOUT_VA, WITH_VA])}. The shocked curves are never read."
        )
        raise InputError(Problem(message, grid.name))
    position, notes = _chosen(grid, top, names, choice)
    name, code = names[position], grid.text(top - 1, position)
    curve = _curve(grid, top + len(_LABELS), left, position, name, notation)

    def parameter(label: str, scale: float = 1) -> float | None:
        with suppress(ValueError):
            text = grid.text(top + _LABELS.index(label), position)
            return round(read_number(text.replace(",", "."), ".")[0] / scale, 10)
        return None

    day, adjustment = _day(code), parameter("va", 10_000) or 0.0
    if day is None:
        notes.append(grid.problem(top - 1, position, "The curve’s code does not give its date."))
    dated = f" of {day.day} {day:%B %Y}" if day else ""
    adjusted = "without the volatility adjustment"
    if adjustment:
        adjusted = f"with a volatility adjustment of {number(adjustment * 10_000)} basis points"
    elif grid.text(top + _LABELS.index("va"), position):
        adjusted = "for which the volatility adjustment is nil"
    return UnderstoodCurve(
        curve=curve,
        name=name,
        title=f"EIOPA’s {name} curve{dated}, {adjusted}",
        given=dict(zip(curve.maturities.tolist(), curve.rates.tolist(), strict=True)),
        is_from_eiopa=True,
        volatility_adjustment=adjustment,
        facts={
            "date": day and day.isoformat(),
            "code": code,
            "ufr": parameter("ufr", 100),
            "last_liquid_point": parameter("llp"),
            "alpha": parameter("alpha"),
            "credit_risk_adjustment": parameter("cra", 10_000),
        },
        notes=notes,
    )


def _corner(grid: Grid) -> tuple[int, int] | None:
    """The place of the first label."""
    for row, column, text in grid.texts():
        if text == _LABELS[0] and all(
            fold(grid.text(row + down, column)).startswith(label)  # 2014 has alpha_fit
            for down, label in enumerate(_LABELS)
        ):
            return row, column
    return None


def _chosen(
    grid: Grid, top: int, names: dict[int, str], choice: CurveChoice
) -> tuple[int, list[Problem]]:
    def called(wanted: str) -> int | None:
        groups = ([word.strip() for word in group.split(",")] for group in _SYNONYMS.split(";"))
        for words in ([wanted], *(group for group in groups if wanted in group)):
            for column, name in names.items():
                code = fold(grid.text(top - 1, column))
                if {fold(name), code, code.partition("_")[0]} & set(words):
                    return column
        return None

    def refusal(message: str) -> InputError:
        listed = f"The curves are {quoted(names.values(), 'and')}."
        return InputError(Problem(f"{message} {choice.advice} {listed}", grid.name))

    if choice.name:
        if (column := called(fold(choice.name))) is None:
            hint = suggestion(choice.name, names.values())
            raise refusal(f'There is no curve "{choice.name}".{hint}')
        return column, []
    selected = [column for column in names if column in choice.selected] or list(names)
    if len(selected) == 1:
        return selected[0], []
    if len(selected) < len(names) or (column := called("eur")) is None:
        raise refusal("There are several curves here.")
    message = f"No curve was chosen, so this is the Euro curve. {choice.advice}"
    return column, [grid.problem(top - 2, column, message)]


def _curve(
    grid: Grid, first: int, left: int, position: int, name: str, notation: Notation
) -> ZeroCurve:
    filled = (r for r, c in grid.cells if c == position and r >= first)
    rows = range(first, max(filled, default=first) + 1)
    terms, own = (
        Column(heading, grid, column, rows, notation)
        for heading, column in (("Maturity", left), (name, position))
    )
    maturities, rates = terms.numbers(), own.numbers()
    refuse(
        terms.problem(int(index), f"The maturity here must be {index + 1}, as EIOPA has it.")
        for index in np.flatnonzero(maturities != np.arange(1, len(rows) + 1))[:1]
    )
    refuse(
        own.problem(int(index), f'"{name}" is blank. It must be a rate.')
        for index in np.flatnonzero(np.isnan(rates))
    )
    refuse(implausible(own, rates))
    return ZeroCurve(maturities, rates)


def _day(code: str) -> date | None:
    """The menu's caption is never read, because its date may be that of an older file."""
    if match := _DATE.search(code):
        with suppress(ValueError):
            return date(*map(int, match.groups()[::-1]))
    return None
