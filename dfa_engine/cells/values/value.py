"""Excel's values, for many iterations at once.

A value is an array of shape (rows, columns, iterations). The last is 1 for a value that is the same
in every iteration. An error is a NaN that carries its code, so arithmetic passes errors on at no
cost. A NaN with no code is #NUM!.
"""

from collections.abc import Sequence
from enum import Enum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.limits import require_size

Kinds: TypeAlias = NDArray[np.uint8]
Texts: TypeAlias = NDArray[np.object_]

_QUIET_NAN = 0x7FF8_0000_0000_0000


class Error(Enum):
    NUM = "#NUM!"
    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"

    @property
    def nan(self) -> float:
        """This error as a number."""
        return _NANS[self]

    def is_in(self, numbers: Floats) -> Flags:
        codes = np.ascontiguousarray(numbers).view(np.uint64) & np.uint64(0xF)
        return np.asarray(np.isnan(numbers) & (codes == _ERRORS.index(self)))


_ERRORS = list(Error)
_NANS = {e: float(np.uint64(_QUIET_NAN | code).view(np.float64)) for code, e in enumerate(Error)}

Scalar: TypeAlias = float | bool | str | Error | None

ALL_NUMBERS, ALL_TEXT, ALL_LOGICAL, ALL_BLANK = (np.full((1, 1, 1), k, np.uint8) for k in range(4))


class Kind:
    """In the order in which Excel sorts them. The kind of an error means nothing."""

    NUMBER, TEXT, LOGICAL, BLANK = range(4)


class Value:
    """``kinds`` and ``texts`` broadcast to ``numbers``: 1 for TRUE, and 0 for text or a blank.

    A value is never changed once it is made.
    """

    __slots__ = ("kinds", "numbers", "texts")

    def __init__(
        self, numbers: Floats, kinds: Kinds = ALL_NUMBERS, texts: Texts | None = None
    ) -> None:
        self.numbers = numbers
        self.kinds = kinds
        self.texts = texts

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.numbers, self.kinds, self.texts)

    @property
    def shape(self) -> tuple[int, int]:
        return self.numbers.shape[0], self.numbers.shape[1]

    @property
    def parts(self) -> Sequence["Value"]:
        """Values that between them hold all this one's filled cells, in no particular order."""
        return (self,)

    @property
    def is_numeric(self) -> bool:
        """Whether it is known to hold only numbers and errors, which is the quick case."""
        return self.kinds is ALL_NUMBERS

    @property
    def errors(self) -> Flags:
        return np.isnan(self.numbers)

    def is_kind(self, kind: int) -> Flags:
        """False for errors."""
        return np.asarray((self.kinds == kind) & ~self.errors)

    def select(self, index: Any) -> "Value":
        """Any numpy index that leaves three axes, applied to all the arrays alike."""
        return self.rearranged(lambda array: array[index])

    def rearranged(self, move: Any) -> "Value":
        """``move`` takes an array of this value's whole shape, and only moves its elements."""
        shape = self.numbers.shape
        kinds = self.kinds if self.kinds.size == 1 else move(np.broadcast_to(self.kinds, shape))
        texts = None if self.texts is None else move(np.broadcast_to(self.texts, shape))
        return Value(move(self.numbers), kinds, texts)

    def cell(self, row: int, column: int) -> "Value":
        return self.select((slice(row, row + 1), slice(column, column + 1)))

    def scalar(self, row: int = 0, column: int = 0, iteration: int = 0) -> Scalar:
        place, shape = (row, column, iteration), self.numbers.shape
        number = self.numbers[place]
        if number != number:
            return _ERRORS[min(int(number.view(np.uint64)) & 0xF, len(_ERRORS) - 1)]
        kind = (
            self.kinds.item() if self.kinds.size == 1 else np.broadcast_to(self.kinds, shape)[place]
        )
        if kind == Kind.TEXT and self.texts is not None:
            return str(np.broadcast_to(self.texts, shape)[place])
        return (
            None if kind == Kind.BLANK else bool(number) if kind == Kind.LOGICAL else float(number)
        )


