"""A workbook that a user has worked in gives the same model, or a message that names the cell."""

import datetime
import zipfile

import pytest

import dfa_engine
from dfa_engine.assumptions.schema import flatten
from dfa_engine.version import FORMAT
from tests.support.books import (
    editing,
    find,
    new_book,
    plan_of,
    problems_of,
    set_values,
    value_cell,
)
from tests.support.tools import resave


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path)


def test_rows_columns_notes_and_sheets_may_be_added(book):
    before = plan_of(book)
    with editing(book) as workbook:
        for name in ("Company", "Underwriting", "Economy", "Settings"):
            workbook[name].insert_rows(6, 3)
            workbook[name].insert_rows(1, 2)
            workbook[name].insert_cols(1)
            workbook[name]["C9"] = "Agreed at the March meeting"
        workbook["Economy"].insert_cols(4)
        workbook["Economy"]["D12"] = 0.5
        workbook.create_sheet("Workings", 0).append(["Opening surplus", 1])
        workbook.move_sheet("Company", 3)
        del workbook["Start"]
    assert plan_of(book) == before


def test_case_and_spaces_mean_nothing(book):
    before = plan_of(book)
    with editing(book) as workbook:
        value_cell(workbook, "Time step").value = " QUARTERLY "
        value_cell(workbook, "Stop at ruin").value = True
        value_cell(workbook, "Bond share").value = "70,0 %"
        find(workbook, "Opening surplus").value = " opening\u00a0 SURPLUS"
        workbook["Economy"].title = "economy "
    assert plan_of(book) == before


def test_a_formula_counts_by_its_saved_value(book, tmp_path):
    places = set_values(book, {"Opening surplus": "=2*4000000", "Shortfall level": '=""'})
    assert problems_of(book)[0].startswith(
        f'{places["Opening surplus"]}: "Opening surplus" is a formula with no saved value.'
    )
    basis = plan_of(resave(book, tmp_path / "saved")).scenarios["Base"].basis
    assert (basis.opening_surplus, basis.shortfall_level) == (8_000_000, None)


def test_every_problem_is_reported_at_once_and_the_file_is_unchanged(book):
    expected = {
        "Iterations": (10.5, "is 10.5. It must be a whole number from 2 to 50,000,000."),
        "Horizon": (datetime.date(2030, 1, 1), "is a date or a time. It must be a number above 0"),
        "Time step": ("Weekly", 'is "Weekly". It must be "Monthly", "Quarterly" or "Yearly".'),
        "Opening surplus": (None, "is blank. It must be a number of 0 or more"),
        "Shortfall level": ("1,500", "its separator could mark thousands or decimals"),
        "Policy growth": (None, "for Motor is blank."),
        "Paid in year 2": (None, "A list must have no gaps."),
        "Mean claim": ("#DIV/0!", "for Motor is the error #DIV/0!."),
        "Claim standard deviation": (-1, "is -1. It must be a number above 0"),
        "Claim frequency": (True, "is Yes. It must be a number"),
        "Occupancy": (70, "is 7,000%. It must be a percentage from 0% to 100%. For 70%, type"),
        "Bond share": (0.9, "shares add up to 105%. They must add up to 100% or less."),
    }
    places = set_values(book, {label: value for label, (value, _) in expected.items()})
    saved = book.read_bytes()
    with pytest.raises(dfa_engine.InputError) as caught:
        dfa_engine.run(book)
    found = {problem.label: str(problem) for problem in caught.value.problems}
    assert len(caught.value.problems) == len(expected)
    for label, (_, words) in expected.items():
        assert found[label].startswith(f'{places[label]}: "{label}"')
        assert words in found[label]
    assert book.read_bytes() == saved


def test_an_unused_cell_may_be_blank_until_it_is_called_for(book):
    set_values(book, {"Claims model": "Poisson", "Frequency volatility": None})
    assert not problems_of(book)
    set_values(book, {"Claims model": "Negative binomial"})
    assert '"Frequency volatility" for Motor is blank' in problems_of(book)[0]


@pytest.mark.parametrize("label", ["Polcy growth", "Crecimiento", None])
def test_a_spoilt_label_does_not_fall_back_to_the_default(book, label):
    with editing(book) as workbook:
        cell = find(workbook, "Policy growth")
        cell.value = label
    (problem,) = problems_of(book)
    assert problem.startswith(f"Underwriting!{cell.coordinate}: ")
    assert problem.endswith('Did you mean "Policy growth"?')


def test_a_doubled_a_missing_and_an_unknown_row(book):
    with editing(book) as workbook:
        workbook["Company"].append([None, "Horizon", 3])
        workbook["Company"].delete_rows(find(workbook, "Stop at ruin").row)
    doubled, absent = problems_of(book)
    assert '"Horizon" is also in B' in doubled
    assert absent.startswith('Company: "Stop at ruin" is missing.')


