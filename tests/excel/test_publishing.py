"""Putting small reports, of no particular model, into a workbook that is open in LibreOffice."""

import pytest

from dfa_engine.errors import InputError
from dfa_engine.excel.live.publishing import publish
from dfa_engine.report.document import Number, Page, Paragraph, Report, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, paired_headers
from tests.support.libreoffice_books import (
    add_sheet,
    beside,
    contents,
    figure_cell,
    find_cell,
    link_to,
    sheet_names,
    shown,
)

FIGURES = "Figures"
OWNED = ("Front", "Middle", "Back", FIGURES)


def report(scenarios, labels=("Mean", "VaR"), pages=("Front", "Back"), title="Plan", decimals=0):
    """Each scenario has its given value, plus the length of the label; its margin is a tenth."""

    def pair(value, label):
        figure = None if value is None else value + len(label)
        return Number(figure, Style.MONEY), Number(figure and figure / 10, Style.MONEY, True)

    rows = [Row([x, *(n for v in scenarios.values() for n in pair(v, x))]) for x in labels]
    table = Table("", ["Figure", *paired_headers(list(scenarios))], rows, "A note.")
    first, *rest = (Page(name, title, [Paragraph(f"{name} of {title}")]) for name in pages)
    figures = Page(FIGURES, title, [table], is_lookup=True)
    return Report(f"DFA for Excel on {title}", [first, figures, *rest], decimals)


@pytest.fixture
def book(blank_book):
    return blank_book


@pytest.fixture
def figures(book):
    put(book, {"Base": 100, "Risky": 200})
    return book.sheets[FIGURES]


def put(book, scenarios, **options):
    return [str(note) for note in publish(book, report(scenarios, **options), OWNED, [FIGURES])]


def link(figures, label, scenario):
    """A formula of the user's that points at a figure."""
    mine = figures.book.sheets["Mine"]
    cell = mine.range((mine.used_range.last_cell.row + 1, 1))
    cell.value = link_to(figure_cell(figures, label, scenario))
    return cell


def test_only_our_sheets_are_replaced_and_stale_ones_go(book, figures):
    book.sheets["Back"].name = "Kept"
    put(book, {"Base": 1})
    add_sheet(book, "Last").range("A1").value = "mine"
    theirs = contents(book, ["Kept", "Last"])

    put(book, {"Base": 1}, pages=("Front", "Middle"), title="Later")

    assert sheet_names(book) == ["Mine", "Front", FIGURES, "Middle", "Kept", "Last"]
    assert contents(book, ["Kept", "Last"]) == theirs
    assert "Front of Later" in contents(book, ["Front"])[0].cells.values()


def test_a_name_that_the_user_has_taken_is_avoided_on_every_run(book):
    for name in ("FRONT", FIGURES):
        add_sheet(book, name).range("A1").value = "mine"
    book.impl.chart_sheets += ["Back", "Back (DFA)"]
    theirs = contents(book)

    notes = put(book, {"Base": 100})
    assert 'You have a sheet of your own called "Front", so ours is called "Front (DFA)".' in notes
    assert contents(book)[:3] == theirs
    mean = link(book.sheets["Figures (DFA)"], "Mean", "Base")
    book.sheets[FIGURES].delete()

    assert put(book, {"Base": 300}) == []
    assert sheet_names(book) == ["Mine", "FRONT", "Front (DFA)", "Figures (DFA)", "Back (DFA 2)"]
    assert mean.value == 304
    assert book.sheets.active.name == "Front (DFA)"


def test_a_formula_keeps_its_scenario(book, figures):
    links = [link(figures, "VaR", name) for name in ("Base", "Risky")]

    put(book, {"New": 300, "RISKY": 400})
    assert [shown(cell) for cell in links] == ["#N/A", 403]
    new = figure_cell(figures, "VaR", "New")
    assert (new.value, beside(new).value) == (303, 30.3)
    assert beside(find_cell(figures, "New")).value == MARGIN
    assert "±" in beside(new).number_format

    put(book, {"Base": 500})
    assert [shown(cell) for cell in (*links, new, beside(new))] == [503, "#N/A", "#N/A", "#N/A"]


def test_a_formula_keeps_its_figure(book, figures):
    links = [link(figures, label, "Base") for label in ("Mean", "VaR")]

    put(book, {"Base": 300}, labels=("Median", "Mean"))
    assert [shown(cell) for cell in links] == [304, "#N/A"]
    assert figure_cell(figures, "Median", "Base").value == 306
    assert find_cell(figures, "A note.").row == find_cell(figures, "Median").row + 1

    put(book, {"Base": 400}, labels=("VaR",))
    assert [shown(cell) for cell in links] == ["#N/A", 403]
    assert shown(figure_cell(figures, "Median", "Base")) == "#N/A"


