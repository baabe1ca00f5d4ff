"""Use in assumptions, from the click to the changed cells."""

import shutil
from datetime import date

import numpy as np
import pytest
import xlsxwriter

import dfa_engine
from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.proposal import proposal_table
from dfa_engine.company.sheets.reading import read_plan
from dfa_engine.errors import InputError
from dfa_engine.excel.live import editing as live_editing
from dfa_engine.excel.live.book import LiveBook
from dfa_engine.excel.live.messages import choose, confirm
from dfa_engine.excel.live.publishing import publish
from dfa_engine.excel.live.running import CancelledError
from dfa_engine.excel.live.selection import with_percentages
from dfa_engine.report.document import Page, Report
from dfa_engine.workbook.fitted_cells import FittedCells
from tests.support.books import new_book
from tests.support.libreoffice_books import (
    contents,
    find_cell,
    input_cell,
    link_to,
    select,
)
from tests.support.tools import ROOT

LARGE = {
    "Mean claim": 77.0,
    "Large claims a year": 2.0,
    "Large claim distribution": "Pareto",
    "Large claim threshold": 1000.0,
    "Large claim Pareto alpha": 2.5,
}


@pytest.fixture
def use(click):
    return lambda: list(click("click", "UseInAssumptions"))


@pytest.fixture
def short(excel, tmp_path):
    """A model with only the rows and sheets that it needs."""
    return excel.books.open(new_book(tmp_path, "classic_risk"))


@pytest.fixture
def data(excel, tmp_path):
    path = tmp_path / "data.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet("Wind")
        sheet.write_column("A1", ["Amount", *np.random.default_rng(1).lognormal(7, 1, 40)])
        sheet.write_row("C1", [date(2026, 1, 31), "007", True])
        sheet.write_string("C2", "=1+1")
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
        sheet.write("C4", 0.025, workbook.add_format({"num_format": "0.0%"}))
    return excel.books.open(path)


def offer(book, values):
    page = Page("Fit", "Fit", [proposal_table({"It": values})])
    publish(book, Report("", [page]), ["Fit"], ())


def company_in(book):
    return next(iter(read_plan(LiveBook(book), {}).scenarios.values()))


def test_a_selected_fit_goes_to_the_chosen_line_of_an_older_model(
    excel, data, click, use, tmp_path
):
    path = shutil.copy(ROOT / "tests/released/format_1/multi_line.xlsx", tmp_path)
    saved = (tmp_path / "multi_line.xlsx").read_bytes()
    model = excel.books.open(path)
    before = company_in(model)
    line = before.lines[1].name
    data.impl.activate()
    select(data.sheets["Wind"], "A5")
    click("fit", "distribution")
    fit = data.sheets["Distribution fit"]
    grid = LiveBook(data).grid(fit.name)
    assert FittedCells.noted_on(grid, "Wind").address == "A1:A41"
    top = find_cell(fit, "For the assumptions").row + 1
    select(fit, grid.entry(top + 1, list(grid.headers(top).values()).index("gamma") + 2).cell)
    excel.impl.answers = ["2"]

    question, answer = use()

    gamma = dfa_engine.fit_distribution(tmp_path / "data.xlsx", column="Amount").to_dict()
    fitted = {Key(x, line): v for x, v in gamma["models"]["gamma"]["template"].items()}
    after, old = flatten(company_in(model), in_use=False), flatten(before, in_use=False)
    for key, value in fitted.items():
        assert after.pop(key) == (value if value == "Gamma" else pytest.approx(value, rel=5e-5))
    assert after == {key: value for key, value in old.items() if key not in fitted}
    assert question.startswith('Put "Gamma" into multi_line.xlsx?')
    assert f"Mean claim: {old[Key('Mean claim', line)]:,.0f} → " in question
    assert "It is ready to run" in answer
    assert (tmp_path / "multi_line.xlsx").read_bytes() == saved

    data.impl.activate()
    select(data.sheets["Fitted parameters"], "B5")
    excel.impl.answers, excel.impl.clicks = [line.upper()], ["cancel"]
    assert use()[0].startswith('Put "Lognormal"')


@pytest.mark.parametrize("system", ["home", "mac"])
def test_rows_are_added_and_formulas_follow_their_cells(short, use, request, system):
    request.getfixturevalue(system)
    sheet = short.sheets["Underwriting"]
    input_cell(short, "Underwriting", "Mean claim").formula = "=20*3"
    loading = input_cell(short, "Underwriting", "Safety loading")
    sheet.range("K1").formula, expected = link_to(loading), loading.value
    offer(short, LARGE | {"Claim size distribution": "Gamma", "Policy growth": 0.02})

    question, answer = use()

    assert "Mean claim: 60 → 77. This replaces your formula =20*3 in C" in question
    assert "Large claim threshold: 1,000, in a new row" in question
    assert "It is ready to run" in answer
    (line,) = company_in(short).lines
    assert (line.claims.mean, line.large_claims.alpha, line.volume.growth) == (77, 2.5, 0.02)
    assert sheet.range("K1").value == expected
    assert "%" in input_cell(short, "Underwriting", "Policy growth").number_format
    assert "%" not in input_cell(short, "Underwriting", "Large claims a year").number_format
    assert [book.name for book in short.app.books] == [short.name]
    select(short.sheets["Fit"], "A1")
    assert "already has the values" in use()[0]


