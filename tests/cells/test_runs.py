"""Runs of cell models, against closed forms and the statistics that @RISK saved."""

import pickle
import re

import numpy as np
import pytest
from scipy import stats

from dfa_engine.cells import scenario as simulation
from dfa_engine.cells.spreadsheet.reading import read_formulas
from dfa_engine.cells.values.value import Error
from dfa_engine.errors import InputError
from dfa_engine.simulation.streams import Sampling
from tests.support.cell_runs import model_of, run_book, run_model, simulated
from tests.support.cells import source_of
from tests.support.models import SIGMAS, assert_estimate, assert_mean
from tests.support.tools import corpus

TAIL = stats.norm.pdf(stats.norm.ppf(0.9)) / 0.1
MIXED = {
    "D1": 1, "D2": 0.5, "E2": 1, "A1": "=RiskGamma(2,1,RiskCorrmat(D1:E2,1))",
    "A2": "=RiskCompound(RiskPoisson(A1),RiskLognorm(1,2))",
    "A3": "=RiskOutput()+A2*RAND()+RiskNormal(0,1,RiskCorrmat(D1:E2,2))",
}  # fmt: skip


def statistics_of(run, scenario=0):
    return {
        cell.partition("!")[2]: result
        for cell, result in run.scenarios[scenario].statistics.items()
    }


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("RiskMean(A1)", 10),
        ('DfaMean("profit")', 10),
        ('RiskMean("Noise")', 0),
        ("RiskStdDev(A1)/2", 1),
        ("RiskVariance(A1)", 4),
        ("RiskSkewness(A1)", 0),
        ("RiskKurtosis(A1)", 3),
        ("RiskPercentile(A1,0.9)", stats.norm(10, 2).ppf(0.9)),
        ("RiskPercentileD(A1,0.9)", stats.norm(10, 2).ppf(0.1)),
        ("RiskTarget(A1,12)", stats.norm.cdf(1)),
        ("RiskXtoQ(A1,12)", stats.norm.sf(1)),
        ("DfaTVaR(A1,0.9)", 10 + 2 * TAIL),
        ("RiskMean(A1,RiskTruncateP(0.9,1))", 10 + 2 * TAIL),
        ("RiskMean(A1,1,RiskTruncate(10,))", 10 + 2 * np.sqrt(2 / np.pi)),
        ("RiskCorrel(A1,A3)", 2 / np.sqrt(5)),
    ],
)
def test_a_statistic_meets_its_closed_form(formula, expected):
    cells = {
        "A1": '=RiskOutput("Profit")+RiskNormal(10,2)',
        "A2": '=RiskNormal(0,1,RiskName("Noise"))',
        "A3": "=A1+A2",
    }
    result = statistics_of(run_book(cells | {"C1": f"={formula}"}))["C1"]
    assert_estimate(result, expected)
    assert 0 < result.se < 0.05


def test_statistics_of_the_sample_itself():
    formulas = ["Min(A1)", "Range(A1)", "Data(A1,3)", "CIMean(A1,0.9,FALSE)", "Mode(A2)"]
    cells = {f"C{i}": f"=Risk{formula}" for i, formula in enumerate(formulas, 1)}
    cells |= {"A1": "=RAND()", "A2": "=RiskBinomial(2,0.5)", "C6": "=C1+C2"}
    run = run_book(cells, iterations=200)
    values = run.scenarios[0].values["Model!A1"]
    bound = stats.t.interval(0.9, 199, values.mean(), stats.sem(values))[1]
    expected = [values.min(), np.ptp(values), values[2], bound, 1, values.max()]
    assert [result.value for result in statistics_of(run).values()] == pytest.approx(expected)


def test_a_broken_statistic_does_not_stop_the_rest():
    formulas = ["RiskMean(A1)", "RiskMean(#REF!)", 'RiskMean("x")', "FOO(C1)", "RiskTheoMean(A1)"]
    cells = {f"C{i}": f"={formula}" for i, formula in enumerate([*formulas, "C1+C4"], 1)}
    run = run_book(cells | {"A1": "=RAND()", "A2": "=RiskOutput()+#REF!"})
    results = statistics_of(run)
    assert_estimate(results.pop("C1"), 0.5)
    assert {cell: r.value for cell, r in results.items()} == {"C2": Error.REF, "C3": Error.NA}
    assert {note.cell for note in run.notes} == {"A2", "C5", "C6", None}


def test_errors_and_text_are_counted_and_left_out():
    cells = {"A1": "=RAND()", "A2": '=IF(A1<0.1,NA(),IF(A1<0.2,"none",A1))'}
    (result,) = run_book(cells, "A1:A2").scenarios
    uniform, output = result.values.values()
    assert np.isnan(output).sum() == (uniform < 0.2).sum()
    assert_estimate(result.outputs["Model!A2"].mean, 0.6)


def test_scenarios_share_their_numbers():
    cells = {"A1": "=RiskSimtable({1,4})", "A2": "=RiskNormal(A1,5)"}
    cells |= {"C1": "=RiskMean(A2)", "C2": "=RiskMean(A2,2)-RiskMean(A2,1)"}
    run = run_book(cells)
    difference = run.scenarios[1].differences["Model!A2: mean"].estimate
    assert (difference.value, difference.se) == pytest.approx((3, 0))
    alone = statistics_of(run_book(cells, scenarios=["Simulation 2"]))
    assert alone == statistics_of(run, 1)
    assert alone["C2"].value == pytest.approx(3)
    assert_estimate(alone["C1"], 4)


