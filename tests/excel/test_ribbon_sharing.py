"""Save results for sharing."""

import io
import zipfile

import openpyxl
import pytest

from dfa_engine.errors import InputError
from dfa_engine.excel.actions.sharing import detached
from dfa_engine.workbook.file_book import FileBook
from tests.support.cell_books import SHOP, cell_book
from tests.support.libreoffice_books import contents, link_to, result_sheets
from tests.support.tools import ooxml_errors


def test_the_shared_file_has_values_and_charts_and_nothing_else(excel, click, tmp_path, home):
    cells = SHOP | {"D1": "A secret of the model"}
    book = excel.books.open(cell_book(tmp_path / "shop.xlsx", cells, {"RiskNumIterations": "=200"}))
    assert "no result sheets yet" in click("save_for_sharing")[0]
    click()
    book.sheets["Key figures"].range("A60").value = link_to(book.sheets["Model"].range("B1")) + "*3"
    book.sheets["Statistics"].visible = False
    (tmp_path / "shop results.xlsx").write_text("mine")
    before = contents(book)

    (message,) = click("save_for_sharing")

    path = tmp_path / "shop results (2).xlsx"
    assert str(path) in message
    assert (tmp_path / "shop results.xlsx").read_text() == "mine"
    shared = FileBook(path)
    assert shared.sheet_names == [name for name in result_sheets(book) if name != "Statistics"]
    for grid in contents(book, shared.sheet_names):
        assert shared.grid(grid.name).cells == pytest.approx(grid.cells)
    assert openpyxl.load_workbook(path)["Key figures"]["A60"].value == 15
    with zipfile.ZipFile(path) as package:
        assert any("charts/chart" in name for name in package.namelist())
        assert not any(b"secret" in package.read(name) for name in package.namelist())
    assert (contents(book), [each.name for each in excel.books]) == (before, [book.name])
    assert not list(home.rglob("*.xlsx"))

    book.impl.folder = ""  # never saved
    (home / "Documents").mkdir()
    assert str(home / "Documents" / "shop results.xlsx") in click("save_for_sharing")[0]


def linked_workbook(formula_of_chart=None):
    """With a link as Excel saves one: a part of its own, which formulas and names call [1]."""
    workbook, target = openpyxl.Workbook(), io.BytesIO()
    links = openpyxl.workbook.external_link.external
    link = links.ExternalLink(links.ExternalBook(links.ExternalSheetNames(["Model"]), id="rId1"))
    link.file_link = openpyxl.packaging.relationship.Relationship(
        type="externalLinkPath", Target="model.xlsx", TargetMode="External", Id="rId1"
    )
    workbook._external_links.append(link)
    workbook.defined_names.add(
        openpyxl.workbook.defined_name.DefinedName("Price", attr_text="[1]Model!$A$1")
    )
    workbook.active["A1"] = "=[1]!DfaMean([1]Model!A1)"
    if formula_of_chart:
        chart = openpyxl.chart.BarChart()
        chart.add_data(openpyxl.chart.Reference(workbook.active, 1, 1, 1, 2))
        chart.series[0].val.numRef.f = formula_of_chart
        workbook.active.add_chart(chart)
    workbook.save(target)
    return target.getvalue()


def test_links_and_names_are_cut_and_leave_a_valid_file(tmp_path):
    path = tmp_path / "shared.xlsx"
    path.write_bytes(detached(linked_workbook()))
    with zipfile.ZipFile(path) as package:
        whole = b"".join(name.encode() + package.read(name) for name in package.namelist())
    assert not [word for word in (b"external", b"Model", b"DfaMean") if word in whole]
    assert [error for error in ooxml_errors(path) if "styles" not in str(error)] == []


def test_a_chart_of_the_model_is_refused():
    with pytest.raises(InputError, match="has a link or a macro"):
        detached(linked_workbook("[1]Model!$A$1:$A$2"))
