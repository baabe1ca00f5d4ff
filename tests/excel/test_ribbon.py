"""Run simulation, from the click to the sheets, through xlwings on LibreOffice."""

from threading import Event

import pytest
import xlwings as xw

import dfa_engine
from dfa_engine.api import models
from dfa_engine.cells.spreadsheet.reading import read_formulas
from dfa_engine.excel import ribbon
from dfa_engine.excel.functions.store import STORE_SHEET
from dfa_engine.excel.live import native
from dfa_engine.excel.live import running as cancelling
from dfa_engine.excel.live.messages import StatusBar
from dfa_engine.excel.live.running import run_lock
from dfa_engine.excel.live.source import OpenWorkbook
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.grid import address
from tests.support.books import new_book, set_values
from tests.support.cell_books import SHOP, cell_book
from tests.support.libreoffice_books import (
    add_sheet,
    beside,
    contents,
    figure_cell,
    find_cell,
    input_cell,
    link_to,
    result_sheets,
    sheet_names,
    shown,
)

MEAN = "Mean final surplus"
QUICK = {"Iterations": 200, "Seed": 5, "Horizon": 1}
EXAMPLE = "excess_of_loss"


@pytest.fixture
def path(tmp_path, short_report):
    path = new_book(tmp_path, EXAMPLE, name="plan = 'final' & more.xlsx")
    set_values(path, QUICK)
    return path


@pytest.fixture
def book(excel, path):
    return excel.books.open(path)


def mean_of(results):
    return results.key_figures().loc[(results.scenarios[0], "mean"), "value"]


def mean_cell(book, results):
    return figure_cell(book.sheets["Key figures"], MEAN, results.scenarios[0])


def test_two_runs_on_unsaved_edits(book, click, path, tmp_path, home):
    saved = path.read_bytes()
    workings = add_sheet(book, "Workings")
    workings.range("A1").value = 4_500_000
    input_cell(book, "Company", "Opening surplus").value = link_to(workings.range("A1")) + "*2"
    inputs = sheet_names(book)
    before = contents(book)

    assert click() == []

    twin = new_book(tmp_path, EXAMPLE)
    set_values(twin, QUICK | {"Opening surplus": 9_000_000})
    expected = dfa_engine.run(twin)
    on_file = FileBook(expected.save(tmp_path / "expected.xlsx"))
    assert sheet_names(book) == [*inputs, *on_file.sheet_names, STORE_SHEET]
    for grid in contents(book, on_file.sheet_names):
        cells = on_file.grid(grid.name).cells
        assert {place: grid.cells[place] for place in cells} == pytest.approx(cells)
    assert contents(book, inputs) == before
    assert book.sheets.active.name == "Summary"
    assert "DFA for Excel: simulating, 100%. To stop, hold Esc." in book.app.impl.statuses

    workings.range("B1").value = link_to(mean_cell(book, expected))
    book.app.calculation = "manual"
    workings.range("A1").value = 7_000_000

    assert click() == []

    set_values(twin, {"Opening surplus": 14_000_000})
    assert workings.range("B1").value == pytest.approx(mean_of(dfa_engine.run(twin)), rel=1e-12)
    assert book.app.calculation == "manual"
    assert sheet_names(book) == [*inputs, *on_file.sheet_names, STORE_SHEET]
    charts = {name: book.sheets[name].impl.call("chart_sources") for name in on_file.sheet_names}
    assert charts["Summary"]
    for name, sources in charts.items():
        for ranges in sources:
            assert {source.rpartition(".$")[0].strip("$'") for source in ranges} == {name}
    assert [open_book.name for open_book in book.app.books] == [book.name]
    assert not list(home.rglob("*.xlsx"))
    assert path.read_bytes() == saved


def test_a_run_on_a_mac_shows_its_notes(book, click, path, mac):
    last = find_cell(book.sheets["Settings"], "Format version")
    book.sheets["Settings"].range((last.row + 2, last.column)).value = ["My own total", 3]

    (message,) = click()

    assert "The results are ready" in message
    assert '"My own total" is not an assumption' in message
    expected = dfa_engine.run(path)
    assert mean_cell(book, expected).value == pytest.approx(mean_of(expected), rel=1e-12)


def test_a_results_workbook_is_run_again_from_its_record(excel, click, path, tmp_path):
    book = excel.books.open(dfa_engine.run(path).save(tmp_path / "results.xlsx"))
    names = sheet_names(book)
    beside(find_cell(book.sheets["Assumptions as run"], "Seed"), 3).value = 6

    assert click() == []

    expected = dfa_engine.run(path, seed=6)
    assert shown(mean_cell(book, expected)) == pytest.approx(mean_of(expected), rel=1e-12)
    assert result_sheets(book) == names


@pytest.mark.parametrize("action", ["run_simulation", "check"])
def test_bad_input_gets_every_problem_and_changes_nothing(book, click, action):
    surplus = input_cell(book, "Company", "Opening surplus")
    surplus.value = "=1/0"
    input_cell(book, "Settings", "Iterations").value = -5
    before = contents(book)

    (message,) = click(action)

    assert "2 problems" in message
    selected = book.app.selection
    first = f"{selected.sheet.name}!{address(selected.row, selected.column)}"
    assert message.split("\n\n")[1].startswith(f"{first}:")
    assert f"Company!{address(surplus.row, surplus.column)}" in message
    assert "#DIV/0!" in message
    assert '"Iterations"' in message
    assert contents(book) == before


