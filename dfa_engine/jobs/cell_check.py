"""Checking a workbook's formulas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dfa_engine.cells.compiler.verification import Verification, verify_all
from dfa_engine.cells.pages.verification import difference_notes, unsupported_notes
from dfa_engine.cells.spreadsheet.contents import Spreadsheet
from dfa_engine.errors import InputError, Problem
from dfa_engine.jobs.cell_model import read_model, run_settings
from dfa_engine.jobs.options import RunOptions


@dataclass(frozen=True)
class Inspection:
    verification: Verification
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    scenarios: tuple[str, ...] = ()


def survey(source: Spreadsheet) -> Inspection:
    """Of every formula. Nothing that it finds is a problem."""
    found = verify_all(source)
    return Inspection(found, notes=(*difference_notes(found), *unsupported_notes(found)))


def inspect_model(source: Spreadsheet, cells: Sequence[str]) -> Inspection:
    """If no model can be built, every formula is compared, and those that stop it are counted as
    unsupported."""
    try:
        model = read_model(source, cells)
        run_settings(model.saved, RunOptions())
    except InputError as error:
        found, places = verify_all(source), {(p.sheet, p.cell) for p in error.problems}
        refused = {c: why for c, why in found.unsupported.items() if (c.sheet, c.address) in places}
        return Inspection(replace(found, unsupported=refused), error.problems)
    notes = (*difference_notes(model.verification), *model.notes)
    return Inspection(model.verification, notes=notes, scenarios=tuple(model.scenarios))
