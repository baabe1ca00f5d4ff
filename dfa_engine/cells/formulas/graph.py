"""The compiled form of a workbook: a graph of operations on values."""

from collections.abc import Callable, Iterable, Sequence
from enum import IntFlag
from itertools import count

import numpy as np

from dfa_engine.cells.limits import CELL_STEPS, hold, spend
from dfa_engine.cells.values.value import RangeBuilder, RangeValue, Value

_serial = count()

# The operations that, on two plain numbers, are one numpy function. Their modules add them.
QUICK: dict[object, np.ufunc] = {}


class Depends(IntFlag):
    """What a node's value depends on. It inherits these from its arguments."""

    NOTHING = 0
    DRAWS = 1  # random numbers
    SCENARIO = 2
    RESULTS = 4  # a statistic, which is known only after the run
    UNSAVED = 8  # something whose value Excel did not save, so that the saved values are no check
    REFUSED = 16  # a cell that cannot be compiled, whose saved value stands in for it


class Node:
    """``probe`` is its value when every random cell has the value that Excel saved for it.

    The probe gives the node's shape, and is what the saved values are checked against. A node with
    no ``operation`` is a constant. That of a ``source`` is given the run's context first.
    """

    __slots__ = ("arguments", "depends", "is_source", "operation", "probe", "serial")

    def __init__(
        self,
        probe: Value,
        operation: Callable[..., Value] | None = None,
        arguments: Sequence["Node"] = (),
        depends: Depends = Depends.NOTHING,
        is_source: bool = False,
    ) -> None:
        self.probe = probe
        self.operation = operation
        self.arguments = arguments
        self.depends = depends
        self.is_source = is_source
        self.serial = next(_serial)

    @property
    def is_constant(self) -> bool:
        return self.operation is None


def apply(operation: Callable[..., Value], *arguments: Node) -> Node:
    """An operation on constants is done once, here. It must be picklable, so no lambda."""
    spend(sum(map(_steps, arguments)))
    node = select(operation, *arguments)
    if node.is_constant:
        hold(_values(node))
    else:
        constants = (argument for argument in arguments if argument.is_constant)
        hold(_values(node) + sum(map(_values, constants)), is_lasting=True)
    return node


def select(operation: Callable[..., Value], *arguments: Node) -> Node:
    """As ``apply``, to take some cells of an array. That costs the same however large it is."""
    probe = operation(*[argument.probe for argument in arguments])
    if all(argument.operation is None for argument in arguments):
        return Node(probe, depends=_inherited(arguments))
    return Node(probe, operation, arguments, _inherited(arguments))


def source(
    operation: Callable[..., Value], arguments: Sequence[Node], probe: Value, depends: Depends
) -> Node:
    """Where something comes in from outside the workbook's cells, such as a random number."""
    return Node(probe, operation, arguments, depends | _inherited(arguments), is_source=True)


def precedents(
    nodes: Iterable[Node], stop_at: Callable[[Node], bool] = lambda _: False
) -> list[Node]:
    """These nodes and all that feed them, each after its arguments."""
    found, waiting = set(nodes), list(nodes)
    while waiting:
        node = waiting.pop()
        for argument in () if stop_at(node) else node.arguments:
            if argument not in found:
                found.add(argument)
                waiting.append(argument)
    return sorted(found, key=lambda node: node.serial)


def _values(node: Node) -> int:
    """Those of a range were counted when it was read."""
    return 0 if isinstance(node.probe, RangeValue) else node.probe.numbers.size


def _steps(argument: Node) -> int:
    """The cells of a range that vary are taken one at a time."""
    rows, columns = argument.probe.shape
    varying = len(argument.arguments) if isinstance(argument.operation, RangeBuilder) else 0
    return rows * columns + varying * CELL_STEPS


def _inherited(arguments: Sequence[Node]) -> Depends:
    depends = 0
    for argument in arguments:
        depends |= argument.depends.value
    return Depends(depends)
