"""What is changed in xlwings' VBA on its way into the add-in.

As shipped it trusts the active workbook, which may have come from anyone. Once amended, it starts
the interpreter that the user installed, with a command that no workbook has any part in.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from dfa_engine.errors import InputError
from dfa_engine.excel.addin.places import ADDIN_NAME, xlwings_version
from dfa_engine.version import PRODUCT

GAP = "…"

_ISOLATED = "-E -P"  # Python imports nothing from PYTHONPATH or from the current folder
_NO_FOLDERS = 'PYTHONPATH = "false"\n'  # tells xlwings.utils.prepare_sys_path to add none
_REINSTALL = "Close Excel and run 'dfa addin install'."
_NO_PYTHON = f"The add-in does not know where Python is. {_REINSTALL}"


@dataclass(frozen=True)
class Edit:
    """``old`` must be found exactly ``times`` times. A ``GAP`` in it stands for any text."""

    old: str
    new: str | Callable[[str], str] = ""
    times: int = 1

    def replacement(self, found: re.Match[str]) -> str:
        return self.new if isinstance(self.new, str) else self.new(found[0])


def _stop_if(condition: str, message: str) -> str:
    return (
        f"If {condition} Then\n"
        f'        MsgBox "{message}", vbExclamation, "{PRODUCT}"\n'
        "        Exit Function\n"
        "    End If\n"
    )


def _as_sub(procedure: str) -> str:
    return re.sub(r"(^|Exit |End )Function\b", r"\1Sub", procedure)


def _not_from_a_cell(function: str, signature: str) -> Edit:
    heading = f"Function {function}({signature}\n"
    return Edit(
        heading, f'{heading}    If TypeName(Application.Caller) = "Range" Then Exit Function\n'
    )


AMENDMENTS = {
    "name the add-in": [
        Edit('As String = "myaddin"', f'As String = "{ADDIN_NAME}"'),
        Edit('"xlwings-" & XLWINGS_VERSION & ".applescript"', 'PROJECT_NAME & ".applescript"'),
        Edit('"To enable RunPython,…"', f'"Python could not be started. {_REINSTALL}"'),
    ],
    "read configuration from the user's own file only": [
        Edit("' If source is provided,…' User Config", "Dim configValue As String\n"),
    ],
    "keep the workbook's folder off sys.path": [
        Edit(
            "' The first 5 args…OPTIMIZED_CONNECTION =", f"{_NO_FOLDERS}    OPTIMIZED_CONNECTION ="
        ),
        Edit(
            "' TODO: Doesn't automatically check…' Escaping backslashes and quotes\n", _NO_FOLDERS
        ),
    ],
    "never look for code in a sheet": [
        Edit('\' Check for embedded Python code…_TO_PYTHONPATH", "true")\n    End If\n'),
        Edit("' PythonCommand with embedded code…' Call Python", "' Call Python"),
        Edit("' Automatically add embedded code sheets…End Function", "\nEnd Function"),
    ],
    "stop if no workbook is open": [
        Edit(
            "SourcePythonCommand = PythonCommand\n",
            _stop_if(
                "ActiveWorkbook Is Nothing",
                "Open a workbook first. If it is in Protected View, click Enable Editing.",
            ),
        ),
    ],
    "keep the workbook's name out of commands": [
        Edit('" --wb=" & """" & ActiveWorkbook.Name & """ --from_xl=1"', '" --from_xl=1"'),
        Edit('"|" + ActiveWorkbook.Name', '"|"'),
    ],
    "run and import nothing from the current folder": [
        Edit(
            'If interpreter = "" Then…End If\n',
            _stop_if('interpreter = ""', _NO_PYTHON),
        ),
        Edit('"cmd.exe ', 'Environ("ComSpec") & " ', times=3),
        Edit(" -B -c ", f" {_ISOLATED} -B -c ", times=2),
        # On a Mac the setting is already a word for the shell: see places.shell_word.
        Edit("ToPosixPath(PYTHON_MAC)", f'PYTHON_MAC & " {_ISOLATED}"'),
    ],
    "start the server of worksheet functions with the installed Python, in its own folder": [
        Edit(
            'PYTHON_WIN = GetConfig("INTERPRETER", "pythonw")',
            f'Err.Raise 1000, Description:="{_NO_PYTHON}"',
            times=2,
        ),
        Edit('""import sys, os;"', '""import sys, os;os.chdir(sys.prefix);"'),
    ],
    # A formula can call any function of an add-in, even a private one, but never a Sub.
    "let no formula start a program or touch a file": [
        Edit('\'Attribute VB_Name = "Main"', "Option Private Module"),
        Edit("Public Function RunFrozenPython(…End Function\n"),
        Edit("Function SaveConfigToFile(…End Function\n"),
        Edit(
            "RunPython = ExecuteWindows(False, PythonCommand, interpreter, PYTHONPATH)",
            "ExecuteWindows False, PythonCommand, interpreter, PYTHONPATH",
        ),
        Edit("RunPython = -1"),
        Edit("ExecuteWindows = -1"),
        Edit("FrozenArgs As String) As Integer", "FrozenArgs As String)"),
        _not_from_a_cell("FileOrFolderExistsOnMac", "FileOrFolderstr As String) As Boolean"),
        _not_from_a_cell("KillFileOnMac", "Filestr As String)"),
        _not_from_a_cell("ToMacPath", "PosixPath As String) As String"),
        _not_from_a_cell("GetMacDir", "Name As String, Normalize As Boolean) As String"),
        _not_from_a_cell("ToPosixPath", "ByVal MacPath As String) As String"),
        _not_from_a_cell("ReadFile", "ByVal FileName As String)"),
        Edit("Function RunPython(…End Function", _as_sub),
        Edit("Function ExecuteWindows(…End Function", _as_sub),
    ],
}


def amend(source: str) -> str:
    for purpose, edits in AMENDMENTS.items():
        for edit in edits:
            pattern = ".*?".join(map(re.escape, edit.old.split(GAP)))
            source, times = re.subn(pattern, edit.replacement, source, flags=re.DOTALL)
            if times != edit.times:
                raise InputError(
                    f"The add-in cannot be built with xlwings {xlwings_version()}: the change to "
                    f"its VBA that is to {purpose} no longer applies. Install {PRODUCT} again, "
                    "which brings the version of xlwings that it needs."
                )
    return source
