"""Correlation matrices and copulas."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import special

from dfa_engine.arrays import Amounts, Floats

_TOLERANCE = 1e-9


def is_correlation_matrix(matrix: Floats) -> bool:
    """Whether variables can have these correlations. The matrix is symmetric with unit diagonal."""
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_TOLERANCE)


def nearest_correlation_matrix(matrix: Floats, decimals: int = 3) -> Floats:
    """Higham's alternating projections, rounded so that the result is still valid."""
    nearest, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(1000):
        corrected = nearest - correction
        values, vectors = np.linalg.eigh(corrected)
        nearest = (vectors * np.maximum(values, 0)) @ vectors.T
        correction = nearest - corrected
        gap = np.abs(np.diag(nearest) - 1).max()
        np.fill_diagonal(nearest, 1)
        if gap < 1e-10:
            break
    while not is_correlation_matrix(rounded := np.round(nearest, decimals)):
        nearest *= 1 - 0.1 ** (decimals + 1)
        np.fill_diagonal(nearest, 1)
    return rounded


def correlate(scores: list[Floats], matrix: Floats) -> list[Floats]:
    """Independent normal scores made correlated. One that is uncorrelated is left as it is."""
    # The nudge lets Cholesky take a singular matrix, such as one with a correlation of 1.
    factor = np.linalg.cholesky(matrix + 2 * _TOLERANCE * np.eye(len(matrix)))
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    return [np.sum([row[k] * scores[k] for k in np.flatnonzero(row)], axis=0) for row in factor]


def blend(score: Amounts, own: Floats, correlation: float) -> Floats:
    """A normal score with this correlation to ``score``, from an independent one."""
    return correlation * score + math.sqrt(1 - correlation**2) * own


def combined_score(scores: list[Floats], matrix: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """A weighted sum of correlated scores as a standard normal one, and its correlation with each.

    Both are zero if the sum does not vary.
    """
    covariances = (matrix * weights).sum(axis=1)
    variance = float((covariances * weights).sum())
    scale = variance**-0.5 if variance > _TOLERANCE * (weights**2).sum() else 0.0
    parts = [scale * weight * score for weight, score in zip(weights, scores, strict=True)]
    return np.sum(parts, axis=0), scale * covariances


def two_parts(
    score: Floats, split: Floats, first_sd: float, second_sd: float
) -> tuple[Floats, Floats]:
    """Independent scores for two parts, turned so that ``score`` drives their sum and ``split``
    only divides it between them."""
    angle = math.atan2(second_sd, first_sd)
    cos, sin = math.cos(angle), math.sin(angle)
    return cos * score - sin * split, sin * score + cos * split


def step_scores(score: Floats, steps: int, noise: Callable[[], Floats]) -> Iterator[Floats]:
    """Independent standard normal scores that make up one for all the steps (a Brownian bridge)."""
    to_come = score * math.sqrt(steps)
    for left in range(steps, 0, -1):
        own = to_come / left
        if left > 1:
            own += math.sqrt(1 - 1 / left) * noise()
        to_come = to_come - own
        yield own


def student_scores(scores: list[Floats], freedom: float, uniform: Floats) -> list[Floats]:
    """Correlated normal scores given a t copula. Each stays standard normal by itself."""
    scale = np.sqrt(2 * special.gammaincinv(freedom / 2, uniform) / freedom)
    tails = (special.stdtr(freedom, -np.abs(score) / scale) for score in scores)
    return [
        np.copysign(special.ndtri(tail), score) for tail, score in zip(tails, scores, strict=True)
    ]
