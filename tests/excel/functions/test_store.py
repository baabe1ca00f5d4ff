import pytest

from dfa_engine.errors import InputError
from dfa_engine.excel.functions.store import STORE_SHEET, store_results
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.excel.live.publishing import SheetNames
from dfa_engine.runs.stored import Record
from tests.support.cell_runs import run_book


def run_of(*names):
    cells = {f"Mine!B{r}": f'=DfaOutput("{n}")+DfaNormal({r},1)' for r, n in enumerate(names, 1)}
    return run_book(cells, iterations=500)


def test_each_run_replaces_the_last_on_a_hidden_sheet_that_no_report_removes(blank_book):
    store_results(blank_book, run_of("First", "Second").stored)
    run = run_of("=1+1")
    store_results(blank_book, run.stored)

    grid = LiveBook(blank_book).grid(STORE_SHEET)
    assert [grid.text(2, 1), grid.text(3, 1)] == ["=1+1", ""]
    mean = run.scenarios[0].outputs["=1+1"].mean.value
    assert Record.from_text(grid.text(2, 4)).exact["Mean"] == mean
    assert not blank_book.sheets[STORE_SHEET].visible
    assert blank_book.sheets.active.name == "Mine"
    assert SheetNames(blank_book).ours == []
    assert blank_book.app.calculation == "automatic"


def test_a_users_sheet_of_that_name_is_left_alone(blank_book):
    run = run_of("Loss")
    sheet = blank_book.sheets.add(STORE_SHEET.upper())
    sheet.range("A2").value = 7
    with pytest.raises(InputError, match="Rename yours"):
        store_results(blank_book, run.stored)
    assert sheet.range("A2").value == 7