def test_protection_is_reported_before_anything_is_read(blank_book, click):
    blank_book.impl.call("protect", None)
    (message,) = click()
    assert "structure is protected" in message  # and not that it holds no model


def test_a_second_click_leaves_the_first_run_alone(blank_book, click):
    with run_lock(blank_book.app.pid):
        assert "still running" in click()[0]
    assert blank_book.app.impl.statuses == [False]


def test_a_fault_of_ours_reaches_the_vba_and_frees_the_lock(blank_book, click, monkeypatch):
    monkeypatch.setattr(models, "is_company_model", lambda *_, **__: 1 / 0)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            click()


@pytest.fixture
def shop(excel, tmp_path):
    names = {"RiskNumIterations": "=200"}
    return excel.books.open(cell_book(tmp_path / "shop.xlsx", SHOP, names))


def test_a_cell_model_is_run_with_its_unsaved_edits(shop, click, tmp_path):
    def mean_as_saved():
        seed = int(figure_cell(shop.sheets["Key figures"], "Seed", "Base").value)
        return dfa_engine.run(tmp_path / "shop.xlsx", seed=seed).samples()["Profit"].mean()

    assert click() == []
    assert shop.sheets.active.name == "Summary"
    mean = figure_cell(shop.sheets["Key figures"], "Profit: mean", "Base")
    assert mean.value == pytest.approx(mean_as_saved())
    model, sheets = shop.sheets["Model"], sheet_names(shop)
    model.range("D1").value = link_to(mean)
    model.range("B1").value = "=2*5"
    shop.sheets["Key figures"].range("A60").value = "=DfaOutput()+RAND()"  # not part of the model
    assert click() == []
    assert model.range("D1").value == pytest.approx(2 * (mean_as_saved() + 30) - 30)
    assert sheet_names(shop) == sheets
    assert "and 1 output." in shop.sheets["Summary"].range("B4").value


def test_the_sheets_never_get_ahead_of_the_worksheet_functions(shop, click):
    assert click() == []
    shop.sheets[STORE_SHEET].impl.call("protect")
    before = contents(shop)
    (message,) = click()
    assert "hidden sheet is protected" in message
    assert contents(shop) == before


def test_a_users_sheet_with_the_stores_name_is_reported_before_the_run(shop, click):
    add_sheet(shop, STORE_SHEET)
    assert "Rename yours" in click()[0]
    assert result_sheets(shop) == []


@pytest.mark.parametrize("system", ["home", "mac"])
def test_reading_formulas_leaves_the_workbook_and_no_copy(shop, home, system, request):
    request.getfixturevalue(system)
    shop.sheets["Model"].range("C1").value = "=B1*3"
    before, files = shop.impl.call("state"), set(home.rglob("*"))
    assert (
        OpenWorkbook(shop).read_as_file(read_formulas).sheet("Model").formulas[1, 3].text == "B1*3"
    )
    assert (shop.impl.call("state"), set(home.rglob("*"))) == (before, files)


def test_a_copy_that_excel_refuses_is_explained(shop, click, monkeypatch):
    monkeypatch.setattr(native, "save_copy", lambda *_: 1 / 0)
    (message,) = click()
    assert "could not make a copy" in message
    assert sheet_names(shop) == ["Model"]


def test_an_encrypted_cell_model_is_explained(shop, click, monkeypatch):
    encrypted = bytes.fromhex("d0cf11e0") + "EncryptedPackage".encode("utf-16-le")
    monkeypatch.setattr(native, "save_copy", lambda _, path: path.write_bytes(encrypted))
    assert click() == ["shop.xlsx is encrypted. Save a copy without the password."]


def test_a_company_model_needs_no_copy_so_may_be_encrypted(book, click, monkeypatch):
    monkeypatch.setattr(native, "save_copy", lambda *_: 1 / 0)
    assert click("check") == ["The model is ready to run."]


def test_a_cell_model_that_was_never_saved_is_checked(shop, click, monkeypatch):
    monkeypatch.setattr(xw.Book, "name", "Book1")
    (message,) = click("check")
    assert message.startswith("The model is ready to run.")
    assert sheet_names(shop) == ["Model"]


@pytest.mark.parametrize("way", ["Esc", "button"])
def test_cancelling_leaves_the_workbook_as_it_was(shop, click, monkeypatch, way):
    show_progress, seen = StatusBar.progress, Event()

    def interrupted(status, done):
        looks = iter([lambda: True])  # the second look shows that the first has been acted on
        if way == "Esc":
            patch.setattr(cancelling, "_escape_is_down", lambda _: next(looks, seen.set)())
            seen.wait(60)
        else:
            ribbon.cancel()
        show_progress(status, done)

    before = contents(shop)
    with monkeypatch.context() as patch:
        patch.setattr(StatusBar, "progress", interrupted)
        assert click() == ["Cancelled. Your workbook is as it was."]
    assert contents(shop) == before
    assert click("cancel") == ["Nothing is running."]
    assert "ready to run" in click("check")[0]  # the request does not linger
