"""Functions that test a value or its kind, and those that choose among their arguments.

A branch that can never be taken is not compiled, as Excel would not work it out.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.operators import compare
from dfa_engine.cells.formulas.picking import offsets, picked
from dfa_engine.cells.formulas.registry import EVERY, general, special
from dfa_engine.cells.formulas.scope import Scope, Term, first_cell, is_known
from dfa_engine.cells.spreadsheet.syntax import (
    Literal,
    Omitted,
    Reference,
    Syntax,
    UnsupportedError,
)
from dfa_engine.cells.values.coercion import to_logicals, without_logicals
from dfa_engine.cells.values.value import (
    ALL_LOGICAL,
    OMITTED,
    Error,
    Kind,
    RangeValue,
    Value,
    aligned,
    constant,
    fail,
    has_errors,
    logical,
    placed,
    sparse,
    where,
    with_errors_of,
)

_FALSE, _ZERO, _NO_MATCH = Literal(False), Literal(0.0), Literal(Error.NA)

_ERROR_TYPES = {
    Error.NULL: 1,
    Error.DIV0: 2,
    Error.VALUE: 3,
    Error.REF: 4,
    Error.NAME: 5,
    Error.NUM: 6,
    Error.NA: 7,
    Error.SPILL: 9,
    Error.CALC: 14,
}


def branch(scope: Scope, syntax: Syntax) -> Node:
    """An argument that a function only passes on, so that it may be a range if one is wanted."""
    return scope.whole(syntax) if scope.wants_range else scope.value(syntax)


def choice(operation: Callable[..., Value], selector: Node, *branches: Node) -> Node:
    """One selector takes a whole branch, so the branches must then be alike in shape."""
    if selector.probe.shape == (1, 1):
        arrays = [b for b in branches if not (is_known(b) and b.probe.errors.all())]
        if len({b.probe.shape for b in arrays}) > 1:
            raise UnsupportedError(
                "chooses between ranges of different sizes, in a way that varies by iteration"
            )
        if arrays and all(isinstance(b.probe, RangeValue) for b in arrays):
            return apply(RangeValue, apply(operation, selector, *branches))
    return apply(operation, selector, *branches)


@special("IF")
def if_(scope: Scope, condition: Syntax, then: Syntax, otherwise: Syntax = _FALSE) -> Term:
    return _first_true(scope, scope.value, [condition, then, otherwise])


@special("IFS")
def ifs(scope: Scope, *arguments: Syntax) -> Term:
    if len(arguments) % 2:
        raise UnsupportedError("gives IFS the wrong number of arguments")
    return _first_true(scope, scope.value, [*arguments, _NO_MATCH])


@special("SWITCH")
def switch(scope: Scope, expression: Syntax, first: Syntax, then: Syntax, *rest: Syntax) -> Term:
    subject = scope.value(expression)
    default = [] if len(rest) % 2 else [_NO_MATCH]
    return _first_true(
        scope,
        lambda case: apply(partial(compare, "="), subject, scope.value(case)),
        [first, then, *rest, *default],
    )


def _first_true(scope: Scope, tested: Callable[[Syntax], Node], arguments: list[Syntax]) -> Term:
    """The arguments are pairs of a condition and its result, and then the result for none."""
    open_cases: list[tuple[Node, Node]] = []
    last = arguments[-1]
    for condition, then in zip(arguments[:-1:2], arguments[1::2], strict=True):
        test = tested(condition)
        if not is_known(test):
            open_cases.append((test, branch(scope, _or_zero(then))))
        elif truth := Value(to_logicals(test.probe)).scalar():
            last = Literal(truth) if isinstance(truth, Error) else then
            break
    if not open_cases:
        return scope.term(_or_zero(last))
    result = branch(scope, _or_zero(last))
    for test, taken in reversed(open_cases):
        result = choice(_chosen, test, taken, result)
    return result


def _or_zero(syntax: Syntax) -> Syntax:
    return _ZERO if isinstance(syntax, Omitted) else syntax


def _chosen(*values: Value) -> Value:
    test, then, otherwise = aligned(values)
    truth = to_logicals(test)
    return with_errors_of(where(truth != 0, then, otherwise), truth)


@special("CHOOSE")
def choose(scope: Scope, index: Syntax, first: Syntax, *rest: Syntax) -> Term:
    options = [_or_zero(option) for option in (first, *rest)]
    at = apply(partial(_option, len(options)), scope.value(index))
    if not is_known(at):
        return choice(_numbered, at, *(branch(scope, option) for option in options))
    offset = at.probe.scalar()
    return scope.term(options[int(offset)]) if isinstance(offset, float) else at


def _option(count: int, index: Value) -> Value:
    return Value(offsets(index, count, Error.VALUE, Error.VALUE))


def _numbered(*values: Value) -> Value:
    at, *options = aligned(values)
    if all(option.numbers.size == 1 for option in options):
        places = [(row, 0) for row in range(len(options))]
        column = placed(sparse((len(options), 1), {}), places, options)
        return picked(column, at.numbers, np.zeros(1))
    result = options[0] if len(options) > 1 else where(at.numbers == 0, options[0], options[0])
    for offset, option in enumerate(options[1:], 1):
        result = where(at.numbers == offset, option, result)
    return with_errors_of(result, at.numbers)


@special("IFERROR")
def iferror(scope: Scope, value: Syntax, fallback: Syntax) -> Node:
    return _catching(np.isnan, scope, value, fallback)


@special("IFNA")
def ifna(scope: Scope, value: Syntax, fallback: Syntax) -> Node:
    return _catching(Error.NA.is_in, scope, value, fallback)


def _catching(
    is_caught: Callable[[Floats], Flags], scope: Scope, value: Syntax, fallback: Syntax
) -> Node:
    tried = scope.value(_or_zero(value))
    if is_known(tried):
        return scope.value(_or_zero(fallback)) if is_caught(tried.probe.numbers).any() else tried
    other = scope.value(_or_zero(fallback))
    if tried.probe.shape == (1, 1) != other.probe.shape:
        raise UnsupportedError("replaces an error by an array, in a way that varies by iteration")
    return apply(partial(_caught, is_caught), tried, other)


def _caught(is_caught: Callable[[Floats], Flags], *values: Value) -> Value:
    tried, fallback = aligned(values)
    if not has_errors(tried.numbers) and fallback.shape in ((1, 1), tried.shape):
        return Value(tried.numbers, tried.kinds, tried.texts)
    return where(is_caught(tried.numbers), fallback, tried)


@special("LET")
def let(scope: Scope, *arguments: Syntax) -> Term:
    if len(arguments) < 3 or len(arguments) % 2 == 0:
        raise UnsupportedError("gives LET the wrong number of arguments")
    for name, definition in zip(arguments[:-1:2], arguments[1::2], strict=True):
        if not isinstance(name, Reference):
            raise UnsupportedError("gives LET something other than a name to define")
        key = name.text.lower().removeprefix("_xlpm.")
        scope = replace(
            scope, variables=scope.variables | {key: scope.reference(definition, is_array=True)}
        )
    return scope.term(arguments[-1])


@general("TRUE")
def true() -> Value:
    return constant(True)


@general("FALSE")
def false() -> Value:
    return constant(False)


@general("NOT", is_elementwise=True)
def not_(value: Value) -> Value:
    truth = to_logicals(value)
    return with_errors_of(logical(truth == 0), truth)


@general("AND", ranges=EVERY)
def and_(*values: Value) -> Value:
    return _combined(np.logical_and, values)


@general("OR", ranges=EVERY)
def or_(*values: Value) -> Value:
    return _combined(np.logical_or, values)


@general("XOR", ranges=EVERY)
def xor(*values: Value) -> Value:
    return _combined(np.logical_xor, values)


def _combined(operation: np.ufunc, values: Sequence[Value]) -> Value:
    """Blanks and text are skipped, but for "TRUE" or "FALSE" typed in. If all are: #VALUE!."""
    result: Flags = np.full((1, 1, 1), operation.identity, bool)
    is_empty: Flags = np.ones((1, 1, 1), bool)
    errors = []
    for value in values:
        flags = value.numbers != 0
        if value.kinds is ALL_LOGICAL or value.is_numeric or value is OMITTED:
            is_empty = np.zeros((1, 1, 1), bool)
        else:
            skipped = (value.kinds == Kind.BLANK) | (value.kinds == Kind.TEXT)
            if not isinstance(value, RangeValue) and value.shape == (1, 1):
                truth = to_logicals(value)
                flags, skipped = truth != 0, (value.kinds == Kind.BLANK) | np.isnan(truth)
            flags = np.where(skipped, bool(operation.identity), flags)
            is_empty = is_empty & skipped.all(axis=(0, 1), keepdims=True)
        result = operation(result, operation.reduce(flags, axis=(0, 1), keepdims=True))
        if has_errors(value.numbers):
            cells = value.numbers.reshape(1, -1, value.numbers.shape[2])
            errors.append(np.take_along_axis(cells, np.isnan(cells).argmax(1, keepdims=True), 1))
    return with_errors_of(logical(fail(is_empty, Error.VALUE, result.astype(float))), *errors)