def test_the_tornado_ranks_the_inputs_that_feed_the_output():
    cells = {f"A{i}": f'=RiskNormal(0,1,RiskName("x{i}"))' for i in (1, 2, 3)}
    run = run_book(cells | {"B1": "=A1-3*A2", "B2": "=A3"}, "B1:B2")
    tornado = run.scenarios[0].tornados["Model!B1"]
    assert list(tornado) == ["x2", "x1"]
    assert_estimate(tornado["x1"].high, TAIL)
    assert_estimate(run.scenarios[0].inputs["x3"].sd, 1)


@pytest.mark.parametrize("sampling", Sampling)
@pytest.mark.parametrize("remembered", [0, 100])
def test_threads_slices_and_pickling_change_no_number(sampling, remembered, monkeypatch):
    model = model_of(source_of(MIXED))
    (whole,) = run_model(model, sampling=sampling).scenarios
    monkeypatch.setattr(simulation, "MOST_LIVE_VALUES", 5_000 * model.compiled.program.peak_cells)
    monkeypatch.setattr(simulation, "MOST_REMEMBERED_INPUTS", remembered)
    (sliced,) = run_model(pickle.loads(pickle.dumps(model)), sampling=sampling, threads=2).scenarios
    assert np.array_equal(whole.values["Model!A3"], sliced.values["Model!A3"])
    assert whole.inputs == sliced.inputs


def test_another_input_moves_no_draw():
    cells = {"A1": "=RAND()", "A2": "=RAND()"}
    assert np.array_equal(simulated(cells, "A2")[0], simulated(cells, "A1:A2")[1])


def test_a_run_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr("dfa_engine.simulation.blocks.available_memory", lambda: 8e9)
    with pytest.raises(InputError, match="Up to 900,000 would fit"):
        run_book({"A1:A900": "=RAND()"}, "A1:A900", iterations=10_000_000)


def corpus_model(name, *cells):
    model = model_of(read_formulas(corpus(f"models/{name}.xlsx")), *cells)
    assert not model.compiled.verification.mismatches
    return model


@pytest.mark.parametrize(
    ("name", "iterations", "count"),
    [("chicken_parts", 1_000_000, 132), ("hockey_simtable", 50_000, 2), ("page_ice", 2_000, 880)],
)
def test_the_statistics_that_at_risk_saved_are_reproduced(name, iterations, count):
    model = corpus_model(name)
    (first,) = run_model(model, iterations, scenarios=list(model.scenarios)[:1]).scenarios
    saved = [
        cell for cell in model.compiled.statistic_cells if re.search("Risk(?!Output)", cell.formula)
    ]
    assert len(saved) == count
    for cell in saved:
        ours = first.statistics[str(cell.cell)]
        error = ours.se * np.sqrt(1 + iterations / model.compiled.saved.iterations)
        rounding = 1e-9 * abs(cell.saved) + np.finfo(float).eps
        assert abs(ours.value - cell.saved) <= SIGMAS * error + rounding, cell


def test_388_correlated_inputs():
    model = corpus_model("correlated_betas", "damages-1990!J2:K195")
    outputs = list(run_model(model, 5_000).scenarios[0].values.values())
    assert len(outputs) == 388
    assert_mean(outputs[0], model.compiled.outputs[0].saved)
    ranks = stats.spearmanr(outputs[0], outputs[1]).statistic
    assert abs(ranks + 0.700084) < 0.027 + SIGMAS * 0.54 / np.sqrt(5_000)  # the noted shortfall


def test_a_model_without_the_add_in():
    (result,) = run_model(
        corpus_model("retirement_rand", "Inputs and Outputs!B26"), 2_000
    ).scenarios
    ((name, description),) = result.outputs.items()
    assert description.sd.value > 0
    assert result.tornados[name]


def test_scenarios_that_differ_only_by_rounding_are_not_told_apart():
    cells = {"A1": "=RiskSimtable({0.3,0.1})", "A2": "=RiskSimtable({0,0.2})"}
    run = run_book(cells | {"A3": "=RiskOutput()+(A1+A2)*RiskNormal(100,10)"})
    differences = run.scenarios[1].differences
    assert differences["Model!A3: mean"].estimate.value != 0
    assert not any(difference.beyond_noise for difference in differences.values())
    assert "no more than sampling noise" in run.summary[-1]


@pytest.mark.parametrize(
    ("formula", "is_heavy"),
    [
        ("EXP(RiskNormal(0,1))", True),
        ("EXP(RiskNormal(0,0.3))", False),
        ("RiskBernoulli(0.02)", False),
    ],
)
def test_a_heavy_tail_is_pointed_out(formula, is_heavy):
    cautions = run_book({"A1": f"=RiskOutput()+{formula}"}, iterations=10_000).cautions
    assert any("A few extreme iterations" in caution for caution in cautions) is is_heavy
