"""What a typed list says about itself, in rows such as "UFR | 3.3%"."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dfa_engine.assumptions.entries import as_text, read_number
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.grid import Grid

PERCENT, FRACTION = "percent", "fraction"
SMITH_WILSON, FROM_2027 = "Smith-Wilson", "2027"


@dataclass(frozen=True)
class ListSettings:
    """Rates are fractions."""

    unit: str | None = None
    ufr: float | None = None
    cra: float | None = None
    last_liquid_point: float | None = None
    convergence: float | None = None
    extrapolation: str | None = None
    alpha: float | None = None


@dataclass(frozen=True)
class _Setting:
    """A plain number is divided by the one of ``divisors`` that brings it within ``limits``."""

    labels: tuple[str, ...]
    allowed: str = ""
    limits: tuple[float, float] = (0, 0)
    divisors: tuple[float, ...] = (1,)
    choices: Mapping[str, str] | None = None

    def value(self, text: str) -> float | str | None:
        if self.choices:
            return self.choices.get(fold(text))
        plain = re.sub(r"\s*(bps?|years?|y)$", "", fold(text)).replace(",", ".")
        try:
            figure, is_percentage = read_number(plain, ".")
        except ValueError:
            return None
        readings = (figure / divisor for divisor in ((1,) if is_percentage else self.divisors))
        return next((x for x in readings if self.limits[0] <= x <= self.limits[1]), None)


_SETTINGS = {
    "unit": _Setting(
        ("Unit",),
        quoted([PERCENT, FRACTION]),
        choices={PERCENT: PERCENT, FRACTION: FRACTION, "decimal": FRACTION},
    ),
    "ufr": _Setting(("UFR", "Ultimate forward rate"), "from 0.5% to 15%", (0.005, 0.15), (1, 100)),
    "cra": _Setting(
        ("CRA", "Credit risk adjustment"), "from 0 to 100 basis points", (0, 0.01), (1, 10_000)
    ),
    "last_liquid_point": _Setting(
        ("Last liquid point", "LLP", "First smoothing point", "FSP"), "1 to 150 years", (1, 150)
    ),
    "convergence": _Setting(("Convergence",), "1 to 100 years", (1, 100)),
    "extrapolation": _Setting(
        ("Extrapolation",),
        quoted([SMITH_WILSON, FROM_2027]),
        choices={"smith-wilson": SMITH_WILSON, "smith wilson": SMITH_WILSON, "2027": FROM_2027},
    ),
    "alpha": _Setting(("Alpha",), "from 2% to 100%", (0.02, 1), (1, 100)),
}
_FIELDS = {fold(label): field for field, each in _SETTINGS.items() for label in each.labels}


def setting_cells(grid: Grid) -> dict[tuple[int, int], str]:
    """The place of each label, with its field. Its value is in the next cell to the right."""
    labels = (((r, c), re.sub(r"\s*(\(.*\))?:?$", "", text)) for r, c, text in grid.texts())
    return {place: _FIELDS[label] for place, label in labels if label in _FIELDS}


def without_settings(grid: Grid) -> Grid:
    taken = {(row, column + right) for row, column in setting_cells(grid) for right in (0, 1)}
    return replace(grid, cells={at: value for at, value in grid.cells.items() if at not in taken})


def read_settings(grid: Grid, options: Mapping[str, object] | None = None) -> ListSettings:
    """``options``, by field, replace those on the sheet."""
    found = [
        (field, grid.text(row, column + 1), grid.problem(row, column + 1, ""))
        for (row, column), field in setting_cells(grid).items()
    ]
    for index, (field, _, place) in enumerate(found):
        if earlier := next((p for other, _, p in found[:index] if other == field), None):
            message = f'"{_SETTINGS[field].labels[0]}" is also in {earlier.cell}. Keep one.'
            raise InputError(replace(place, message=message))
    found += [(f, as_text(str(v)), Problem("")) for f, v in (options or {}).items()]
    values: dict[str, Any] = {}
    for field, text, place in found:
        setting = _SETTINGS[field]
        values[field] = setting.value(text)
        if text and values[field] is None:
            message = f'"{setting.labels[0]}" is "{text}". It must be {setting.allowed}.'
            raise InputError(replace(place, message=message))
    return ListSettings(**values)
