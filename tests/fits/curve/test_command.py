import csv

import numpy as np
import openpyxl
import pytest

import dfa_engine
from dfa_engine import InputError
from dfa_engine.workbook.file_book import FileBook
from tests.support.books import value_cell
from tests.support.curves import EURO, book_of, eiopa_rows, published_workbook
from tests.support.tools import corpus

OLD_NAMES = {
    ("Austria", "AT"): [0.011, 0.012],
    ("Euro", "EUR"): [-0.00623, -0.006],
    ("Czech Republic", "CZ"): [0.03, 0.031],
    ("Liechtenstein", "LI"): [0.005, 0.006],
    ("Switzerland", "CH"): [-0.007, -0.006],
    ("United Kingdom", "GB"): [0.04, 0.041],
}


def rates(path, **options):
    return dfa_engine.fit_curve(path, **options).to_dict()["rates"]


@pytest.fixture
def typed(tmp_path):
    def write(text):
        (tmp_path / "list.csv").write_text(text.replace("/", "\n"), "utf-8")
        return tmp_path / "list.csv"

    return write


@pytest.fixture
def old_book(tmp_path):
    rows = eiopa_rows(OLD_NAMES)
    sheets = {"Main_Menu": [["2021-11-15"]], "RFR_spot_no_VA": rows, "Spot_NO_VA_shock_UP": rows}
    adjusted = eiopa_rows({("Euro", "EUR"): [0.001, 0.002]}, 14)
    return book_of(tmp_path / "old.xlsx", sheets | {"RFR_spot_with_VA": adjusted})


@pytest.fixture
def worked():
    path = corpus("insurer/eur_2025-12-31_worked.csv")
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return path, {name: [float(row[name] or "nan") for row in rows] for name in rows[0]}


def test_the_published_workbook_gives_the_euro_curve_and_says_so(worked):
    found = dfa_engine.fit_curve(published_workbook())
    data = found.to_dict()
    assert list(data["rates"].values()) == worked[1]["spot_published"]
    assert {n: data["rates"][str(n)] for n in EURO} == EURO
    assert (data["date"], data["ufr"], data["volatility_adjustment"]) == ("2025-12-31", 0.033, 0)
    assert "this is the Euro curve" in str(found.notes[0])


@pytest.mark.parametrize(
    ("name", "va", "column", "adjustment"),
    [("usd", False, "AQ", 0), ("CHF", True, "AH", -0.0004), ("Colombia", True, "AM", 0)],
)
def test_other_published_curves_are_their_cells(name, va, column, adjustment):
    workbook = openpyxl.load_workbook(published_workbook(), read_only=True)
    cells = workbook["RFR_spot_with_VA" if va else "RFR_spot_no_VA"][f"{column}11:{column}160"]
    data = dfa_engine.fit_curve(published_workbook(), curve=name, va=va).to_dict()
    assert list(data["rates"].values()) == pytest.approx([c.value for (c,) in cells], abs=1e-12)
    assert data["volatility_adjustment"] == adjustment
    workbook.close()


@pytest.mark.parametrize(
    ("name", "rate"),
    [(None, -0.00623), ("at", 0.011), ("Czechia", 0.03), ("UK", 0.04), ("CHF", -0.007)],
)
def test_a_curve_is_found_under_any_of_its_names(old_book, name, rate):
    data = dfa_engine.fit_curve(old_book, curve=name).to_dict()
    assert (data["rates"]["1"], data["date"]) == (rate, "2020-06-30")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"curve": "Austira"}, 'Did you mean "Austria"'),
        ({"sheet": "Spot_NO_VA_shock_UP"}, "never read"),
        ({"sheet": "RFR_spot_no_VA", "va": True}, "this is another"),
        ({"ufr": 3.3}, "as they are published"),
    ],
)
def test_what_cannot_be_had_from_eiopa_is_refused(old_book, options, words):
    with pytest.raises(InputError, match=words):
        rates(old_book, **options)


@pytest.mark.parametrize("bad", [None, "n/a", 2.1])
def test_a_damaged_rate_is_named(tmp_path, bad):
    rows = eiopa_rows({("Euro", "EUR"): [0.02, bad, 0.03]})
    with pytest.raises(InputError, match="Copy!C12"):
        rates(book_of(tmp_path / "copy.xlsx", {"Copy": rows}))


@pytest.mark.parametrize(
    "text",
    [
        "Maturity,Rate/0.5,0.02/1,0.021/3,0.025",
        "Maturity,Rate/3,2.5/0.5,2/1,2.1/2,",
        "0.5,2%/1,2.1%/3,2.5%",
        "Laufzeit;Zins/0,5;2,0/1;2,1/3;2,5",
        "Our curve,/,/Months,Rate (%)/6,2/12,2.1/36,2.5",
        "Term,Rate/(months),(bp)/6,200/12,210/36,250",
        "Rate,Tenor/2,6M/2.1,1 year/2.5,3Y",
        "Maturity,0.5,1,3/Rate,2,2.1,2.5",
        "6M,12M,3Y/2%,2.1%,2.5%",
        "Years,Zero rate,Discount factor/0,1.9,1/0.5,2,0.99/1,2.1,0.98/3,2.5,0.93",
    ],
)
def test_a_list_is_read_however_it_is_typed(typed, text):
    found = rates(typed(text))
    assert [found["0.5"], found["1"], found["3"]] == [0.02, 0.021, 0.025]
    one, three = 1.021, 1.025**3
    assert found["2"] == pytest.approx((one * three) ** 0.25 - 1)
    assert found["5"] == pytest.approx((three * three / one) ** 0.2 - 1)


