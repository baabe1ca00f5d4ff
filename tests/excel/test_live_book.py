import pytest

from dfa_engine.assumptions.entries import Unusable
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.workbook.grid import error_value


@pytest.fixture(params=["home", "mac"], ids=["Windows", "Mac"])
def sheet(request, blank_book):
    request.getfixturevalue(request.param)
    return blank_book.sheets["Mine"]


def cells(sheet, last_row=None):
    return LiveBook(sheet.book).grid(sheet.name, last_row).cells


def test_each_kind_of_cell_keeps_its_place_and_meaning(sheet):
    assert cells(sheet) == {}
    sheet.range("B3").value = [
        [1.5, "=1/0", "text", "=NOSUCH()"],
        [0.123456789, 45000, "'#1 plan", "' "],
    ]
    sheet.range("B4").number_format = "[$€-407]#,##0.00"
    sheet.range("C4").number_format = "YYYY-MM-DD"

    found = cells(sheet)

    assert found.pop((4, 3)).description == "a date or a time"
    assert isinstance(found.pop((3, 5)), Unusable)
    assert found == {
        (3, 2): 1.5,
        (3, 3): error_value("#DIV/0!"),
        (3, 4): "text",
        (4, 2): 0.123456789,
        (4, 4): "#1 plan",
    }


def test_rows_below_the_last_wanted_are_not_fetched(sheet, monkeypatch):
    sheet.range("A1").value = "top"
    sheet.range("A500000").value = "bottom"
    calls, call = [], sheet.book.app.impl.call
    monkeypatch.setattr(sheet.book.app.impl, "call", lambda *c: calls.append(c) or call(*c))

    assert cells(sheet, last_row=2) == {(1, 1): "top"}
    assert {request[-1] for request in calls if request[0] == "read"} == {(1, 1, 2, 1)}
