import openpyxl

import dfa_engine
from tests.support.books import new_book


def test_an_index_below_zero_is_explained(tmp_path):
    book = new_book(tmp_path, "index_cover")
    results = dfa_engine.run(book, iterations=2000, scenario="Asymptotic rate")
    rows = list(openpyxl.load_workbook(results.save(tmp_path / "out.xlsx"))["Index"].values)
    first_quarter = next(row for row in rows if "Week 13" in row)
    assert min(cell for cell in first_quarter if isinstance(cell, int | float)) < 0
    assert any("can dip below zero" in str(cell) for row in rows for cell in row)