class RangeValue(Value):
    """The cells of a reference. They are only put together if a function needs them so.

    Functions such as SUM treat text and logical values in a reference differently from those that
    are typed in, so even one cell is passed to them as a ``RangeValue``.
    """

    __slots__ = ("_cells", "_fixed", "_places")

    def __init__(
        self, fixed: Value, places: Sequence[tuple[int, int]] = (), cells: Sequence[Value] = ()
    ) -> None:
        """``fixed`` has the whole shape, with blanks at the ``places`` of the other ``cells``."""
        self._fixed, self._places, self._cells = fixed, places, cells

    def __reduce__(self) -> tuple[Any, ...]:
        return RangeValue, (self._fixed, self._places, self._cells)

    def __getattr__(self, name: str) -> Any:
        if name not in Value.__slots__:
            raise AttributeError(name)
        whole = placed(self._fixed, self._places, self._cells) if self._cells else self._fixed
        self.numbers, self.kinds, self.texts = whole.numbers, whole.kinds, whole.texts
        return getattr(whole, name)

    @property
    def shape(self) -> tuple[int, int]:
        return self._fixed.shape

    @property
    def parts(self) -> Sequence[Value]:
        rows, columns = self.shape
        return self._cells if len(self._cells) == rows * columns else (self._fixed, *self._cells)


class RangeBuilder:
    """The operation that makes a ``RangeValue`` of a range's constants and its other cells."""

    def __init__(self, constants: Value, places: Sequence[tuple[int, int]]) -> None:
        self.constants = constants
        self._places = places

    def __call__(self, *cells: Value) -> Value:
        return RangeValue(self.constants, self._places, cells)


def cell_by_cell(array: NDArray[Any]) -> NDArray[Any]:
    """With a row for each cell, in reading order, and a column for each iteration."""
    return array.reshape(-1, array.shape[2])


def constant(scalar: Scalar) -> Value:
    return table([[scalar]])


def table(rows: Sequence[Sequence[Scalar]]) -> Value:
    cells = {(r, c): scalar for r, row in enumerate(rows) for c, scalar in enumerate(row)}
    return sparse((len(rows), len(rows[0])), cells)


def sparse(shape: tuple[int, int], cells: dict[tuple[int, int], Scalar]) -> Value:
    """Blank but for these cells."""
    return from_scalars((*shape, 1), {(r, c, 0): scalar for (r, c), scalar in cells.items()})


def from_scalars(shape: tuple[int, ...], scalars: dict[tuple[int, ...], Scalar]) -> Value:
    numbers, kinds = np.zeros(shape), np.full(shape, Kind.BLANK, np.uint8)
    texts: Texts | None = None
    for place, scalar in scalars.items():
        if isinstance(scalar, str):
            texts = np.full(shape, "", object) if texts is None else texts
            texts[place], kinds[place] = scalar, Kind.TEXT
        elif scalar is not None:
            numbers[place] = scalar.nan if isinstance(scalar, Error) else scalar
            kinds[place] = Kind.LOGICAL if isinstance(scalar, bool) else Kind.NUMBER
    return _restored(numbers, kinds, texts)


def logical(flags: Flags | Floats) -> Value:
    """From booleans, or from ones, zeros and errors."""
    return Value(flags.astype(np.float64, copy=False), ALL_LOGICAL)


def placed(base: Value, places: Sequence[tuple[int, int]], cells: Sequence[Value]) -> Value:
    """``base`` with single cells put in at these places."""
    shape = (*base.shape, max(cell.numbers.shape[2] for cell in (base, *cells)))
    numbers = np.array(np.broadcast_to(base.numbers, shape))
    depth = max(cell.kinds.shape[2] for cell in (base, *cells))
    kinds = np.array(np.broadcast_to(base.kinds, (*base.shape, depth)))
    texts = None
    if any(cell.texts is not None for cell in (base, *cells)):
        depth = max(cell.texts.shape[2] for cell in (base, *cells) if cell.texts is not None)
        texts = np.full((*base.shape, depth), "" if base.texts is None else base.texts, object)
    for place, cell in zip(places, cells, strict=True):
        numbers[place], kinds[place] = cell.numbers[0, 0], cell.kinds[0, 0]
        if texts is not None and cell.texts is not None:
            texts[place] = cell.texts[0, 0]
    return _restored(numbers, kinds, texts)


