"""A workbook as a model: its outputs, its random inputs and its statistic cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, TypeVar

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.compiler.verification import Verification, verify
from dfa_engine.cells.formulas.graph import Depends, Node, precedents
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.inputs import Compound, Distribution, Draw, Simtable
from dfa_engine.cells.limits import TOO_MANY_STEPS, TOO_MANY_VALUES
from dfa_engine.cells.spreadsheet.contents import Cell, Spreadsheet
from dfa_engine.cells.spreadsheet.labels import Labels, NamedCell
from dfa_engine.cells.spreadsheet.marks import (
    SavedSettings,
    cells_calling,
    chosen_cells,
    formula_cells,
    has_random_cells,
    output_marks,
    saved_settings,
)
from dfa_engine.cells.statistics import STATISTICS, Statistic, Target
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.cells.values.value import Kind
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import by_door
from dfa_engine.workbook.layout import BASE

T = TypeVar("T")

_SUGGESTIONS = 3
_STATISTICS_WE_LACK = (r"Theo\w+", r"Semi\w+", r"Sensitivity\w*", "CIPercentile", "MeanAbsDev")


@dataclass(frozen=True)
class CompiledModel:
    """``outputs`` are the user's cells, then the marked ones, then those that statistics point at.

    ``statistic_cells`` includes the formulas that depend on statistics. ``scenarios`` has a name
    for each position of a Simtable, or else only "Base". ``notes`` are for the user to read, and
    do not repeat the ``verification``.
    """

    outputs: list[NamedCell]
    inputs: list[NamedCell]
    statistic_cells: list[NamedCell]
    scenarios: list[str]
    saved: SavedSettings
    verification: Verification
    notes: list[Problem]
    program: Program  # gives the outputs, and then the inputs
    outputs_program: Program  # the same without the inputs, which is quicker
    drivers: dict[str, list[str]]  # the inputs that feed each output
    targets: dict[Target, str]  # the output that a statistic means
    statistics: Program  # gives the statistic cells
    statistic_counts: list[int]  # how many statistics each of those rests on


def build_model(
    source: Spreadsheet, cells: Sequence[str] = (), verified: Verification | None = None
) -> CompiledModel:
    """``cells`` are further outputs, each such as Sheet!A1, a range or a defined name. The saved
    values are compared with ours, unless they were ``verified`` before an input was changed.

    Raises InputError with every refused cell that feeds an output, or if there is no output or
    nothing random.
    """
    marks = output_marks(source)
    meaningful = {key: text for key, text in source.names.items() if key not in marks}
    labels, compiler = Labels(replace(source, names=meaningful)), Compiler(source)
    marked = [cell for text in cells for cell in chosen_cells(source, text)]
    marked += cells_calling(source, ["Output"])
    marked += sorted(cell for named in marks.values() for cell in named)
    calling = list(cells_calling(source, [*STATISTICS, *_STATISTICS_WE_LACK]))
    targets = _targets(source, labels, calling, marked)
    nodes = {cell: compiler.compile(cell) for cell in (*marked, *targets.values())}
    _refuse(compiler, nodes)
    verification = verified or verify(compiler)
    asked = [*calling, *(cell for cell, node in nodes.items() if Depends.RESULTS in node.depends)]
    nodes = {cell: node for cell, node in nodes.items() if Depends.RESULTS not in node.depends}
    found = find_inputs(compiler, list(nodes.values()))
    if not found:
        raise _nothing_to_simulate(compiler, labels, has_outputs=bool(nodes))

    given = {each.cell: each.name for each in found if each.is_whole_cell}
    outputs = labels.quantities(
        [(cell, compiler.output_names.get(cell) or given.get(cell, "")) for cell in nodes]
    )
    inputs = [
        quantity if each.is_whole_cell else replace(quantity, is_percentage=False)
        for each, quantity in zip(found, labels.quantities([i[:2] for i in found]), strict=True)
    ]
    input_nodes = [each.node for each in found]
    feeders = fed_by(list(nodes.values()), input_nodes)
    names = {output.cell: output.name for output in outputs}
    scenarios, notes = _scenarios(compiler)
    notes += _notes(compiler, nodes)
    statistics = _statistic_cells(compiler, asked, notes)
    measured = [n for n in precedents(statistics.values()) if isinstance(n.operation, Statistic)]
    return CompiledModel(
        outputs=outputs,
        inputs=inputs,
        statistic_cells=labels.quantities([(cell, "") for cell in statistics]),
        scenarios=scenarios,
        saved=saved_settings(source),
        verification=verification,
        notes=notes,
        program=Program([*nodes.values(), *input_nodes]),
        outputs_program=Program(list(nodes.values())),
        drivers={
            o.name: [inputs[i].name for i in f] for o, f in zip(outputs, feeders, strict=True)
        },
        targets={target: names[cell] for target, cell in targets.items() if cell in names},
        statistics=Program(list(statistics.values())),
        statistic_counts=[len(each) for each in fed_by(list(statistics.values()), measured)],
    )


def _targets(
    source: Spreadsheet, labels: Labels, calling: list[Cell], marked: list[Cell]
) -> dict[Target, Cell]:
    """A compiler of its own keeps a statistic's faults apart from those that feed an output."""
    compiler = Compiler(source)
    for cell in calling:
        compiler.compile(cell)
    wanted = [t for _, s in _operations(compiler, Statistic) for t in s.targets]
    named: dict[Target, Cell] = {}
    if any(isinstance(target, str) for target in wanted):
        for cell in (*marked, *cells_calling(source, ["Name"])):
            compiler.compile(cell)
        given = [(cell, compiler.output_names.get(cell, "")) for cell in dict.fromkeys(marked)]
        named |= {
            draw.name.lower(): cell
            for cell, draw in _operations(compiler, Distribution) + _operations(compiler, Compound)
            if len(compiler.sources[cell]) == 1
        }
        named |= {output.name.lower(): output.cell for output in labels.quantities(given)}
    cells = {target: named.get(target, target) for target in wanted}
    return {target: cell for target, cell in cells.items() if isinstance(cell, Cell)}


