"""What is read as a cell model."""

import pytest

import dfa_engine
from dfa_engine.cells.model import CellModel
from dfa_engine.errors import InputError
from dfa_engine.excel.functions.store import STORE_SHEET
from dfa_engine.runs.runner import RunOptions
from dfa_engine.workbook.layout import STORE_STAMP
from tests.support.cell_books import cell_book
from tests.support.cells import source_of


def test_the_hidden_store_is_no_part_of_the_model():
    cells = {"A1": "=DfaOutput()+RAND()", "A2": "=DfaMean(A1)"}
    store = {f"{STORE_SHEET}!A1": STORE_STAMP, f"{STORE_SHEET}!B2": "=Model!A2"}
    model = CellModel(source_of(cells | store), RunOptions()).compiled
    assert [str(each.cell) for each in model.statistic_cells] == ["Model!A2"]


def test_too_many_iterations_are_refused_before_anything_is_compiled():
    source = source_of({"A1": "=DfaOutput()+RAND()+NOSUCH(1)"})
    with pytest.raises(InputError, match="from 2 to 50,000,000"):
        CellModel(source, RunOptions(iterations=10**14))


@pytest.mark.parametrize("shown", ["#NAME?", "#N/A"])
def test_values_saved_where_our_functions_do_not_work_are_no_differences(shown, tmp_path):
    cells = {"A1": ("=DfaNormal(10,2)", shown), "A2": ("=DfaOutput()+IFERROR(A1,0)*2", shown)}
    check = dfa_engine.check(cell_book(tmp_path / "model.xlsx", cells)).to_dict()
    assert (check["ok"], check["cells_differing"], check["cells_unchecked"]) == (True, 0, 1)
