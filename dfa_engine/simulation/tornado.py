"""How far a result moves with each of its drivers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Floats, Integers
from dfa_engine.simulation.measures import Estimate, standard_error

TORNADO_SHARE = 0.1


@dataclass(frozen=True)
class Swing:
    """The mean result in a driver's lowest and highest tenth, less the overall mean."""

    low: Estimate
    high: Estimate


class Drivers:
    """Their lowest and highest tenths are found once, for any number of results.

    An iteration in which a driver or the result is NaN is left out.
    """

    def __init__(self, drivers: Mapping[str, Floats]) -> None:
        self._tenths = {name: _tenths(driver) for name, driver in drivers.items()}

    def tornado(
        self, result: Floats, among: Iterable[str] | None = None, most: int | None = None
    ) -> dict[str, Swing]:
        """The ``most`` widest swings ``among`` the drivers, the widest first."""
        names = list(self._tenths if among is None else among)
        is_valid = ~np.isnan(result)
        if is_valid.sum() < 2:
            return {}
        gap = np.where(is_valid, result - result[is_valid].mean(), 0)
        tenths = [tenth for name in names for tenth in self._tenths[name]]
        if not is_valid.all():
            tenths = [tenth[is_valid[tenth]] for tenth in tenths]
        means = [float(gap[tenth].sum()) / len(tenth) if len(tenth) else np.nan for tenth in tenths]
        widths = np.abs(np.subtract(means[1::2], means[::2]))
        widest = np.argsort(-widths, kind="stable")[: np.count_nonzero(~np.isnan(widths))][:most]

        def mean(side: int) -> Estimate:
            chosen = tenths[side] if len(tenths[side]) > 1 else np.flatnonzero(is_valid)
            return Estimate(means[side], standard_error(gap[chosen], chosen))

        return {names[i]: Swing(mean(2 * i), mean(2 * i + 1)) for i in widest}


def _tenths(driver: Floats) -> tuple[Integers, Integers]:
    valid = driver[~np.isnan(driver)]
    low, high = np.quantile(valid, [TORNADO_SHARE, 1 - TORNADO_SHARE])
    # A rare event is at its lowest, zero, even at the 90th percentile.
    is_high = driver > high if high == low and valid.max() > high else driver >= high
    is_low = driver < low if low == valid.max() > valid.min() else driver <= low
    return np.flatnonzero(is_low), np.flatnonzero(is_high)
