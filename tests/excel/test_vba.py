"""The built add-in's VBA, run by pyOpenVBA's interpreter up to the point where it starts Python."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pkgutil import resolve_name
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives

from dfa_engine.excel import ribbon
from dfa_engine.excel.addin.places import shell_word
from dfa_engine.excel.addin.xlam import RIBBON_PART
from dfa_engine.excel.buttons import CONTROLS
from tests.support.tools import missing

PYTHON = r"C:\Users\Ann Lee\dfa\Scripts\python.exe"

# In place of whatever needs an operating system. Every file exists, and names an interpreter.
STAND_INS = """
Public Started As String, Configured As String, FilesRead As String, CancelKey As Long

Sub Configure(interpreter): Configured = interpreter: End Sub
Sub Click(): {callback} Nothing: End Sub
Function Variable(name): Variable = "<" & name & ">": End Function
Function GetMacDir(name, normalize): GetMacDir = "<container>": End Function
Function FileExists(path): FileExists = True: End Function
Function ReadFile(path): ReadFile = "": End Function
Function CreateGUID(): CreateGUID = "guid": End Function
Function RunHidden(command, style, wait): Started = command: RunHidden = 0: End Function
Function RunScript(file, handler, text): Started = file & "|" & text: RunScript = "": End Function

Function ExpandEnvironmentStrings(text)
    ' The interpreter will not compare the text "False" with True, as xlwings does with a setting.
    ExpandEnvironmentStrings = IIf(text = "False", False, text)
End Function

Function GetConfigFromFile(path, key, value)
    FilesRead = FilesRead & path & "|"
    GetConfigFromFile = Left(key, 12) = "INTERPRETER_" And Configured <> ""
    If GetConfigFromFile Then value = Configured
