"""A distribution in an input cell of a company's workbook."""

import pickle
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from scipy import stats

import dfa_engine
from dfa_engine.errors import InputError
from dfa_engine.examples.catalogue import find_example
from dfa_engine.workbook.calls import calls_in_file, is_random
from dfa_engine.workbook.formats.opening import FileFormat
from tests.support.books import editing, find, new_book, problems_of, set_scenarios, set_values
from tests.support.models import SIGMAS
from tests.support.plain import column
from tests.support.uncertain import LINE, small_book

FREQUENCY = "Claim frequency"
NORMAL = {FREQUENCY: "=DfaNormal(1, 0.2)"}
NO_NOISE = {"Mean cost volatility": 0}


def claims(results, scenario="Base"):
    return results.samples().loc[scenario, "Gross claims"].to_numpy()


def assert_moments(results, output, mean, sd):
    found = results.statistics().loc["Base", output]
    assert abs(found["mean"] - mean) <= SIGMAS * found["mean_se"]
    assert abs(found["sd"] - sd) <= SIGMAS * found["sd_se"] < 0.3 * sd


def save_values(path, value):
    """As if Excel had saved this for every formula."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            for blank in (b"<v></v>", b"<v/>", b"<v />"):
                part = part.replace(b"</f>" + blank, b"</f><v>%r</v>" % value)
            archive.writestr(name, part)


def test_a_draw_lasts_the_whole_horizon_and_adds_its_variance(tmp_path):
    path = small_book(tmp_path, NORMAL, changes={"Horizon": 3}, iterations=4000, draws=200)
    results = dfa_engine.run(path)
    variance = 300**2 * 0.2**2 + 3 * 10**2 * (1 + 0.2**2)
    assert_moments(results, "Gross claims", 300, np.sqrt(variance))
    (scenario,) = results.to_dict()["scenarios"]
    (each,) = scenario["uncertain_assumptions"]
    assert (scenario["parameter_draws"], each["central"]) == (200, 1)
    assert each["formula"] == NORMAL[FREQUENCY]
    assert each["p95"] == pytest.approx(1 + 0.2 * 1.645, abs=0.08)
    assert "share 200 draws" in results.summary()


def test_the_saved_value_and_the_prefix_change_nothing(tmp_path):
    expected = claims(dfa_engine.run(small_book(tmp_path, NORMAL), threads=1))
    path = small_book(tmp_path, {FREQUENCY: "=_xll.RiskNormal(1, 0.2)"})
    save_values(path, 1.37)
    assert np.array_equal(claims(dfa_engine.run(path, threads=3)), expected)


def test_one_draw_moves_several_assumptions_together(tmp_path):
    own = {"A1": "=DfaUniform(0.5, 1.5)", "A2": "=100*A1"}
    formulas = {FREQUENCY: "=Mine!A1", "Premium before loadings": "=Mine!A2"}
    results = dfa_engine.run(small_book(tmp_path, formulas, own, NO_NOISE))
    assert stats.kstest(claims(results)[:50], stats.uniform(50, 100).cdf).pvalue > 1e-4
    assert results.samples()["Final surplus"].to_numpy() == pytest.approx(100)


def test_correlated_cells_keep_their_correlation(tmp_path):
    own = {"A1": 1, "B1": 0.8, "A2": 0.8, "B2": 1}
    formulas = {
        FREQUENCY: "=DfaNormal(1, 0.1, DfaCorrmat(Mine!A1:B2, 1))",
        "Premium before loadings": "=DfaNormal(100, 10, DfaCorrmat(Mine!A1:B2, 2))",
    }
    path = small_book(tmp_path, formulas, own, NO_NOISE, iterations=400, draws=400)
    assert_moments(dfa_engine.run(path), "Final surplus", 100, 10 * np.sqrt(2 * (1 - 0.806)))


def test_scenarios_share_their_draws_and_random_numbers(tmp_path):
    path = small_book(tmp_path, {FREQUENCY: "=Mine!A1"}, {"A1": "=DfaNormal(1, 0.2)"})
    set_scenarios(path, ["Base", "Twice", "Known"], [[FREQUENCY, None, None, "=2*Mine!A1", 1]])
    results = dfa_engine.run(path)
    assert claims(results, "Twice") == pytest.approx(2 * claims(results))
    draws = (claims(results) / claims(results, "Known")).reshape(-1, 50)
    assert np.allclose(draws, draws[0])
    alone = dfa_engine.run(path, scenario="Known")
    assert np.array_equal(claims(alone, "Known"), claims(results, "Known"))
    assert dfa_engine.run(alone.save(tmp_path / "alone.xlsx")).to_dict() == alone.to_dict()


@pytest.mark.parametrize(("year", "sd"), [(1, 60), (2, 40), (3, 20)])
def test_a_plan_may_be_uncertain_from_a_later_year(tmp_path, year, sd):
    path = small_book(tmp_path, {}, changes=NO_NOISE | {"Horizon": 3}, iterations=100, draws=100)
    with editing(path) as workbook:
        label = find(workbook, FREQUENCY)
        added = label.parent.cell(label.parent.max_row + 1, label.column)
        added.value, added.offset(column=1).value = f"{FREQUENCY}, year {year}", NORMAL[FREQUENCY]
    results = dfa_engine.run(path)
    assert_moments(results, "Gross claims", 300, sd)
    assert dfa_engine.run(results.save(tmp_path / "out.xlsx")).to_dict() == results.to_dict()


def test_results_repeat_themselves_or_say_why_not(tmp_path):
    results = dfa_engine.run(small_book(tmp_path, {FREQUENCY: "=DfaPert(0.5, 1, 2.1)"}))
    saved = results.save(tmp_path / "results.xlsx")
    assert dfa_engine.run(saved).to_dict() == results.to_dict()
    assert pickle.loads(pickle.dumps(results)).to_dict() == results.to_dict()
    with editing(saved) as workbook:
        find(workbook["Assumptions as run"], FREQUENCY).offset(column=3).value = 2
    assert "was uncertain" in problems_of(saved)[0]
    with editing(saved) as workbook:
        del workbook["Tables as run"]
    assert "their draws are not on" in problems_of(saved)[0]


@pytest.mark.parametrize(
    ("label", "formula", "words"),
    [
        ("Opening surplus", "=DfaNormal(100, 5)", "measured against it"),
        ("Horizon", "=RANDBETWEEN(1, 4)", "measured against it"),
        ("Iterations", "=DfaIntUniform(100, 201)", "a setting"),
        ("Stop at ruin", '=IF(RAND()<0.5, "Yes", "No")', "not a number"),
        (FREQUENCY, "=DfaNormal(1, 1)", "about 16% of its draws are not"),
        (FREQUENCY, "=DfaNormal(1, -1)", "never gives a number"),
        (FREQUENCY, "=DfaSimtable({1, 2})", "Scenarios sheet"),
        (FREQUENCY, "=MYOWN(Mine!A2)", "MYOWN"),
        (FREQUENCY, "=2*Mine!A3", "rests on Mine!A3"),
        (FREQUENCY, "=_xll.RiskSplice(1, 2, 3)", "RISKSPLICE"),
    ],
)
def test_what_cannot_be_drawn_is_refused_by_cell(tmp_path, label, formula, words):
    path = small_book(tmp_path, {}, {"A1": "=RAND()", "A2": "=A1+1", "A3": "=MYOWN(A1:A2)"})
    cell = set_values(path, {label: formula})[label]
    save_values(path, 1.0)
    (problem,) = problems_of(path)
    assert problem.startswith(f'{cell}: "{label}"')
    assert words in problem


def test_random_cells_that_feed_nothing_change_nothing(tmp_path):
    expected = dfa_engine.run(small_book(tmp_path, {})).to_dict()
    path = small_book(tmp_path, {FREQUENCY: "=MYOWN(Mine!A2)"}, {"A1": "=RAND()", "A2": "=1"})
    save_values(path, 1.0)
    assert dfa_engine.run(path).to_dict() == expected
    assert "parameter_draws" not in expected["scenarios"][0]


def test_the_compiler_is_not_loaded_without_a_random_cell(tmp_path):
    path = small_book(tmp_path, {}, {"A1": '=DfaMean("Final surplus")'})
    script = "import sys, dfa_engine; assert dfa_engine.check(sys.argv[1]).ok; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert b"dfa_engine.cells.compiler" not in done.stdout


def test_a_rare_draw_beyond_a_limit_is_made_again_and_reported(tmp_path):
    path = small_book(tmp_path, {FREQUENCY: "=DfaUniform(-0.009, 0.991)"}, None, NO_NOISE, 900, 900)
    results = dfa_engine.run(path)
    assert claims(results).min() > 0  # not clipped
    notes = " ".join(map(str, results.notes))
    assert "about 0.9% of its draws are not" in notes
    assert "in 900 had to be made again" in notes


def test_draws_that_often_break_a_rule_across_cells_are_refused(tmp_path):
    paid = {"Opening reserve": 10, "Reserve volatility": 0}
    path = small_book(tmp_path, {}, changes=paid | {"Paid in year 1": 0.6, "Paid in year 2": 0.4})
    cell = set_values(path, {"Paid in year 1": "=DfaUniform(0.5, 0.7)"})["Paid in year 1"]
    (problem,) = problems_of(path)
    assert problem.startswith(cell)
    assert "draws are not allowed" in problem
    set_values(path, {"Paid in year 2": f"=1-{cell}"})
    assert problems_of(path) == []


def test_a_broken_rule_is_traced_to_the_uncertain_cell_that_breaks_it(tmp_path):
    layer = {"Treaty type": "Stop loss", "Order": 1, "Share ceded": 1, "Treaty premium": 1}
    layer |= {"Stop loss retention": 1, "Stop loss limit": 0.2}
    layers = column("A", layer) | column("B", layer | {"Stop loss retention": 1.2})
    path = small_book(tmp_path, NORMAL, changes=layers)
    cell = set_values(path, {"Stop loss limit": "=DfaUniform(0.1, 0.3)"})["Stop loss limit"]
    (problem,) = problems_of(path)
    assert problem.startswith(cell)
    assert '"Share ceded"' in problem


def test_an_open_document_workbook_gives_the_functions_that_it_calls(tmp_path):
    cell = '<table:table-cell table:formula="of:=RISKNORMAL(1;2)&amp;&quot;RAND()&quot;"/>'
    with zipfile.ZipFile(path := tmp_path / "book.ods", "w") as archive:
        archive.writestr("content.xml", cell)
    assert calls_in_file(path.read_bytes(), FileFormat.ODS) == {"RISKNORMAL"}


def test_a_check_lists_what_is_uncertain(tmp_path):
    found = dfa_engine.check(small_book(tmp_path, NORMAL))
    (note,) = (note for note in found.notes if "is uncertain" in note.message)
    assert f'"{FREQUENCY}" for {LINE} is uncertain: {NORMAL[FREQUENCY]}. Its 50' in note.message
    assert "central values" in found.summary()


def test_the_studies_include_the_uncertainty(tmp_path):
    path = small_book(tmp_path, NORMAL, changes=NO_NOISE, iterations=200, draws=200)
    found = dfa_engine.study(path, "sources").to_dict()
    run = dfa_engine.run(path).to_dict()["scenarios"][0]
    assert found["sources"]["tvar"] == pytest.approx(run["risk"]["scr_tvar"])
    assert found["sources"]["tvar"]["value"] > 30
    assert "share 200 draws" in dfa_engine.study(path, "stress").summary()


def test_a_study_neither_varies_an_uncertain_input_nor_has_one(tmp_path):
    goal = find_example("multi_line").studies.questions.goal
    path = new_book(tmp_path, "multi_line")
    set_values(path, {"Goal seek: assumption": FREQUENCY, "Goal seek: applies to": None})
    with editing(path) as workbook:
        find(workbook["Underwriting"], FREQUENCY).offset(column=1).value = "=DfaUniform(0.1, 0.2)"
    with pytest.raises(InputError, match="which is uncertain, in Underwriting!"):
        dfa_engine.study(path, "goal")
    set_values(path, {"Goal seek: target": f"={goal.target}*RAND()"})
    with pytest.raises(InputError, match="it sets up a study"):
        dfa_engine.study(path, "goal")


@pytest.mark.parametrize(
    ("function", "expected"),
    [("_xll.RiskNormal", True), ("dfapert", True), ("RAND", True), ("DfaMean", False)],
)
def test_which_functions_are_random(function, expected):
    assert is_random(function) is expected


def test_a_binary_workbook_gives_the_names_of_its_add_in_functions(tmp_path):
    record = b"\x23\x00\x15\x00" + bytes(6) + b"\x09\x00DfaNormal\x02\x00\x1c\x17"
    assert calls_in_file(record + b"\0Try =RiskPert(1, 2, 3)", FileFormat.XLS) == {"DfaNormal"}
    with zipfile.ZipFile(path := tmp_path / "book.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", b"\x01\x0d\0\0\0" + "_xll.RiskPert".encode("utf-16-le"))
    assert calls_in_file(path.read_bytes(), FileFormat.XLSB) == {"RiskPert"}
