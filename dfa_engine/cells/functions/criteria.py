"""Which cells meet a criterion of SUMIF and its like."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from dfa_engine.arrays import Flags
from dfa_engine.cells.compiler.operators import BINARY
from dfa_engine.cells.compiler.registry import each_scalar
from dfa_engine.cells.functions.rounding import to_15_digits
from dfa_engine.cells.functions.wildcards import matcher
from dfa_engine.cells.values.coercion import number_in, to_numbers
from dfa_engine.cells.values.value import (
    ALL_NUMBERS,
    BLANK,
    LOGICAL,
    NUMBER,
    TEXT,
    Error,
    Scalar,
    Value,
    constant,
    has_errors,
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


def meeting(cells: Value, symbol: str, criterion: Value) -> Flags:
    """A criterion that is written as ``">"&A1`` may come as its symbol and the rest, so that no
    text is made for each iteration. The flags broadcast to the cells and iterations."""
    if symbol and criterion.kinds is ALL_NUMBERS:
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
    if cells.kinds is not ALL_NUMBERS or operand.kinds is not ALL_NUMBERS:
        kinds = np.where(operand.kinds == BLANK, NUMBER, operand.kinds)
        flags = flags & (cells.kinds == kinds) & ((kinds == NUMBER) | (kinds == LOGICAL))
    if symbol in ("", "="):
        flags = flags | _spelling(cells, operand) if cells.texts is not None else flags
        for error in Error if has_errors(operand.numbers) else ():
            flags = flags | error.is_in(cells.numbers) & error.is_in(operand.numbers)
    if operand.texts is not None:
        is_text = operand.is_kind(TEXT)
        texts = np.broadcast_to(operand.texts, is_text.shape)
        for text in set(texts[is_text]):
            flags = flags | is_text & (texts == text) & _compared_with_text(cells, symbol, text)
    return flags


def _spelling(cells: Value, operand: Value) -> Flags:
    """Text that spells the number is equal to it, and also unequal to it."""
    if cells.texts is None:
        return np.zeros((1, 1, 1), bool)
    is_number = (operand.kinds == NUMBER) | (operand.kinds == BLANK)
    return np.asarray((cells.kinds == TEXT) & is_number & (to_numbers(cells) == operand.numbers))


def _compared_with_text(cells: Value, symbol: str, text: str) -> Flags:
    if symbol not in ("", "="):
        return _texts_where(cells, partial(_in_order, symbol, text.lower()))
    if text:
        return _texts_where(cells, matcher(text))
    return cells.is_kind(BLANK) | (not symbol and _texts_where(cells, matcher("")))


def _in_order(symbol: str, bound: str, text: str) -> bool:
    text = text.lower()
    return bool(bound and COMPARISONS[symbol]((text > bound) - (text < bound), 0))


def _texts_where(cells: Value, test: Callable[[str], bool]) -> Flags:
    if cells.texts is None:
        return np.zeros((1, 1, 1), bool)
    answers = {text: test(str(text)) for text in set(cells.texts.flat)}
    passes = np.asarray(np.frompyfunc(answers.get, 1, 1)(cells.texts), bool)
    return np.asarray(passes & cells.is_kind(TEXT))