@general("NA")
def na() -> Value:
    return constant(Error.NA)


@general("N", ranges=[0])
def n(value: Value) -> Value:
    """Of a range it takes the first cell, and of an array every element."""
    return Value((first_cell(value) if isinstance(value, RangeValue) else value).numbers)


@general("ISERROR", is_elementwise=True)
def iserror(value: Value) -> Value:
    return logical(value.errors)


@general("ISERR", is_elementwise=True)
def iserr(value: Value) -> Value:
    return logical(value.errors & ~Error.NA.is_in(value.numbers))


@general("ISNA", is_elementwise=True)
def isna(value: Value) -> Value:
    return logical(Error.NA.is_in(value.numbers))


@general("ISNUMBER", is_elementwise=True)
def isnumber(value: Value) -> Value:
    return logical(value.is_kind(Kind.NUMBER))


@general("ISTEXT", is_elementwise=True)
def istext(value: Value) -> Value:
    return logical(value.is_kind(Kind.TEXT))


@general("ISNONTEXT", is_elementwise=True)
def isnontext(value: Value) -> Value:
    return logical(~value.is_kind(Kind.TEXT))


@general("ISLOGICAL", is_elementwise=True)
def islogical(value: Value) -> Value:
    return logical(value.is_kind(Kind.LOGICAL))


@general("ISBLANK", is_elementwise=True)
def isblank(value: Value) -> Value:
    return logical(value.is_kind(Kind.BLANK))


@general("ISEVEN", is_elementwise=True)
def iseven(value: Value) -> Value:
    return _has_remainder(value, 0)


@general("ISODD", is_elementwise=True)
def isodd(value: Value) -> Value:
    return _has_remainder(value, 1)


def _has_remainder(value: Value, remainder: int) -> Value:
    numbers = without_logicals(value)
    return with_errors_of(logical(np.trunc(numbers) % 2 == remainder), numbers)


@general("ERROR.TYPE", is_elementwise=True)
def error_type(value: Value) -> Value:
    cases = [error.is_in(value.numbers) for error in _ERROR_TYPES]
    return Value(np.select(cases, list(map(float, _ERROR_TYPES.values())), Error.NA.nan))
