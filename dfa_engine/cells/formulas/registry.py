"""Declaring worksheet functions. One decorator on one Python function adds one.

| Decorator | The function is given | For |
|---|---|---|
| ``numeric`` | arrays of numbers | arithmetic, finance, distributions, dates |
| ``scalar`` | one Python value for each argument | text, which is slow but seldom random |
| ``general`` | ``Value``s | aggregates, logic and lookups |
| ``special`` | its arguments as written | what needs references, or must not evaluate them all |

The Python signature says how many arguments it takes, and gives the defaults.
"""

import inspect
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, TypeAlias, TypeVar

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.limits import ELEMENT_STEPS, hold_text, spend
from dfa_engine.cells.values.coercion import (
    distinct,
    number_in,
    text_of,
    to_logicals,
    to_numbers,
    without_logicals,
)
from dfa_engine.cells.values.value import (
    Error,
    Scalar,
    Value,
    aligned,
    fail,
    fitted,
    from_scalars,
    logical,
    placed,
    sparse,
    with_errors_of,
)

F = TypeVar("F", bound=Callable[..., Any])
Reader: TypeAlias = Callable[[Value], Floats]

EVERY = range(256)  # argument position

Numbers: TypeAlias = Any  # an array, or an argument's default, which is a float


@dataclass(frozen=True)
class Function:
    """``ranges`` are the positions of the arguments that take many cells. Those in ``arrays`` are
    also worked out as arrays when the formula is not an array formula, as in SUMPRODUCT."""

    call: Callable[..., Any]
    fewest: int
    most: int
    ranges: Container[int] = ()
    arrays: Container[int] = ()
    is_special: bool = False


# Those of the modules that have been imported so far, by name in capitals.
DECLARED: dict[str, Function] = {}

# By function, something that takes the place of ``Scope.as_whole``, to read a range more quickly.
PREPARED: dict[str, Callable[[Any, Any], Any]] = {}


def register(name: str, function: Function) -> None:
    if DECLARED.setdefault(name.upper(), function) is not function:
        raise ValueError(f"{name} is declared twice")


def numeric(*names: str, takes_logicals: bool = True) -> Callable[[F], F]:
    """Errors pass through by themselves. Return booleans for a logical result, and use ``fail`` for
    an error; any other result that is not finite is #NUM!."""
    convert = to_numbers if takes_logicals else without_logicals
    return declaring(names, lambda function: partial(call_with, function, (convert,) * len(EVERY)))


def scalar(*names: str) -> Callable[[F], F]:
    """Each argument is converted to the type that it is annotated with: str, float, int or bool."""
    return declaring(names, lambda function: partial(_call_scalar, function))


def general(
    *names: str,
    ranges: Container[int] = (),
    arrays: Container[int] = (),
    is_elementwise: bool = False,
) -> Callable[[F], F]:
    """An argument that is in neither ``ranges`` nor ``arrays`` is one cell: given an array there,
    the function is called for each element. One that ``is_elementwise`` gets them all at once."""

    def lifted(function: Callable[..., Value]) -> Callable[..., Value]:
        if is_elementwise:
            return partial(_call_aligned, function)
        return partial(
            _call_general, function, frozenset(i for i in EVERY if i in ranges or i in arrays)
        )

    return declaring(names, lifted, ranges=ranges, arrays=arrays)


def special(*names: str) -> Callable[[F], F]:
    """It is given the ``Scope`` and then each argument's syntax, and returns a node or a
    reference.
    """
    return declaring(names, lambda function: function, skip=1, is_special=True)


def each_scalar(function: Callable[..., Scalar], values: Sequence[Value]) -> Value:
    """Call a function of scalars for every cell and iteration, once for each distinct case."""
    values = aligned(values)
    shape = np.broadcast_shapes((1, 1, 1), *(value.numbers.shape for value in values))
    arrays = [a for v in values for a in (v.numbers, v.kinds, v.texts) if a is not None]
    examples, cases = distinct(arrays, shape)
    spend(len(examples) * len(values) * ELEMENT_STEPS)
    results: dict[tuple[int, ...], Scalar] = {}
    for position, flat in enumerate(examples):
        place = np.unravel_index(flat, shape)
        own = (
            v.scalar(*(min(int(i), n - 1) for i, n in zip(place, v.numbers.shape, strict=True)))
            for v in values
        )
        results[0, 0, position] = result = function(*own)
        if isinstance(result, str):
            hold_text(len(result))
    found = from_scalars((1, 1, len(examples)), results)
    return found.rearranged(lambda array: array[0, 0][cases])


