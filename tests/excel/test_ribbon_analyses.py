"""The studies, the fits and the premium, from the click to the sheets."""

from datetime import date

import numpy as np
import pytest
import xlsxwriter

import dfa_engine
from dfa_engine.api.commands import COMMANDS
from dfa_engine.excel.live.publishing import publish
from dfa_engine.excel.live.selection import selected_data
from dfa_engine.report.document import Page, Paragraph, Report
from dfa_engine.studies import STUDIES
from dfa_engine.text import wording_for_ribbon
from dfa_engine.workbook.file_book import FileBook
from tests.support.books import new_book, set_values
from tests.support.commands import sample_for
from tests.support.libreoffice_books import contents, result_sheets, select
from tests.support.markets import month_ends, monthly_returns


def leave_sheets(book, *names):
    """As an earlier report would have."""
    publish(book, Report("", [Page(name, name, [Paragraph("Old")]) for name in names]), names, ())


def assert_same_numbers(book, analysis, path):
    def numbers(grid):
        return [value for _, value in sorted(grid.cells.items()) if isinstance(value, float)]

    expected = FileBook(analysis.save(path))
    for grid in contents(book, expected.sheet_names):
        assert numbers(grid) == pytest.approx(numbers(expected.grid(grid.name)), rel=1e-6)
    return expected.sheet_names


def test_each_study_replaces_only_its_own_sheets(excel, click, tmp_path, short_report):
    path = new_book(tmp_path)
    set_values(path, {"Iterations": 200, "Most iterations": 1000, "Horizon": 1, "Seed": 3})
    book = excel.books.open(path)
    leave_sheets(book, "Summary")
    leave_sheets(book, "Precision", "Precise Comparison")
    simulation = contents(book, ["Summary"])

    for name in STUDIES:
        assert click("study", name)[0].startswith("The results are ready.")

    sheets = set(result_sheets(book))
    assert {"Risk sources", "Stress results", "Frontier", "Goal seek", "Precise Summary"} < sheets
    assert "Precise Comparison" not in sheets
    assert contents(book, ["Summary"]) == simulation
    assert_same_numbers(book, dfa_engine.study(path, "stress"), tmp_path / "expected.xlsx")


@pytest.mark.parametrize("action", [["study", "goal"], ["premium"], ["check"]])
def test_a_workbook_of_another_kind_is_sent_to_new_model(blank_book, click, action):
    (message,) = click(*action)
    assert "New model" in message
    assert "`" not in message


@pytest.mark.parametrize(
    "declared", [each for each in COMMANDS if each.sheets], ids=lambda each: " ".join(each.path)
)
def test_every_button_gives_what_its_command_gives(excel, click, tmp_path, declared, short_report):
    path = sample_for(declared, tmp_path)
    book = excel.books.open(path)
    others = [each.sheets[0] for each in COMMANDS if each.sheets and each is not declared]
    leave_sheets(book, declared.sheets[-1], *others)
    before = contents(book, others)
    select(book.sheets[0], "C8")

    shown = " ".join(click("click", declared.buttons[0].name))

    assert "`" not in shown
    assert "--" not in shown
    with wording_for_ribbon():
        expected = declared.perform(path, None)
    names = assert_same_numbers(book, expected, tmp_path / "expected.xlsx")
    assert set(result_sheets(book)) == {*names, *others}
    assert contents(book, others) == before


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "data.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet("Data")
        sheet.write_row("B2", ["Date", "Amount", "Return"])
        sheet.write_column("B3", month_ends(72).astype(date))
        amounts = np.random.default_rng(1).lognormal(7, 1, 72)
        sheet.write_column("C3", amounts, workbook.add_format({"num_format": "[$€-407]#,##0.00"}))
        sheet.write_column("D3", monthly_returns(72), workbook.add_format({"num_format": "0.0%"}))
    return path


def test_fits_read_the_selection_and_keep_each_others_sheets(excel, click, data, tmp_path):
    book, expected = excel.books.open(data), tmp_path / "expected.xlsx"
    sheet = book.sheets["Data"]
    select(sheet, "C5")
    assert '"Amount" or "Return": select only that column.' in click("fit", "distribution")[0]
    assert "select only the dates and that column" in click("fit", "equity")[0]

    select(sheet, "C:C")
    click("fit", "distribution")
    assert_same_numbers(book, dfa_engine.fit_distribution(data, column="Amount"), expected)

    select(sheet, "B2:B74,D2:D74")
    click("fit", "equity")
    select(sheet, "C2:C74")
    excel.impl.answers = ["1,500", "500"]
    assert "without thousands separators" in click("fit", "large")[0]
    click("fit", "large")
    large = dfa_engine.fit_distribution(data, column="Amount", threshold=500)
    assert_same_numbers(book, large, expected)
    assert_same_numbers(book, dfa_engine.fit_equity(data, column="Return"), expected)


def test_a_selection_keeps_its_addresses_and_percent_formats(excel, click, data):
    sheet = excel.books.open(data).sheets["Data"]
    assert "Select cells" in click("fit", "equity")[0]
    excel.impl.answers = ["500"]
    assert "Select cells" in click("fit", "large")[0]
    assert excel.impl.answers == ["500"]
    sheet.range("D5").number_format = "0.000"
    select(sheet, "C4:D7")
    assert selected_data(sheet.book)[0].percentages == {(4, 4), (6, 4), (7, 4)}
    sheet.range("C20").value = "unknown"
    select(sheet, "C2:C74")
    assert click("fit", "distribution")[0].startswith("Data!C20:")
    assert excel.selection.address == "$C$20"
