"""What the add-in's functions share: their two names, and the properties among their arguments."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from dfa_engine.cells.formulas.graph import Depends, Node
from dfa_engine.cells.formulas.registry import EVERY, Function, register
from dfa_engine.cells.formulas.scope import Scope, Term
from dfa_engine.cells.spreadsheet.syntax import PREFIXES, Call, Omitted, Syntax, UnsupportedError
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.cells.values.value import Error

TRUNCATIONS = ("TRUNCATE", "TRUNCATE2", "TRUNCATEP")

# These label a cell, or say what it shows between runs. None changes its distribution.
_LABELS = {
    *("NAME", "STATIC", "CATEGORY", "UNITS", "ISDATE", "ISDISCRETE", "SIXSIGMA", "CONVERGENCE"),
    *("COLLECT", "FIT", "LIBRARY", "SEED"),
}
_ARGUMENT_COUNTS = {**dict.fromkeys(TRUNCATIONS, 2), "SHIFT": 1, "CORRMAT": 3}
_PROPERTIES = {*_LABELS, *_ARGUMENT_COUNTS, "LOCK", "COPULA", "INDEPC", "DEPC"}


def declare(name: str, call: Callable[..., Term]) -> None:
    """``call`` is given the scope and each argument's syntax, under either prefix."""
    for prefix in PREFIXES:
        register(prefix + name, Function(call, 0, len(EVERY) - 1, is_special=True))


@dataclass(frozen=True)
class Arguments:
    """One that was not given is ``Omitted``. Properties are keyed in capitals, without a prefix."""

    plain: list[Syntax]
    properties: dict[str, list[Syntax]]

    def name(self, scope: Scope) -> str:
        return fixed_text(scope, self.properties["NAME"][0]) if self.properties.get("NAME") else ""

    def shift(self, scope: Scope) -> Node:
        return single(scope, self.properties.get("SHIFT", [Omitted()])[0])


def sort_arguments(
    function: str, given: Sequence[Syntax], fewest: int, most: int, accepted: Collection[str] = ()
) -> Arguments:
    plain: list[Syntax] = []
    properties: dict[str, list[Syntax]] = {}
    for argument in given:
        if not (isinstance(argument, Call) and (name := _property_name(argument))):
            plain.append(argument)
            continue
        if name not in _LABELS and name not in accepted:
            raise UnsupportedError(f"gives {function} {argument.name}, which is not supported")
        count = _ARGUMENT_COUNTS.get(name, len(argument.arguments))
        if name in properties or len(argument.arguments) > count:
            raise UnsupportedError(
                f"gives {function} {argument.name} twice, or with too much in it"
            )
        properties[name] = _padded(argument.arguments, count)
    while plain and isinstance(plain[-1], Omitted):
        plain.pop()
    if not fewest <= len(plain) <= most or Omitted() in plain[:fewest]:
        raise UnsupportedError(f"gives {function} the wrong number of arguments")
    return Arguments(_padded(plain, most), properties)


def single(scope: Scope, syntax: Syntax) -> Node:
    node = scope.value(syntax)
    if node.probe.shape != (1, 1):
        raise UnsupportedError("gives several values where the function takes one")
    return node


def fixed_text(scope: Scope, syntax: Syntax) -> str:
    """Empty for an error, or for what varies by iteration."""
    node = scope.value(syntax)
    scalar = node.probe.scalar()
    is_usable = not isinstance(scalar, Error) and Depends.DRAWS not in node.depends
    return text_of(scalar).strip() if is_usable else ""


def _property_name(call: Call) -> str | None:
    names = (call.name.removeprefix(p.upper()) for p in PREFIXES if call.name.startswith(p.upper()))
    return next((name for name in names if name in _PROPERTIES), None)


def _padded(arguments: Sequence[Syntax], count: int) -> list[Syntax]:
    return [*arguments, *[Omitted()] * (count - len(arguments))]