End Function
"""
BUILT_INS = {
    r"\bEnviron\(": "Variable(",
    r"WScript\.Run\(": "RunHidden(",
    r"AppleScriptTask\(": "RunScript(",
    r"Kill LOG_FILE": "",
    r"Application\.Hwnd": "4242",
    r"Application\.Path\b": '"Excel.app"',
}


def callbacks(addin):
    with zipfile.ZipFile(addin) as package:
        controls = ElementTree.fromstring(package.read(RIBBON_PART)).iter()
    return {c.get("label"): c.get("onAction") for c in controls if c.get("onAction")}


def excel_with(addin, interpreter, is_mac=False, button="Run simulation"):
    excel = ExcelApplication()
    stand_ins = STAND_INS.format(callback=callbacks(addin)[button])
    with ExcelFile(addin) as workbook:
        ours = workbook.get_module("DfaRibbon").replace("Application.EnableCancelKey", "CancelKey")
        theirs = workbook.get_module("xlwings")
    theirs = re.sub(r"(?m)^( *#.*?)'.*", r"\1", theirs)  # the interpreter takes no comment there
    theirs = strip_directives(theirs, constants={"Mac": is_mac})
    for name in re.findall(r"^Function (\w+)", stand_ins, re.MULTILINE):
        theirs = re.sub(rf"(?ms)^(Public )?Function {name}\(.*?^End Function", "", theirs)
    for built_in, stand_in in BUILT_INS.items():
        theirs = re.sub(built_in, stand_in, theirs)
    for name, source in {"DfaRibbon": ours, "xlwings": theirs, "StandIns": stand_ins}.items():
        excel.add_module(source, name=name)
    excel.run("Configure", interpreter)
    return excel


def click(excel):
    excel.run("Click")
    return excel.evaluate("Started")


def test_every_button_starts_a_function_that_exists(addin):
    excel, calls = excel_with(addin, PYTHON), []
    excel.add_workbook()
    for number, callback in enumerate(callbacks(addin).values()):
        excel.add_module(f"Sub Click{number}(): {callback} Nothing: End Sub", name=f"M{number}")
        excel.run(f"Click{number}")
        call = rf"import {ribbon.__name__} as ribbon; ribbon\.click\('(\w+)'\)"
        calls.append(re.search(call, excel.evaluate("Started"))[1])
    assert calls == list(CONTROLS)
    for name in set(calls) - {"Cancel"}:
        action = resolve_name(f"dfa_engine.excel.actions.{CONTROLS[name].action}")
        inspect.signature(action).bind("book", "status", *CONTROLS[name].arguments)


@pytest.mark.parametrize("button", ["New company model", "Help"])
def test_some_buttons_need_no_workbook(addin, button):
    excel = excel_with(addin, PYTHON, button=button)
    assert "ribbon." in click(excel)
    assert excel.dialogs == []


def test_the_calls_of_the_first_add_in_still_reach_every_button_that_it_had(monkeypatch):
    examples = "classic_risk monthly_fund motor_pricing excess_of_loss index_cover multi_line "
    examples += "product_launch premium_and_capital floods"
    calls = {
        "new_model": [None, *examples.split()],
        "study": ["sources", "stress", "frontier", "goal", "precise"],
        "fit": ["distribution", "large", "equity", "reporting"],
    }
    clicked = []
    monkeypatch.setattr(ribbon, "click", clicked.append)
    for name, arguments in calls.items():
        for argument in arguments:
            getattr(ribbon, name)(argument)
    plain = (
        "run_simulation check iterations_and_seed mark_as_output premium save_for_sharing show_help"
    )
    clicked += [getattr(ribbon, name).args[0] for name in plain.split()]
    assert len(set(clicked) & CONTROLS.keys()) == 26


def test_the_command_on_windows(addin):
    excel = excel_with(addin, PYTHON)
    excel.add_workbook()
    command = click(excel)
    assert command.startswith("<ComSpec> /C ")
    assert f'"{PYTHON}" -E -P -B -c ' in command
    assert r"prepare_sys_path(\"false\")" in command
    assert re.search(r' --from_xl=1 .* --hwnd="4242"', command)


@pytest.mark.parametrize(
    ("is_mac", "configuration"),
    [(False, r"<USERPROFILE>\.dfa\dfa.conf"), (True, "<container>/dfa.conf")],
)
def test_a_workbook_has_no_say_in_what_is_started(addin, is_mac, configuration):
    excel = excel_with(addin, PYTHON, is_mac)
    book = excel.add_workbook()
    plain = click(excel)
    book.name, book.path = "a'b & c=d; $e %f%.xlsx", "https://example.invalid/team site"
    furnish = """
        Sub Furnish()
            ActiveWorkbook.Worksheets.Add().Name = "code.py"
            With ActiveWorkbook.Worksheets.Add()
                .Name = "dfa.conf"
                .Range("A1").Value = "INTERPRETER_WIN": .Range("B1").Value = "other"
                .Range("A2").Value = "INTERPRETER_MAC": .Range("B2").Value = "other"
            End With
            Started = ""
        End Sub
    """
    excel.add_module(furnish, name="User")
    excel.run("Furnish")

    assert click(excel) == plain != ""
    assert set(excel.evaluate("FilesRead").split("|")) == {configuration, ""}
    assert excel.dialogs == []


@pytest.mark.parametrize("is_mac", [False, True])
def test_nothing_starts_without_a_workbook_or_an_interpreter(addin, is_mac):
    excel = excel_with(addin, "", is_mac)
    assert click(excel) == ""
    excel.add_workbook()
    assert click(excel) == ""
    no_book, no_python = (prompt for _, prompt, _, _ in excel.dialogs)
    assert "Open a workbook first" in no_book
    assert "dfa addin install" in no_python


def test_the_macs_shell_starts_python_from_any_folder_and_imports_nothing_nearby(addin, tmp_path):
    if os.name == "nt":
        pytest.skip("Windows has no shell like the Mac's")
    shell = shutil.which("bash") or missing("bash is not installed")
    python = tmp_path / 'José\'s "own" $tools | more' / "python"
    python.parent.mkdir()
    python.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    python.chmod(0o755)
    (tmp_path / "colorsys.py").write_text("raise SystemExit('shadowed')")
    excel = excel_with(addin, shell_word(str(python)), is_mac=True)
    excel.add_workbook()

    script, _, interpreter, _, workbook, _, _ = click(excel).split("|")

    assert (script, workbook) == ("dfa.applescript", "")
    command = [shell, "--posix", "-c", f'{interpreter} -c "import colorsys; print(6 * 7)"']
    environment = os.environ | {"PYTHONPATH": "."}
    outcome = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert (outcome.stdout, outcome.stderr) == (b"42\n", b"")
