"""Text functions."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import chain, cycle, product
from math import isnan

import numpy as np

from dfa_engine.cells.formulas.graph import Node, apply
from dfa_engine.cells.formulas.registry import EVERY, each_scalar, general, scalar, special
from dfa_engine.cells.formulas.scope import Scope, first_cell
from dfa_engine.cells.functions.matching import matcher
from dfa_engine.cells.functions.number_formats import writer
from dfa_engine.cells.limits import ELEMENT_STEPS, LONGEST_TEXT, spend
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import number_in, text_of, to_logicals, without_logicals
from dfa_engine.cells.values.value import (
    ALL_TEXT,
    OMITTED,
    Error,
    Kind,
    RangeValue,
    Scalar,
    Value,
    constant,
)


def _together(texts: Sequence[str]) -> Scalar:
    """Measured first, since text that is too long may be too long for memory too."""
    return "".join(texts) if sum(map(len, texts)) <= LONGEST_TEXT else Error.VALUE


def _cells(*values: Value) -> list[Value]:
    spend(sum(value.shape[0] * value.shape[1] for value in values) * 4 * ELEMENT_STEPS)
    return [value.cell(*place) for value in values for place in product(*map(range, value.shape))]


@scalar("CONCATENATE")
def concatenate(*texts: str) -> Scalar:
    return _together(texts)


@general("CONCAT", arrays=EVERY)
def concat(*values: Value) -> Value:
    return each_scalar(partial(_joined, 1), [constant(""), constant(True), *_cells(*values)])


@general("TEXTJOIN", arrays=frozenset(EVERY) - {1})
def textjoin(delimiters: Value, skips_empty: Value, first: Value, *rest: Value) -> Value:
    between = _cells(delimiters)
    skips = constant(True) if skips_empty is OMITTED else Value(to_logicals(skips_empty))
    return each_scalar(partial(_joined, len(between)), [*between, skips, *_cells(first, *rest)])


def _joined(count: int, *scalars: Scalar) -> Scalar:
    """That many delimiters, which are used in turn, whether to skip empty text, and the texts."""
    if error := next((item for item in scalars if isinstance(item, Error)), None):
        return error
    texts = [text for text in map(text_of, scalars[count + 1 :]) if text or not scalars[count]]
    pairs = zip(cycle(map(text_of, scalars[:count])), texts[1:])
    return _together([*texts[:1], *chain.from_iterable(pairs)])


@scalar("LEFT")
def left(text: str, count: float = 1) -> Scalar:
    return mid(text, 1, count)


@scalar("RIGHT")
def right(text: str, count: float = 1) -> Scalar:
    return mid(text, max(len(text) - int(count), 0) + 1, count)


@scalar("MID")
def mid(text: str, start: int, count: float) -> Scalar:
    return Error.VALUE if start < 1 or count < 0 else text[start - 1 : start - 1 + int(count)]


@scalar("LEN")
def len_(text: str) -> Scalar:
    return float(len(text))


@scalar("UPPER")
def upper(text: str) -> Scalar:
    """A letter whose capital is two letters, such as ß, stays as it is."""
    return "".join(letter.upper() if len(letter.upper()) == 1 else letter for letter in text)


@scalar("LOWER")
def lower(text: str) -> Scalar:
    return text.lower()


@scalar("PROPER")
def proper(text: str) -> Scalar:
    return text.title()


@scalar("TRIM")
def trim(text: str) -> Scalar:
    return re.sub(" +", " ", text).strip(" ")


@scalar("FIND")
def find(sought: str, text: str, start: int = 1) -> Scalar:
    position = text.find(sought, start - 1) + 1 if start >= 1 else 0
    return float(position) or Error.VALUE


@scalar("SEARCH")
def search(pattern: str, text: str, start: int = 1) -> Scalar:
    begins = matcher(re.sub(r"(?<!~)((?:~~)*)~\Z", r"\1", pattern) + "*")
    positions = range(start, len(text) + 2) if start >= 1 else ()
    return next((float(at) for at in positions if begins(text[at - 1 :])), Error.VALUE)


@scalar("SUBSTITUTE")
def substitute(text: str, old: str, new: str, *instance: int) -> Scalar:
    if len(instance) > 1 or min(instance, default=1) < 1:
        return Error.VALUE
    pieces = text.split(old) if old else [text]
    if not instance:
        return _together([part for piece in pieces for part in (new, piece)][1:])
    before, after = pieces[: instance[0]], pieces[instance[0] :]
    return _together([old.join(before), new, old.join(after)]) if after else text


@scalar("REPLACE")
def replace(text: str, start: int, count: int, new: str) -> Scalar:
    if start < 1 or count < 0:
        return Error.VALUE
    return _together([text[: start - 1], new, text[start - 1 + count :]])


@scalar("REPT")
def rept(text: str, count: float) -> Scalar:
    if count < 0 or len(text) * int(count) > LONGEST_TEXT:
        return Error.VALUE
    return text and text * int(count)


@scalar("EXACT")
def exact(first: str, second: str) -> Scalar:
    return first == second


@general("VALUE", is_elementwise=True)
def value_(value: Value) -> Value:
    return Value(without_logicals(value))


@general("T", ranges=[0])
def t(value: Value) -> Value:
    value = first_cell(value) if isinstance(value, RangeValue) else value
    texts = np.where(value.kinds == Kind.TEXT, "" if value.texts is None else value.texts, "")
    return Value(np.where(value.errors, value.numbers, 0), ALL_TEXT, texts.astype(object))


@special("TEXT")
def text_(scope: Scope, value: Syntax, code: Syntax) -> Node:
    codes, from_1904 = scope.value(code), scope.compiler.source.dates_from_1904
    if not codes.is_constant:
        raise UnsupportedError("gives TEXT a format that varies by iteration")
    for cell in _cells(codes.probe):
        if not cell.errors.all():
            writer(text_of(cell.scalar()), from_1904)
    return apply(partial(_all_written, from_1904), scope.value(value), codes)


def _all_written(from_1904: bool, *values: Value) -> Value:
    return each_scalar(partial(_written, from_1904), values)


def _written(from_1904: bool, value: Scalar, code: Scalar) -> Scalar:
    if isinstance(value, Error) or isinstance(code, Error):
        return value if isinstance(value, Error) else code
    number = number_in(value) if isinstance(value, str) else value or 0.0
    if isinstance(value, bool) or isnan(number) or (code == "@" and isinstance(value, str)):
        return text_of(value)
    return writer(text_of(code), from_1904)(number)


@scalar("CHAR")
def character(code: int) -> Scalar:
    """As in Western versions of Windows."""
    if not 1 <= code <= 255:
        return Error.VALUE
    return bytes([code]).decode("cp1252", "ignore") or chr(code)