def test_the_users_own_row_is_noted(book):
    with editing(book) as workbook:
        workbook["Company"].append([None, "Last year's result", 3])
    outcome = dfa_engine.check(book)
    assert outcome.ok
    assert "is not an assumption of this sheet" in outcome.notes[0].message


def test_a_sheet_that_is_left_out_or_emptied_is_off_but_a_renamed_one_is_not(book):
    with editing(book) as workbook:
        workbook["Investments"].title = "Investments 2027"
    assert 'looks like the "Investments" sheet' in problems_of(book)[0]
    with editing(book) as workbook:
        workbook.create_sheet("Investments")
    assert plan_of(book).scenarios["Base"].investments is None
    with editing(book) as workbook:
        del workbook["Economy"]
    assert 'needs "Inflation" filled in on the Economy sheet' in problems_of(book)[0]


def test_a_second_line_needs_a_name_of_its_own(book):
    with editing(book) as workbook:
        header = find(workbook["Underwriting"], "Motor")
        for row in range(1, workbook["Underwriting"].max_row):
            header.offset(row, 1).value = header.offset(row, 0).value
    assert "has values but no name" in problems_of(book)[0]
    for name, words in (("motor", "Another line of business"), ("Home", None)):
        with editing(book) as workbook:
            find(workbook["Underwriting"], "Motor").offset(0, 1).value = name
        assert words in problems_of(book)[0] if words else not problems_of(book)
    motor, home = plan_of(book).scenarios["Base"].lines
    assert flatten(home, in_use=True) == flatten(motor, in_use=True)


def test_a_line_without_expenses_and_a_deleted_row_are_noted(book):
    with editing(book) as workbook:
        sheet = workbook["Underwriting"]
        for row in range(4, find(sheet, "Expenses").row):
            sheet.cell(row, 4).value = "Home" if row == 4 else sheet.cell(row, 3).value
        sheet.delete_rows(find(sheet, "Safety loading").row)
    notes = [note.message for note in dfa_engine.check(book).notes]
    assert '"Safety loading" has no row, so it is taken as 0%.' in notes
    assert 'Home has nothing under "Expenses", so it runs without them.' in notes


def test_the_value_column_is_never_guessed(book):
    with editing(book) as workbook:
        find(workbook["Investments"], "Value").value = 2027
    assert problems_of(book) == [
        'Investments!C4: No column is headed "Value". Give that heading to the one to be used.'
    ]


def test_a_newer_format_is_named(book):
    set_values(book, {"Format version": FORMAT + 1, "Horizon": "new kind of value"})
    (problem,) = problems_of(book)
    assert "comes from a newer DFA for Excel" in problem


def test_files_that_are_no_model(book, tmp_path):
    with zipfile.ZipFile(tmp_path / "archive.zip", "w") as archive:
        archive.writestr("a.txt", "a")
    encrypted = bytes.fromhex("d0cf11e0") + "EncryptedPackage".encode("utf-16-le")
    for content, words in (
        (b"", "is empty"),
        (b"a,b\n1,2\n", "is not an Excel workbook"),
        (book.read_bytes()[:5000], "is damaged, incomplete"),
        ((tmp_path / "archive.zip").read_bytes(), "not a workbook"),
        (encrypted, "is encrypted"),
    ):
        book.write_bytes(content)
        assert words in problems_of(book)[0]
    assert "There is no file" in problems_of(tmp_path / "absent.xlsx")[0]


def test_reinsurance_oversights_are_noted(tmp_path):
    book = new_book(tmp_path, "multi_line")
    set_values(
        book,
        {
            "Retention": 50_000,
            "Claims model": "Frequency times mean cost",
            "Mean cost volatility": 0.02,
        },
    )
    with editing(book) as workbook:
        workbook["Reinsurance"].delete_rows(find(workbook, "Reinstatements").row)
    notes = " ".join(note.message for note in dfa_engine.check(book).notes)
    assert '"Reinstatements" has no row, so it is taken as blank.' in notes
    assert "recovers nothing on the ordinary claims of Motor" in notes


def test_a_line_called_unit_is_not_taken_for_the_edge_of_the_lines(tmp_path):
    path = new_book(tmp_path)
    with editing(path) as workbook:
        heading = find(workbook["Underwriting"], "Motor").offset(column=1)
        heading.value = "Unit"
    assert problems_of(path) == [
        f'Underwriting!{heading.coordinate}: Two columns are headed "Unit". '
        "A line of business needs another name."
    ]
