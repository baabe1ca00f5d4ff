"""Writing an asset down from its cost to its salvage value."""

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.compiler.registry import numeric
from dfa_engine.cells.functions.domains import Numbers, provided
from dfa_engine.cells.values.value import Error


@numeric("SLN")
def sln(cost: Floats, salvage: Floats, life: Floats) -> Floats:
    return provided((cost - salvage) / life, life != 0, error=Error.DIV0)


@numeric("SYD")
def syd(cost: Floats, salvage: Floats, life: Floats, period: Floats) -> Floats:
    share = 2 * (life - period + 1) / (life * (life + 1))
    return provided((cost - salvage) * share, salvage >= 0, period > 0, period <= life)


@numeric("DB")
def db(
    cost: Floats, salvage: Floats, life: Floats, period: Floats, months: Numbers = 12.0
) -> Floats:
    """Excel rounds the rate to three places. ``months`` is the length of the first year."""
    part, year = np.floor(months) / 12, np.floor(period)
    rate = np.where(
        cost == 0, 0, np.floor(1000 * (1 - (salvage / cost) ** (1 / life)) + 0.5) / 1000
    )
    first = cost * rate * part
    later = (cost - first) * (1 - rate) ** (year - 2) * rate * np.where(year > life, 1 - part, 1)
    is_in_life = (life > 0) & (period > 0) & (period <= life + (part < 1))
    return provided(
        np.where(year <= 1, first, later), cost >= 0, salvage >= 0, is_in_life, part > 0, part <= 1
    )


@numeric("DDB")
def ddb(
    cost: Floats, salvage: Floats, life: Floats, period: Floats, factor: Numbers = 2.0
) -> Floats:
    rate = np.minimum(factor / life, 1)
    opening = cost * (1 - rate) ** np.maximum(period - 1, 0)
    charge = np.maximum(np.minimum(opening * rate, opening - salvage), 0)
    return provided(charge, cost >= 0, salvage >= 0, period > 0, period <= life, factor > 0)
