import re
import zipfile

import openpyxl
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import labels_of
from dfa_engine.assumptions.wording import choices
from dfa_engine.company.company import Company
from tests.support.books import (
    EXAMPLES,
    editing,
    find,
    new_book,
    set_scenarios,
    set_values,
    value_cell,
)
from tests.support.tools import ooxml_errors, resave


def saved_results(book, **options):
    results = dfa_engine.run(book, **{"iterations": 1000} | options)
    return results, results.save(book.with_name("results.xlsx"))


def test_the_template_has_an_input_cell_for_every_assumption(tmp_path):
    workbook = openpyxl.load_workbook(new_book(tmp_path))
    for declaration in {d for label, d in labels_of(Company).items() if label != "Correlation"}:
        cell = value_cell(workbook, declaration.labels[0])
        rules = [v for v in cell.parent.data_validations.dataValidation if cell.coordinate in v]
        assert cell.fill.fgColor.rgb == "FFFFF9E5"
        assert ("%" in cell.number_format) == bool(
            declaration.unit and declaration.unit.is_percentage
        )
        if choices(declaration):
            assert rules[0].formula1 == f'"{",".join(choices(declaration))}"'
        elif declaration.unit:
            assert float(rules[0].formula2) == declaration.upper.limit


@pytest.mark.parametrize("example", [None, *EXAMPLES])
def test_workbooks_are_valid_open_xml(example, tmp_path):
    book = new_book(tmp_path, example)
    assert ooxml_errors(book) == []
    assert ooxml_errors(saved_results(book)[1]) == []


@pytest.mark.parametrize("example", [None, *EXAMPLES])
def test_a_results_workbook_repeats_its_run(example, tmp_path):
    book = new_book(tmp_path, example)
    set_values(book, {"Seed": None, "Opening surplus": 1e7 / 3})
    first, path = saved_results(book, sampling="lhs")
    assert dfa_engine.run(path).to_dict() == first.to_dict()


def test_results_still_repeat_after_libreoffice_saves_them(tmp_path):
    first, path = saved_results(new_book(tmp_path, "monthly_fund"))
    assert dfa_engine.run(resave(path, tmp_path / "saved")).to_dict() == first.to_dict()


def test_results_hold_values_and_titled_charts_of_their_own_sheet(tmp_path):
    _, path = saved_results(new_book(tmp_path, "monthly_fund"))
    charts = 0
    for sheet in openpyxl.load_workbook(path):
        assert not any(cell.data_type in "fe" for row in sheet.iter_rows() for cell in row)
        for chart in sheet._charts:
            charts += 1
            sources = {
                (series.val or series.yVal).numRef.f.rpartition("!")[0].strip("'")
                for series in chart.series
            }
            assert sources == {sheet.title}
    with zipfile.ZipFile(path) as archive:
        drawn = [archive.read(name) for name in archive.namelist() if "charts/chart" in name]
    assert len(drawn) == charts >= 8
    assert all(xml.count(b"<c:title>") == 3 for xml in drawn)  # the chart's and both axes'


def test_the_sheets_show_the_figures_of_the_run(tmp_path):
    results, path = saved_results(new_book(tmp_path, "monthly_fund"))
    workbook = openpyxl.load_workbook(path)
    figures = results.key_figures().loc["Risky investment"]
    for sheet, label, key in (
        ("Summary", "Chance of ruin within 5 years", "ruin_probability"),
        ("Summary", "TVaR 99.5% over 5 years", "tvar_99.5"),
        ("Key figures", "Mean final surplus", "mean"),
        ("Key figures", "VaR over the first year, level 3", "one_year_var_95"),
    ):
        cell = find(workbook[sheet], label)
        shown = (cell.offset(0, 3).value, cell.offset(0, 4).value / 1.959964)
        assert shown == pytest.approx(tuple(figures.loc[key]))


def test_key_figures_keep_their_rows_whatever_is_run(tmp_path):
    book = new_book(tmp_path)

    def labels():
        sheet = openpyxl.load_workbook(saved_results(book)[1])["Key figures"]
        return [cell.value for cell in sheet["B"][3:]]

    before = labels()
    set_values(
        book,
        {
            "Horizon": 0.5,
            "Confidence level 1": 0.9,
            "Confidence level 2": None,
            "Confidence level 3": None,
        },
    )
    assert labels() == before


def test_the_users_text_stays_text(tmp_path):
    book = new_book(tmp_path)
    names = ["=1+1", "{=2}", "@Base!A1", "https://example.invalid", "+R&D <b>"]
    set_scenarios(book, names, [])
    set_values(book, {"Report title": "=NOW()", "Currency": "=A1"})
    with editing(book) as workbook:
        for text in (*names, "=NOW()", "=A1"):
            find(workbook, text).data_type = "s"
    first, path = saved_results(book)
    with zipfile.ZipFile(path) as archive:
        sheets = [archive.read(n).decode() for n in archive.namelist() if "worksheets/sheet" in n]
        charts = [archive.read(n).decode() for n in archive.namelist() if "charts/chart" in n]
    assert not any(re.search("<f[ >]|<hyperlink", sheet) for sheet in sheets)
    references = [f for chart in charts for f in re.findall("<c:f>(.*?)</c:f>", chart)]
    assert all(re.fullmatch(r"('[\w ]+'|\w+)![$A-Z0-9:]+", reference) for reference in references)
    assert dfa_engine.run(path).scenarios == first.scenarios == tuple(names)


@pytest.mark.parametrize(
    "changes",
    [
        {"Iterations": 2},
        {"Policies": 0},
        {"Policies": 0, "Opening surplus": 0},
        {"Claim frequency": 0, "Expense volatility": 0},
        {"Horizon": 1 / 12},
        {"Horizon": 100, "Time step": "Yearly"},
        {"Opening surplus": 1, "Premium before loadings": 0},
        {"Opening surplus": 3, "Policies": 1},
    ],
    ids=str,
)
def test_unusual_companies_still_get_a_report(changes, tmp_path):
    book = new_book(tmp_path, "classic_risk")
    set_values(book, {"Iterations": 200} | changes)
    path = dfa_engine.run(book).save(tmp_path / "results.xlsx")
    texts = [c.value for s in openpyxl.load_workbook(path) for r in s.iter_rows() for c in r]
    assert not any(re.search(r"\b(nan|inf)\b", text) for text in texts if isinstance(text, str))
    assert any("too few to trust" in text for text in texts if isinstance(text, str))
