"""Products of arrays, and matrices."""

from functools import partial, reduce

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.registry import EVERY, general
from dfa_engine.cells.functions.samples import first_error, in_blocks, is_typed, one_cell
from dfa_engine.cells.limits import require_size, spend
from dfa_engine.cells.values.value import (
    Error,
    Kind,
    Value,
    constant,
    fail,
    has_errors,
    with_errors_of,
)

_PRODUCTS_IN_A_STEP = 10


@general("SUMPRODUCT", arrays=EVERY)
def sum_product(*arrays: Value) -> Value:
    if len({array.shape for array in arrays}) > 1:
        single = (array.numbers for array in arrays if array.shape == (1, 1))
        return with_errors_of(constant(Error.VALUE), *single)
    *others, last = factors = [_factor(array) for array in arrays]
    if len(others) > 1:
        total = in_blocks(_sum_of_products, *map(Value, factors)).numbers[0, 0]
    else:
        total = np.einsum("ij...,ij...->...", *factors) if others else last.sum(axis=(0, 1))
    result = one_cell(total)
    return with_errors_of(result, *map(first_error, factors)) if has_errors(total) else result


def _factor(array: Value) -> Floats:
    if is_typed(array) and array.texts is not None:
        return fail(array.is_kind(Kind.TEXT), Error.VALUE, _numbers_or(0, array))
    return _numbers_or(0, array)


def _sum_of_products(*factors: Value) -> Value:
    return one_cell(reduce(np.multiply, (factor.numbers for factor in factors)).sum(axis=(0, 1)))


def _numbers_or(other: float, array: Value) -> Floats:
    if array.is_numeric:
        return array.numbers
    return np.where((array.kinds == Kind.NUMBER) | array.errors, array.numbers, other)


_matrix = partial(_numbers_or, Error.VALUE.nan)


@general("TRANSPOSE", ranges=EVERY)
def transpose(array: Value) -> Value:
    return array.rearranged(lambda cells: cells.swapaxes(0, 1))


@general("MMULT", arrays=EVERY)
def matrix_product(left: Value, right: Value) -> Value:
    if left.shape[1] != right.shape[0]:
        return with_errors_of(
            constant(Error.VALUE), *map(first_error, (left.numbers, right.numbers))
        )
    require_size(left.shape[0], right.shape[1])
    spend(left.shape[0] * left.shape[1] * right.shape[1] // _PRODUCTS_IN_A_STEP)
    a, b = _matrix(left), _matrix(right)
    if a.shape[2] == 1:
        product = np.tensordot(a[:, :, 0], b, axes=1)
    elif b.shape[2] == 1:
        product = b[:, :, 0].T @ a
    else:
        product = np.einsum("ijn,jkn->ikn", a, b)
    return _checked(product, a, b)


@general("MDETERM", arrays=EVERY)
def determinant(array: Value) -> Value:
    if array.shape[0] != array.shape[1]:
        return constant(Error.VALUE)
    numbers = _matrix(array)
    return _checked(np.linalg.det(_stacked(numbers))[None, None], numbers)


@general("MINVERSE", arrays=EVERY)
def inverse(array: Value) -> Value:
    if array.shape[0] != array.shape[1]:
        return constant(Error.VALUE)
    numbers = _matrix(array)
    matrices = _stacked(numbers)
    is_singular = np.linalg.slogdet(matrices).sign == 0
    matrices[is_singular] = np.eye(len(numbers))
    inverses = np.moveaxis(np.asarray(np.linalg.inv(matrices), np.float64), 0, 2)
    return _checked(fail(is_singular, Error.NUM, inverses), numbers)


def _stacked(numbers: Floats) -> Floats:
    """A copy with the iterations first, and no errors."""
    spend(len(numbers) ** 3 // _PRODUCTS_IN_A_STEP)
    return np.nan_to_num(np.moveaxis(numbers, 2, 0))


def _checked(result: Floats, *matrices: Floats) -> Value:
    if not np.isfinite(result).all():
        result = fail(np.isinf(result), Error.NUM, result)
    return with_errors_of(Value(result), *map(first_error, matrices))