def test_a_figure_without_a_value_is_never_read_as_zero(book):
    put(book, {"Base": None})
    assert shown(link(book.sheets[FIGURES], "Mean", "Base")) == "#N/A"


def test_the_users_rows_and_columns_among_the_figures_stay(book, figures):
    var = link(figures, "VaR", "Risky")
    find_cell(figures, "VaR").insert("down")
    find_cell(figures, "Risky").insert("right")
    mean = figure_cell(figures, "Mean", "Base")
    doubled = figures.range((mean.row + 1, mean.column))
    beside(doubled, -1).value = ["Twice the mean", link_to(mean) + "*2"]
    budgets = [beside(find_cell(figures, "Risky"), across) for across in (-1, 2)]
    for heading in budgets:
        heading.value = [["Budget"], [7]]

    put(book, {"Base": 300, "Risky": 400, "New": 500})

    assert (var.value, doubled.value) == (403, 608)
    assert [heading.resize(2, 1).value for heading in budgets] == [["Budget", 7]] * 2
    assert figure_cell(figures, "VaR", "New").value == 503


def test_the_users_text_stays_text(book, figures):
    names = ["=1+1", "+2", "-3", "@home", "2027", "1e3", "2027-01-02", "TRUE", "'quoted"]
    for _ in range(2):
        put(book, dict.fromkeys(names, 100), title="=2+2")
    columns = [find_cell(figures, name).column for name in names]
    assert columns == list(range(columns[0], columns[0] + 2 * len(names), 2))
    assert figures.used_range.last_cell.column == columns[-1] + 1
    assert figures.range("B1:B2").value == ["=2+2", "DFA for Excel on =2+2"]


def test_formats_and_widths_follow_the_amounts(book, figures):
    cell = figure_cell(figures, "Mean", "Base")
    width = cell.column_width
    put(book, {"Base": 1e24}, decimals=2)
    assert cell.number_format == "#,##0.00"
    assert cell.column_width > width


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda sheet: sheet.impl.call("protect"), "Figures: This sheet is protected"),
        (lambda sheet: find_cell(sheet, MARGIN).delete("left"), '"Base" must have its "Sampling'),
        (lambda sheet: find_cell(sheet, "Figure").delete("up"), '"Figure" is missing'),
        (lambda sheet: setattr(find_cell(sheet, "Risky"), "value", "base"), "is also in"),
    ],
)
def test_figures_that_cannot_be_updated_stop_everything(book, figures, damage, complaint):
    damage(figures)
    before = contents(book)
    with pytest.raises(InputError, match=complaint):
        put(book, {"Base": 300}, title="Later")
    assert contents(book) == before
    assert len(book.app.books) == 1


def fail(monkeypatch, book, method, on_call):
    calls, call = [], book.app.impl.call

    def failing(*request):
        calls.append(request[0])
        if request[0] == method and calls.count(method) == on_call:
            raise RuntimeError("Excel refused")
        return call(*request)

    monkeypatch.setattr(book.app.impl, "call", failing)


@pytest.mark.parametrize(("method", "on_call"), [("copy_sheet", 2), ("write", 3)])
def test_a_failure_is_rolled_back_and_the_results_stay_open(
    book, figures, monkeypatch, method, on_call
):
    before = contents(book)
    fail(monkeypatch, book, method, on_call)

    with pytest.raises(InputError, match=r"Excel refused.*It is as it was.*Save As"):
        put(book, {"Base": 300, "New": 1}, labels=("Mean", "Median"), title="Later")

    assert contents(book) == before
    _, results = book.app.books
    assert figure_cell(results.sheets[FIGURES], "Mean", "Base").value == 304
    assert (book.app.screen_updating, book.app.display_alerts) == (True, True)


def test_a_failure_past_rolling_back_is_not_called_harmless(book, figures, monkeypatch):
    fail(monkeypatch, book, "delete_sheet", 2)
    with pytest.raises(InputError, match="may be partly out of date"):
        put(book, {"Base": 300})


def test_results_that_excel_cannot_open_are_kept(book, monkeypatch, home):
    fail(monkeypatch, book, "open", 1)
    with pytest.raises(InputError) as refusal:
        put(book, {"Base": 300})
    (path,) = home.rglob("*.xlsx")
    assert str(path) in str(refusal.value)
