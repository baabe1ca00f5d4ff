"""Output is whole or absent, no file of the user's is harmed, and a finished run is kept."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import dfa_engine
from tests.support.books import editing, new_book

FIT = ("fit", "reporting", "data.csv")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes or file size limits")


@pytest.fixture(autouse=True)
def data(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("Week,Storm\n0,100\n1,71\n2,55\n3,38\n4,29\n5,20\n6,15\n7,11\n")
    return path


@pytest.fixture
def earlier(data):
    return dfa_engine.fit_reporting(data).save(data.with_name("out.xlsx"))


def files(folder):
    return {p.name: (p.stat().st_ino, p.read_bytes()) for p in folder.iterdir() if p.is_file()}


@posix_only
@pytest.mark.parametrize(
    "arguments", [(*FIT, "-o", "out.xlsx"), ("new", "m.xlsx"), ("addin", "build", "-o", "a.xlam")]
)
def test_a_full_disk(arguments, earlier, tmp_path):
    before = files(tmp_path)
    program = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
        "import dfa_engine.__main__"
    )
    ran = subprocess.run(
        [sys.executable, "-B", "-c", program, *arguments], capture_output=True, cwd=tmp_path
    )
    assert ran.returncode == 2
    assert ran.stderr.decode() == f"{arguments[-1]} could not be written: File too large.\n"
    assert files(tmp_path) == before


def test_ctrl_c_while_writing(command, earlier, tmp_path, monkeypatch):
    def interrupt(descriptor):
        if os.fstat(descriptor).st_size > 1000:
            raise KeyboardInterrupt

    before = files(tmp_path)
    monkeypatch.setattr(os, "fsync", interrupt)
    status, printed = command(*FIT, "-o", earlier, "--json", "out.json")
    assert (status, printed) == (130, "\nStopped. No file is left half written.\n")
    assert files(tmp_path) == before


@posix_only
@pytest.mark.parametrize("option", ["-o", "--json"])
@pytest.mark.parametrize(
    "name", ["./out.xlsx", "absent/../out.xlsx", "soft.xlsx", "hard.xlsx", "here/out.xlsx"]
)
def test_the_input_is_known_by_any_name(command, earlier, option, name, tmp_path):
    Path("soft.xlsx").symlink_to(earlier)
    Path("hard.xlsx").hardlink_to(earlier)
    Path("here").symlink_to(tmp_path)
    status, printed = command("run", earlier, option, name)
    assert (status, "is the input" in printed) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["new"], "mine.xlsx"),
        (["addin", "build", "-o"], "mine.xlam"),
        ([*FIT, "-o"], "mine.xlsx"),
        ([*FIT, "--json"], "mine.json"),
        (["check", "data.csv", "--json"], "mine.json"),
    ],
)
@pytest.mark.parametrize("way", ["", "absent/../"])
def test_a_file_of_the_users_is_left(command, arguments, name, way, tmp_path):
    Path(name).write_text(json.dumps({"format": "csv", "version": "1.0.0", "rows": 5}, indent=2))
    before = files(tmp_path)
    status, printed = command(*arguments, way + name)
    assert (status, "left as it is" in printed) == (2, True)
    assert files(tmp_path) == before


def test_a_sheet_added_to_the_results_is_named(command, earlier):
    with editing(earlier) as workbook:
        workbook.create_sheet("Board notes")
    status, printed = command(*FIT, "-o", earlier)
    assert (status, 'your sheet "Board notes"' in printed) == (2, True)


@pytest.mark.parametrize("option", ["-o", "--json"])
@pytest.mark.parametrize("name", ["data.csv/r.xlsx", "r" * 300 + ".xlsx", "."], ids=len)
def test_a_bad_path_is_refused_before_the_run(command, option, name, monkeypatch):
    monkeypatch.setattr(
        "dfa_engine.api.run.run", lambda *_, **__: pytest.fail("the run was started")
    )
    status, printed = command("run", "model.xlsx", option, name)
    assert (status, printed.startswith(str(Path(name)))) == (2, True)


@posix_only
def test_earlier_results_are_replaced_unless_read_only_and_stay_private(command, earlier, tmp_path):
    earlier.chmod(0o600)
    for _ in range(2):
        assert command(*FIT, "-o", earlier, "--json", "out.json")[0] == 0
    assert files(tmp_path).keys() == {"data.csv", "out.xlsx", "out.json"}
    assert "saved_as" not in json.loads(Path("out.json").read_text())
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o600
    earlier.chmod(0o400)
    assert "is read-only" in command(*FIT, "-o", earlier)[1]


@pytest.mark.parametrize("sign", ["~$out.xlsx", ".~lock.out.xlsx#", "in use", "unreadable"])
def test_results_that_are_open_are_saved_under_another_name(
    command, earlier, data, sign, tmp_path, monkeypatch
):
    def barring(method):
        def barred(path, *arguments, **options):
            if earlier in (path, *arguments):
                raise PermissionError(13, "Permission denied")
            return method(path, *arguments, **options)

        return barred

    Path("out (2).xlsx").write_text("the user's own")
    if sign != "in use":
        Path("~$out.xlsx" if sign == "unreadable" else sign).touch()
    before = files(tmp_path)
    with monkeypatch.context() as windows:
        if method := {"in use": "replace", "unreadable": "open"}.get(sign):
            windows.setattr(Path, method, barring(getattr(Path, method)))
        status, printed = command(*FIT, "-o", "out.xlsx", "--json", "out.json")
        assert dfa_engine.fit_reporting(data).save(earlier) == tmp_path / "out (4).xlsx"
    assert status == 0
    assert "out.xlsx is open in Excel" in printed
    assert "Wrote out (3).xlsx" in printed
    saved = Path(json.loads(Path("out.json").read_text())["saved_as"])
    assert saved.read_bytes() == earlier.read_bytes()
    after = files(tmp_path)
    assert before.items() <= after.items()
    assert after.keys() - before.keys() == {"out (3).xlsx", "out (4).xlsx", "out.json"}


def test_a_file_that_appears_during_the_run_costs_neither(command, tmp_path, monkeypatch):
    fit = dfa_engine.fit_reporting

    def meanwhile(*arguments, **options):
        new_book(tmp_path, "classic_risk", "out.xlsx")
        return fit(*arguments, **options)

    monkeypatch.setattr("dfa_engine.fits.reporting.command.fit_reporting", meanwhile)
    status, printed = command(*FIT, "-o", "out.xlsx")
    assert (status, "The new results are in out (2).xlsx" in printed) == (0, True)
    assert dfa_engine.check("out.xlsx").ok
