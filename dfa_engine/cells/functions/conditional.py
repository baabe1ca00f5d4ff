"""SUMIF and its like: which cells meet the criteria, and their aggregates."""

import re
from collections.abc import Callable, Sequence
from functools import partial, reduce
from math import prod
from typing import TypeAlias

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.operators import BINARY
from dfa_engine.cells.formulas.registry import each_scalar, special
from dfa_engine.cells.formulas.scope import Scope, Term, fixed
from dfa_engine.cells.functions.arithmetic import to_15_digits
from dfa_engine.cells.functions.matching import matcher
from dfa_engine.cells.functions.samples import count_of, first_error, in_blocks, one_cell
from dfa_engine.cells.limits import ELEMENT_STEPS, spend
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Chain, Literal, Omitted, Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import number_in, to_numbers
from dfa_engine.cells.values.value import (
    Error,
    Kind,
    RangeValue,
    Scalar,
    Value,
    constant,
    fail,
    fitted,
    has_errors,
    with_errors_of,
)

COMPARISONS: dict[str, np.ufunc] = {
    "<=": np.less_equal,
    ">=": np.greater_equal,
    "<>": np.not_equal,
    "<": np.less,
    ">": np.greater,
    "=": np.equal,
}
_SYMBOLS = [*COMPARISONS, ""]
_SYMBOL = re.compile("|".join(_SYMBOLS))
_WORDS: dict[str, Scalar] = {"TRUE": True, "FALSE": False} | {e.value: e for e in Error}

# Of the numbers, the flags of those that count, and how many those are.
Summary: TypeAlias = Callable[[Floats, Flags, Floats], Floats]


def meeting(cells: Value, symbol: str, criterion: Value) -> Flags:
    """A criterion that is written as ``">"&A1`` may come as its symbol and the rest, so that no
    text is made for each iteration. The flags broadcast to the cells and iterations."""
    if symbol and criterion.is_numeric:
        flags = _compared(cells, symbol, Value(to_15_digits(criterion.numbers)))
        if has_errors(criterion.numbers):
            return np.where(criterion.errors, _compared(cells, "", criterion), flags)
        return flags
    if symbol:
        criterion = BINARY["&"](constant(symbol), criterion)
    if criterion.texts is None:
        return _compared(cells, "", criterion)
    symbols = each_scalar(_symbol_of, [criterion]).numbers
    operand = each_scalar(_operand_of, [criterion])
    flags = np.zeros((1, 1, 1), bool)
    for position in np.unique(symbols):
        flags = flags | (symbols == position) & _compared(cells, _SYMBOLS[int(position)], operand)
    return flags


def _symbol_of(criterion: Scalar) -> float:
    found = _SYMBOL.match(criterion) if isinstance(criterion, str) else None
    return float(_SYMBOLS.index(found[0] if found else ""))


def _operand_of(criterion: Scalar) -> Scalar:
    if not isinstance(criterion, str):
        return criterion
    text = _SYMBOL.sub("", criterion, count=1)
    number = number_in(text)
    return _WORDS.get(text.upper(), text) if np.isnan(number) else number


def _compared(cells: Value, symbol: str, operand: Value) -> Flags:
    """Only values of the same kind are compared. A blank operand is the number 0."""
    if symbol == "<>":
        return ~_compared(cells, "=", operand) | _spelling(cells, operand)
    flags: Flags = COMPARISONS[symbol or "="](cells.numbers, operand.numbers)
    if not cells.is_numeric or not operand.is_numeric:
        kinds = np.where(operand.kinds == Kind.BLANK, Kind.NUMBER, operand.kinds)
        flags = flags & (cells.kinds == kinds) & ((kinds == Kind.NUMBER) | (kinds == Kind.LOGICAL))
    if symbol in ("", "="):
        flags = flags | _spelling(cells, operand) if cells.texts is not None else flags
        for error in Error if has_errors(operand.numbers) else ():
            flags = flags | error.is_in(cells.numbers) & error.is_in(operand.numbers)
    if operand.texts is not None:
        is_text = operand.is_kind(Kind.TEXT)
        texts = np.broadcast_to(operand.texts, is_text.shape)
        for text in set(texts[is_text]):
            flags = flags | is_text & (texts == text) & _compared_with_text(cells, symbol, text)
    return flags


def _spelling(cells: Value, operand: Value) -> Flags:
    """Text that spells the number is equal to it, and also unequal to it."""
    if cells.texts is None:
        return np.zeros((1, 1, 1), bool)
    is_number = (operand.kinds == Kind.NUMBER) | (operand.kinds == Kind.BLANK)
    return np.asarray(
        (cells.kinds == Kind.TEXT) & is_number & (to_numbers(cells) == operand.numbers)
    )


def _compared_with_text(cells: Value, symbol: str, text: str) -> Flags:
    if symbol not in ("", "="):
        return _texts_where(cells, partial(_in_order, symbol, text.lower()))
    if text:
        return _texts_where(cells, matcher(text))
    return cells.is_kind(Kind.BLANK) | (not symbol and _texts_where(cells, matcher("")))


def _in_order(symbol: str, bound: str, text: str) -> bool:
    text = text.lower()
    return bool(bound and COMPARISONS[symbol]((text > bound) - (text < bound), 0))


def _texts_where(cells: Value, test: Callable[[str], bool]) -> Flags:
    if cells.texts is None:
        return np.zeros((1, 1, 1), bool)
    answers = {text: test(str(text)) for text in set(cells.texts.flat)}
    passes = np.asarray(np.frompyfunc(answers.get, 1, 1)(cells.texts), bool)
    return np.asarray(passes & cells.is_kind(Kind.TEXT))


