"""A distribution in an input cell of the open workbook."""

import pytest
from openpyxl.workbook.defined_name import DefinedName

import dfa_engine
from dfa_engine.excel.live import native
from dfa_engine.excel.live.source import OpenWorkbook
from tests.support.books import editing
from tests.support.libreoffice_books import figure_cell, input_cell
from tests.support.uncertain import small_book


def test_the_ribbon_draws_what_the_command_line_does(excel, click, tmp_path, short_report):
    path = small_book(tmp_path, {"Claim frequency": "=Mine!A1"}, {"A1": "=DfaNormal(1, 0.2)"})
    book = excel.books.open(path)
    click()
    expected = dfa_engine.run(path).key_figures().loc[("Base", "mean"), "value"]
    found = figure_cell(book.sheets["Key figures"], "Mean final surplus", "Base")
    assert found.value == pytest.approx(expected, rel=1e-12)


def test_a_copy_is_saved_only_if_something_is_random(excel, tmp_path, monkeypatch):
    path = small_book(tmp_path, {})
    with editing(path) as workbook:
        workbook.defined_names["Shock"] = DefinedName("Shock", attr_text="RAND()+0.5")
    book = excel.books.open(path)
    with monkeypatch.context() as patch:
        patch.setattr(native, "save_copy", None)
        assert dfa_engine.check(OpenWorkbook(book)).summary() == ""
    input_cell(book, "Underwriting", "Claim frequency").formula = "=Shock"
    assert "is uncertain" in dfa_engine.check(OpenWorkbook(book)).summary()
