"""Checking our own recomputation of a workbook against the values that Excel saved."""

from dataclasses import dataclass
from itertools import product

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.formulas.graph import Depends
from dfa_engine.cells.spreadsheet.contents import Cell, Spreadsheet
from dfa_engine.cells.values.value import Scalar

_RELATIVE, _ABSOLUTE = 1e-7, 1e-10  # Excel stops IRR and RATE at about the first


@dataclass(frozen=True)
class Mismatch:
    cell: Cell
    saved: Scalar
    recomputed: Scalar


@dataclass(frozen=True)
class Verification:
    """``unchecked`` counts the formulas that have no saved value to compare with, or that rest on
    a random cell that has none. Random cells themselves take their saved values, and are in
    neither count."""

    checked: int
    unchecked: int
    mismatches: list[Mismatch]
    unsupported: dict[Cell, str]


def verify(compiler: Compiler) -> Verification:
    """Of all the formulas that have been compiled."""
    checked = unchecked = 0
    mismatches = []
    for anchor, node in compiler.compiled.items():
        if anchor in compiler.sources:
            continue
        saved = compiler.source.sheet(anchor.sheet).values
        for row, column in product(*map(range, node.probe.shape)):
            cell = Cell(anchor.sheet, anchor.row + row, anchor.column + column)
            if Depends.UNSAVED in node.depends or cell[1:] not in saved:
                unchecked += 1
                continue
            theirs, ours = saved[cell[1:]], node.probe.scalar(row, column)
            if _agree(theirs, ours):
                checked += 1
            elif theirs == 0 and compiler.source.awaits_calculation:
                unchecked += 1
            else:
                checked += 1
                mismatches.append(Mismatch(cell, theirs, ours))
    return Verification(checked, unchecked, mismatches, dict(compiler.refusals))


def verify_all(source: Spreadsheet) -> Verification:
    """Of every formula, whether or not it feeds an output."""
    compiler = Compiler(source)
    for sheet in source.sheets.values():
        for row, column in sheet.formulas:
            compiler.compile(Cell(sheet.name, row, column))
    return verify(compiler)


def _agree(saved: Scalar, ours: Scalar) -> bool:
    if isinstance(saved, float) and isinstance(ours, float):
        return abs(saved - ours) <= _RELATIVE * abs(saved) + _ABSOLUTE
    return type(saved) is type(ours) and saved == ours
