"""The built add-in's worksheet functions in pyOpenVBA's interpreter, which has no calling cell,
no COM and no MacroOptions. Those alone have stand-ins."""

import json
import re

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives

from dfa_engine.excel.functions.catalogue import FUNCTIONS
from dfa_engine.excel.functions.store import STORE_SHEET, store_rows
from dfa_engine.workbook.layout import STORE_STAMP
from tests.support.cell_runs import run_book
from tests.support.worksheet import COM_ERROR, ERRORS

STAND_INS = f"""
Public Calling As Object, Sent As String, Reply As Variant, Described As String, Longest As Long

Function Ask(module, name, arguments)
    Sent = "[" & Written(module) & "," & Written(name) & "," & Written(arguments) & "]"
    If IsEmpty(Reply) Then Err.Raise 1000
    Ask = Reply
End Function

Function Written(x)
    Dim each_, parts
    If IsArray(x) Then
        For Each each_ In x: parts = parts & "," & Written(each_): Next
        Written = "[" & Mid(parts, 2) & "]"
    ElseIf IsError(x) Then
        Written = CStr({COM_ERROR} + CLng(Mid(CStr(x), 7)))
    ElseIf VarType(x) = vbString Then
        Written = Chr(34) & Replace(Replace(x, "\\", "\\\\"), Chr(34), "\\" & Chr(34)) & Chr(34)
    ElseIf IsEmpty(x) Then
        Written = "null"
    Else
        Written = Format(x, "0.0#########")
    End If
End Function

Sub Options(Macro, Description, Category, Optional ArgumentDescriptions)
    Dim text
    Described = Described & Macro & " "
    If Len(Description) > Longest Then Longest = Len(Description)
    If IsMissing(ArgumentDescriptions) Then Exit Sub
    For Each text In ArgumentDescriptions
        If Len(text) > Longest Then Longest = Len(text)
    Next
End Sub

Sub Answer(x): Reply = x: End Sub
Sub CallFrom(book): Set Calling = Workbooks(book).Worksheets("Model").Range("Z1"): End Sub
Sub Enter(sheet, r, c, text): ActiveWorkbook.Worksheets(sheet).Cells(r, c).Value = text: End Sub
Sub AddSheet(name): ActiveWorkbook.Worksheets.Add().Name = name: End Sub
Sub InsertRow(): Calling.Worksheet.Rows(1).Insert: End Sub
Function At(address): Set At = Calling.Worksheet.Range(address): End Function
"""


def excel_with(addin, is_mac=False):
    excel = ExcelApplication()
    with ExcelFile(addin) as workbook:
        for name in ("DfaBridge", "DfaFunctions"):
            source = strip_directives(workbook.get_module(name), constants={"Mac": is_mac})
            source = source.replace("XLPy.CallUDF", "Ask").replace("Application.Caller", "Calling")
            excel.add_module(source.replace("Application.MacroOptions", "Options"), name=name)
    excel.add_module(STAND_INS, name="StandIns")
    add_book(excel)
    return excel


def add_book(excel, run=None):
    book = excel.add_workbook()
    excel.run("AddSheet", "Model")
    excel.run("CallFrom", book.name)
    if run:
        excel.run("AddSheet", STORE_SHEET)
        for r, row in enumerate([[STORE_STAMP], *store_rows(run.stored)], 1):
            for c, text in enumerate(row, 1):
                excel.run("Enter", STORE_SHEET, r, c, text)
    return book.name


def as_shown(excel, formula):
    if excel.evaluate(f"IsError({formula})"):
        return ERRORS[int(excel.evaluate(f"CStr({formula})")[-4:])]
    return excel.evaluate(formula)


@pytest.fixture
def excel(addin):
    return excel_with(addin)


@pytest.fixture
def calculate(excel, com_server):
    def calculated(formula):
        excel.evaluate(f"IsError({formula})")
        sent = json.loads(excel.evaluate("Sent"), strict=False)
        excel.run("Answer", com_server.CallUDF(*sent))
        return as_shown(excel, formula)

    return calculated


def with_ones(name):
    return f"{name}({', '.join('1' for p in FUNCTIONS[name].parameters if not p.is_optional)})"


def test_every_wrapper_reaches_python_and_never_shows_an_error_as_text(calculate, excel):
    for name in FUNCTIONS:
        assert "~Dfa~error" not in str(calculate(with_ones(name)))
        assert f'["{name}"' in excel.evaluate("Sent")


