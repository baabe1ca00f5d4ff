"""Number and array basics. Unless said otherwise, an array holds one value for each iteration."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

# A quantity that may be the same in every iteration, and is then kept as one number.
Amounts: TypeAlias = Floats | float


def total(amounts: Iterable[Amounts | None]) -> Amounts:
    """The sum, at no cost for the terms that a switched-off feature leaves at zero or None."""
    terms = [term for term in amounts if isinstance(term, np.ndarray) or term]
    return sum(terms[1:], terms[0]) if terms else 0.0


def ratio(numerator: Amounts, denominator: Amounts) -> Floats:
    """The quotient, or zero where the denominator is zero."""
    quotient = np.zeros(np.broadcast(numerator, denominator).shape)
    return np.divide(numerator, denominator, out=quotient, where=np.not_equal(denominator, 0))


def indicator(happens: Flags) -> Floats:
    """One where it happens and else zero, so that its mean is a chance."""
    return happens.astype(np.float64)


def sum_by(group: Integers, amounts: Floats, groups: int) -> Floats:
    """The total of the amounts in each of the groups numbered from zero."""
    return np.bincount(group, amounts, groups).astype(np.float64, copy=False)


def significant(value: float, digits: int) -> float:
    """Rounded to this many significant digits."""
    return float(f"{value:.{digits}g}")
