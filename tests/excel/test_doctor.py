"""dfa addin doctor, on simulated home folders, with LibreOffice in Excel's place."""

import os
import platform
import plistlib
import subprocess
import sys
from types import SimpleNamespace

import pytest
import xlwings as xw
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from dfa_engine.cli.main import main
from dfa_engine.excel import ribbon
from dfa_engine.excel.addin import installation
from dfa_engine.excel.addin.places import mac_container, places, shell_word, xlwings_version
from dfa_engine.excel.doctor import checks, machine, trial
from dfa_engine.excel.doctor.checks import Verdict
from dfa_engine.version import __version__
from tests.support.libreoffice_books import contents, figure_cell
from tests.support.libreoffice_engine import App, Books

POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"
OWN = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
NO_CHILDREN = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


@pytest.fixture
def computer(home, addin, monkeypatch):
    """What the operating system answers. At first all is well, but there is no Excel."""
    python = home / "env" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    for bits in (32, 64):
        (home / "env" / f"xlwings{bits}-{xlwings_version()}.dll").touch()
    answers = {"python.exe": (0, f"{__version__} with xlwings {xlwings_version()}\n")}
    answers |= {"powershell.exe": (0, ";\n"), "pgrep": (1, "")}
    registry = {}

    def ask(program, *_):
        status, text = answers[os.path.split(program)[1]]
        return subprocess.CompletedProcess([], status, text, text)

    monkeypatch.setattr(machine, "ask", ask)
    monkeypatch.setattr(machine, "registry", lambda key, name: registry.get(rf"{key}\{name}"))
    monkeypatch.setattr(machine, "APPLICATIONS", home / "All applications")
    monkeypatch.setattr(machine, "MANAGED_PREFERENCES", home / "Managed")
    monkeypatch.setattr(sys, "executable", str(python))
    for module in (installation, checks):
        monkeypatch.setattr(module, "addin_bytes", addin.read_bytes)
    return SimpleNamespace(python=python, answers=answers, registry=registry)


@pytest.fixture
def command(computer, monkeypatch, capsys):
    def command(name="doctor"):
        monkeypatch.setattr(sys, "argv", ["dfa", "addin", name])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, " ".join("".join(capsys.readouterr()).split())

    return command


@pytest.fixture(params=["Windows", "Mac"])
def installed(request, command):
    if request.param == "Mac":
        request.getfixturevalue("mac")
    assert command("install")[0] == 0
    return places()


on_windows = pytest.mark.parametrize("installed", ["Windows"], indirect=True)
on_a_mac = pytest.mark.parametrize("installed", ["Mac"], indirect=True)


def fails(command, words):
    status, said = command()
    assert status == 2
    assert words in said.partition("FAIL")[2], said
    assert "What to do" in said.partition("FAIL")[2]
    assert "PASS Real run" not in said


def test_without_excel_nothing_is_said_to_have_run(installed, command):
    status, said = command()
    assert (status, "FAIL" in said) == (2, False)
    assert "NOT TRIED Real run: Excel was not found" in said
    assert "has not been shown to work" in said


def test_linux(command, monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    status, said = command()
    assert (status, "PASS" in said, "no Excel on this system" in said) == (2, False, True)


def test_each_missing_file(installed, command, computer):
    for path in (installed.addin, installed.configuration, computer.python, *installed.copies):
        content = path.read_bytes()
        path.unlink()
        fails(command, path.name)
        path.write_bytes(content)


def test_other_versions(installed, command, computer, monkeypatch):
    for answer, words in [((0, "0.0.1"), "version 0.0.1"), ((1, "No module"), "cannot load")]:
        computer.answers["python.exe"] = answer
        fails(command, words)
    for copy in installed.copies:
        copy.write_text("older")
        fails(command, "dfa.applescript is from another version")
    empty_zip = b"PK\x05\x06" + bytes(18)
    monkeypatch.setattr(checks, "addin_bytes", lambda: empty_zip)
    fails(command, "dfa.xlam is from another version")
    installed.addin.write_bytes(b"half a file")
    fails(command, "damaged")


@on_windows
def test_the_dll_must_fit_excel_and_be_near_python(installed, command, computer, home):
    dll = next(home.glob("env/xlwings64*"))
    dll = dll.rename(computer.python.with_name(dll.name))
    assert "PASS xlwings' DLL" in command()[1]
    dll.rename(home / dll.name)
    fails(command, "antivirus")
    assert dll.name in command("install")[1]
    office = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Office\ClickToRun\Configuration"
    computer.registry[rf"{office}\Platform"] = "x86"
    assert "PASS xlwings' DLL" in command()[1]


@pytest.mark.parametrize(
    ("values", "stops"),
    [
        ({rf"{POLICY}\Common\VBAOff": "1"}, True),
        ({rf"{POLICY}\Excel\Security\DisableAllAddins": "1"}, True),
        ({rf"{OWN}\Excel\Security\RequireAddinSig": "1"}, True),
        ({rf"{OWN}\Common\VBAOff": "1", rf"{POLICY}\Common\VBAOff": "0"}, False),
        ({rf"{POLICY}\Excel\Security\VBAWarnings": "4"}, False),
        (
            {
                rf"{POLICY}\Excel\Security\VBAWarnings": "4",
                rf"{POLICY}\Excel\Security\Trusted Locations\AllLocationsDisabled": "1",
            },
            True,
        ),
    ],
)
def test_macro_policies_on_windows(computer, values, stops):
    computer.registry.update(values)
    assert checks.check_macros(signed=False).verdict is (Verdict.FAIL if stops else Verdict.PASS)


@on_a_mac
def test_macro_policy_on_a_mac(installed, command, home):
    (home / "Managed").mkdir()
    path = home / "Managed" / "com.microsoft.office.plist"
    path.write_bytes(plistlib.dumps({"VisualBasicEntirelyDisabled": True}))
    fails(command, "VBA is switched off")
    path.write_text("<?xml damaged")
    assert "NOT TRIED Macro settings" in command()[1]


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ((0, f"other,{NO_CHILDREN.upper()};0,1\n"), Verdict.FAIL),
        ((0, f"other,{NO_CHILDREN};1,2\n"), Verdict.PASS),  # 2 only records
        ((1, ""), Verdict.NOT_TRIED),
    ],
)
def test_defender(computer, answer, verdict):
    computer.answers["powershell.exe"] = answer
    assert checks.check_defender().verdict is verdict