def test_cells_and_errors_go_there_and_back(calculate, excel):
    for row, value in enumerate([10, 30, "=1/0", "'~Dfa~Shift [1]"], 1):
        excel.run("Enter", "Model", row, 1, value)
    assert (
        calculate('DfaUniform(At("A1"), At("A2"))')
        == calculate('DfaRangeVaR(At("A1:A2"), 0.5)')
        == 20
    )
    assert (
        calculate('DfaNormal(At("A3"), 1)')
        == calculate('DfaRangeVaR(At("A1:A3"), 0.5)')
        == "#DIV/0!"
    )
    assert calculate("DfaNormal(1, -1)") == calculate('DfaNormal(1, 1, At("A4"))') == "#VALUE!"
    assert calculate('DfaRangeVaR(At("A1,A2"), 0.5)') == "#VALUE!"


def test_results_are_those_of_the_calling_cells_workbook(calculate, excel):
    runs = [
        run_book({"B2": f'=DfaOutput("Coût")+DfaNormal({m},1)'}, iterations=99) for m in (5, 50)
    ]
    assert calculate('DfaResultMean("Coût")') == "#N/A"
    books = [add_book(excel, run) for run in runs]
    for book, run in zip(books, runs, strict=True):
        excel.run("CallFrom", book)
        excel.run("Enter", "Model", 9, 9, "coût")
        mean = run.scenarios[0].outputs["Coût"].mean.value
        assert calculate('DfaResultMean("COÛT")') == calculate('DfaMean(At("B2"))') == mean
    assert calculate('DfaResultMean(At("I9"))') == mean
    assert calculate('DfaResultMean("Coût", 1)') == calculate('DfaMean(At("B3"))') == "#N/A"
    excel.run("InsertRow")
    assert [calculate(f'DfaMean(At("{cell}"))') for cell in ("B2", "B3")] == ["#N/A", mean]


@pytest.mark.parametrize("is_mac", [False, True])
def test_without_python_every_function_is_not_available(addin, is_mac):
    excel = excel_with(addin, is_mac)
    assert {as_shown(excel, with_ones(name)) for name in FUNCTIONS} == {"#N/A"}
    assert (excel.evaluate("Sent") == "") == is_mac


def test_the_wizard_is_told_of_every_function_within_its_limits(excel):
    excel.run("DescribeFunctions", "dfa.xlam")
    assert excel.evaluate("Described").split() == [f"dfa.xlam!{name}" for name in FUNCTIONS]
    assert 100 < excel.evaluate("Longest") <= 255


def test_the_vba_is_within_the_editors_limits_and_no_name_is_used_twice(addin):
    with ExcelFile(addin) as workbook:
        modules = workbook.vba_modules()
    ours = "\n".join(source for name, source in modules.items() if name.startswith("Dfa"))
    assert modules["DfaFunctions"].isascii()
    assert max(map(len, ours.splitlines())) < 1024
    assert not re.search(r"(.* _\r?\n){25}", ours)
    names = [
        n.lower() for n in (*modules, *re.findall(r"(?m)^Public (?:Function|Sub) (\w+)", ours))
    ]
    assert len(names) == len(set(names))


def server_command(addin, interpreter):
    with ExcelFile(addin) as workbook:
        source = re.search(
            r"(?ms)^Function XLPyCommand.*?^End Function", workbook.get_module("xlwings")
        )[0]
    source = strip_directives(source, constants={"App": ""}).replace("Environ(", "Variable(")
    excel = ExcelApplication()  # with no workbook, so that any use of one would fail
    excel.add_module(
        f"""{source}
        Function Variable(name): Variable = "<" & name & ">": End Function
        Function GetConfig(key, Optional otherwise = "")
            GetConfig = IIf(key = "INTERPRETER_WIN", "{interpreter}", otherwise)
        End Function""",
        name="xlwings",
    )
    return excel.run("XLPyCommand")


def test_the_server_starts_from_the_installed_python_alone(addin):
    command = server_command(addin, r"C:\a b\python.exe")
    assert command.startswith(r'<ComSpec>  /K ""C:\a b\python.exe" -E -P -B -c "import sys, os;')
    assert r"os.chdir(sys.prefix);import xlwings.utils;" in command
    assert r"prepare_sys_path(\"false\")" in command
    with pytest.raises(Exception, match="does not know where Python is"):
        server_command(addin, "")


def test_no_function_that_a_formula_could_call_starts_a_program_or_changes_a_file(addin):
    with ExcelFile(addin) as workbook:
        source = re.sub(r"(?m)^\s*'.*", "", workbook.get_module("xlwings"))
    risky = r"WScript\.Run|MacScript|AppleScriptTask|\bKill |For Output|Execute(Mac|Windows)|\.Exec"
    found = re.findall(r"(?ms)^(?:Public |Private )?Function .*?^End Function", source)
    found = [text for text in found if re.search(risky, text)]
    assert found
    for text in found:
        assert 'Application.Caller) = "Range" Then Exit Function' in text.splitlines()[1]
