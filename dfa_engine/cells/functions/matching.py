"""Finding a key in a row or column, as the lookup functions do.

Text is turned into ranks, so every search is of numbers:
keys of shape (rows, columns, iterations) among entries of shape (entries, iterations), where an
entry that is passed over is NaN. The result is an offset, or -1.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dfa_engine.arrays import Floats
from dfa_engine.cells.limits import CELL_STEPS, ELEMENT_STEPS, spend
from dfa_engine.cells.values.coercion import Indices, distinct_texts, each_text, text_ranks
from dfa_engine.cells.values.value import Error, Kind, Value, cell_by_cell, fail, with_errors_of


@dataclass(frozen=True)
class Search:
    """Failing an equal entry, ``nearest`` is -1 for the next smaller and 1 for the next larger.

    ``order`` is 1 or -1 if the entries are taken to be ascending or descending, and are bisected.
    If it ``spans_kinds``, a blank finds a blank, and the nearest entry may be of another kind.
    """

    nearest: int = 0
    order: int = 0
    takes_last: bool = False
    has_wildcards: bool = False
    spans_kinds: bool = False


def positions(search: Search, key: Value, vector: Value) -> Floats:
    """Offsets that count from 0, with #N/A where nothing is found."""
    kinds = key.kinds
    if not search.spans_kinds:
        kinds = np.where(kinds == Kind.BLANK, Kind.NUMBER, kinds)
    found = np.full((1, 1, 1), -1)
    for kind in range(kinds.min(), kinds.max() + 1):
        if (is_own := kinds == kind).any():
            own = _of_kind(search, kind, key, vector)
            found = own if is_own.all() else np.where(is_own, own, found)
    shape = np.broadcast_shapes(key.numbers.shape, found.shape)
    offsets = fail(found < 0, Error.NA, found) if found.min() < 0 else found.astype(np.float64)
    return with_errors_of(Value(np.broadcast_to(offsets, shape)), key.numbers).numbers


def _of_kind(search: Search, kind: int, key: Value, vector: Value) -> Indices:
    keys, entries = key.numbers, vector.numbers
    if search.spans_kinds and (search.nearest or search.order):
        ranks = text_ranks(key.texts, vector.texts)
        keys, entries = map(_sortable, (key, vector), ranks)
        if not search.order and kind != Kind.BLANK:
            entries = np.where(vector.kinds == Kind.BLANK, np.nan, entries)
    elif kind != Kind.NUMBER or not vector.is_numeric:
        if kind == Kind.TEXT:
            keys, entries = text_ranks(key.texts, vector.texts)
        entries = np.where(vector.is_kind(kind), entries, np.nan)
    entries = cell_by_cell(entries)
    found = _among(search, keys, entries)
    if kind == Kind.TEXT and search.has_wildcards:
        patterns, cases = distinct_texts(key.texts)
        for case, pattern in enumerate(patterns):
            if not set(pattern).isdisjoint("*?~"):
                spend(cases.size + len(entries) * CELL_STEPS)
                fits = each_text(matcher(pattern), vector.texts, bool) & vector.is_kind(Kind.TEXT)
                found = np.where(cases == case, _first(search, cell_by_cell(fits)), found)
    return found


def _sortable(value: Value, ranks: Floats) -> Floats:
    """The other kinds go in their order above the largest number that Excel takes."""
    if value.is_numeric:
        return value.numbers
    within = value.numbers + np.where(value.kinds == Kind.TEXT, ranks, 0)
    beyond = 1e308 + 1e307 * value.kinds.astype(np.float64) + 1e296 * within
    return np.where(value.kinds == Kind.NUMBER, value.numbers, beyond)


def _among(search: Search, keys: Floats, entries: Floats) -> Indices:
    if search.order < 0:
        search = Search(-search.nearest, 1, search.takes_last)
        keys, entries = -keys, -entries
    if entries.shape[1] == 1 and (search.order or keys.size > 1):
        (places,) = np.nonzero(~np.isnan(entries[:, 0]))
        values = entries[places, 0]
        if not search.order or (values[1:] >= values[:-1]).all():
            return _in_fixed(search, keys, values, places)
    if search.order:
        return _bisected(search, keys, entries)
    spend(keys.size * (entries.size + ELEMENT_STEPS))
    found = [_scanned(search, key, entries) for key in cell_by_cell(keys)]
    return np.reshape(found, (*keys.shape[:2], -1))


