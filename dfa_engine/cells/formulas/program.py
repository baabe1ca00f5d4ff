"""Running a graph of operations."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.cells.formulas.graph import QUICK, Node
from dfa_engine.cells.values.value import ALL_NUMBERS, Error, Value, fail


class _Step(NamedTuple):
    """``reusable`` is an argument that nothing else needs, so the result may take its array."""

    slot: int
    operation: Any
    is_source: bool
    arguments: list[int]
    spent: list[int]
    quick: np.ufunc | None
    reusable: int | None


class Program:
    """The steps that give some nodes' values, as a flat list that can be sent to another machine.

    The values of the ``given`` nodes are supplied when it is run. Every other value is worked out
    as late as it can be and dropped after its last use, so that few are held at once.
    """

    def __init__(self, wanted: Sequence[Node], given: Sequence[Node] = ()) -> None:
        supplied = set(given)
        nodes = _depth_first([*wanted, *given], supplied.__contains__)
        slots = {node: slot for slot, node in enumerate(nodes)}
        self._start: list[Any] = [node.probe if node.is_constant else None for node in nodes]
        self._wanted = [slots[node] for node in wanted]
        self._given = [slots[node] for node in given]
        steps = [node for node in nodes if node.operation and node not in supplied]
        quick = {node: ufunc for node in steps if (ufunc := _quick(node))}
        uses, last_use = dict.fromkeys(wanted, 1), {}
        for node in steps:
            for argument in node.arguments:
                uses[argument] = uses.get(argument, 0) + 1
                last_use[argument] = node
        for node in wanted:
            last_use.pop(node, None)

        self._steps: list[_Step] = []
        self.peak_cells = live = 0  # the most varying cells that are held at once
        for node in steps:
            spent = {a for a in node.arguments if a.operation and last_use.get(a) is node}
            # A divisor is needed afterwards, to tell which results are #DIV/0!.
            candidates = node.arguments[:1] if quick.get(node) is np.divide else node.arguments
            reusable = (
                slots[a] for a in candidates if node in quick and a in quick and uses[a] == 1
            )
            self._steps.append(
                _Step(
                    slots[node],
                    node.operation,
                    node.is_source,
                    [slots[argument] for argument in node.arguments],
                    [slots[argument] for argument in spent],
                    quick.get(node),
                    next(reusable, None),
                )
            )
            live += _cells(node)
            self.peak_cells = max(self.peak_cells, live)
            live -= sum(map(_cells, spent))

    def intercepted(self, kind: type, wrapper: Callable[..., Value]) -> "Program":
        """A copy that calls ``wrapper(operation, ...)`` in place of each operation of this kind."""
        program = copy(self)
        program._steps = [
            step._replace(operation=partial(wrapper, step.operation))
            if isinstance(step.operation, kind)
            else step
            for step in self._steps
        ]
        return program

    def run(self, context: object, given: Sequence[Value] = ()) -> list[Value]:
        """Plain numbers go straight to numpy, and the processor's flags say if that went wrong."""
        values = self._start.copy()
        for slot, value in zip(self._given, given, strict=True):
            values[slot] = value
        flags: list[str] = []
        fresh = -1  # the slot of the last quick result, whose array is surely its own
        with np.errstate(all="call", under="ignore", call=lambda flag, _: flags.append(flag)):
            for slot, operation, is_source, arguments, spent, quick, reusable in self._steps:
                if (
                    quick
                    and (left := values[arguments[0]]).kinds
                    is ALL_NUMBERS
                    is (right := values[arguments[1]]).kinds
                ):
                    a, b = left.numbers, right.numbers
                    out = values[fresh].numbers if reusable == fresh else None
                    if out is not None and out.size < max(a.size, b.size):
                        out = None
                    flags.clear()
                    result = quick(a, b.item() if b.size == 1 else b, out=out)
                    values[slot] = Value(_repaired(quick, result, b) if flags else result)
                    fresh = slot
                else:
                    inputs = [values[argument] for argument in arguments]
                    values[slot] = operation(context, *inputs) if is_source else operation(*inputs)
                for argument in spent:
                    values[argument] = None
        return [values[slot] for slot in self._wanted]


def _quick(node: Node) -> np.ufunc | None:
    are_cells = all(argument.probe.shape == (1, 1) for argument in node.arguments)
    return (
        QUICK.get(node.operation)
        if len(node.arguments) == 2 and are_cells and not node.is_source
        else None
    )


def _repaired(operation: np.ufunc, result: Floats, right: Floats) -> Floats:
    """Excel's errors in place of infinities. An error that was there already stays."""
    is_new = np.isinf(result) | Error.NUM.is_in(result)
    by_zero = is_new & (right == 0) & (operation is np.divide)
    return fail(by_zero, Error.DIV0, fail(is_new, Error.NUM, result))


def _depth_first(nodes: Sequence[Node], is_given: Callable[[Node], bool]) -> list[Node]:
    """These nodes and all that feed them, each straight after its arguments."""
    ordered, seen = [], set()
    waiting = [(node, False) for node in reversed(nodes)]
    while waiting:
        node, is_ready = waiting.pop()
        if is_ready:
            ordered.append(node)
        elif node not in seen:
            seen.add(node)
            waiting.append((node, True))
            waiting += [
                (argument, False)
                for argument in (() if is_given(node) else reversed(node.arguments))
            ]
    return ordered


def _cells(node: Node) -> int:
    rows, columns = node.probe.shape
    return rows * columns
