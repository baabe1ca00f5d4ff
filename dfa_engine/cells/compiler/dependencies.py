"""Reading off a compiled workbook which inputs there are, and what each one feeds."""

from collections.abc import Sequence
from typing import NamedTuple

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.formulas.graph import Depends, Node, precedents
from dfa_engine.cells.inputs.operations import Draw
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.value import TEXT


class RandomInput(NamedTuple):
    """``node`` is the whole cell if one draw is all that makes it vary, and otherwise the draw."""

    cell: Cell
    name: str
    node: Node
    is_whole_cell: bool


def find_inputs(compiler: Compiler, outputs: Sequence[Node]) -> list[RandomInput]:
    """A draw that is an argument of another in the same formula counts as part of that one."""
    feeding, formulas = set(precedents(outputs)), set(compiler.compiled.values())
    order = {sheet.name: position for position, sheet in enumerate(compiler.source.sheets.values())}
    inputs = []
    for cell in sorted(compiler.sources, key=lambda cell: (order[cell.sheet], cell)):
        whole = compiler.compiled[cell]
        if whole not in feeding:
            continue

        def is_edge(node: Node) -> bool:
            return node in formulas or isinstance(node.operation, Draw)

        edges = [n for n in precedents(whole.arguments, is_edge) if is_edge(n)]
        is_whole = sum(Depends.DRAWS in n.depends for n in edges) == 1
        is_whole &= not whole.probe.is_kind(TEXT).any()
        inputs += [
            RandomInput(cell, node.operation.name, whole if is_whole else node, is_whole)
            for node in edges
            if isinstance(node.operation, Draw)
        ]
    return inputs


def fed_by(nodes: Sequence[Node], feeders: Sequence[Node]) -> list[list[int]]:
    """For each node, the positions of the feeders that it depends on, itself included."""
    positions = {feeder: position for position, feeder in enumerate(feeders)}
    ordered, wanted = precedents(nodes), set(nodes)
    last_use = {argument: node for node in ordered for argument in node.arguments}
    bits: dict[Node, int] = {}
    for node in ordered:
        own = 1 << positions[node] if node in positions else 0
        for argument in set(node.arguments):
            is_spent = last_use[argument] is node and argument not in wanted
            own |= bits.pop(argument) if is_spent else bits[argument]
        bits[node] = own
    return [[i for i, bit in enumerate(f"{bits[node]:b}"[::-1]) if bit == "1"] for node in nodes]


def final_cells(compiler: Compiler) -> list[Cell]:
    """The formulas that vary and that no other uses, those with the most behind them first."""
    used = {a for node in precedents(compiler.compiled.values()) for a in node.arguments}
    ends = {
        c: n for c, n in compiler.compiled.items() if n not in used and Depends.DRAWS in n.depends
    }
    draws = [node for nodes in compiler.sources.values() for node in nodes]
    counts = dict(zip(ends, map(len, fed_by(list(ends.values()), draws)), strict=True))
    return sorted(ends, key=lambda cell: -counts[cell])
