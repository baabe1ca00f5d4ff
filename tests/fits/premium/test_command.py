import json

import pytest
from scipy import stats

import dfa_engine
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.examples.premium_and_capital import render_premium_example
from dfa_engine.workbook.layout import FORMAT_LABEL
from tests.support.books import editing, set_values
from tests.support.command import dfa

SLIDES = "Outcome,Probability\n0,0.9\n3000,0.1\n"


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "premium.xlsx"
    path.write_bytes(render_premium_example())
    return path


@pytest.fixture
def price(tmp_path):
    def priced(text, **figures):
        (tmp_path / "t.csv").write_text(text)
        return dfa_engine.premium(tmp_path / "t.csv", **{"policies": 1000} | figures)

    return priced


@pytest.mark.parametrize(
    ("method", "rounded_sd", "expected"),
    [
        ("rule_of_thumb", 30_000, (360, 30_000, 396, 1.3333, 51_808.16)),
        ("rule_of_thumb", None, (356.92, 28_460.50, 392.61, 1.4055, 49_149.54)),
        ("normal", None, (355.78, 32_168.00, 392.22, 1.3773, 50_153.51)),
        ("exact", None, (357, 33_000, 393.60, 1.2712, 54_341.17)),
    ],
)
def test_the_slides_and_the_exact_values(book, method, rounded_sd, expected):
    set_values(book, {"Rounded standard deviation": rounded_sd})
    quote = dfa_engine.premium(book).to_dict()["independent"][method]
    quote["adjustment_coefficient"] *= 1e4
    keys = "risk_premium capital commercial_premium adjustment_coefficient lundberg_capital"
    assert [quote[key] for key in keys.split()] == pytest.approx(expected, abs=0.01)


def test_the_template_figures_give_the_commercial_premium(book):
    view = dfa_engine.premium(book).to_dict()["good_and_bad_years"]
    pricing = Pricing(
        base_premium=view["template"]["Premium before loadings"],
        safety_loading=view["template"]["Safety loading"],
        expense_loading=view["template"]["Expense loading"],
    )
    assert pricing.opening_premium == pytest.approx(view["exact"]["commercial_premium"])


def test_the_loadings_for_a_target(price):
    view = price(SLIDES, capital_held=20_000, ruin_probability="0.5%").to_dict()["independent"]
    needed = 3000 * stats.binom.ppf(0.995, 1000, 0.1) - 20_000
    assert view["exact"]["one_year_loading"] == pytest.approx(needed / 300_000 - 1)
    coefficient = 5.298317366548 / 20_000
    margin = coefficient * 3000**2 * 90 / 2
    assert view["normal"]["long_run_loading"] == pytest.approx(margin / 300_000)


def test_the_table_can_be_lengthened_and_the_years_cleared(book):
    with editing(book) as workbook:
        sheet = workbook["Outcomes"]
        sheet["C5"], sheet["B60"], sheet["C60"] = 0.89, 10_000, 0.01
        sheet["D5"] = sheet["D6"] = sheet["E5"] = sheet["E6"] = None
    analysis = dfa_engine.premium(book)
    assert analysis.to_dict()["independent"]["exact"]["pure_premium"] == pytest.approx(400)
    assert analysis.to_dict()["good_and_bad_years"] is None
    assert "far from your rounded 30,000" in str(analysis.notes[0])


@pytest.mark.parametrize(
    "text", ["0,0.9\n3000,0.1\n", "Chance;Bad debt\n90,0%;0\n10,0%;3000\nTotal;\n"]
)
def test_other_layouts(price, text):
    assert price(text).to_dict()["independent"]["exact"]["capital"] == 33_000


@pytest.mark.parametrize(
    ("text", "figures", "message"),
    [
        ("Outcome,Probability\n0,0.8\n5,0.1\n", {}, "B3: .* adds up to 90%"),
        ("Outcome,Probability\n0,90\n5,10\n", {}, "B2: .* % sign"),
        ("Outcome,Probability\n0,1\n7,\n5,0\n", {}, "B3: .* blank"),
        ("Outcome,Probability\n-1,0.9\n5,0.1\n", {}, "A2: .* 0 or more"),
        ("Outcome,Probability\n0,0\n5,1\n", {}, "Only one outcome"),
        (SLIDES, {"policies": None}, "--policies"),
        (SLIDES, {"policies": 2.5}, "whole number"),
        (SLIDES, {"premium_level": 97.5}, "type the % sign"),
        (SLIDES, {"capital_level": 0.9}, "below the premium's level"),
        (SLIDES, {"premium_sds": 2}, "both or neither"),
        (
            "Outcome,Probability,Good year,Bad year\n0,0.9,1,0.8\n5,0.1,0,0.2\n",
            {"bad_year_chance": 0.9},
            "add up to 123",
        ),
    ],
)
def test_bad_input_is_named(price, text, figures, message):
    with pytest.raises(dfa_engine.InputError, match=message):
        price(text, **figures)


def test_a_newer_format_is_refused(book):
    set_values(book, {FORMAT_LABEL: 99})
    with pytest.raises(dfa_engine.InputError, match="upgrade"):
        dfa_engine.premium(book)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0,0.99\n100,0.01\n", "Ruin is then certain"),
        (SLIDES, "ruin cannot happen"),
        ("0,0.9\n271.8281828,0.06\n3141.592654,0.04\n", "use a grid"),
    ],
)
def test_a_single_policy_gets_a_caution(price, tmp_path, text, note):
    analysis = price(text, policies=1)
    assert note in " ".join(json.loads(json.dumps(analysis.to_dict(), allow_nan=False))["notes"])
    assert analysis.save(tmp_path / "out.xlsx").exists()


def test_the_command(tmp_path):
    (tmp_path / "t.csv").write_text(SLIDES)
    options = "--policies 1000 --expenses 30 --cost-of-capital 20%"
    done = dfa("premium", "t.csv", *options.split(), cwd=tmp_path)
    assert "393.60" in done.stdout
    assert (tmp_path / "t_results.xlsx").exists()
