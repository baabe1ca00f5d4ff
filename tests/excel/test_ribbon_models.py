"""New model, Help, Iterations and seed, and Mark as output."""

import pytest

from dfa_engine.cells.model import CellModel
from dfa_engine.examples.catalogue import render_named
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.runs.runner import RunOptions
from tests.support.cell_books import SHOP, cell_book
from tests.support.libreoffice_books import contents, input_cell, select

SHEET = "Ann's plan"
SYSTEMS = pytest.mark.parametrize("system", ["home", "mac"])


def model_of(book):
    return CellModel.read(OpenWorkbook(book), RunOptions()).compiled


def test_a_new_model_never_writes_over_a_file(blank_book, excel, click, home):
    mine = home / "Documents" / "Classic risk.xlsx"
    mine.parent.mkdir()
    mine.write_text("mine")
    new = mine.with_stem("Classic risk (2)")

    assert click("new_model", "classic_risk") == [f"The new workbook is saved as {new}."]

    assert (mine.read_text(), new.read_bytes()) == ("mine", render_named("classic_risk"))
    assert excel.books.active.name == new.name
    assert click("iterations_and_seed") == []
    cell = input_cell(excel.books.active, "Settings", "Iterations")
    assert (excel.selection.sheet.name, excel.selection.address) == ("Settings", cell.address)


def test_help_opens_a_workbook_that_explains_the_buttons(blank_book, excel, click):
    assert click("show_help") == []
    (grid,) = contents(excel.books.active)
    assert any(text.startswith("large claims: fit") for _, _, text in grid.texts())


@SYSTEMS
def test_a_cell_model_keeps_its_iterations_and_seed(excel, click, tmp_path, system, request):
    request.getfixturevalue(system)
    book = excel.books.open(cell_book(tmp_path / "shop.xlsx", SHOP))

    def after(*answers):
        excel.impl.answers = list(answers)
        (message,) = click("iterations_and_seed")
        settings = CellModel.read(OpenWorkbook(book), RunOptions()).settings
        return message, settings.iterations, settings.seed

    kept = ("This workbook now runs 2,500 iterations, with seed 7.", 2500, 7)
    assert after("2,500", "7") == after(None, None) == kept
    assert after("300", False) == ("Cancelled. Your workbook is as it was.", 2500, 7)
    for answers in (["2.5"], ["1"], ["300", "=A1"]):
        message, *settings = after(*answers)
        assert (message.endswith("Nothing was changed."), settings) == (True, [2500, 7])
    assert after("300", "")[1:] == (300, None)


@pytest.fixture
def sheet(excel, tmp_path):
    cells = {"A1": 5, "A2": "=A1*RAND()", "A3": "=-A2^2", "A4": "{=SUM(A1:A2*2)}", "A5": '="a"&A1'}
    path = cell_book(tmp_path / "plan.xlsx", {f"{SHEET}!{at}": text for at, text in cells.items()})
    book = excel.books.open(path)
    excel.calculate()
    return book.sheets[SHEET]


@SYSTEMS
def test_marking_twice_gives_each_formula_one_mark(sheet, click, system, request):
    request.getfixturevalue(system)
    assert "click Mark as output" in click("check")[0]
    for cells in ("A2", "A1:A6"):
        select(sheet, cells)
        (message,) = click("mark_as_output")

    assert message.startswith("2 cells are outputs")
    for refusal in ("A1: This has no formula", "A4: This is part of an array", "A5: This is not"):
        assert refusal in message
    assert [output.name for output in model_of(sheet.book).outputs] == [
        f"{SHEET}!A2",
        f"{SHEET}!A3",
    ]
    on_mac = system == "mac"
    assert sheet.range("A2").formula.upper() == f"={'DFAOUTPUT()+' * (not on_mac)}A1*RAND()"
    assert len(sheet.book.impl.call("names")) == 2 * on_mac


def test_marking_in_an_excel_without_dynamic_arrays(sheet, click, monkeypatch):
    def unknown_name(_):
        raise OSError("Unknown name.")  # xlwings raises COM's error, and not AttributeError

    for attribute in ("Formula2", "HasSpill"):
        kind = type(sheet.range("A2").api)
        monkeypatch.setattr(kind, attribute, property(unknown_name), raising=False)
    select(sheet, "A2")
    assert click("mark_as_output") == ["1 cell is an output of the next run."]
    assert sheet.range("A2").formula.upper() == "=DFAOUTPUT()+A1*RAND()"


def test_a_protected_sheet_is_not_marked(sheet, click):
    select(sheet, "A2")
    sheet.impl.call("protect")
    before = contents(sheet.book)
    assert "Unprotect Sheet" in click("mark_as_output")[0]
    assert contents(sheet.book) == before


def test_the_mark_of_a_deleted_cell_is_passed_over(excel, tmp_path):
    names = {"DfaOutput_1": "=Model!#REF!", "DfaOutput_2": "=Model!$B$2"}
    book = excel.books.open(cell_book(tmp_path / "shop.xlsx", SHOP, names))
    assert [output.name for output in model_of(book).outputs] == ["Profit", "Units"]
