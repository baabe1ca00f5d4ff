"""Every format gives the same cells. kinds.xlsb was written by SheetJS, with the cells of KINDS."""

import datetime
import math
import shutil
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

import dfa_engine
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.formats.opening import UNSAVED
from dfa_engine.workbook.grid import cell_value, error_value
from dfa_engine.workbook.tables.table import read_table
from tests.support.books import new_book, plan_of, problems_of
from tests.support.command import dfa
from tests.support.tools import resave

DAY = datetime.date(2020, 1, 31)
KINDS = {
    (3, 3): "Año 保险",
    (3, 4): 0.25,
    (3, 5): cell_value(DAY),
    (3, 6): True,
    (3, 7): 2.0,
    (4, 3): error_value("#DIV/0!"),
    (4, 5): -1200.0,
    (4, 6): error_value("#N/A"),
    (4, 7): pytest.approx(math.pi, rel=1e-14),
    (4, 8): -12.34,
    (6, 3): "Total",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("Société 保险")


@pytest.fixture(scope="module")
def company(folder):
    return new_book(folder, "multi_line", "compañía.xlsx")


def assert_kinds(path):
    grid = FileBook(path).grid("Año")
    assert grid.cells == KINDS
    assert grid.cells[3, 6] is True
    assert (grid.percentages, grid.merged) == ({(3, 4)}, [(6, 3, 6, 4)])


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_every_kind_of_cell_as_libreoffice_saves_it(extension, folder):
    with xlsxwriter.Workbook(folder / "kinds.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet("Año")
        sheet.write_row("C3", ["Año 保险", None, None, True])
        for cell, value, code in (("D3", 0.25, "0.0%"), ("E3", DAY, "d/m/yy"), ("G3", 2, '0"%"')):
            sheet.write(cell, value, book.add_format({"num_format": code}))
        sheet.write_comment("D3", "Agreed in March")
        for column, formula in enumerate(["1/0", '""', "-1200", "NA()", "PI()"], 2):
            sheet.write_formula(3, column, formula, None, "")
        sheet.write("H4", -12.34)
        sheet.merge_range("C6:D6", "Total", None)
    assert_kinds(resave(folder / "kinds.xlsx", folder / "saved", extension))


def test_every_kind_of_cell_in_a_binary_workbook_under_any_name(tmp_path):
    assert_kinds(shutil.copy(Path(__file__).with_name("kinds.xlsb"), tmp_path / "kinds.xlsx"))


@pytest.mark.parametrize("extension", ["xlsx", "xlsm", "xls", "ods"])
def test_a_company_is_the_same_in_every_format(extension, company, folder):
    saved = resave(company, folder / "saved", extension)
    assert plan_of(saved) == plan_of(company)
    cut = folder / "cut.xlsx"
    cut.write_bytes(saved.read_bytes()[:6000])
    assert "is damaged, incomplete" in problems_of(cut)[0]
    if extension == "ods":
        assert dfa("run", saved, "--iterations", 200).returncode == 0
        assert saved.with_name("compañía_results.xlsx").is_file()


def test_data_in_another_format(folder):
    source = folder / "prices.csv"
    source.write_text("Date,Price\n2020-01-31,5\n2020-02-29,5\n2020-03-31,7.5\n")
    when, price = read_table(resave(source, folder / "saved", "ods")).columns
    assert (when.dates()[0], list(price.numbers())) == (DAY, [5, 5, 7.5])


def test_a_cell_model_must_be_saved_as_xlsx():
    with pytest.raises(dfa_engine.InputError, match=r"an \.xlsb workbook.*save it as \.xlsx"):
        dfa_engine.run(Path(__file__).with_name("kinds.xlsb"))


def test_a_placeholder_zero_is_no_saved_value(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", [0, "=1+2"])
        sheet.write_formula("C1", "=1+2", None, 3)
        sheet.write_array_formula("D1:E1", "{={1,2}}")
    assert list(FileBook(path).grid("Sheet1").cells.values()) == [0, UNSAVED, 3, UNSAVED, UNSAVED]

    calculated = tmp_path / "calculated.xlsx"
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(calculated, "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b' fullCalcOnLoad="1"', b""))
    assert FileBook(calculated).grid("Sheet1").cells[1, 2] == 0
