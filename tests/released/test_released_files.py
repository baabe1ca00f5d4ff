"""Files that a release wrote, which every later one must still open.

Never write these again: a new format gets a new folder. Each NAME.xlsx is from ``dfa new``, and
its results and JSON are from ``dfa run --iterations 6000``.
"""

import json
import math
import shutil
from contextlib import closing
from itertools import dropwhile
from pathlib import Path

import openpyxl
import pytest

import dfa_engine
from tests.support.books import editing, find
from tests.support.models import SIGMAS

RELEASED = ["format_1/template", "format_1/multi_line"]


def contents(path):
    """A results workbook's sheets, its assumptions, and the labels of its key figures."""
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        assumptions = table(book["Assumptions as run"], "Assumption")
        labels = [row[0] for row in table(book["Key figures"], "Figure")]
        return set(book.sheetnames), set(assumptions), labels


def table(sheet, corner):
    rows = dropwhile(lambda row: row[0] != corner, sheet.iter_rows(min_col=2, values_only=True))
    return [row for row in rows if any(value is not None for value in row[1:])]


def keys(data, above=()):
    if isinstance(data, list):
        data = {each["name"]: each for each in data if isinstance(each, dict)}
    if not isinstance(data, dict):
        return {above}
    return {key for name, value in data.items() for key in keys(value, (*above, name))}


def allow_for_own_inflation(path):
    """The upgrade step for a line with reserves and its own inflation."""
    with editing(path) as workbook:
        own, allowed = (
            find(workbook, label)
            for label in ("Claims inflation above general", "Inflation allowed for in reserves")
        )
        for line in range(1, 4):
            if isinstance(allowed.offset(column=line).value, float):
                allowed.offset(column=line).value += own.offset(column=line).value
    return path


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_workbook_gives_the_figures_that_it_did(name, tmp_path):
    stem = Path(__file__).parent / name
    path = allow_for_own_inflation(shutil.copyfile(stem.with_suffix(".xlsx"), tmp_path / "a.xlsx"))
    then = json.loads(stem.with_suffix(".json").read_text())
    now = dfa_engine.run(path, iterations=6000).to_dict()
    assert keys(then) <= keys(now)
    for old, new in zip(then["scenarios"], now["scenarios"], strict=True):
        for figure in ("var_99.5", "tvar_99.5", "scr", "shortfall_probability"):
            a, b = old["risk"][figure], new["risk"][figure]
            assert abs(a["value"] - b["value"]) <= SIGMAS * math.hypot(a["se"], b["se"]), figure


@pytest.mark.parametrize("name", RELEASED)
def test_released_results_run_again_and_keep_their_sheets_and_cells(name, tmp_path):
    stem = Path(__file__).parent / name
    results = dfa_engine.run(stem.with_suffix(".results.xlsx"))
    from_sheets = dfa_engine.run(stem.with_suffix(".xlsx"), iterations=6000)
    assert results.to_dict() == from_sheets.to_dict()
    assert not any("has no row" in note.message for note in from_sheets.notes)

    saved = Path(shutil.copyfile(stem.with_suffix(".results.xlsx"), tmp_path / "results.xlsx"))
    old_sheets, old_assumptions, old_labels = contents(saved)
    assert results.save(saved) == saved  # it is still known for our own
    sheets, assumptions, labels = contents(saved)
    assert old_sheets <= sheets
    assert len(old_assumptions) > 50
    assert {row[0] for row in old_assumptions - assumptions} <= {"Made with", "Format version"}
    assert labels[: len(old_labels)] == old_labels
