"""Finding the peak of a log-likelihood, and making sure that it is one."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy import optimize

from dfa_engine.arrays import Floats

Surface = Callable[[Floats], float]

_FIRST_STEP = 1e-4
_STEP = 3e-3  # in standard errors
_COARSE_STEP = 0.1  # for a sum of so many large terms that rounding swamps the finer step
_EXACT = 1e-4  # a start this many standard errors from the peak needs no search
_CLOSE = 0.02


@dataclass(frozen=True)
class Peak:
    """The columns of ``spread`` are independent errors: the covariance is spread spreadᵀ."""

    point: Floats
    spread: Floats

    def error_of(self, figure: Surface) -> float:
        """The standard error of a function of the point, by the delta method."""
        steps = _STEP * self.spread.T
        changes = [figure(self.point + step) - figure(self.point - step) for step in steps]
        return float(np.hypot.reduce(np.abs(changes))) / (2 * _STEP)


def find_peak(loglik: Surface, start: Floats) -> Peak | None:
    """None if the search ends where the likelihood still rises, or is level, in some direction."""

    def depth(point: Floats) -> float:
        height = loglik(point)
        return -height if np.isfinite(height) else np.inf

    if peak := _confirmed(depth, start, _EXACT, _STEP):
        return peak
    if not np.isfinite(first := depth(start)):
        return None
    point = start
    for width in (0.2, 0.02):  # a fresh simplex frees one that has collapsed on a ridge
        point = optimize.minimize(
            depth,
            point,
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([point, point + width * np.eye(len(point))]),
                "xatol": 1e-7,
                "fatol": 1e-11 * (1 + abs(first)),
                "maxfev": 600,
            },
        ).x
        for step in (_STEP, _COARSE_STEP):
            if peak := _confirmed(depth, point, _CLOSE, step):
                return peak
    return None


def _confirmed(depth: Surface, point: Floats, tolerance: float, step: float) -> Peak | None:
    """The peak, if the surface curves down every way and Newton's step from here is small.

    Differences are taken again along the axes last found, so that a narrow ridge is measured as
    well as a round hill. The step must be small in the coordinates as well as in standard errors:
    on the way to a limit at infinity it is small only in the second.
    """
    spread = np.eye(len(point)) * _FIRST_STEP / step
    for _ in range(3):
        slope, curvature = _derivatives(depth, point, spread, step)
        if not np.isfinite(curvature).all():
            return None
        values, axes = np.linalg.eigh(curvature)
        if not values.all():
            return None
        rescale = axes / np.sqrt(np.abs(values))
        spread, newton = spread @ rescale, slope @ rescale
    is_settled = bool(np.all(np.abs(values - 1) < 0.2))
    is_near = np.abs([*newton, *(spread @ newton)]).max() < tolerance
    return Peak(point, spread) if is_settled and is_near else None


def _derivatives(depth: Surface, point: Floats, axes: Floats, size: float) -> tuple[Floats, Floats]:
    """The gradient and the Hessian along the columns of ``axes``, by central differences."""
    steps = size * axes.T
    slope = np.array([depth(point + step) - depth(point - step) for step in steps]) / (2 * size)
    curvature = np.empty_like(axes)
    for i, j in combinations_with_replacement(range(len(point)), 2):
        along, across = steps[i] + steps[j], steps[i] - steps[j]
        change = depth(point + along) + depth(point - along)
        change -= depth(point + across) + depth(point - across)
        curvature[i, j] = curvature[j, i] = change / (2 * size) ** 2
    return slope, curvature
