"""What every command must do, and what its declaration must say."""

import inspect
import json
import pickle
import subprocess
import sys
from collections import Counter
from pkgutil import resolve_name
from unittest.mock import Mock

import pytest

import dfa_engine
from dfa_engine import Check, InputError, Problem
from dfa_engine.api.commands import COMMANDS, RUN
from dfa_engine.company.model import CompanyModel
from dfa_engine.text import wording_for_ribbon
from dfa_engine.workbook.file_book import FileBook
from tests.support.commands import sample_for

each_command = pytest.mark.parametrize("declared", COMMANDS, ids=lambda each: " ".join(each.path))


@each_command
def test_its_options_are_those_of_its_public_function(declared, command):
    function = resolve_name(declared.function)
    assert getattr(dfa_engine, function.__name__) is function
    parameters = inspect.signature(function).parameters.values()
    keywords = {p.name for p in parameters if p.kind is p.KEYWORD_ONLY}
    assert keywords == {o.name for o in declared.options} | (
        {"progress"} if declared.simulates else set()
    )
    status, printed = command(*declared.path, "--help")
    assert status == 0
    assert all(option.on_command_line in printed for option in declared.options)


@each_command
def test_it_gives_what_python_gives_and_leaves_the_input_alone(declared, command, tmp_path):
    source = sample_for(declared, tmp_path)
    before = source.read_bytes()
    status, printed = command(*declared.path, source, "--json", "found.json")
    assert status == 0, printed
    expected = declared.perform(source, None)
    assert json.loads((tmp_path / "found.json").read_text()) == expected.to_dict()
    assert source.read_bytes() == before
    written = list(tmp_path.glob("*_results.xlsx"))
    assert len(written) == bool(declared.sheets)
    for path in written:
        assert path.stem == "_".join([source.stem, *declared.path[1:], "results"])
        first, *others = FileBook(path).sheet_names
        assert first == declared.sheets[0]
        assert set(others) <= {*declared.sheets, *(RUN.sheets if declared.simulates else ())}


@each_command
@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04 broken"])
def test_a_file_that_cannot_be_read_is_named_and_nothing_is_written(
    declared, content, command, tmp_path
):
    if content is not None:
        (tmp_path / "input.xlsx").write_bytes(content)
    status, printed = command(*declared.path, "input.xlsx")
    assert (status, "input.xlsx" in printed) == (2, True), printed
    assert {path.name for path in tmp_path.iterdir()} <= {"input.xlsx"}


def test_no_sheet_has_two_owners():
    owners = Counter(sheet.casefold() for each in COMMANDS for sheet in each.sheets)
    assert max(owners.values()) == 1
    assert max(map(len, owners)) <= 31


def test_help_loads_no_numpy():
    code = (
        "import sys, dfa_engine.cli.main as m; m.command_line(); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["study", "SOURCES", "model.xlsx", "--iterations", 50, "--sampling", "LHS"],
        [
            "study",
            "--iterations",
            50,
            "--seed=3",
            "-omodel_sources_results.xlsx",
            "sources",
            "model.xlsx",
        ],
    ],
)
def test_a_study_is_named_in_any_case_and_among_its_options(arguments, command, tmp_path):
    dfa_engine.new(tmp_path / "model.xlsx")
    status, printed = command(*arguments)
    assert (status, "of the 50 iterations" in printed) == (0, True), printed
    assert (tmp_path / "model_sources_results.xlsx").exists()


def test_the_public_names():
    assert set(dfa_engine.__all__) >= {
        *("Analysis", "Check", "InputError", "Problem", "Results", "__version__", "check", "new"),
        *("fit_distribution", "fit_equity", "fit_reporting", "premium", "run", "study"),
    }
    assert all(hasattr(dfa_engine, name) for name in dfa_engine.__all__)


@each_command
def test_what_it_gives_can_be_sent_to_another_process(declared, tmp_path):
    found = declared.perform(sample_for(declared, tmp_path), None)
    sent = pickle.loads(pickle.dumps(found))
    assert (sent.to_dict(), sent.summary()) == (found.to_dict(), found.summary())


def test_the_list_of_commands_cuts_no_help_short(command):
    assert "or..." not in command("--help")[1]
    assert "precise." in command("--help")[1]


def test_a_message_box_starts_with_what_stops_the_studies(tmp_path, monkeypatch):
    found, stop = Check(notes=(Problem("A note."),)), Problem("No study can run.")
    monkeypatch.setattr(CompanyModel, "check", lambda *_: found)
    monkeypatch.setattr("dfa_engine.api.check.read_studies", Mock(side_effect=InputError(stop)))
    path = dfa_engine.new(tmp_path / "book.xlsx")
    assert dfa_engine.check(path).notes == (*found.notes, stop)
    with wording_for_ribbon():
        assert dfa_engine.check(path).notes == (stop, *found.notes)
