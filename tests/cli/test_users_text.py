"""A user's text stays text in the sheets, charts and terminal of every command."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from defusedxml import ElementTree

from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example
from dfa_engine.examples.floods import FLOODS
from dfa_engine.report.charts import Axis, BarChart, ColumnChart
from dfa_engine.report.document import Charts, Page, Report
from dfa_engine.workbook.writing.report_sheets import render
from tests.support.books import editing, set_values
from tests.support.cell_books import SHOP, cell_book
from tests.support.markets import data_file, monthly_returns, price_rows

NAMES = ["=1+1", "+R&D &A", "-2+3", "@Base!A1", "{=2}", "mailto:a", "007", "[/b]", "<r>x</r>"]


def texts_of(path):
    """The text of the cells, once it is known that nothing became a formula, link or header."""
    with zipfile.ZipFile(path) as package:
        parts = [ElementTree.fromstring(package.read(name)) for name in package.namelist()]
    found = [element for part in parts for element in part.iter()]
    assert not [e for e in found if re.search(r"/main\}(f|hyperlink|oddHeader)$", e.tag)]
    assert len({e.text for e in found if e.tag.endswith("}oddFooter")}) == 1
    for reference in (e.text for e in found if e.tag.endswith("/chart}f")):
        assert re.fullmatch(r"('[\w ]+'|\w+)!\$[$A-Z0-9:]+", reference)
    sheets = openpyxl.load_workbook(path, read_only=True)
    return {v for sheet in sheets for row in sheet.values for v in row if isinstance(v, str)}


def rename(path, names):
    with editing(path) as workbook:
        for cell in (c for sheet in workbook for row in sheet.iter_rows() for c in row):
            if cell.value in names:
                cell.value, cell.data_type = names[cell.value], "s"


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    example = replace(find_example("multi_line"), scenarios={"=A1": {}, "1e3": {}})
    path = tmp_path_factory.mktemp("text") / "=m.xlsx"
    path.write_bytes(render_example(example))
    set_values(path, {"Horizon": 1, "Time step": "Yearly"})
    parts = (*example.company.lines, *example.company.treaties)
    old = [part.name for part in parts if part.name != "Stop loss"]  # that is also a choice
    names = dict(zip(old, NAMES, strict=False))
    rename(path, names | {"Motor, Liability": "{Motor}, {Liability}".format_map(names)})
    return path, list(names.values())


def test_lines_treaties_and_scenarios(command, company):
    book, names = company
    status, printed = command("run", book, "--iterations", 100, "-o", "r.xlsx")
    assert (status, "=A1" in printed) == (0, True), printed
    assert texts_of("r.xlsx") >= {*names, "=A1", "1e3"}


def test_a_study(command, company):
    book, names = company
    status, printed = command("study", "sources", book, "--iterations", 100, "-o", "r.xlsx")
    assert status == 0, printed
    assert any(names[0] in text for text in texts_of("r.xlsx"))


def test_the_outputs_of_a_cell_model(command):
    outputs = {f"C{n}": (f'=DfaOutput("{name}")+B2', 10) for n, name in enumerate(NAMES, 1)}
    book = cell_book(Path("=m.xlsx"), SHOP | outputs)
    assert command("run", book, "--iterations", 100)[0] == 0
    assert texts_of("=m_results.xlsx") >= set(NAMES)


def test_the_columns_of_reporting_data(command):
    rows = [(week, *[share] * len(NAMES)) for week, share in enumerate(FLOODS["Alcira"])]
    data = data_file(Path(), ",".join(["Week", *NAMES]), rows).rename("=1+2.csv")
    status, printed = command("fit", "reporting", data, "-o", "r.xlsx")
    assert status == 0, printed
    assert texts_of("r.xlsx") >= set(NAMES)


@pytest.mark.parametrize("kind", ["equity", "distribution"])
def test_the_column_of_a_fit_and_a_control_character_in_it(command, kind):
    data = data_file(Path(), "Date,=Sheet!A1 [/b]\x1b[2J", price_rows(monthly_returns(120)))
    status, printed = command("fit", kind, data.rename("@data.csv"), "-o", "r.xlsx")
    assert (status, "\x1b" in printed) == (0, False), printed
    assert any("=Sheet!A1 [/b]" in text for text in texts_of("r.xlsx"))


def test_messages_show_markup_as_it_is(command):
    assert command("run", "[bold]m\x1b.xlsx") == (2, "There is no file called [bold]m .xlsx.\n")
    assert "[/b]" in command("run", "m.xlsx", "--sampling", "[/b]")[1]


@pytest.mark.parametrize("kind", [BarChart, ColumnChart])
def test_chart_labels_that_look_like_numbers(kind, tmp_path):
    axes = {"x_axis": Axis("=Sheet!A1"), "y_axis": Axis("y")}
    chart = kind(title="A\x01", categories=["007", "nan"], series={"1e3": [1, 2]}, **axes)
    path = tmp_path / "r.xlsx"
    path.write_bytes(render(Report("", [Page("Page", "Page", [Charts([chart])])])))
    assert texts_of(path) >= {"007", "nan", "1e3"}
    (drawn,) = openpyxl.load_workbook(path)["Page"]._charts
    assert {point.v.strip() for point in drawn.series[0].cat.strRef.strCache.pt} == {"007", "nan"}
