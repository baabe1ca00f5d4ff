"""Small cell models, written as dictionaries from address to content."""

import numpy as np

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.formulas.graph import Depends, source
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.spreadsheet.contents import Cell, Formula, Sheet, Spreadsheet
from dfa_engine.cells.spreadsheet.references import cells_in
from dfa_engine.cells.values.value import Value, constant, from_scalars


def place(address):
    sheet, _, cells = address.rpartition("!")
    return cells_in(cells, sheet or "Model")


def source_of(cells, names=None):
    """Text that starts with = is a formula, and one in {= } is an array formula over its range."""
    book = Spreadsheet(
        {"model": Sheet("Model")}, {("", k.lower()): v for k, v in (names or {}).items()}
    )
    for address, content in cells.items():
        where = place(address)
        sheet = book.sheets.setdefault(where.sheet.lower(), Sheet(where.sheet))
        formula = None
        if isinstance(content, str) and content.startswith("{="):
            formula = Formula(content[2:-1], where.corner, where)
        elif isinstance(content, str) and content.startswith("="):
            formula = Formula(content[1:], where.corner)
        for row in range(where.top, where.bottom + 1):
            for column in range(where.left, where.right + 1):
                if formula:
                    sheet.formulas[row, column] = formula
                elif content is not None:
                    sheet.values[row, column] = float(content) if type(content) is int else content
    return book


def calculate(formula, cells=None, names=None):
    """The value of a formula in Z99, beside these other cells."""
    compiler = Compiler(source_of({"Z99": formula, **(cells or {})}, names))
    node = compiler.compile(Cell("Model", 99, 26))
    assert not compiler.refusals, compiler.refusals
    return node.probe.scalar()


def across_iterations(formula, cells, varying):
    """The formula's value in each iteration, where each ``varying`` cell has a list of values."""
    compiler = Compiler(source_of({"Z99": formula, **cells, **dict.fromkeys(varying, "=0")}))
    inputs = []
    for address, values in varying.items():
        scalars = {(0, 0, i): float(v) if type(v) is int else v for i, v in enumerate(values)}
        node = source(Value, (), constant(scalars[0, 0, 0]), Depends.DRAWS)
        compiler._cells[place(address).corner] = node
        inputs.append((node, from_scalars((1, 1, len(values)), scalars)))
    output = compiler.compile(Cell("Model", 99, 26))
    assert not compiler.refusals, compiler.refusals
    (result,) = Program([output], [node for node, _ in inputs]).run(None, [v for _, v in inputs])
    size = len(next(iter(varying.values())))
    return [result.scalar(0, 0, i) for i in np.minimum(range(size), result.numbers.shape[2] - 1)]


def assert_same_in_every_iteration(formula, cells, varying):
    """Working along the iteration axis gives what working out each iteration alone does."""
    together = across_iterations(formula, cells, varying)
    for i, result in enumerate(together):
        alone = calculate(
            formula, cells | {address: values[i] for address, values in varying.items()}
        )
        if isinstance(alone, float) and isinstance(result, float):
            assert abs(alone - result) <= 1e-9 * abs(alone) + 1e-12, (formula, i, alone, result)
        else:
            assert (type(result), result) == (type(alone), alone), (formula, i)
