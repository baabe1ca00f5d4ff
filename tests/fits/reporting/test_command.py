import json
import math

import openpyxl
import pytest

from dfa_engine import InputError, fit_reporting
from dfa_engine.assumptions.schema import labels_of
from dfa_engine.company.proposal import read_proposal
from dfa_engine.company.underwriting.loss_index import LossIndex, ReportingModel
from dfa_engine.examples.floods import FLOODS, render_floods
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.grid import Area
from tests.support.command import dfa

# Pérez-Fructuoso's tables 2 to 6 for the six floods, with their errata corrected.
ESTIMATES = """\
n            18.000000000 26.000000000 19.000000000 18.000000000 26.000000000 26.000000000
xbar          0.324613586  0.285330035  0.272894141  0.229731475  0.240996207  0.247605833
s2            0.042209827  0.035160532  0.031818200  0.043405468  0.025769388  0.068754098
alpha         0.303508672  0.267749769  0.256985041  0.208028741  0.228111514  0.213228784
gamma         0.311366569  0.271432024  0.268829404  0.208028741  0.238730593  0.219155762
beta          2.470638886  3.547027920  1.268311889          inf  1.016083873  1.543185036
s2_asym       0.042209827  0.035160532  0.031818200  0.043405468  0.025769388  0.068754098
sigma1        0.205450303  0.187511418  0.178376567  0.208339791  0.160528464  0.262210026
sigma2_rho05  0.102725151  0.093755709  0.089188284  0.104169895  0.080264232  0.131105013
alpha_rho0    0.282403759  0.250169503  0.241075941  0.186326007  0.215226820  0.178851735
alpha_rho05   0.287679987  0.254564569  0.245053216  0.191751691  0.218447993  0.187445997
alpha_rho1    0.303508672  0.267749769  0.256985041  0.208028741  0.228111514  0.213228784
alpha_ou      0.299082106  0.385851817  0.206864045  0.338537952  0.177369029  0.229764591
sigma2_ou    16.398892540 52.639985003  9.231097943 28.690277135 14.841072563 14.389647672
rmse_orig     3.246440384  7.924153069  4.357676517  8.019954996  5.244974550  5.856974694
rmse_ou       3.340397204  4.936837484  2.989518223  5.504657297  5.060346140  4.950231878
rmse_asym     3.745740656  8.810189933  1.695226515  8.019954996  2.601054606  7.091725337
"""
ALCIRA = FLOODS["Alcira"]
ROWS = list(enumerate(ALCIRA))


@pytest.fixture(scope="module")
def floods(tmp_path_factory):
    folder = tmp_path_factory.mktemp("floods")
    (folder / "floods.xlsx").write_bytes(render_floods())
    ran = dfa("fit", "reporting", "floods.xlsx", "--json", "fit.json", cwd=folder)
    assert ran.returncode == 0, ran.stderr
    data = json.loads((folder / "fit.json").read_text(encoding="utf-8"))
    return ran.stdout, data, folder / "floods_reporting_results.xlsx"


def fit(folder, rows, header="Week,Storm"):
    path = folder / "d.csv"
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return fit_reporting(path)


def changed(week, value):
    return [(w, value if w == week else percent) for w, percent in ROWS]


def in_the_papers_terms(series):
    constant, asymptotic = series["constant"], series["asymptotic"]
    additive = series["ornstein_uhlenbeck"]
    none, half, full = series["two_wiener"]["published_splits"]
    return {
        "n": series["weeks"],
        "xbar": series["mean_log_fall"],
        "s2": constant["sigma"] ** 2,
        "alpha": constant["alpha"],
        "gamma": asymptotic["gamma"],
        "beta": asymptotic["beta"] or math.inf,
        "s2_asym": asymptotic["sigma"] ** 2,
        "sigma1": half["sigma1"],
        "sigma2_rho05": half["sigma2"],
        "alpha_rho0": none["alpha"],
        "alpha_rho05": half["alpha"],
        "alpha_rho1": full["alpha"],
        "alpha_ou": additive["alpha"],
        "sigma2_ou": (100 * additive["sigma"]) ** 2,
        "rmse_orig": 100 * constant["rmse"],
        "rmse_ou": 100 * additive["rmse"],
        "rmse_asym": 100 * asymptotic["rmse"],
    }


@pytest.mark.parametrize("line", ESTIMATES.splitlines(), ids=lambda line: line.split()[0])
def test_the_floods_meet_the_papers_corrected_tables(floods, line):
    quantity, *expected = line.split()
    found = [in_the_papers_terms(floods[1]["series"][name])[quantity] for name in FLOODS]
    tolerance = 1e-5 if quantity == "beta" else 1e-7
    assert found == pytest.approx(list(map(float, expected)), abs=tolerance)