@on_a_mac
def test_a_macs_interpreter_is_read_back(installed):
    path = "/Users/José O'Neil/a\\101/python"
    assert installed.interpreter(shell_word(path).encode()).as_posix() == path


def test_the_macro_clicks_run_simulation_in_the_scratch_workbook_only(addin):
    excel = ExcelApplication()
    with ExcelFile(addin) as workbook:
        assert "Sub DfaRunSimulation(control" in workbook.get_module("DfaRibbon")
        excel.add_module(workbook.get_module("DfaDoctor"), name="DfaDoctor")
    counter = (
        "Public Clicks As Long\nSub DfaRunSimulation(c As Object)\nClicks = Clicks + 1\nEnd Sub"
    )
    excel.add_module(counter, name="Counter")
    excel.run("DfaTrialRun", "scratch.xlsx")
    excel.add_workbook()
    excel.run("DfaTrialRun", "scratch.xlsx")
    assert excel.evaluate("Clicks") == 0
    excel.run("DfaTrialRun", excel.evaluate("ActiveWorkbook.Name"))
    assert excel.evaluate("Clicks") == 1


class BooksAndAddins(Books):
    def open(self, fullname, *options):
        if not fullname.endswith(".xlam"):
            return super().open(fullname, *options)
        self.app.addin = fullname
        return self.active


class SecondExcel(App):
    """The macro does what the VBA would have Python do."""

    addin = has_quit = None
    books = property(BooksAndAddins)
    api = property(lambda self: SimpleNamespace(Quit=self.quit))
    startup_path = property(lambda self: str(places().addin.parent))

    def quit(self):
        self.has_quit = True

    def run(self, macro, args):
        if macro != "dfa.xlam!DfaTrialRun":
            return super().run(macro, args)
        assert list(args) == [self.active_book.name]
        assert self.addin or platform.system() == "Darwin"
        return self.click(xw.App(impl=self).books.active)


@pytest.fixture
def second(installed, office, computer, home, monkeypatch):
    (home / "Applications" / "Microsoft Excel.app").mkdir(parents=True)
    computer.registry["HKEY_CLASSES_ROOT\\Excel.Application\\CLSID\\"] = "{00024500}"
    app = SecondExcel(office)
    app.click = lambda book: ribbon.run_simulation()
    windows = SimpleNamespace(App=lambda xl: app)
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", windows)
    monkeypatch.setattr(xw, "books", xw.App(impl=app).books)

    def start_excel():
        monkeypatch.setattr(sys, "argv", ["-c", "--from_xl=1", "--hwnd=1"])
        return xw.App(impl=app)

    monkeypatch.setattr(trial, "start_excel", start_excel)
    return app


def test_a_real_run_passes_and_leaves_no_trace(second, command, blank_book, home, monkeypatch):
    monkeypatch.setattr(trial, "_FORMULA", "=3+4")  # LibreOffice has none of our functions
    before = contents(blank_book)
    status, said = command()
    assert (status, "PASS Real run" in said, "NOT TRIED" in said) == (0, True, False), said
    assert (second.open_books, second.alerts, second.has_quit) == ([], [], True)
    assert contents(blank_book) == before
    assert not list(home.rglob("*.xlsx"))


@on_windows
def test_a_wrong_figure_fails(second, command):
    def click(book):
        ribbon.run_simulation()
        figure_cell(book.sheets["Key figures"], "Mean final surplus", "Base").value = 1

    second.click = click
    fails(command, '"Mean final surplus" is 1')


@on_windows
def test_functions_that_do_not_work_fail_by_themselves(second, command, computer):
    computer.answers["powershell.exe"] = (0, f"{NO_CHILDREN};1")
    status, said = command()
    assert (status, "Failed: Worksheet functions." in said) == (2, True), said
    assert "allowed the run" in said


@on_windows
def test_a_macro_that_does_nothing_fails_and_a_users_workbook_stays(second, command, blank_book):
    second.click = lambda book: second.open_books.append(blank_book.impl)
    fails(command, "wrote no results")
    assert (second.open_books, second.has_quit) == ([blank_book.impl], None)


@on_a_mac
def test_a_mac_that_is_in_use_refuses_or_hangs(second, command, computer, monkeypatch):
    computer.answers["pgrep"] = (0, "501")
    status, said = command()
    assert (status, "NOT TRIED Real run: Excel is open" in said) == (2, True)
    assert second.has_quit is None

    computer.answers["pgrep"] = (1, "")
    monkeypatch.setattr(trial, "PATIENCE", 0)
    second.click = lambda book: second.statuses.append("Running...")
    fails(command, "had not finished")
    log = mac_container() / "xlwings.log"
    second.click = lambda book: log.write_text("CommandError: OSERROR: -1743")
    fails(command, "Privacy & Security, Automation")