def _in_fixed(search: Search, keys: Floats, values: Floats, places: Indices) -> Indices:
    """For entries that are the same in every iteration, and in order if they are to be bisected."""
    if not search.order:
        step = -1 if search.takes_last else 1
        values, firsts = np.unique(values[::step], return_index=True)
        places = places[::step][firsts]
    places = np.append(places, -1)
    if search.takes_last if search.order else search.nearest < 0:
        at, aside = np.searchsorted(values, keys, "right") - 1, 1
    else:
        at, aside = np.searchsorted(values, keys), -1
    if search.nearest == -aside:
        return places[at]
    is_equal = np.append(values, np.nan)[at] == keys
    return np.where(is_equal, places[at], places[at + aside] if search.nearest else -1)


def _scanned(search: Search, key: Floats, entries: Floats) -> Indices:
    if search.nearest < 0:
        key = np.where(entries <= key, entries, -np.inf).max(axis=0)
    elif search.nearest > 0:
        key = np.where(entries >= key, entries, np.inf).min(axis=0)
    return _first(search, entries == key)


def _first(search: Search, fits: NDArray[np.bool_]) -> Indices:
    at = len(fits) - 1 - fits[::-1].argmax(axis=0) if search.takes_last else fits.argmax(axis=0)
    return np.where(fits.any(axis=0), at, -1)


def _bisected(search: Search, keys: Floats, entries: Floats) -> Indices:
    """Step for step, so that entries that are out of order give what they give in Excel."""
    size, depth = entries.shape
    iteration = np.arange(depth)
    entries = np.vstack([entries, np.full(depth, np.nan)])
    is_other = np.isnan(entries)
    is_other = is_other[:, :1] if (is_other == is_other[:, :1]).all() else is_other
    own = np.where(is_other, size, np.arange(size + 1)[:, None])
    following = np.broadcast_to(np.minimum.accumulate(own[::-1])[::-1], entries.shape)
    shape = np.broadcast_shapes(keys.shape, (depth,))
    low, high = np.zeros(shape, np.intp), np.full(shape, size - 1)
    below, equal, above = (np.full(shape, -1) for _ in range(3))
    while (is_open := low <= high).any():
        middle = (low + high) // 2
        at = following[middle, iteration]
        entry = np.where(is_open & (at <= high), entries[at, iteration], np.nan)
        is_equal = entry == keys
        below, above = np.where(entry < keys, at, below), np.where(entry > keys, at, above)
        equal = np.where(is_equal, at, equal)
        goes_up = (entry < keys) | (is_equal & search.takes_last)
        low, high = np.where(goes_up, at + 1, low), np.where(is_open & ~goes_up, middle - 1, high)
        if search.takes_last:
            high = np.where(is_equal, -1, high)
    while search.takes_last:  # to the end of a run of equal entries
        at = following[equal + 1, iteration]
        if not (goes_on := (equal >= 0) & (entries[at, iteration] == keys)).any():
            break
        equal = np.where(goes_on, at, equal)
    return np.where(equal >= 0, equal, (below, -1, above)[search.nearest + 1])


@lru_cache(maxsize=1024)
def matcher(pattern: str) -> Callable[[str], bool]:
    """A test of whether the whole of a text fits the pattern, whatever its case.

    Excel's wildcards are ``*`` for any text, ``?`` for any one character, and ``~`` to escape.
    """
    pieces = [""]
    for token in re.findall(r"~.?|.", pattern.lower(), re.DOTALL):
        if token == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if token == "?" else re.escape(token.removeprefix("~"))
    pieces[-1] += r"\Z"
    first, *rest = (re.compile(piece, re.DOTALL) for piece in pieces)

    def matches(text: str) -> bool:
        """The earliest place for each piece between stars is the best, so none is tried twice."""
        text = text.lower()
        found = first.match(text)
        for piece in rest:
            found = found and piece.search(text, found.end())
        return found is not None

    return matches
