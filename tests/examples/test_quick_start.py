"""The first model, and what keeps a workbook short: folded rows, grey cells and planned rows."""

from dataclasses import replace

import openpyxl
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import flatten, labels_of, split_year
from dfa_engine.company.company import ODDITIES, Company
from dfa_engine.examples import LISTINGS
from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example
from dfa_engine.workbook.layout import FOLDED_LABELS
from tests.support.books import editing, find, new_book, plan_of, value_cell
from tests.support.models import SIGMAS


def hidden_labels(path):
    return {
        sheet.cell(row, 2).value
        for sheet in openpyxl.load_workbook(path)
        for row, dimension in sheet.row_dimensions.items()
        if dimension.hidden and dimension.outlineLevel == 1
    }


def test_the_quick_start_is_short_and_sound(tmp_path):
    example = find_example(next(iter(LISTINGS)))
    labels = {key.label for key in flatten(example.company, in_use=False)} - {"Correlation"}
    assert labels == set(example.sources)
    assert len({labels_of(Company)[label] for label in labels}) <= 36

    results = dfa_engine.run(new_book(tmp_path, "quick_start"), iterations=20_000)
    figures = results.key_figures().loc["Base", "value"]
    assert results.notes == ()
    assert figures["ruin_probability"] < 0.005
    assert 1.5 < 28e6 / figures["one_year_var_99.5"] < 3.5
    assert 0.05 < (figures["mean"] / 28e6) ** (1 / 3) - 1 < 0.15
    premium = results.accounts().loc["Base"].xs("Gross premium", level="item")["mean"]
    assert list(premium) == pytest.approx([60e6, 63.5e6, 67e6])
    value, error = results.ratios().loc["Base", "Motor", "Gross loss ratio", 1][:2]
    assert value == pytest.approx(0.73, abs=SIGMAS * error)


def test_planned_rows_follow_their_assumption(tmp_path):
    cell = find(openpyxl.load_workbook(new_book(tmp_path, "quick_start")), "Yearly premium")
    below = [split_year(cell.offset(down).value) for down in (1, 2)]
    assert below == [("Yearly premium", 2), ("Yearly premium", 3)]
    assert cell.offset(2, 2).value == 23e6


def test_the_papers_options_are_folded_unless_they_are_used(tmp_path):
    assert set(ODDITIES) < FOLDED_LABELS
    assert not any(labels_of(Company)[label].usage.required for label in FOLDED_LABELS)
    assert hidden_labels(new_book(tmp_path)) == FOLDED_LABELS
    paper = tmp_path / "paper.xlsx"
    paper.write_bytes(render_example(replace(find_example("motor_pricing"), complete=True)))
    assert FOLDED_LABELS - hidden_labels(paper) == {
        "Everything happens at the end of a step",
        "Short rate that applies to a step",
        "Short rate moves by Euler steps",
    }


def test_a_folded_row_need_not_be_filled_in_but_counts_if_it_is(tmp_path):
    book = new_book(tmp_path)
    with editing(book) as workbook:
        drift = value_cell(workbook, "Claim count volatility drift")
        assert drift.value is None
        drift.value = 0.2
    plan = plan_of(book)
    claims = plan.scenarios["Base"].lines[0].claims
    assert (claims.drift, claims.ignores_growth, plan.notes) == (0.2, False, ())


@pytest.mark.parametrize("label", ["Policies", "Premium before loadings", "Safety loading"])
def test_what_a_loss_ratio_leaves_unused_turns_grey(label, tmp_path):
    sheet = openpyxl.load_workbook(new_book(tmp_path))["Underwriting"]
    cell, model = value_cell(sheet, label), value_cell(sheet, "Claims model")
    rules = [r for f in sheet.conditional_formatting if cell.coordinate in f.sqref for r in f.rules]
    assert [f'NOT(AND(C${model.row}<>"Loss ratio"))'] in [rule.formula for rule in rules]


def test_an_example_may_bring_sheets_of_data(tmp_path):
    data = {"Paid": [["Paid claims"], [], ["Year", 1, 2], [2024, 5.5, None], ["=1+1"]]}
    path = tmp_path / "model.xlsx"
    path.write_bytes(render_example(replace(find_example("quick_start"), data=data)))
    workbook = openpyxl.load_workbook(path)
    assert list(workbook["Paid"].values)[2:4] == [("Year", 1, 2), (2024, 5.5, None)]
    assert workbook["Paid"]["A5"].data_type == "s"
    assert value_cell(workbook["Start"], "Paid").value == "Paid claims"
    assert plan_of(path).notes == ()
