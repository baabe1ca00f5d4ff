"""Distributions in cells, against scipy and closed forms."""

import numpy as np
import pytest
from scipy import stats

from dfa_engine.simulation.streams import Sampling
from tests.support.cell_runs import refusal, run_book, simulated
from tests.support.models import SIGMAS, assert_mean, assert_moments


@pytest.mark.parametrize("sampling", Sampling)
@pytest.mark.parametrize(
    ("formula", "peer"),
    [
        ('_xll.RiskNormal(5,2,_xll.RiskName("x"),RiskStatic(1))', stats.norm(5, 2)),
        ("[1]!DfaGamma(2,3,DfaShift(1))", stats.gamma(2, 1, 3)),
        ("RiskNormal(0,1)+RiskNormal(0,1)", stats.norm(0, 2**0.5)),
        ("RiskNormal(RiskNormal(1,3),4)", stats.norm(1, 5)),
        ("RiskNormal(0,1,RiskShift(10),RiskTruncate(1,2))", stats.truncnorm(1, 2, 10)),
        ("RiskNormal(0,1,RiskTruncate2(11,),RiskShift(10))", stats.truncnorm(1, np.inf, 10)),
        ("RiskNormal(0,1,RiskTruncateP(,0.5))", stats.truncnorm(-np.inf, 0)),
        ("RiskIntUniform(1,10,RiskTruncate(3,6))", stats.randint(3, 7)),
        ("RiskDiscrete({0,1},{3,1})", stats.bernoulli(0.25)),
        ("RiskDUniform(C1:C9)", stats.randint(1, 4)),
        ("RiskPoisson(RiskGamma(3,1))", stats.nbinom(3, 0.5)),
        ('RiskNormalAlt("mu",5,0.975,8.919928)', stats.norm(5, 2)),
        ("RAND()", stats.uniform()),
        ("RANDBETWEEN(-1,4)", stats.randint(-1, 5)),
    ],
)
def test_a_formula_has_its_distribution(formula, peer, sampling):
    cells = {"A1": f"={formula}", "C1": 1, "C2": 2, "C3": 3}
    (values,) = simulated(cells, "A1", sampling=sampling)
    assert_moments(values, peer.mean(), peer.var())
    assert peer.support()[0] <= values.min() <= values.max() <= peer.support()[1]


def test_a_list_may_vary_by_iteration():
    cells = {"A1": "=RAND()", "A2": 10, "B1": "=RiskDUniform(A1:A2)"}
    uniform, chosen = simulated(cells, "A1", "B1")
    assert ((chosen == uniform) | (chosen == 10)).all()
    assert_mean(chosen == 10, 0.5)


def test_invalid_parameters_are_an_error_in_that_iteration():
    cells = {"A1": "=RiskUniform(-1,3)", "A2": "=RiskNormal(0,A1)"}
    spread, values = simulated(cells, "A1:A2")
    assert (np.isnan(values) == (spread < 0)).all()


@pytest.mark.parametrize("call", ["RiskNormal(0,-1)", "RiskUniform(0,1,RiskTruncate(2,3))"])
def test_parameters_that_are_never_valid_are_noted(call):
    run = run_book({"A1": f"={call}"}, "A1", iterations=10)
    (output,) = run.data["scenarios"][0]["outputs"]
    assert (output["errors"], output["mean"]) == (10, None)
    assert "error in every iteration" in str(run.notes[0])


def correlated(matrix):
    cells = {f"{'DEF'[c]}{r + 1}": x for r, row in enumerate(matrix) for c, x in enumerate(row)}
    calls = ("RiskLognorm(1,3,", "RiskUniform(0,1,", "RiskExpon(2,")
    return cells | {f"A{i}": f"={c}RiskCorrmat(D1:F3,{i}))" for i, c in enumerate(calls, 1)}


@pytest.mark.parametrize("sampling", Sampling)
@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[1], [0.6, 1], [-0.3, 0, 1]], [0.6, -0.3, 0]),
        ([[1, 0.6, -0.3], [None, 1, 0], [None, None, 1]], [0.6, -0.3, 0]),
        ([[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]], [1, 0.5, 0.5]),
    ],
)
def test_rank_correlations_are_met(matrix, expected, sampling):
    values = simulated(correlated(matrix), "A1:A3", sampling=sampling, iterations=60_000)
    ranks = stats.spearmanr(values, axis=1).statistic[np.triu_indices(3, 1)]
    error = 1.06 * (1 - np.square(expected)) / np.sqrt(60_000)  # Fieller, Hartley and Pearson
    assert (np.abs(ranks - expected) <= SIGMAS * error + 1e-6).all()
    assert_moments(values[2], 2, 4)


def test_correlated_inputs_keep_their_strata():
    cells = correlated([[1], [0.6, 1], [0, 0, 1]])
    (values,) = simulated(cells, "A2", sampling=Sampling.LATIN_HYPERCUBE, iterations=500)
    assert (np.floor(np.sort(values) * 500) == np.arange(500)).all()


def test_instances_of_a_matrix_are_independent():
    cells = {"D1": 1} | {f"A{i}": f'=RiskNormal(0,1,RiskCorrmat(D1,1,"{i}"))' for i in (1, 2)}
    assert_mean(np.prod(simulated(cells, "A1:A2"), axis=0), 0)


def test_contradictory_correlations_are_scaled_and_noted():
    run = run_book(correlated([[1], [-0.9, 1], [-0.9, -0.9, 1]]), "A1:A3")
    first, second, _ = run.scenarios[0].values.values()
    assert "contradict" in str(run.notes[0])
    nearest = 6 / np.pi * np.arcsin(-0.25)  # three normals can be no more opposed than this
    assert abs(stats.spearmanr(first, second).statistic - nearest) < SIGMAS / np.sqrt(20_000)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [([[1, 0.2], [0.5, 1]], "differ"), ([[1], [2, 1]], "between"), ([[1], ["x", 1]], "numbers")],
)
def test_a_faulty_matrix_is_refused(matrix, words):
    assert words in refusal(correlated(matrix), "A1")


@pytest.mark.parametrize("severity", ["RiskExpon(10)", "B1", "B3"])
def test_a_compound_draws_each_claim_afresh(severity):
    cells = {"B1": "=RiskExpon(10)", "B2": "=RiskExpon(5)", "B3": "=2*B2"}
    (total,) = simulated(cells | {"A1": f"=RiskCompound(RiskPoisson(4),{severity})"}, "A1")
    assert_moments(total, 40, 4 * 200)


def test_a_compound_takes_off_the_deductible_and_then_caps():
    (total,) = simulated({"A1": "=RiskCompound(3.9,RiskExpon(10),5,20)"}, "A1")
    assert_mean(total, 3 * 10 * (np.exp(-0.5) - np.exp(-2.5)))


def test_a_compound_may_be_another_ones_severity():
    (total,) = simulated({"A1": "=RiskCompound(3,RiskCompound(2,RiskNormal(1,1)))"}, "A1")
    assert_moments(total, 6, 6)


def test_each_cell_of_an_array_formula_has_its_own_draw():
    first, second = simulated({"A1:A2": "{=RAND()}"}, "A1:A2")
    assert_mean(first * second, 0.25)


@pytest.mark.parametrize("severity", ["=RiskNormal(B1,1)", "=RiskNormal(0,1)+B1"])
def test_a_compounds_claims_share_the_draws_in_other_cells(severity):
    cells = {"B1": "=RiskNormal(5,2)", "B2": severity, "A1": "=RiskCompound(10,B2)"}
    (total,) = simulated(cells, "A1")
    assert_moments(total, 50, 10**2 * 2**2 + 10)