def test_continuous_rates_are_made_yearly(typed):
    assert rates(typed("Years,Continuous rate/5,3%"))["150"] == pytest.approx(np.expm1(0.03))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Years,Rate/1,0.3/5,0.6", "B2: .*0.3% or 30%"),
        ("Years,Rate (%)/1,0.02/5,0.03", "B2: .*0.02% or 2%"),
        ("Term,Rate/3,2/6,2.1/12,2.2/24,2.3", "A2: .*months or years"),
        ("Years,Rate/1,2/2,two/3,2.2/4,2.3", "B3: .*must be a number"),
        ("Years,1,2,3,4/Rate,2,2.1,x,2.3", "D2: .*must be a number"),
        ("Years,Rate/1,2/2,2.1/2,2.2", "A4: .*also in A3"),
        ("Years,Rate/1,2/,2.1/3,2.2", "A3: .*no maturity"),
        ("Years,Rate/2026,2/2027,2.1", "A2: .*from 0 to 150"),
        ("Years,Rate/1,2/2,210", "B3: .*210%"),
        ("Years,Discount factor/1,0.98/2,0.96", "List zero rates"),
        ("Years,Base,Stressed/1,2,3/2,2,3", "several curves"),
        ("Years,Swap rate/0.5,2/2,2.1", "B2: .*whole number"),
        ("UFR,33/Years,Rate/1,2/2,2.1", "B1: .*0.5% to 15%"),
        ("Alpha,0.1/Years,Rate/1,2/2,2.1", 'add a row "UFR"'),
        ("CRA,10/Years,Rate/1,2/2,2.1", "only from swap rates"),
        ("UFR,3/Extrapolation,2027/Years,Rate/20,2/30,2.1", "Weight"),
        ("UFR,3/LLP,15/Years,Rate/10,2/20,2.1", "no rate for 15 years"),
    ],
)
def test_a_doubt_or_a_slip_is_named(typed, text, words):
    with pytest.raises(InputError, match=words):
        rates(typed(text))


def test_the_unit_is_settled_by_a_row_or_an_option(typed):
    assert rates(typed("Unit,percent/Years,Rate/1,0.3/5,0.6"))["1"] == 0.003
    assert rates(typed("Years,Rate/1,0.3/5,0.6"), unit="fraction")["1"] == 0.3
    assert rates(typed("Years,Rate/1,-0.6/5,-0.5"))["1"] == -0.006


def test_a_rate_in_another_unit_than_its_neighbours_is_pointed_out(typed):
    notes = dfa_engine.fit_curve(typed("Years,Rate %/1,2.1/2,0.022/3,2.3")).notes
    assert [note.cell for note in notes] == ["B3"]


def test_a_blank_rate_is_pointed_out(typed):
    notes = dfa_engine.fit_curve(typed("Years,Rate %/1,/2,2.2/3,2.3")).notes
    assert [note.cell for note in notes] == ["B2"]


def test_smith_wilson_gives_all_of_eiopas_rates(worked):
    path, columns = worked
    options = {"curve": "swap_rate", "ufr": "3.3%", "cra": 10, "last_liquid_point": 20}
    data = dfa_engine.fit_curve(path, **options).to_dict()
    assert data["alpha"] == 0.073632
    assert np.round([*data["rates"].values()], 5).tolist() == columns["spot_published"]


def test_smith_wilson_from_rounded_zero_rates_is_within_a_third_of_a_basis_point(worked):
    path, columns = worked
    found = rates(path, curve="spot_published", ufr=0.033, last_liquid_point=20)
    assert [*found.values()] == pytest.approx(columns["spot_published"], abs=3e-5)


def test_the_method_of_2027_gives_eiopas_demonstration(worked):
    path, columns = worked
    options = {"curve": "swap_rate", "ufr": 3.3, "cra": 10, "extrapolation": "2027"}
    data = dfa_engine.fit_curve(path, **options).to_dict()
    assert data["last_liquid_forward_rate"] == pytest.approx(0.0322488712783, abs=1e-12)
    assert [*data["rates"].values()] == pytest.approx(columns["spot_2027"], abs=1e-9)
    assert rates(path, **options, alpha="20%")["60"] == pytest.approx(0.0326780, abs=1e-7)


def test_the_sheet_that_is_proposed_gives_the_same_curve(typed, old_book, tmp_path):
    def proposed(path, **options):
        saved = dfa_engine.fit_curve(path, **options).save(tmp_path / "out.xlsx")
        workbook = openpyxl.load_workbook(saved)
        return [value_cell(workbook, label).value for label in ("Yield curve sheet", "Curve name")]

    assert proposed(old_book, va=True) == ["RFR_spot_with_VA", "Euro"]
    assert any(
        "eiopa.europa.eu" in t
        for *_, t in FileBook(tmp_path / "out.xlsx").grid("Curve fit").texts()
    )
    assert proposed(typed("UFR,3.3%/Years,Rate/1,2/5,2.5")) == ["list.csv", None]
    expected = rates(tmp_path / "list.csv")
    assert proposed(typed("Years,Rate/1,2/5,2.5"), ufr=3.3) == ["Curve rates", None]
    assert rates(tmp_path / "out.xlsx", sheet="Curve rates") == pytest.approx(expected, abs=1e-12)
