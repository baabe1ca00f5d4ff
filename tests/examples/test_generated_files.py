import io
import subprocess
import sys
import zipfile

import pytest

import dfa_engine
from dfa_engine.assumptions.schema import flatten
from dfa_engine.examples.catalogue import find_example
from tests.support.books import EXAMPLES, new_book, plan_of
from tests.support.tools import ROOT
from tools.generate import generated_files


def content(path, data):
    """A workbook's parts, since zip libraries differ in how they compress them."""
    if path.suffix != ".xlsx":
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_no_generated_file_is_stale():
    files = generated_files()
    stale = [p.name for p, new in files.items() if content(p, p.read_bytes()) != content(p, new)]
    assert not stale, "run: python tasks.py generate"
    assert {
        path for path in (ROOT / "workbooks").rglob("[!~]*.xlsx") if "_results" not in path.name
    } <= files.keys()


@pytest.mark.parametrize("name", [None, *EXAMPLES])
def test_a_workbook_reads_back_as_what_it_was_made_from(name, tmp_path):
    plan, example = plan_of(new_book(tmp_path, name)), find_example(name)
    assert plan.settings == example.settings
    assert {note.sheet for note in plan.notes} <= set(example.data)  # on how a table was read
    assert list(plan.scenarios) == list(example.scenarios)
    first = next(iter(plan.scenarios.values()))
    assert flatten(first, in_use=True) == pytest.approx(flatten(example.company, in_use=True))


def test_the_template_is_a_sound_insurer(tmp_path):
    path = new_book(tmp_path)
    results = dfa_engine.run(path)
    figures = results.key_figures().loc["Base", "value"]
    opening = plan_of(path).scenarios["Base"].basis.opening_surplus
    assert results.notes == ()
    assert figures["ruin_probability"] < 0.005
    assert 1.5 < opening / figures["one_year_var_99.5"] < 3.5
    assert 0.03 < (figures["mean"] / opening) ** (1 / 5) - 1 < 0.15


def test_a_run_of_the_template_loads_no_slow_library_that_it_does_not_need(tmp_path):
    script = (
        "import sys, dfa_engine; dfa_engine.run(sys.argv[1], iterations=100); print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, new_book(tmp_path)]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy.stats", "scipy.optimize", "pandas"} & set(loaded)