def _total(numbers: Floats, chosen: Flags, _size: Floats) -> Floats:
    return np.asarray(np.where(chosen, numbers, 0).sum(axis=(0, 1)))


def _mean(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return fail(size == 0, Error.DIV0, _total(numbers, chosen, size) / size)


def _least(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return np.where(size == 0, 0, np.where(chosen, numbers, np.inf).min(axis=(0, 1)))


def _greatest(numbers: Floats, chosen: Flags, size: Floats) -> Floats:
    return 0 - _least(-numbers, chosen, size)


def _with_one_criterion(
    summary: Summary, scope: Scope, tested: Syntax, criterion: Syntax, summed: Syntax | None = None
) -> Node:
    """Only the first cell of the summed range matters: it takes the shape of the tested one."""
    cells = scope.reference(tested)
    target = cells if summed is None or isinstance(summed, Omitted) else scope.reference(summed)
    if isinstance(cells, Range) and isinstance(target, Range):
        rows, columns = cells.shape
        target = target._replace(bottom=target.top + rows - 1, right=target.left + columns - 1)
    return _compiled(summary, scope, [target, cells], [criterion])


def _with_criteria(summary: Summary | None, scope: Scope, *arguments: Syntax) -> Node:
    pairs = arguments[1:] if summary else arguments
    if not pairs or len(pairs) % 2:
        raise UnsupportedError("has a range to test without its criterion")
    terms = [scope.reference(cells) for cells in pairs[::2]]
    target = scope.reference(arguments[0]) if summary else terms[0]
    return _compiled(summary, scope, [target, *terms], pairs[1::2])


for _name, _summary in {"SUMIF": _total, "AVERAGEIF": _mean}.items():
    special(_name)(partial(_with_one_criterion, _summary))

for _name, _summary in {"SUM": _total, "AVERAGE": _mean, "MIN": _least, "MAX": _greatest}.items():
    special(f"{_name}IFS")(partial(_with_criteria, _summary))

special("COUNTIFS")(partial(_with_criteria, None))


@special("COUNTIF")
def count_if(scope: Scope, tested: Syntax, criterion: Syntax) -> Node:
    return _with_criteria(None, scope, tested, criterion)


@special("COUNTBLANK")
def count_blank(scope: Scope, tested: Syntax) -> Node:
    return count_if(scope, tested, Literal(""))


def _compiled(
    summary: Summary | None, scope: Scope, terms: Sequence[Term], criteria: Sequence[Syntax]
) -> Node:
    """The first term is what is summarised, and the others are tested."""
    if any(isinstance(term, list) for term in terms):
        return fixed(Error.VALUE)
    ranges = [scope.as_whole(term) for term in terms]
    for term, node in zip(terms, ranges, strict=True):
        if isinstance(term, Node) and node.is_constant and not isinstance(node.probe, RangeValue):
            error = node.probe.scalar()
            if node.probe.shape == (1, 1) and isinstance(error, Error):
                return node
    shapes = {
        t.shape if isinstance(t, Range) else n.probe.shape
        for t, n in zip(terms, ranges, strict=True)
    }
    if len(shapes) > 1:
        return fixed(Error.VALUE)
    if len({node.probe.shape for node in ranges}) > 1:
        raise UnsupportedError("tests a very large range beside one that is calculated")
    unused = prod(shapes.pop()) - prod(ranges[0].probe.shape)
    symbols, operands = zip(*(_split(scope, criterion) for criterion in criteria), strict=True)
    operation = partial(_for_each_criterion, summary, symbols, unused)
    return apply(partial(in_blocks, operation), *ranges, *operands)


def _split(scope: Scope, criterion: Syntax) -> tuple[str, Node]:
    match criterion:
        case Chain(Literal(str(symbol)), [("&", operand)]) if symbol in COMPARISONS:
            return symbol, scope.value(operand)
    return "", scope.value(criterion)


def _for_each_criterion(
    summary: Summary | None, symbols: Sequence[str], unused: int, target: Value, *rest: Value
) -> Value:
    """An array of criteria gives an array. ``unused`` blank cells lie beyond the ranges given."""
    tested, criteria = rest[: len(symbols)], rest[len(symbols) :]
    shape = (max(c.shape[0] for c in criteria), max(c.shape[1] for c in criteria))
    each = prod(target.shape) + 10 * ELEMENT_STEPS
    spend((prod(shape) - 1) * len(criteria) * each)
    results = []
    for place in np.ndindex(shape):
        own = [fitted(criterion, shape).cell(*place) for criterion in criteria]
        chosen = reduce(np.logical_and, map(meeting, tested, symbols, own))
        if summary:
            results.append(_summarised(summary, target, chosen))
            continue
        count = count_of(chosen, target)
        if unused:
            blanks = map(partial(meeting, constant(None)), symbols, own)
            count = count + unused * reduce(np.logical_and, blanks)[0, 0]
        results.append(count)
    return Value(np.stack(np.broadcast_arrays(*results)).reshape(*shape, -1))


def _summarised(summary: Summary, target: Value, chosen: Flags) -> Floats:
    counts = chosen if target.is_numeric else chosen & (target.kinds == Kind.NUMBER)
    result = one_cell(summary(target.numbers, counts, count_of(counts, target)))
    if has_errors(target.numbers):
        result = with_errors_of(result, first_error(np.where(chosen, target.numbers, 0)))
    return np.asarray(result.numbers[0, 0])