def _refuse(compiler: Compiler, outputs: dict[Cell, Node]) -> None:
    refusals = compiler.refusals | {
        cell: "is an output, but depends on a statistic, which is known only after the run"
        for cell, node in outputs.items()
        if Depends.RESULTS | Depends.DRAWS in node.depends
    }
    past = [cell for cell, why in refusals.items() if why in (TOO_MANY_STEPS, TOO_MANY_VALUES)]
    for cell in past[1:]:  # the first speaks for the rest
        del refusals[cell]
    if refusals:
        raise InputError(
            *(cell.problem(f"This cell {why}.") for cell, why in sorted(refusals.items()))
        )


def _nothing_to_simulate(compiler: Compiler, labels: Labels, has_outputs: bool) -> InputError:
    if not has_random_cells(compiler.source):
        return InputError(
            "Nothing in this workbook is random. "
            "Put a distribution in a cell, such as =DfaNormal(100, 10)."
        )
    for cell in formula_cells(compiler.source):
        compiler.compile(cell)
    ends = labels.quantities([(cell, "") for cell in final_cells(compiler)[:_SUGGESTIONS]])
    listed = ", ".join(
        end.name if str(end.cell) in end.name else f"{end.cell} ({end.name})" for end in ends
    )
    fault = "output depends on a random cell" if has_outputs else "cell is marked as an output"
    remedy = by_door(
        command_line="Add DfaOutput()+ to the start of a result's formula, or name its cell "
        "with --cell.",
        ribbon="Select a result's cell and click Mark as output.",
    )
    hint = f" The random cells lead to such results as {listed}." if ends else ""
    return InputError(f"No {fault}. {remedy}{hint}")


def _scenarios(compiler: Compiler) -> tuple[list[str], list[Problem]]:
    tables = {
        cell: node.arguments[0]
        for cell, nodes in compiler.sources.items()
        for node in nodes
        if isinstance(node.operation, Simtable)
    }
    if not tables:
        return [BASE], []
    count = max(table.length for _, table in _operations(compiler, Simtable))
    notes = []
    for cell, node in tables.items():
        items = [text_of(node.probe.scalar(*at)) for at in product(*map(range, node.probe.shape))]
        if len(items) < count:
            notes.append(cell.problem(f"This Simtable has no value after simulation {len(items)}."))
        elif node.is_constant:
            notes.append(
                cell.problem(f"The simulations set this Simtable to {', '.join(items)} in turn.")
            )
    return [f"Simulation {number + 1}" for number in range(count)], notes


def compiler_notes(compiler: Compiler) -> Iterator[Problem]:
    yield from (cell.problem(note) for cell, note in compiler.notes.items())
    yield from (Problem(each.note) for each in compiler.correlations.values() if each.note)
    places: dict[object, Cell] = {}
    for cell, draw in _operations(compiler, Distribution):
        if draw.link and (first := places.setdefault(draw.link, cell)) != cell:
            yield cell.problem(
                f"This has the same Corrmat position as {first}, so they move as one."
            )


def _notes(compiler: Compiler, outputs: dict[Cell, Node]) -> Iterator[Problem]:
    yield from compiler_notes(compiler)
    for cell, node in outputs.items():
        if node.is_constant and node.probe.errors.all():
            yield cell.problem(f"This output is {text_of(node.probe.scalar())} in every iteration.")


def _statistic_cells(
    compiler: Compiler, asked: list[Cell], notes: list[Problem]
) -> dict[Cell, Node]:
    """One that cannot be worked out is left out, with a note."""
    listed, cells = set(asked), {}
    for cell in formula_cells(compiler.source) if asked else ():
        node = compiler.compile(cell)
        if cell not in listed and Depends.RESULTS not in node.depends:
            continue
        if Depends.REFUSED in node.depends:
            why = compiler.refusals.get(cell, "depends on a cell that cannot be simulated")
            notes.append(cell.problem(f"This statistic is left out, because it {why}."))
        elif Depends.DRAWS not in node.depends:
            cells[cell] = node
        elif cell in listed:
            notes.append(
                cell.problem("This statistic is left out, because it varies by iteration.")
            )
    return cells


def _operations(compiler: Compiler, kind: type[T]) -> list[tuple[Cell, T]]:
    return [
        (cell, node.operation)
        for cell, nodes in compiler.sources.items()
        for node in nodes
        if isinstance(node.operation, kind)
    ]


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
        is_whole &= not whole.probe.is_kind(Kind.TEXT).any()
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