def scattered(base: Value, places: tuple[NDArray[np.intp], ...], column: Value) -> Value:
    """``base`` with the cells of a column put in at these rows and columns. Neither varies."""
    if not column.numbers.size:
        return base
    shape, texts = base.numbers.shape, base.texts
    numbers, kinds = base.numbers.copy(), np.array(np.broadcast_to(base.kinds, shape))
    numbers[places], kinds[places] = column.numbers[:, 0], column.kinds[:, 0]
    if column.texts is not None and (column.kinds == Kind.TEXT).any():
        texts = np.full(shape, "" if texts is None else texts, object)
        texts[places] = column.texts[:, 0]
    return _restored(numbers, kinds, texts)


def where(condition: Flags, chosen: Value, other: Value) -> Value:
    numbers = np.where(condition, chosen.numbers, other.numbers)
    kinds = chosen.kinds
    if kinds is not other.kinds or kinds.size > 1:
        kinds = np.where(condition, chosen.kinds, other.kinds)
    if chosen.texts is None and other.texts is None:
        return Value(numbers, kinds)
    texts = ("" if value.texts is None else value.texts for value in (chosen, other))
    return Value(numbers, kinds, np.where(condition, *texts))


def has_errors(numbers: Floats) -> bool:
    return bool(numbers.size and np.isnan(numbers.min()))


def with_errors_of(result: Value, *arguments: Floats) -> Value:
    """The result, but for the first error among the arguments wherever there is one."""
    for numbers in reversed(arguments):
        if has_errors(numbers):
            result = Value(
                np.where(np.isnan(numbers), numbers, result.numbers), result.kinds, result.texts
            )
    return result


def fail(condition: Flags | bool, error: Error, numbers: Floats | float) -> Floats:
    """The numbers, with this error wherever the condition holds."""
    return np.where(condition, error.nan, numbers)


def fitted(value: Value, shape: tuple[int, int]) -> Value:
    """As Excel fits an array to a range: one row or column repeats, and the rest is #N/A."""
    if value.shape == shape:
        return value
    require_size(*shape)
    rows, columns = (
        np.minimum(np.arange(want), have - 1) for want, have in zip(shape, value.shape, strict=True)
    )
    repeated = value.select(np.ix_(rows, columns))
    beyond = [
        (np.arange(want) >= have) & (have > 1)
        for want, have in zip(shape, value.shape, strict=True)
    ]
    missing = np.logical_or.outer(*beyond)[:, :, None]
    return Value(fail(missing, Error.NA, repeated.numbers), repeated.kinds, repeated.texts)


def aligned(values: Sequence[Value]) -> Sequence[Value]:
    """The values with shapes that broadcast together."""
    shapes = {value.shape for value in values} - {(1, 1)}
    if len(shapes) < 2:
        return values
    shape = (max(rows for rows, _ in shapes), max(columns for _, columns in shapes))
    require_size(*shape)
    fits = (
        all(have in (1, want) for have, want in zip(v.shape, shape, strict=True)) for v in values
    )
    return [value if fit else fitted(value, shape) for value, fit in zip(values, fits, strict=True)]


def _restored(numbers: Floats, kinds: Kinds, texts: Texts | None) -> Value:
    """With the shared array of kinds, if they are all the same."""
    if (kinds == kinds.flat[0]).all():
        kinds = (ALL_NUMBERS, ALL_TEXT, ALL_LOGICAL, ALL_BLANK)[kinds.flat[0]]
    return Value(numbers, kinds, texts)


class _Omitted(Value):
    """An argument that is left out between commas. It acts as a blank."""

    def __reduce__(self) -> Any:
        return "OMITTED"


OMITTED = _Omitted(np.zeros((1, 1, 1)), ALL_BLANK)
