"""Checking a workbook without running it."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from dfa_engine.company.sheets.reading import is_company_model, read_plan
from dfa_engine.errors import InputError, Problem
from dfa_engine.jobs.options import cell_names, refuse_cells
from dfa_engine.studies.setup import read_studies
from dfa_engine.version import JSON_HEADER
from dfa_engine.workbook.source import FileBook


@dataclass(frozen=True, kw_only=True)
class Check:
    """``problems`` would stop a run. ``notes`` would not, but are worth reading.

    The counts of cells are None unless formulas were compared with the values that Excel saved.
    """

    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    scenarios: tuple[str, ...] = ()
    _verdict: str = field(default="", repr=False)
    _cells: dict[str, Any] = field(default_factory=dict, repr=False, hash=False)

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def cells_checked(self) -> int | None:
        return self._cells.get("cells_checked")

    @property
    def cells_differing(self) -> int | None:
        return self._cells.get("cells_differing")

    @property
    def cells_unsupported(self) -> int | None:
        return self._cells.get("cells_unsupported")

    def summary(self) -> str:
        """How the formulas compare with Excel's saved values, in words. Empty if not compared."""
        return self._verdict

    def to_dict(self) -> dict[str, Any]:
        """What ``dfa check --json`` writes."""
        return {
            **JSON_HEADER,
            "ok": self.ok,
            "problems": [asdict(problem) for problem in self.problems],
            "notes": [asdict(note) for note in self.notes],
            "scenarios": list(self.scenarios),
            **self._cells,
        }


def check(
    path: str | os.PathLike[str], *, all_cells: bool = False, cells: str | Sequence[str] = ()
) -> Check:
    """Find everything that is wrong with a workbook. ``cells`` are as for ``run``.

    ``all_cells`` is a survey instead: it compares every formula of any workbook with the value that
    Excel saved, and its only problem can be a file that cannot be read.
    """
    path, cells = Path(path), cell_names(cells)
    try:
        if all_cells:
            return _check_formulas(path, None)
        book = FileBook(path)
        if not is_company_model(book):
            return _check_formulas(path, cells)
        refuse_cells(cells)
        plan = read_plan(book, {})
    except InputError as error:
        return Check(problems=error.problems)
    try:
        study_notes = read_studies(book).notes
    except InputError as error:  # these stop a study, but not a run
        study_notes = error.problems
    return Check(notes=(*plan.notes, *study_notes), scenarios=tuple(plan.scenarios))


def _check_formulas(path: Path, cells: Sequence[str] | None) -> Check:
    """Of the cell model with these further outputs, or for None of every formula."""
    # Imported late, since a company's check has no use for the formula compiler.
    from dfa_engine.cells.pages.verification import verdict, verification_data
    from dfa_engine.cells.spreadsheet.reading import read_formulas
    from dfa_engine.jobs.cell_check import inspect_model, survey

    source = read_formulas(path)
    found = survey(source) if cells is None else inspect_model(source, cells)
    return Check(
        problems=found.problems,
        notes=found.notes,
        scenarios=found.scenarios,
        _verdict=verdict(found.verification),
        _cells=verification_data(found.verification),
    )