def test_a_model_that_is_left_incomplete_says_so_and_shows_the_cell(excel, short, use):
    offer(short, {"Equity model": "Lognormal", "Market return": 0.07, "Market volatility": 0.2})
    question, answer = use()
    assert 'New sheet "Economy"' in question
    assert "which you must then fill in" in question
    assert "It is not ready to run" in answer
    assert input_cell(short, "Economy", "Market return").value == 0.07
    assert (excel.selection.sheet.name, excel.selection.raw_value) == ("Economy", "")


def test_data_are_brought_across_for_a_new_peril_and_then_another(excel, short, data, use, storms):
    offer(data, {"Storm sheet": "Wind"})
    question, answer = use()
    assert 'New sheet "Wind", with the values of "Wind" in data.xlsx' in question
    assert "It is ready to run" in answer
    source, copy = (
        with_percentages(book.sheets["Wind"], LiveBook(book).grid("Wind")) for book in (data, short)
    )
    assert "#N/A" in copy.text(3, 3)
    assert copy.cells | {(3, 3): source.cells[3, 3]} == source.cells
    assert copy.percentages == {(4, 3)}

    data.sheets["Wind"].range("A2").value = 5.0
    offer(data, {"Storm sheet": "Wind"})
    excel.impl.answers = ["Hail"]
    assert "Storms, new column Hail:" in use()[0]
    wind, hail = company_in(short).storms
    assert (wind.name, wind.table, hail.name, hail.table) == ("Wind", "Wind", "Hail", "Wind (2)")
    assert (wind.table.arrays["losses"][0], hail.table.arrays["losses"][0]) == (copy.cells[2, 1], 5)


def test_a_cell_that_spoils_its_value_undoes_a_new_column(excel, short, data, use, storms):
    offer(data, {"Storm sheet": "Wind"})
    use()
    input_cell(short, "Storms", "Storm scale").number_format = "YYYY-MM-DD"
    before = contents(short)
    offer(data, {"Storm sheet": "Wind"})
    excel.impl.answers = ["Hail"]
    assert "formatted as a date). Your workbook is as it was." in use()[-1]
    assert contents(short) == before


@pytest.mark.parametrize(
    ("hindrance", "said"),
    [
        ("cancel", "Cancelled"),
        ("sheet", "Underwriting: This sheet is protected"),
        ("structure", "structure is protected"),
        ("failure", "(disk trouble). Your workbook is as it was."),
    ],
)
def test_it_is_all_or_nothing(excel, short, data, use, storms, monkeypatch, hindrance, said):
    mean = input_cell(short, "Underwriting", "Mean claim")
    mean.formula = "=20*3"
    offer(data, LARGE | {"Storm sheet": "Wind", "Horizon": 3.0})
    before, write = contents(short), live_editing.write_values

    def fail_after_writing(sheet, cells):
        write(sheet, cells)
        if 77.0 in cells.values():
            raise OSError("disk trouble")

    if hindrance == "cancel":
        excel.impl.clicks = ["cancel"]
    elif hindrance == "failure":
        monkeypatch.setattr(live_editing, "write_values", fail_after_writing)
    else:
        short.impl.call("protect", "Underwriting" if hindrance == "sheet" else None)

    assert said in use()[-1]
    assert contents(short) == before
    assert mean.formula == "=20*3"
    assert len(excel.books) == 2


def test_a_sheet_without_the_table_is_told_where_to_go(blank_book, use):
    assert 'There is no table "For the assumptions" here' in use()[0]


def test_a_long_list_of_changes_is_shown_in_full(excel):
    lines = [f"Change {n}." for n in range(70)]
    confirm(excel, "Shall we?", lines)
    assert [x for box in excel.impl.alerts for x in box.splitlines()[1:]] == lines
    assert ["Shall we?" in box for box in excel.impl.alerts] == [False, False, True]
    excel.impl.clicks = ["ok", "cancel"]
    with pytest.raises(CancelledError):
        confirm(excel, "Shall we?", lines)


def test_a_choice_is_a_number_or_a_name_and_never_a_guess(excel):
    options = [f"A line of business with a long name, number {n}" for n in range(9)]
    excel.impl.answers = ["9", "1", "10", "Motr", "3"]
    assert choose(excel, "Which?", options) == options[8]
    assert options[8] in excel.impl.alerts[0]
    assert choose(excel, "Which?", ["2", "1"]) == "1"
    for arguments in ([options], [["Motor"]], [["Wind"], "Hail"]):
        with pytest.raises(InputError, match="not one of the choices"):
            choose(excel, "Which?", *arguments)