def _argument_counts(function: Callable[..., Any], skip: int = 0) -> tuple[int, int]:
    """The fewest and the most, after the first ``skip``."""
    parameters = list(inspect.signature(function).parameters.values())[skip:]
    plain = [p for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    fewest = sum(p.default is p.empty for p in plain)
    is_open = any(p.kind is p.VAR_POSITIONAL for p in parameters)
    return max(fewest, is_open), len(EVERY) - 1 if is_open else len(plain)


def call_with(function: Callable[..., Any], read: Sequence[Reader], *values: Value) -> Value:
    """Call a function of numbers, with each argument converted by its own reader."""
    arguments = [reader(value) for reader, value in zip(read, aligned(values), strict=False)]
    shape = np.broadcast_shapes((1, 1, 1), *(argument.shape for argument in arguments))
    result = np.broadcast_to(function(*arguments), shape)
    if result.dtype == bool:
        return with_errors_of(logical(result), *arguments)
    return settled(result, *arguments)


def settled(result: Floats, *arguments: Floats) -> Value:
    """The first error among the arguments, or else #NUM! for an infinity."""
    result = result.astype(np.float64, copy=False)
    if not np.isfinite(result).all():
        result = fail(np.isinf(result), Error.NUM, result)
    return with_errors_of(Value(result), *arguments)


def declaring(
    names: Sequence[str], wrap: Callable[[Any], Callable[..., Any]], skip: int = 0, **options: Any
) -> Callable[[F], F]:
    def declare(function: F) -> F:
        for name in names:
            register(name, Function(wrap(function), *_argument_counts(function, skip), **options))
        return function

    return declare


def _call_scalar(function: Callable[..., Scalar], *values: Value) -> Value:
    types = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]

    def converted(*scalars: Scalar) -> Scalar:
        arguments = [_as(types[min(i, len(types) - 1)], scalar) for i, scalar in enumerate(scalars)]
        error = next((argument for argument in arguments if isinstance(argument, Error)), None)
        return error or function(*arguments)

    return each_scalar(converted, values)


def _as(kind: Any, scalar: Scalar) -> Any:
    if isinstance(scalar, Error) or kind not in (str, float, int, bool):
        return scalar
    if kind is str:
        return text_of(scalar)
    number = number_in(scalar) if isinstance(scalar, str) else float(scalar or 0)
    return Error.VALUE if np.isnan(number) else kind(number)


def _call_aligned(function: Callable[..., Value], *values: Value) -> Value:
    return function(*aligned(values))


def _call_general(function: Callable[..., Value], whole: frozenset[int], *values: Value) -> Value:
    arrays = {i: v for i, v in enumerate(values) if i not in whole and v.shape != (1, 1)}
    if not arrays:
        return function(*values)
    shape = (max(v.shape[0] for v in arrays.values()), max(v.shape[1] for v in arrays.values()))
    arrays = {i: fitted(value, shape) for i, value in arrays.items()}
    each = sum(v.shape[0] * v.shape[1] for i, v in enumerate(values) if i not in arrays)
    spend(shape[0] * shape[1] * (each + len(values) * ELEMENT_STEPS))
    places = list(product(range(shape[0]), range(shape[1])))
    results = [
        function(
            *(arrays[i].cell(*place) if i in arrays else v for i, v in enumerate(values))
        ).cell(0, 0)
        for place in places
    ]
    return placed(sparse(shape, {}), places, results)


def provided(result: Numbers, *conditions: Flags | bool, error: Error = Error.NUM) -> Floats:
    """The result, with the error wherever one of the conditions does not hold."""
    for condition in conditions:
        if not np.all(condition):
            result = fail(np.logical_not(condition), error, result)
    return np.asarray(result)


def either(condition: Numbers, then: Callable[[], Any], otherwise: Callable[[], Any]) -> Floats:
    """As ``np.where``, but a side that is never taken is not worked out."""
    if np.all(condition):
        return np.asarray(then())
    return (
        np.where(condition, then(), otherwise()) if np.any(condition) else np.asarray(otherwise())
    )


def switched(*names: str) -> Callable[[F], F]:
    """As ``numeric``, but an argument named ``cumulative`` may also be the text TRUE or FALSE."""
    return declaring(names, lambda f: partial(call_with, f, readers(f, to_numbers)))


def readers(function: Callable[..., Any], usual: Reader) -> list[Reader]:
    names = inspect.signature(function).parameters
    return [to_logicals if name in ("cumulative", "european") else usual for name in names]
