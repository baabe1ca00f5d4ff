"""All the fits to one sample."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.fits.distribution.candidates import Kind, fit_all
from dfa_engine.fits.distribution.fit import Failure, Fit
from dfa_engine.fits.distribution.goodness import ChiSquared, Distances, goodness


@dataclass(frozen=True)
class Ranking:
    """``data`` is smallest first. ``fits`` are best first, and ``tests`` are in their order."""

    kind: Kind
    threshold: float | None
    data: Floats
    fits: list[Fit]
    tests: list[Distances | ChiSquared]
    failures: list[Failure]


def rank(data: Floats, kind: Kind, threshold: float | None = None) -> Ranking:
    """The data are not all equal. They suit their kind, and are above any threshold."""
    ordered = np.sort(data)
    fits, failures = fit_all(ordered, kind, threshold)
    tests = [goodness(fit, ordered) for fit in fits]
    return Ranking(kind, threshold, ordered, fits, tests, failures)