def test_the_summary_ranks_the_models_and_warns_of_the_two_terms(floods):
    said = " ".join(floods[0].split())
    assert "The Ornstein-Uhlenbeck model follows the data most closely" in said
    assert all(error in said for error in ("4.46", "5.33", "5.78"))
    assert "cannot separate the two Wiener terms" in said


def test_the_parameter_table_gives_the_template_the_fitted_models(floods):
    grid = FileBook(floods[2]).grid("Reporting fit")
    assert read_proposal(grid).name == "Ornstein-Uhlenbeck"
    keys = ("constant", "asymptotic", "two_wiener", "ornstein_uhlenbeck")
    for name, key in zip(ReportingModel, keys, strict=True):
        place = max(place for place, value in grid.cells.items() if value == name)
        values = read_proposal(grid, Area(*place, *place)).values
        given = {labels_of(LossIndex)[label].field: value for label, value in values.items()}
        assert given["model"] == name
        model = LossIndex(market_share=0.1, mismatch=0, development_weeks=0, **given).reporting
        fitted = floods[1]["pooled"][key]
        assert model.volatility == pytest.approx(fitted["sigma"])
        for name in fitted.keys() & {"alpha", "gamma", "beta"}:
            assert getattr(model, name) == pytest.approx(fitted[name])


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([(w, p / 100) for w, p in ROWS], ""),
        ([(w, f"{p}%") for w, p in ROWS], ""),
        (ROWS[::-1], ""),
        ([*ROWS, (20, 0), (21, "")], ""),
        ([*ROWS, (20, 3)], "Later weeks are left out"),
        (ROWS[1:], "There is no week 0"),
        ([(w, p / 100) for w, p in ROWS[1:]], "There is no week 0"),
        (changed(0, ""), "blank in week 0"),
        ([(w + 1, p) for w, p in ROWS], "taken as week 0"),
        (ROWS[:-1], "ends with 0.29% unreported"),
    ],
)
def test_other_forms_of_the_data_give_the_same_fit(tmp_path, rows, note):
    analysis = fit(tmp_path, rows)
    series = analysis.to_dict()["series"]["Storm"]
    assert series["constant"]["alpha"] == pytest.approx(0.3035086722)
    assert series["asymptotic"]["beta"] == pytest.approx(2.4706389)
    assert [note in problem.message for problem in analysis.notes] == [True] * bool(note)


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        (ROWS[:5] + ROWS[6:], "A7", "gap between weeks 4 and 6"),
        (ROWS[:5] + ROWS[4:], "A7", "Week 4 is there twice"),
        (ROWS[3:], "A2", "starts at 3"),
        ([(w / 2, p) for w, p in ROWS], "A3", "not a week"),
        (changed(3, -2), "B5", "negative"),
        (changed(3, ""), "B5", "blank in week 3"),
        (changed(3, "n/a"), "B5", "must be a number"),
        (changed(3, 3496), "B5", "far more than the whole loss"),
        (changed(3, "34.96%"), "B2", "keep to that form"),
        ([(w, 5 * p) for w, p in ROWS], "B2", "500% in week 0"),
        ([(w, 100 - p) for w, p in ROWS], "B2", "percent reported"),
        ([(w, 100 - p) for w, p in ROWS[1:]], "B2", "percent reported"),
        (ROWS[:3], "B4", "at least 4"),
        ([(w, 100) for w, _ in ROWS], "B2", "cannot be fitted"),
    ],
)
def test_bad_data_are_named_by_cell(tmp_path, rows, cell, words):
    with pytest.raises(InputError, match=words) as raised:
        fit(tmp_path, rows)
    assert raised.value.problems[0].cell == cell


def test_a_failed_asymptotic_fit_gives_no_numbers(tmp_path):
    analysis = fit(tmp_path, [(w, 100 * math.exp(-0.001 * w**3)) for w in range(15)])
    asymptotic = analysis.to_dict()["series"]["Storm"]["asymptotic"]
    assert asymptotic == {"converged": False} | dict.fromkeys(["gamma", "beta", "sigma", "rmse"])
    assert any("no asymptotic fit" in note.message for note in analysis.notes)
    sheet = openpyxl.load_workbook(analysis.save(tmp_path / "r.xlsx"))["Reporting parameters"]
    assert any("No fit" in row for row in sheet.parent["Reporting fit"].values)
    assert not any("Asymptotic rate" in row for row in sheet.values)


def test_the_weeks_are_found_by_their_heading_and_text_is_left_out(tmp_path):
    analysis = fit(tmp_path, [(p, "seen", w) for w, p in ROWS], "Storm,Remark,Semana")
    assert list(analysis.to_dict()["series"]) == ["Storm"]
    assert [note.label for note in analysis.notes] == ["Remark"]
