"""The functions that draw, choose by scenario, mark an output or give a statistic of a run."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from dfa_engine.cells.formulas.graph import Depends, Node, apply, precedents, source
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.formulas.registry import special
from dfa_engine.cells.formulas.scope import Scope, Term, fixed
from dfa_engine.cells.functions.addin_calls import (
    TRUNCATIONS,
    declare,
    fixed_text,
    single,
    sort_arguments,
)
from dfa_engine.cells.inputs import (
    Block,
    Compound,
    Distribution,
    Draw,
    Draws,
    Iterations,
    PlaceInMatrix,
    Rand,
    Simtable,
)
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.correlations import read_correlation
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.statistics import STATISTICS, Statistic, Target
from dfa_engine.cells.values.coercion import to_numbers
from dfa_engine.cells.values.value import Error, Value, constant, fail, with_errors_of
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.distributions.family import Family, Form
from dfa_engine.simulation.streams import Sampling, Streams


@special("RAND")
def rand(scope: Scope) -> Node:
    return _added(scope, Rand(_key(scope), ""), (), Depends.DRAWS)


@special("RANDBETWEEN")
def randbetween(scope: Scope, bottom: Syntax, top: Syntax) -> Term:
    return apply(_between, single(scope, bottom), single(scope, top), rand(scope))


def _between(*values: Value) -> Value:
    bottom, top, uniform = map(to_numbers, values)
    low = np.ceil(bottom)
    drawn = low + np.floor(uniform * np.maximum(np.floor(top) - low + 1, 1))
    return with_errors_of(Value(fail(bottom > top, Error.NUM, drawn)), bottom, top)


def _distribution(family: Family, scope: Scope, *given: Syntax) -> Term:
    count = len(family.arguments)
    arguments = sort_arguments(family.name, given, count, count, (*TRUNCATIONS, "SHIFT", "CORRMAT"))
    nodes = [
        scope.whole(syntax, is_array=True) if argument.form is Form.LIST else single(scope, syntax)
        for argument, syntax in zip(family.arguments, arguments.plain, strict=True)
    ]
    nodes.append(arguments.shift(scope))
    truncations = tuple(kind for kind in TRUNCATIONS if kind in arguments.properties)
    nodes += [single(scope, side) for kind in truncations for side in arguments.properties[kind]]
    corrmat = arguments.properties.get("CORRMAT")
    link, name = _link(scope, *corrmat) if corrmat else None, arguments.name(scope)
    if all(node.is_constant and not node.depends for node in nodes):
        trial = Distribution("", "", family.name, truncations, None)
        once = Iterations(
            Block(Streams(0, 0, 1, Sampling.RANDOM), Sampling.RANDOM, False), slice(0, 1), 0
        )
        if trial(once, *(node.probe for node in nodes)).errors.any():
            limits = " Its limits must leave some of it." if truncations else ""
            scope.compiler.notes[scope.cell] = (
                f"This {family.name} distribution gives an error in every iteration. "
                f"{family.rule}{limits}"
            )
    draw = Distribution(_key(scope), name, family.name, truncations, link)
    return _added(scope, draw, nodes, Depends.DRAWS)


def _link(scope: Scope, matrix: Syntax, position: Syntax, instance: Syntax) -> PlaceInMatrix:
    cells, compiler = scope.reference(matrix), scope.compiler
    if not isinstance(cells, Range):
        raise UnsupportedError("gives Corrmat something other than a range of cells")
    values, place = compiler.area(cells), single(scope, position)
    if not (values.is_constant and place.is_constant):
        raise UnsupportedError("uses correlations that vary by iteration or by simulation")
    if cells not in compiler.correlations:
        compiler.correlations[cells] = read_correlation(cells, values.probe)
    correlation, number = compiler.correlations[cells], place.probe.scalar()
    if not isinstance(number, float) or number not in range(1, len(correlation.factor) + 1):
        raise UnsupportedError(
            f"gives Corrmat a position that is not from 1 to {len(correlation.factor)}"
        )
    return PlaceInMatrix(correlation, fixed_text(scope, instance).lower(), int(number) - 1)


def _compound(scope: Scope, *given: Syntax) -> Term:
    arguments = sort_arguments("Compound", given, 2, 4, ("SHIFT",))
    frequency, severity, deductible, limit = (single(scope, each) for each in arguments.plain)
    redrawn = _redrawn(scope, severity)
    if any(isinstance(node.operation, Distribution) and node.operation.link for node in redrawn):
        raise UnsupportedError("has a correlated severity. Only the frequency can be correlated")
    behind = precedents([severity], stop_at=lambda node: _is_draw(node) and node not in redrawn)
    shared = [node for node in behind if _is_draw(node) and node not in redrawn]
    nodes = (frequency, deductible, limit, arguments.shift(scope), *shared)
    draw = Compound(_key(scope), arguments.name(scope), scope.cell, Program([severity], shared))
    return _added(scope, draw, nodes, Depends.DRAWS | severity.depends)


def _redrawn(scope: Scope, severity: Node) -> set[Node]:
    """The draws that are made afresh for each claim: those in the severity's own formula.

    A draw in another cell, such as an uncertain mean or inflation, is shared by all the claims.
    """
    compiler = scope.compiler
    cells = (
        draws for cell, draws in compiler.sources.items() if compiler.compiled.get(cell) is severity
    )
    written = {*scope.sources, *next(cells, ())}
    if own := {node for node in precedents([severity]) if _is_draw(node) and node in written}:
        return own
    nearest = set(filter(_is_draw, precedents([severity], stop_at=_is_draw)))
    if nearest:
        compiler.notes[scope.cell] = (
            "This severity has no distribution of its own, so those in the cells that feed it are "
            "drawn afresh for each claim. @RISK may draw them only once."
        )
    return nearest


def _is_draw(node: Node) -> bool:
    return isinstance(node.operation, Draw)


def _simtable(scope: Scope, *given: Syntax) -> Term:
    items = scope.whole(sort_arguments("Simtable", given, 1, 1).plain[0], is_array=True)
    rows, columns = items.probe.shape
    return _added(scope, Simtable(rows * columns), (items,), Depends.SCENARIO)


def _current_sim(scope: Scope, *given: Syntax) -> Term:
    sort_arguments("CurrentSim", given, 0, 0)
    return _added(scope, _simulation_number, (), Depends.SCENARIO)


def _simulation_number(draws: Draws) -> Value:
    return constant(draws.scenario + 1.0)


def _output(scope: Scope, *given: Syntax) -> Term:
    name, group, position = (
        fixed_text(scope, each) for each in sort_arguments("Output", given, 0, 3).plain
    )
    scope.compiler.output_names[scope.cell] = name or (group and f"{group} {position}".strip())
    return fixed(0.0)


def _make_input(scope: Scope, *given: Syntax) -> Term:
    return scope.value(sort_arguments("MakeInput", given, 1, 1).plain[0])


def _key(scope: Scope) -> str:
    return f"{scope.cell} {len(scope.sources)}"


def _added(
    scope: Scope, operation: Callable[..., Value], arguments: Sequence[Node], depends: Depends
) -> Node:
    """The probe gives only the shape: the cell's saved value takes its place."""
    node = source(operation, arguments, constant(0.5), depends)
    scope.sources.append(node)
    return node


