"""A matrix of rank correlations, as it is entered in a workbook."""

from dataclasses import dataclass

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError
from dfa_engine.cells.values.value import Kind, Value

_ROUNDING = 1e-6  # in what is typed
_NUDGE = 1e-10  # lets Cholesky take a singular matrix
_NOTICEABLE = 0.01


@dataclass(frozen=True, eq=False)
class RankCorrelations:
    """``factor`` turns independent normal scores into ones with the rank correlations."""

    name: str
    factor: Floats
    note: str


def read_correlation(cells: Range, value: Value) -> RankCorrelations:
    """A matrix that no variables can have is shrunk toward independence until some can."""
    name = f"{cells.corner}:{cells._replace(top=cells.bottom, left=cells.right).corner.address}"
    entered = _symmetric(name, value)
    identity = np.eye(len(entered))
    lowest = min(float(np.linalg.eigvalsh(entered)[0]), 0.0)
    ranks = (entered - lowest * identity) / (1 - lowest)
    # Normal scores have rank correlation ρ when their own is 2 sin(πρ/6). For a matrix that is
    # nearly singular, that may not be valid, and its negative eigenvalues are dropped.
    roots, vectors = np.linalg.eigh(2 * np.sin(np.pi / 6 * ranks))
    factor = np.linalg.cholesky((vectors * np.maximum(roots, 0)) @ vectors.T + _NUDGE * identity)
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    change = float(np.abs(6 / np.pi * np.arcsin(factor @ factor.T / 2) - entered).max())
    note = ""
    if lowest < -_ROUNDING:
        note = (
            f"The correlations in {name} contradict each other. They were all scaled toward zero "
            f"until they agree, which changed none by more than {change:.2g}."
        )
    elif change > _NOTICEABLE:
        note = f"The rank correlations in {name} can be met only to within {change:.2g}."
    return RankCorrelations(name, factor, note)


def _symmetric(name: str, value: Value) -> Floats:
    """Either triangle may be left blank, or filled with zeros."""

    def refusal(fault: str) -> UnsupportedError:
        return UnsupportedError(f"uses the correlations in {name}, {fault}")

    if value.shape[0] != value.shape[1]:
        raise refusal("which are not a square")
    is_blank = value.is_kind(Kind.BLANK)[:, :, 0]
    if not (is_blank | value.is_kind(Kind.NUMBER)[:, :, 0]).all():
        raise refusal("which are not all numbers")
    matrix = value.numbers[:, :, 0]
    if np.abs(matrix).max() > 1 + _ROUNDING:
        raise refusal("which are not all between -1 and 1")
    if (np.abs(np.diag(matrix) - 1) > _ROUNDING)[~np.diag(is_blank)].any():
        raise refusal("which do not have 1 all along the diagonal")
    lower, upper = np.tril(matrix, -1), np.tril(matrix.T, -1)
    differ = (np.abs(lower - upper) > _ROUNDING) & ~is_blank & ~is_blank.T
    if lower.any() and upper.any() and differ.any():
        raise refusal("which differ above and below the diagonal")
    triangle = np.where(lower == 0, upper, lower)
    return np.asarray(triangle + triangle.T + np.eye(len(matrix)))
