"""Checking a workbook without running it."""

from collections.abc import Sequence
from dataclasses import replace

from dfa_engine.api.models import model_in
from dfa_engine.errors import InputError
from dfa_engine.runs.analysis import Check
from dfa_engine.runs.runner import RunOptions, cell_names
from dfa_engine.studies.sheets import read_studies
from dfa_engine.text import by_door
from dfa_engine.workbook.source import PathOrSource, source_at


def check(path: PathOrSource, *, all_cells: bool = False, cells: str | Sequence[str] = ()) -> Check:
    """Find everything that is wrong with a workbook. ``cells`` are as for ``run``.

    ``all_cells`` is a survey instead: it compares every formula of any workbook with the value that
    Excel saved, and its only problem can be a file that cannot be read.
    """
    source = source_at(path)
    try:
        if all_cells:
            from dfa_engine.cells.model import check_all_cells  # of no use to a company

            return check_all_cells(source)
        kind = model_in(source)
        found = kind.check(source, RunOptions(cells=cell_names(cells)))
    except InputError as error:
        return Check(problems=error.problems)
    try:
        notes = (
            read_studies(source.book, kind.random_cells(source)).notes
            if kind.has_study_sheets
            else ()
        )
    except InputError as error:  # these stop a study, but not a run
        verdict = by_door(command_line="", ribbon="Its studies are not.")
        # A message box has room for only so much, so there they come first.
        notes = (*error.problems, *found.notes) if verdict else (*found.notes, *error.problems)
        return replace(found, notes=notes, _verdict=f"{verdict} {found.summary()}".strip())
    return replace(found, notes=(*found.notes, *notes))
