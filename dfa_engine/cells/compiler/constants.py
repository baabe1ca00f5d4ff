"""A sheet's constants as arrays, so that a large range is read without a loop over its cells."""

import numpy as np

from dfa_engine.cells.limits import spend
from dfa_engine.cells.spreadsheet.contents import Range, Sheet
from dfa_engine.cells.values.value import Scalar, Value, scattered, sparse


class Constants:
    def __init__(self, sheet: Sheet) -> None:
        places = sorted(sheet.values.keys() - sheet.formulas.keys())
        self._rows, self._columns = np.array(places, np.intp).reshape(-1, 2).T.copy()
        scalars = {(position, 0): sheet.values[place] for position, place in enumerate(places)}
        self._listed = sparse((len(places) + 1, 1), scalars)

    def within(self, cells: Range, others: dict[tuple[int, int], Scalar]) -> Value:
        """Blank but for the constants, and these ``others``, whose places count from its corner."""
        start, end = self._rows.searchsorted((cells.top, cells.bottom + 1))
        spend(int(end - start))
        columns = self._columns[start:end]
        chosen = start + np.flatnonzero((cells.left <= columns) & (columns <= cells.right))
        places = self._rows[chosen] - cells.top, self._columns[chosen] - cells.left
        return scattered(sparse(cells.shape, others), places, self._listed.select(chosen))
