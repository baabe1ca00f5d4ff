"""A company whose reserves, curve and catastrophes come from sheets of the open workbook."""

import pytest

import dfa_engine
from tests.support.books import new_book, set_values
from tests.support.libreoffice_books import figure_cell


def test_the_ribbon_gives_what_the_command_line_does(excel, click, tmp_path):
    path = new_book(tmp_path, "real_data")
    set_values(path, {"Iterations": 1000})
    book = excel.books.open(path)
    click()
    expected = dfa_engine.run(path).key_figures().loc[("Base", "scr"), "value"]
    found = figure_cell(book.sheets["Key figures"], "Simulated SCR", "Base")
    assert found.value == pytest.approx(expected, rel=1e-12)
    assert {"Reserves", "Exceedance", "Tables as run"} <= {sheet.name for sheet in book.sheets}
    click("save_for_sharing")
    (shared,) = tmp_path.glob("* results*.xlsx")
    again = dfa_engine.run(shared).key_figures().loc[("Base", "scr"), "value"]
    assert again == pytest.approx(expected, rel=1e-12)