for _family in CATALOGUE.values():
    declare(_family.name, partial(_distribution, _family))
declare("Compound", _compound)
declare("Simtable", _simtable)
declare("CurrentSim", _current_sim)
declare("Output", _output)
declare("MakeInput", _make_input)


def _statistic(function: str, scope: Scope, *given: Syntax) -> Term:
    """The cell that it points at is not compiled here: it becomes an output."""
    measurement = STATISTICS[function]
    count = measurement.targets
    accepted = () if measurement.is_positional else TRUNCATIONS
    arguments = sort_arguments(
        function, given, count + measurement.fewest, count + measurement.most + 1, accepted
    )
    targets = []
    for syntax in arguments.plain[:count]:
        if isinstance(target := _target(function, scope.reference(syntax)), Error):
            return fixed(target)
        targets.append(target)
    truncation, *others = [kind for kind in TRUNCATIONS if kind in arguments.properties] or [""]
    if others:
        raise UnsupportedError(f"truncates {function} in two ways at once")
    limits = arguments.properties.get(truncation, [])
    nodes = [single(scope, syntax) for syntax in (*arguments.plain[count:], *limits)]
    operation = Statistic(function, tuple(targets), truncation or None)
    scope.sources.append(source(operation, nodes, constant(0.5), Depends.RESULTS))
    return scope.sources[-1]


def _target(function: str, term: Term) -> Target | Error:
    if isinstance(term, Range):
        if term.shape == (1, 1):
            return term.corner
    elif not isinstance(term, list) and term.is_constant:
        scalar = term.probe.scalar()
        if isinstance(scalar, str | Error):
            return scalar.strip().lower() if isinstance(scalar, str) else scalar
    raise UnsupportedError(f"gives {function} something other than one cell or an output's name")


for _name in STATISTICS:
    declare(_name, partial(_statistic, _name))
