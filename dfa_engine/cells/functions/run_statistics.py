"""The functions that give a statistic of a cell, over the iterations of a run."""

from functools import partial

from dfa_engine.cells.compiler.graph import Depends, source
from dfa_engine.cells.compiler.scope import Scope, Term, fixed
from dfa_engine.cells.functions.addin_calls import TRUNCATIONS, declare, single, sort_arguments
from dfa_engine.cells.spreadsheet.contents import Range
from dfa_engine.cells.spreadsheet.syntax import Syntax, UnsupportedError
from dfa_engine.cells.statistic_cells import Statistic, Target
from dfa_engine.cells.statistics import STATISTICS
from dfa_engine.cells.values.value import Error, constant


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
