"""Text that varies by iteration takes few values, so work on it is done once for each."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from dfa_engine.cells.values.value import Texts

Indices = NDArray[np.intp]


def distinct(arrays: Sequence[NDArray[Any]], shape: tuple[int, ...]) -> tuple[Indices, Indices]:
    """A flat position for each combination of elements, and which combination each position has.

    Numbers are compared by their bits and texts by identity, so equal ones may count as distinct.
    """
    cases, count = np.zeros((), np.intp), 1
    for array in arrays:
        if array.size > 1:
            bits = np.frombuffer(array.tobytes(), f"u{array.itemsize}").reshape(array.shape)
            own, size = _numbered(bits)
            if size > 1:
                cases, count = (own, size) if count == 1 else _numbered(cases * size + own)
    cases = np.broadcast_to(cases, shape)
    examples = np.empty(count, np.intp)
    examples[cases.ravel()] = np.arange(cases.size)
    return examples, cases


def distinct_texts(texts: Texts | None) -> tuple[list[str], Indices]:
    """Some texts, and which of them each element is."""
    if texts is None:
        return [""], np.zeros((1, 1, 1), np.intp)
    examples, cases = distinct([texts], texts.shape)
    return texts.flat[examples].tolist(), cases


def each_text(
    function: Callable[[str], Any], texts: Texts | None, dtype: DTypeLike
) -> NDArray[Any]:
    found, cases = distinct_texts(texts)
    return np.array([function(text) for text in found], dtype)[cases]


def text_ranks(*arrays: Texts | None) -> list[NDArray[np.float64]]:
    """Numbers that compare as the texts do, ignoring case."""
    found = [distinct_texts(texts) for texts in arrays]
    folded = [[text.lower() for text in texts] for texts, _ in found]
    ranks = {text: rank for rank, text in enumerate(sorted(set().union(*folded)))}
    return [
        np.array([ranks[text] for text in texts], np.float64)[cases]
        for texts, (_, cases) in zip(folded, found, strict=True)
    ]


def _numbered(array: NDArray[Any]) -> tuple[Indices, int]:
    if (array == array.flat[0]).all():
        return np.zeros(array.shape, np.intp), 1
    ordered = np.sort(array, axis=None)
    values = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return np.searchsorted(values, array), len(values)
