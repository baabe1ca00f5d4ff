"""The syntax of a formula. Only this module knows the parser."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import formualizer

from dfa_engine.cells.limits import DEEPEST_NESTING, LONGEST_FORMULA, TOO_DEEP
from dfa_engine.cells.values.value import Error, Scalar
from dfa_engine.workbook import calls

PREFIXES = calls.PREFIXES


class UnsupportedError(Exception):
    """A formula cannot be simulated. The message follows the words 'This cell ...'."""


@dataclass(frozen=True, slots=True)
class Literal:
    value: Scalar


@dataclass(frozen=True, slots=True)
class ArrayLiteral:
    rows: tuple[tuple[Scalar, ...], ...]


@dataclass(frozen=True, slots=True)
class Omitted:
    pass


@dataclass(frozen=True, slots=True)
class Reference:
    """Cells, a defined name, a table's part or a variable of LET, as written."""

    text: str


@dataclass(frozen=True, slots=True)
class Unary:
    operator: str
    operand: "Syntax"


@dataclass(frozen=True, slots=True)
class Chain:
    """Binary operators that apply from left to right, so that a long sum is not deep."""

    first: "Syntax"
    rest: tuple[tuple[str, "Syntax"], ...]


@dataclass(frozen=True, slots=True)
class Call:
    """``name`` is in capitals, without the prefix that a newer function or an add-in is saved
    with."""

    name: str
    arguments: tuple["Syntax", ...]


Syntax: TypeAlias = Literal | ArrayLiteral | Omitted | Reference | Unary | Chain | Call

_PREFIXES = re.compile(r"^(?:.*!|_xl\w+\.)+", re.IGNORECASE)
_ERROR_CODES = "|".join(re.escape(error.value) for error in Error)
# The parser gives an error literal as if it were text, so each is first made into a call.
_TEXT_OR_ERROR = re.compile(
    rf"""("[^"]*"|'[^']*'(?!!#REF))|(?:'[^']*'!|(?<![\w.])[\w.]+!)?({_ERROR_CODES})(?:(?<=REF!)[$\w:]+|#REF!)?"""
)
_ERROR_CALL = "_ERROR_"
_TERMS_AT_ONCE = 100
_PRECEDENCE = {
    symbol: level
    for level, symbols in enumerate(("= <> < <= > >=", "&", "+ -", "* /"))
    for symbol in symbols.split()
}


@lru_cache(maxsize=65_536)
def parse(formula: str) -> Syntax:
    """``formula`` has no leading equals sign."""
    if len(formula) > LONGEST_FORMULA:
        raise UnsupportedError(f"has a formula of more than {LONGEST_FORMULA:,} characters")
    if "#" in formula:
        formula = _TEXT_OR_ERROR.sub(lambda m: m[1] or f'{_ERROR_CALL}("{m[2]}")', formula)
    try:
        first, *rest = (
            _converted(formualizer.parse(f"={piece}").to_dict(), 0) for piece in _pieces(formula)
        )
    except (formualizer.ParserError, formualizer.TokenizerError) as error:
        raise UnsupportedError(_unreadable(str(error))) from error
    links = tuple(link for piece in rest if isinstance(piece, Chain) for link in piece.rest)
    return Chain(first, links) if links else first


def _unreadable(complaint: str) -> str:
    """The parser has limits of its own."""
    if limit := re.search(r"too deep \(max (\d+)", complaint):
        return (
            f"has a formula that is nested more than {limit[1]} deep, counting functions, brackets "
            "and operators. Split it over several cells"
        )
    if limit := re.search(r"height limit exceeded \(max (\d+)", complaint):
        return (
            f"has a formula with more than {limit[1]} operations in a row in one part. "
            "Split it over several cells"
        )
    return "has a formula that cannot be read"


def _pieces(formula: str) -> list[str]:
    """The parser takes only so many terms, so a long formula is cut at its loosest operators.

    Each later piece starts with a 0, which stands for all before it.
    """
    if len(formula) < 2 * _TERMS_AT_ONCE:
        return [formula]
    tokens, depth = formualizer.tokenize(f"={formula}").tokens(), 0
    operators: dict[int, list[int]] = {}
    for position, token in enumerate(tokens):
        depth += {"Open": 1, "Close": -1}.get(str(token.subtype), 0)
        if depth == 0 and str(token.token_type) == "OpInfix" and token.value in _PRECEDENCE:
            operators.setdefault(_PRECEDENCE[token.value], []).append(position)
    cuts = operators[min(operators)][_TERMS_AT_ONCE::_TERMS_AT_ONCE] if operators else []
    if not cuts:
        return [formula]
    return [
        "0" * bool(start) + "".join(token.value for token in tokens[start:end])
        for start, end in zip([0, *cuts], [*cuts, None], strict=True)
    ]


def _converted(node: dict[str, Any], depth: int) -> Syntax:
    if depth > DEEPEST_NESTING:
        raise UnsupportedError(TOO_DEEP)
    match node["node_type"]:
        case "Literal":
            value = node["value"]
            return Literal(float(value) if type(value) is int else value)
        case "Omitted":
            return Omitted()
        case "Reference":
            return Reference(node["reference"])
        case "UnaryOp":
            return Unary(node["operator"], _converted(node["operand"], depth + 1))
        case "BinaryOp":
            rest = []
            while node["node_type"] == "BinaryOp":
                rest.append((node["operator"], _converted(node["right"], depth + 1)))
                node = node["left"]
            return Chain(_converted(node, depth + 1), tuple(reversed(rest)))
        case "Function" if node["name"] == _ERROR_CALL:
            return Literal(Error(node["args"][0]["value"]))
        case "Function":
            arguments = tuple(_converted(argument, depth + 1) for argument in node["args"])
            return Call(_PREFIXES.sub("", node["name"]).upper(), arguments)
        case "Array":
            return ArrayLiteral(tuple(tuple(map(_element, row)) for row in node["rows"]))
    raise UnsupportedError("calls a LAMBDA, which is not supported")


def _element(node: dict[str, Any]) -> Scalar:
    match _converted(node, DEEPEST_NESTING - 2):
        case Literal(value):
            return value
        case Unary(sign, Literal(float(number))):
            return -number if sign == "-" else number
    raise UnsupportedError("has an array constant that cannot be read")
