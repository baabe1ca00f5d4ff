"""The public function: from the data to what was found."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dfa_engine.actuarial.chain_ladder import ChainLadder
from dfa_engine.arrays import Floats
from dfa_engine.company.underwriting.reserves import LEAST_TAIL, MOST_TAIL
from dfa_engine.errors import InputError
from dfa_engine.fits.triangle.findings import TriangleFindings
from dfa_engine.fits.triangle.pages import write_up
from dfa_engine.runs.analysis import Analysis
from dfa_engine.text import by_door, number, quoted
from dfa_engine.workbook.grid import Grid, address
from dfa_engine.workbook.source import FileSource, PathOrSource, Source, source_at
from dfa_engine.workbook.tables.column import Notation
from dfa_engine.workbook.tables.triangle.reading import (
    UP_TO,
    ClaimsTriangle,
    TriangleRequest,
    read_triangle,
)

_MOST_LOSS_RATIO = 5


def fit_triangle(
    path: PathOrSource,
    *,
    incremental: bool = False,
    cumulative: bool = False,
    tail: float | None = None,
    prior: float | Sequence[float] | None = None,
    loss_ratio: float | None = None,
    choose: str | Sequence[str] | None = None,
    valuation: int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    """Fit the chain ladder to a claims triangle, with its errors to ultimate and over one year.

    The amounts are cumulative unless ``incremental``, or their headings, say otherwise. A ``prior``
    ultimate, or a ``loss_ratio`` for a column of premium, adds Bornhuetter-Ferguson. ``choose``
    picks one of several triangles, as in ``["line=Motor", "paid"]``.
    """
    if incremental and cumulative:
        raise InputError("The amounts cannot be both incremental and cumulative. Say one.")
    if tail is not None and not LEAST_TAIL <= tail <= MOST_TAIL:
        raise InputError(
            f"The tail factor is {number(tail)}. It must be from {LEAST_TAIL:g} to {MOST_TAIL:g}, "
            "such as 1.03."
        )
    choices = choose.split(";") if isinstance(choose, str) else list(choose or ())
    request = TriangleRequest(
        is_incremental=bool(incremental) if incremental or cumulative else None,
        choices=choices + [f"{UP_TO}={valuation}"] * (valuation is not None),
        how_to_choose=by_door(
            command_line="Say which with --choose NAME=VALUE, once for each.",
            ribbon="Select the cells of one, with its headings.",
        ),
        how_to_say_which=by_door(
            command_line="Say which they are, with --incremental or --cumulative.",
            ribbon='Say which they are: type "Incremental" or "Cumulative" in the triangle\'s top '
            "left corner.",
        ),
    )
    source = source_at(path)
    grid, notation = source.grid(sheet, decimal)
    triangle = read_triangle(grid, notation, request)
    findings = TriangleFindings(
        triangle,
        ChainLadder(triangle.cumulative, float(tail or 1)),
        _priors(triangle, prior, loss_ratio),
    )
    on_sheet = _choices_on_the_whole_sheet(source, grid, triangle, request)
    return Analysis(write_up(findings, grid.name, on_sheet), source)


def _priors(
    triangle: ClaimsTriangle, prior: float | Sequence[float] | None, loss_ratio: float | None
) -> Floats | None:
    origins, given = triangle.origins, np.ravel(np.array(() if prior is None else prior, float))
    if given.size and loss_ratio is not None:
        raise InputError("Give a prior or a loss ratio, and not both.")
    if given.size not in (0, 1, len(origins)):
        raise InputError(
            f"There are {given.size} priors. Give one for all origins, or one for each of the "
            f"{len(origins)}."
        )
    priors = np.resize(given, len(origins)) if given.size else triangle.priors
    if loss_ratio is not None:
        if not 0 < loss_ratio <= _MOST_LOSS_RATIO:
            raise InputError(
                f"The loss ratio is {number(loss_ratio)}. It must be above 0 and up to "
                f"{_MOST_LOSS_RATIO}: 70% is 0.7."
            )
        if triangle.premiums is None:
            raise InputError('A loss ratio needs one column headed "Premium" beside the triangle.')
        priors = triangle.premiums * loss_ratio
    if priors is not None and (bad := np.flatnonzero(~np.isfinite(priors) | (priors < 0))).size:
        raise InputError(
            f"The {'prior' if loss_ratio is None else 'premium'} of "
            f"{quoted((origins[row] for row in bad), 'and')} must be a number of 0 or more."
        )
    return priors


def _choices_on_the_whole_sheet(
    source: Source, grid: Grid, triangle: ClaimsTriangle, request: TriangleRequest
) -> Sequence[str]:
    """A company reads the whole sheet, so a selection is named if the rest would mislead it."""
    if isinstance(source, FileSource):
        return request.choices
    with suppress(InputError):
        said = replace(request, is_incremental=triangle.was_incremental)
        whole = read_triangle(source.book.grid(grid.name), Notation(), said)
        if np.array_equal(whole.cumulative, triangle.cumulative, equal_nan=True):
            return request.choices
    corners = (address(grid.rows[end], grid.columns[end]) for end in (0, -1))
    return [":".join(corners), *request.choices]
