"""Workbooks that a program other than Excel wrote."""

import pytest
import xlsxwriter

from dfa_engine.cells.building import build_model
from dfa_engine.cells.compiler.verification import verify_all
from dfa_engine.cells.spreadsheet.contents import Formula
from dfa_engine.cells.spreadsheet.marks import saved_settings
from dfa_engine.cells.spreadsheet.reading import read_formulas
from tests.support.cells import source_of


@pytest.fixture
def written(tmp_path):
    def write(fill):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            fill(book.add_worksheet())
        return read_formulas(tmp_path / "book.xlsx")

    return write


def test_placeholder_zeros_are_not_saved_values(written):
    found = verify_all(written(lambda sheet: sheet.write_row("A1", [2, "=A1+1", "=A1-2"])))
    assert (found.checked, found.unchecked, found.mismatches) == (0, 2, [])


def test_placeholders_do_not_hide_a_real_difference(written):
    def fill(sheet):
        sheet.write_row("A1", [2, "=A1+1"])
        sheet.write_formula("C1", "=A1+2", None, 5)

    found = verify_all(written(fill))
    assert [(m.cell.address, m.recomputed) for m in found.mismatches] == [("C1", 4)]
    assert (found.checked, found.unchecked) == (1, 1)


@pytest.mark.parametrize(("cells", "is_refused"), [("A1", True), ("A1:A3", False)])
def test_a_spill_that_the_file_does_not_record_is_refused(written, cells, is_refused):
    source = written(lambda sheet: sheet.write_dynamic_array_formula(cells, "=SEQUENCE(3)"))
    assert bool(verify_all(source).unsupported) == is_refused


@pytest.mark.parametrize("is_filtered", [False, True])
def test_subtotals_of_hidden_rows(written, is_filtered):
    def fill(sheet):
        sheet.write_column("A1", ["Amount", 1, 2, 4])
        sheet.set_row(2, options={"hidden": True})
        sheet.autofilter("A1:A4")
        if is_filtered:
            sheet.filter_column("A", "x != 2")
        sheet.write_formula("C1", "=SUBTOTAL(109,A2:A4)", None, 5)
        sheet.write_formula("D1", "=SUBTOTAL(9,A2:A4)", None, 7)

    found = verify_all(written(fill))
    assert (found.checked, found.mismatches) == (2 - is_filtered, [])
    assert [cell.address for cell in found.unsupported] == ["D1"] * is_filtered


def test_a_fixed_seed_may_be_saved_as_a_call():
    source = source_of({}, {"RiskUseFixedSeed": "TRUE()", "RiskFixedSeed": "7"})
    assert saved_settings(source).seed == 7


def test_the_top_of_a_data_table_is_named_after_the_cell_that_it_repeats():
    source = source_of({"A1": "Years", "B1": "=RAND()", "D3": "Rate", "E3": "=B1", "E4": "=0"})
    formulas = source.sheet("Model").formulas
    formulas[4, 5] = Formula(None, formulas[4, 5].origin)
    assert build_model(source, ["E3"]).outputs[0].name == "Years"
