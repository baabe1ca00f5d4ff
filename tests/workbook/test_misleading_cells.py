"""Cells that show one thing and hold another."""

import pytest

import dfa_engine
from tests.support.books import editing, new_book, plan_of, problems_of, set_scenarios, value_cell


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path)


def enter(book, label, value, number_format="General"):
    with editing(book) as workbook:
        cell = value_cell(workbook, label)
        cell.value, cell.number_format = value, number_format
    return f'{cell.parent.title}!{cell.coordinate}: "{label}"'


@pytest.mark.parametrize(("value", "code"), [(2, "General"), ("2", "@"), (2, '0"%"')])
def test_a_bare_number_is_refused_although_it_is_in_range(book, value, code):
    subject = enter(book, "Safety loading", value, code)
    assert problems_of(book) == [
        f"{subject} is 2, which could mean 2% or 200%. Type it with the % sign."
    ]


@pytest.mark.parametrize(("value", "code"), [(2, "0%"), ("200%", "@"), (0.02, "General")])
def test_what_can_mean_only_one_thing_passes(book, value, code):
    enter(book, "Safety loading", value, code)
    found = dfa_engine.check(book)
    assert (found.problems, found.notes) == ((), ())


def test_seventy_is_refused_once_and_one_is_noted(book):
    enter(book, "Bond share", 70)
    (problem,) = problems_of(book)
    assert problem.endswith("For 70%, type the % sign too.")
    enter(book, "Bond share", 0.7)
    subject = enter(book, "Tax rate", 1)
    assert list(map(str, plan_of(book).notes)) == [
        f"{subject} is 1, which is 100%. For 1%, type the % sign too."
    ]


def test_a_bare_number_in_a_scenario(book):
    set_scenarios(book, ["Base", "Dear"], [["Safety loading", None, None, "2"]])
    assert "could mean 2% or 200%" in problems_of(book)[0]


@pytest.mark.parametrize("error", ["#N/A", "#REF!"])
def test_an_error_in_an_optional_cell_is_not_blank(book, error):
    subject = enter(book, "Shortfall level", error)
    assert problems_of(book)[0].startswith(f"{subject} is the error {error}.")


def test_hidden_rows_count_and_only_a_value_merged_over_another_is_refused(tmp_path):
    book = new_book(tmp_path, "multi_line")
    before = plan_of(book)

    def merge(cell):
        cell.parent.merge_cells(f"{cell.coordinate}:{cell.offset(column=1).coordinate}")

    with editing(book) as workbook:
        cell = value_cell(workbook, "Opening surplus")
        merge(cell)
        cell.parent.row_dimensions[cell.row].hidden = True
        workbook["Economy"].sheet_state = "hidden"
    assert plan_of(book) == before
    with editing(book) as workbook:
        merge(value_cell(workbook["Underwriting"], "Policy growth"))
    assert '"Policy growth" is merged with' in problems_of(book)[0]
