"""From a sheet to a whole curve."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dfa_engine.actuarial import curve_building as building
from dfa_engine.actuarial.curve_building import Instruments, NoCurveError, SmithWilson
from dfa_engine.actuarial.zero_curve import ZeroCurve
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import counted, number, percentage
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.tables.column import Notation, refuse
from dfa_engine.workbook.tables.curves.eiopa import has_eiopa_layout, read_eiopa
from dfa_engine.workbook.tables.curves.rate_list import RateList, read_list
from dfa_engine.workbook.tables.curves.settings import FROM_2027, ListSettings, read_settings
from dfa_engine.workbook.tables.curves.understood import CurveChoice, UnderstoodCurve

_EURO_SMOOTHING_POINT, _EURO_ALPHA = 20.0, 0.11
_SUSPECT_JUMP = 0.03  # from one forward rate to the next
_NO_CURVE = "No curve with positive prices fits these rates. Look for a mistyped figure."


class _Extended(NamedTuple):
    curve: ZeroCurve
    how: str
    facts: dict[str, Any]


def read_curve(
    grid: Grid, notation: Notation, choice: CurveChoice, settings: ListSettings | None = None
) -> UnderstoodCurve:
    """A typed list follows the ``settings`` that are given, or else those on its sheet."""
    if has_eiopa_layout(grid):
        return read_eiopa(grid, notation, choice)
    settings = settings or read_settings(grid)
    listed = read_list(grid, notation, choice, settings.unit)
    _refuse_idle_settings(settings, listed)
    try:
        market = _market_curve(listed, settings)
        if settings.ufr is None:
            extended = _flat_forward(market)
        elif settings.extrapolation == FROM_2027:
            extended = _from_2027(market, listed, settings.ufr, settings)
        else:
            extended = _smith_wilson(market, listed, settings.ufr, settings)
    except (NoCurveError, np.linalg.LinAlgError):
        raise InputError(listed.problem(0, _NO_CURVE)) from None
    kind = "swap rate" if listed.are_swaps else "zero rate"
    reading = f'The rates in "{listed.column.name}" are taken as compounded yearly.'
    if listed.are_swaps:
        reading = (
            "The swaps pay once a year, less a credit risk adjustment of "
            f"{number((settings.cra or 0) * 10_000)} basis points."
        )
    elif listed.are_continuous:
        reading = "The rates are compounded continuously, and are turned into yearly ones."
    return UnderstoodCurve(
        curve=extended.curve,
        name=listed.column.name if listed.has_rivals else None,
        title=(
            f"a list of {counted(len(listed.rates), kind)}, up to a maturity of "
            f"{_years(listed.maturities[-1])}"
        ),
        given=dict(zip(listed.maturities.tolist(), listed.rates.tolist(), strict=True)),
        given_as=kind.capitalize(),
        method=(reading, extended.how),
        facts=extended.facts | {"ufr": settings.ufr, "credit_risk_adjustment": settings.cra},
        notes=[*listed.notes, *_jumps(market, listed)],
    )


def _years(count: float) -> str:
    return "1 year" if count == 1 else f"{count:.4g} years"


def _refuse_idle_settings(settings: ListSettings, listed: RateList) -> None:
    only_extrapolate = replace(settings, unit=None, cra=None)
    if settings.ufr is None and only_extrapolate != ListSettings():
        message = 'To extrapolate, add a row "UFR", with the ultimate forward rate beside it.'
    elif settings.cra and not listed.are_swaps:
        message = (
            f'"CRA" is deducted only from swap rates, and "{listed.column.name}" is taken as zero '
            'rates. Head it "Swap rate", or clear "CRA".'
        )
    else:
        return
    raise InputError(Problem(message, listed.column.grid.name))


def _market_curve(listed: RateList, settings: ListSettings) -> ZeroCurve:
    maturities, rates = listed.maturities, listed.rates
    if not listed.are_swaps:
        return ZeroCurve(maturities, np.expm1(rates) if listed.are_continuous else rates)
    refuse(
        listed.problem(int(index), "A swap must run for a whole number of years.")
        for index in np.flatnonzero(maturities % 1)
    )
    return building.bootstrap(maturities, rates - (settings.cra or 0))


def _jumps(market: ZeroCurve, listed: RateList) -> Iterator[Problem]:
    """The first of them, since one wrong rate makes up to three."""
    times = np.append(0.0, market.maturities)
    forwards = np.expm1(market.forward(times[:-1], times[1:]))
    for index in np.flatnonzero(np.abs(np.diff(forwards)) > _SUSPECT_JUMP)[:1] + 1:
        message = (
            f"This rate takes the forward rate from {forwards[index - 1]:.2%} to "
            f"{forwards[index]:.2%}. Check that neither it nor the one before is mistyped."
        )
        yield listed.problem(int(index), message)


def _flat_forward(market: ZeroCurve) -> _Extended:
    last = float(market.maturities[-1])
    how = "The forward rate is constant from each maturity to the next."
    if last < building.LAST_MATURITY:
        how += (
            f" Beyond {_years(last)} it stays at {np.expm1(market.forward_from(last)):.3%}, "
            "because no ultimate forward rate (UFR) is given."
        )
    return _Extended(market, how, {"extrapolation": "Constant forward rate"})


def _liquid_point(listed: RateList, point: float | None, usual: float) -> float:
    point = point or min(usual, float(listed.maturities[-1]))
    if point not in listed.maturities:
        message = (
            f"There is no rate for {_years(point)}, where the extrapolation starts. Add one, or "
            'give another "Last liquid point".'
        )
        raise InputError(Problem(message, listed.column.grid.name))
    return point


def _smith_wilson(
    market: ZeroCurve, listed: RateList, ufr: float, settings: ListSettings
) -> _Extended:
    point = _liquid_point(listed, settings.last_liquid_point, np.inf)
    is_liquid = listed.maturities <= point
    maturities = listed.maturities[is_liquid]
    if listed.are_swaps:
        instruments = Instruments.swaps(maturities, listed.rates[is_liquid] - (settings.cra or 0))
    else:
        instruments = Instruments.bonds(ZeroCurve(maturities, market.rates[is_liquid]))
    if settings.alpha:
        fitted, reason = SmithWilson(instruments, ufr, settings.alpha), "as given"
    else:
        by = point + (settings.convergence or max(40, 60 - point))
        fitted = SmithWilson.converging(instruments, ufr, by)
        reason = f"which brings it within a basis point by {_years(by)}"
    how = (
        f"The rates up to {_years(point)} are joined and extended by the Smith-Wilson method"
        f"{'' if is_liquid.all() else ', and later ones are left out'}. The forward rate tends to "
        f"{percentage(ufr)} with an alpha of {number(fitted.alpha)}, {reason}."
    )
    facts = {"extrapolation": "Smith-Wilson", "last_liquid_point": point, "alpha": fitted.alpha}
    return _Extended(fitted.curve(), how, facts)


def _from_2027(
    market: ZeroCurve, listed: RateList, ufr: float, settings: ListSettings
) -> _Extended:
    point = _liquid_point(listed, settings.last_liquid_point, _EURO_SMOOTHING_POINT)
    weights = listed.weights or ({point: 1.0} if point == listed.maturities[-1] else {})
    if abs(sum(weights.values()) - 1) > 1e-4 or min(weights) < point:
        message = (
            f'The method of 2027 needs a column "Weight" for the rates from {_years(point)} on. '
            "The weights must add up to 100%."
        )
        raise InputError(Problem(message, listed.column.grid.name))
    forward = building.last_liquid_forward(market, point, weights)
    alpha = settings.alpha or _EURO_ALPHA
    how = (
        f"The forward rate is constant from each maturity to the next, up to {_years(point)}. By "
        f"the method of 2027, it then goes from {np.expm1(forward):.3%} towards {percentage(ufr)}, "
        f"with an alpha of {percentage(alpha)}."
    )
    facts = {
        "extrapolation": FROM_2027,
        "last_liquid_point": point,
        "alpha": alpha,
        "last_liquid_forward_rate": forward,
    }
    return _Extended(building.smoothed(market, point, forward, ufr, alpha), how, facts)
