"""Running and checking cell models, through the API and the command."""

import json
import math

import pytest
from scipy import stats

import dfa_engine
from dfa_engine import InputError
from dfa_engine.workbook.file_book import FileBook
from tests.support.cell_books import SHOP, cell_book
from tests.support.command import dfa
from tests.support.models import SIGMAS

UNKNOWN = ("=NOSUCH(1)", 3)


@pytest.fixture
def book(tmp_path):
    return lambda cells=None, **names: cell_book(
        tmp_path / "shop.xlsx", SHOP | (cells or {}), names
    )


def assert_close(row, expected):
    assert row["se"] > 0
    assert abs(row["value"] - expected) <= SIGMAS * row["se"]


def test_the_tables_agree_with_the_normal_distribution(book):
    results = dfa_engine.run(book(), seed=1)
    assert (results.iterations, results.seed, results.scenarios) == (10_000, 1, ("Base",))
    figures, tail = results.key_figures().loc["Base"], stats.norm.pdf(stats.norm.ppf(0.05)) / 0.05
    assert_close(figures.loc["Profit: mean"], 20)
    assert_close(figures.loc["Profit: standard deviation"], 10)
    assert_close(figures.loc["Profit: percentile 99"], stats.norm.ppf(0.99, 20, 10))
    assert_close(figures.loc["Profit: mean of lowest 5%"], 20 - 10 * tail)
    assert_close(figures.loc["Profit: mean of highest 5%"], 20 + 10 * tail)
    mean = results.samples()["Profit"].mean()
    assert results.statistics().loc[("Base", "Profit"), "mean"] == pytest.approx(mean)
    assert results.statistic_cells().loc[("Base", "Model!B4"), "value"] == pytest.approx(mean)
    assert results.comparison().empty
    with pytest.raises(InputError, match="Only a company model"):
        results.accounts()


def test_the_command_writes_the_fixed_json(book, tmp_path):
    path = book({"My sheet!A1": ("=Model!B2*2", 20), "C1": ("=IF(B2>10,NA(),1)", 1)})
    options = ["--cell", "'My sheet'!A1", "--cell", "Model!C1", "--iterations", 4000, "--seed", 2]
    outcome = dfa("run", path, *options, "--json", tmp_path / "run.json")
    assert outcome.returncode == 0, outcome.stderr
    data = json.loads((tmp_path / "run.json").read_text())
    assert (data["format"], data["iterations"], data["seed"]) == (1, 4000, 2)
    (scenario,) = data["scenarios"]
    double, filtered, profit = scenario["outputs"]
    assert [o["cell"] for o in scenario["outputs"]] == ["My sheet!A1", "Model!C1", "Model!B3"]
    assert list(profit["percentiles"]) == ["0.5", "1", "5", "25", "50", "75", "95", "99", "99.5"]
    assert abs(double["mean"] - 20) <= SIGMAS * double["mean_se"]
    assert abs(filtered["errors"] - 2000) <= SIGMAS * math.sqrt(1000)
    assert scenario["statistic_cells"] == {"Model!B4": pytest.approx(profit["mean"])}
    assert (scenario["name"], scenario["risk"], profit["errors"]) == ("Base", {}, 0)
    with pytest.raises(InputError, match="only results"):
        dfa_engine.run(tmp_path / "shop_results.xlsx")


def test_options_come_before_the_workbooks_settings(book):
    path = book(RiskNumIterations="=300", RiskUseFixedSeed="=TRUE", RiskFixedSeed="=7")
    saved, given = dfa_engine.run(path), dfa_engine.run(path, iterations=50, seed=0)
    assert (saved.iterations, saved.seed, given.iterations, given.seed) == (300, 7, 50, 0)
    with pytest.raises(InputError, match="Iterations"):
        dfa_engine.run(path, iterations=1)


def test_a_picked_seed_repeats_the_run(book):
    first = dfa_engine.run(book(), iterations=50)
    assert dfa_engine.run(book(), iterations=50, seed=first.seed).to_dict() == first.to_dict()


def test_simtable_positions_are_compared_on_the_same_draws(book):
    path = book({"B1": ("=DfaSimtable({5,6})", 5)})
    results = dfa_engine.run(path, seed=3)
    second = results.scenarios[1]
    change = results.comparison().loc[(second, "Profit: mean")]
    assert abs(change["difference"] - 10) <= SIGMAS * change["se"]
    assert change["se"] == pytest.approx(2 / 100, rel=0.05)
    assert "raises" in results.summary()
    assert dfa_engine.run(path, scenario=second, iterations=50).scenarios == (second,)


def test_a_cell_that_differs_is_reported_and_the_run_goes_on(book, tmp_path):
    path = book({"B1": ("=2+3", 4)})
    results = dfa_engine.run(path, iterations=50)
    assert str(results.notes[0]) == "Model!B1: Excel saved 4 here, but we work out 5."
    sheet = FileBook(results.save(tmp_path / "out.xlsx")).grid("Formula check")
    assert "Model!B1" in sheet.cells.values()
    check = dfa_engine.check(path)
    assert (check.ok, check.cells_differing) == (True, 1)
    assert check.to_dict()["differing"] == [{"cell": "Model!B1", "saved": 4, "recomputed": 5}]


def test_an_unsupported_cell_matters_only_if_it_feeds_an_output(book, tmp_path):
    path, target = book({"D1": UNKNOWN, "D2": UNKNOWN}), tmp_path / "check.json"
    check = dfa_engine.check(path)
    assert (check.ok, check.cells_unsupported) == (True, 0)
    for options, status, unsupported in ((["--cell", "Model!D1"], 2, 1), (["--all-cells"], 0, 2)):
        outcome = dfa("check", path, *options, "--json", target)
        assert outcome.returncode == status
        assert "Model!D1" in outcome.stderr
        assert "NOSUCH" in outcome.stderr
        assert json.loads(target.read_text())["cells_unsupported"] == unsupported


def test_a_workbook_with_nothing_random_can_only_be_surveyed(tmp_path):
    path = cell_book(tmp_path / "plain.xlsx", {"A1": ("=1+1", 2), "A2": ("=A1*2", 5)})
    with pytest.raises(InputError, match="no cell in it is random"):
        dfa_engine.run(path)
    assert not dfa_engine.check(path).ok
    survey = dfa_engine.check(path, all_cells=True)
    assert (survey.ok, survey.cells_checked, survey.cells_differing) == (True, 2, 1)
    assert not dfa_engine.check(tmp_path / "absent.xlsx", all_cells=True).ok


def test_sheets_that_only_share_our_names_do_not_make_a_company_model(book):
    settings = {"Settings!A1": "Iterations", "Settings!A2": "Seed", "Company!A1": "Acme"}
    assert dfa_engine.check(book(settings)).scenarios == ("Base",)


def test_a_company_model_takes_no_cells(tmp_path):
    with pytest.raises(InputError, match="is a company model"):
        dfa_engine.run(dfa_engine.new(tmp_path / "company.xlsx"), cells=["Company!C5"])
