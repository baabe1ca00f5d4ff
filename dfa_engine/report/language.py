"""Figures in words."""

import math
import re
from dataclasses import dataclass

from dfa_engine.arrays import significant
from dfa_engine.text import number

# A currency such as "EUR m" or "£'000" already holds a multiple, and must not be given another.
_MULTIPLE = re.compile(r"thousand|[mb]illion|000|(?<![^\W\d])(k|m|mn|bn)(?![^\W\d])", re.IGNORECASE)


def years(count: float) -> str:
    if count < 1 or count != round(count, 1):
        return "1 month" if round(12 * count) == 1 else f"{round(12 * count)} months"
    return "1 year" if count == 1 else f"{count:.4g} years"


def chance(probability: float) -> str:
    """A percentage with two significant digits or more, so that a small one is not 0.00%."""
    decimals = 1 if not 0 < probability < 0.1 else max(2, -1 - math.floor(math.log10(probability)))
    return f"{probability:.{decimals}%}"


def within_sentence(name: str) -> str:
    """Without its opening capital, unless it starts with such as VaR."""
    first = name.split()[0]
    return name if first[1:] != first[1:].lower() else name[0].lower() + name[1:]


def one_in(probability: float) -> str:
    return f"1 in {number(float(f'{1 / probability:.2g}'))}"


@dataclass(frozen=True)
class MoneyScale:
    """How a report shows amounts, given their ``typical`` size."""

    currency: str | None
    typical: float

    @property
    def decimals(self) -> int:
        """For tables. Minus three means in thousands."""
        if self.typical >= 1e9 and not self._is_multiple:
            return -3
        return 0 if self.typical >= 10_000 else 2 if self.typical >= 10 else 4

    @property
    def divisor(self) -> float:
        return self._multiple(self.typical)[0]

    def of_size(self, typical: float) -> "MoneyScale":
        return MoneyScale(self.currency, typical)

    def axis_title(self, what: str) -> str:
        unit = " ".join(filter(None, (self.currency, self._multiple(self.typical)[1])))
        return f"{what} ({unit})" if unit else what

    def words(self, amount: float, digits: int = 3) -> str:
        """Such as 'EUR 8.39 million'."""
        rounded = significant(amount, digits)
        divisor, name = self._multiple(abs(rounded)) if abs(rounded) >= 1e6 else (1, "")
        figure = number(rounded / divisor + 0.0).replace("-", "−")
        if self._is_multiple:
            return f"{figure} ({self.currency})"
        return " ".join(filter(None, (self.currency, figure, name)))

    @property
    def _is_multiple(self) -> bool:
        return bool(_MULTIPLE.search(self.currency or ""))

    def _multiple(self, size: float) -> tuple[float, str]:
        multiples = ((1e9, 1e9, "billion"), (1e6, 1e6, "million"), (1e4, 1e3, "thousand"))
        fitting = ((divisor, name) for least, divisor, name in multiples if size >= least)
        return (1, "") if self._is_multiple else next(fitting, (1, ""))
