"""What is found in a workbook, and what is refused."""

import pytest

from dfa_engine.cells.building import build_model
from dfa_engine.cells.spreadsheet.contents import Cell, Formula
from dfa_engine.cells.spreadsheet.marks import SavedSettings, has_random_cells
from dfa_engine.simulation.streams import Sampling
from tests.support.cell_runs import refusal, simulated
from tests.support.cells import source_of


def test_names_come_from_functions_labels_and_defined_names():
    cells = {
        "B1": 2030, "C1": 2031, "A2": "Claims:", "B2": "=RiskExpon(1)", "C2": "=RiskExpon(2)",
        "B3": '=RiskNormal(0,1,RiskName("Shock"))', "A4": "Profit", "B4": "=RiskOutput()+B2+C2",
        "B5": '=DfaOutput("Net")+B3', "B6": "=B5*2",
    }  # fmt: skip
    model = build_model(source_of(cells, {"twice_net": "Model!$B$6"}), ["Twice_Net"])
    assert [output.name for output in model.outputs] == ["Twice net", "Profit", "Net"]
    assert [each.name for each in model.inputs] == ["Claims, 2030", "Claims, 2031", "Shock"]
    assert model.drivers["Net"] == ["Shock"]


def test_the_saved_settings_are_read():
    names = {"RiskNumIterations": "500", "RiskFixedSeed": "7", "RiskSamplingType": "3"}
    cells = {"A1": "=RiskOutput()+RAND()"}
    assert build_model(source_of(cells, names)).saved.seed is None
    model = build_model(source_of(cells, names | {"RiskUseFixedSeed": "TRUE"}))
    assert model.saved == SavedSettings(500, 7, Sampling.LATIN_HYPERCUBE)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=MYSTERY(1)", "MYSTERY"),
        ("=B1+1", "circular"),
        ("='[other.xlsx]Data'!A1", "another file"),
        ("=RiskNormal(0)", "number of arguments"),
        ('=RiskNormal(0,1,RiskDepC("a",0.5))', "RISKDEPC"),
        (None, "data table"),
    ],
)
def test_a_cell_is_refused_only_if_it_feeds_an_output(formula, words):
    book = source_of({"A1": "=RAND()", "A2": "=A1+B1", "B1": formula})
    if formula is None:
        book.sheet("Model").formulas[1, 2] = Formula(None, Cell("Model", 1, 2))
    assert build_model(book, ["A1"]).verification.unsupported == {}
    with pytest.raises(Exception, match=f"Model!B1: This cell .*{words}"):
        build_model(book, ["A2"])


def test_every_refused_cell_is_named():
    message = refusal({"A1": "=FOO()", "A2": "=BAR()", "A3": "=RAND()+A1+A2"}, "A3")
    assert [line[:8] for line in message.splitlines()] == ["Model!A1", "Model!A2"]


def test_the_user_is_told_what_is_missing():
    assert "Model!A2" in refusal({"A1": "=RAND()", "A2": "=A1*2"})
    assert "Nothing in this workbook is random" in refusal({"A1": "=1+1"}, "A1")
    assert "No output depends" in refusal({"A1": "=1+1", "A2": "=RAND()"}, "A1")
    assert "not a cell" in refusal({"A1": "=RAND()"}, "Other!A1")
    assert "after the run" in refusal({"A1": "=RAND()", "A2": "=A1-RiskMean(A1)"}, "A2")


def test_random_cells_are_found_without_compiling():
    assert has_random_cells(source_of({"A1": "=_xll.riskpert(1,2,3)"}))
    assert not has_random_cells(source_of({"A1": '="RAND()"&OPERAND(1)'}))


def test_a_cell_that_differs_from_its_saved_value_is_reported():
    book = source_of({"A1": "=RAND()", "A2": "=A1*2", "A3": "=RiskOutput()+A2+1"})
    book.sheet("Model").values |= {(1, 1): 0.25, (2, 1): 0.5, (3, 1): 9.0}
    (mismatch,) = build_model(book).verification.mismatches
    assert (mismatch.cell.address, mismatch.recomputed) == ("A3", 1.5)


def test_an_array_formula_may_refer_to_its_own_earlier_cells():
    start, end = simulated({"A1": "=RAND()", "A2:A200": "{=A1:A199+1}"}, "A1", "A200")
    assert end == pytest.approx(start + 199)


def test_array_formulas_may_refer_to_each_others_earlier_cells():
    cells = {"A1": "=RAND()", "A2:A4": "{=B1:B3*2}", "B1:B3": "{=A1:A3+SUM(C1:C2)}", "C1:C2": 1}
    start, end = simulated(cells, "A1", "A4")
    assert end == pytest.approx(8 * start + 28)
    assert "circular" in refusal({"A1:A3": "{=A1:A3+B1}", "B1": "=RAND()"}, "A3")
