"""Showing a cell's numbers sensibly, whether they are tiny chances, percentages or billions."""

import math
from dataclasses import dataclass
from typing import Any

from dfa_engine.arrays import significant
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.report.document import Cell, Number, Style
from dfa_engine.report.estimates import margin
from dfa_engine.report.language import MoneyScale
from dfa_engine.simulation.description import Description
from dfa_engine.simulation.measures import Estimate

DECIMALS = 2  # of Style.MONEY

_STYLES = ((1000, Style.WHOLE), (10, Style.MONEY), (0.1, Style.NUMBER))
_LAST_DIGIT = {Style.WHOLE: 1, Style.MONEY: 0.01, Style.NUMBER: 0.001, Style.PERCENT: 0.0001}
_SMALLEST_PERCENTAGE = 0.005
_TOO_SMALL, _TOO_LONG = 1e-4, 1e15
_MULTIPLES = {3: "thousands", 6: "millions", 9: "billions"}


@dataclass(frozen=True)
class Scale:
    """For a quantity of this ``typical`` size."""

    typical: float
    is_percentage: bool = False

    @classmethod
    def of(cls, description: Description | None, is_percentage: bool) -> "Scale":
        typical = max(abs(description.mean.value), description.sd.value) if description else 0
        return cls(typical, is_percentage and (typical >= _SMALLEST_PERCENTAGE or not typical))

    @property
    def style(self) -> Style:
        if self.is_percentage:
            return Style.PERCENT
        if self.typical >= _TOO_LONG:
            return Style.SCIENTIFIC
        return next((style for least, style in _STYLES if self.typical >= least), Style.EXACT)

    def number(self, value: float | None, is_margin: bool = False) -> Cell:
        """A figure that the style would show as zero is given in significant digits instead."""
        if value is None or not math.isfinite(value):
            return None
        if abs(value) >= _TOO_LONG:
            return Number(value, Style.SCIENTIFIC, is_margin)
        style = self.style
        if value and abs(value) < _LAST_DIGIT.get(style, math.inf) and not self.is_percentage:
            style = Style.SCIENTIFIC if abs(value) < _TOO_SMALL else Style.EXACT
            value = significant(value, 2 if is_margin else 4)
        return Number(value, style, is_margin)

    def with_margin(self, estimate: Estimate | None) -> list[Cell]:
        if estimate is None:
            return [None, None]
        return [self.number(estimate.value), self.number(margin(estimate), is_margin=True)]

    def words(self, value: float, digits: int = 3) -> str:
        if self.is_percentage:
            return f"{MoneyScale(None, 0).words(100 * value, digits)}%"
        if value and not _TOO_SMALL <= abs(value) < _TOO_LONG:
            return f"{value:.{digits - 1}E}"
        return MoneyScale(None, 0).words(value, digits)

    @property
    def divisor(self) -> float:
        """What a chart's values are divided by."""
        return 0.01 if self.is_percentage else 10.0**self._power

    def axis_title(self, what: str) -> str:
        if self.is_percentage:
            return f"{what} (%)"
        unit = _MULTIPLES.get(self._power, f"× 1E{self._power:+}")
        return f"{what} ({unit})" if self._power else what

    @property
    def _power(self) -> int:
        if not self.typical or 0.01 <= self.typical < 10_000 or math.isinf(self.typical):
            return 0
        power = math.floor(math.log10(self.typical))
        return max(power, -300) if power < 0 else power - power % 3


def scalar_scale(value: object, is_percentage: bool) -> Scale:
    typical = abs(value) if isinstance(value, float) else 0
    return Scale(typical, is_percentage and not 0 < typical < _TOO_SMALL / 10)


def scalar_cell(value: Any, scale: Scale) -> Cell:
    return scale.number(value) if isinstance(value, float) else text_of(value)
