import math

import numpy as np
import pytest
from scipy import stats

from dfa_engine.cells.functions.catalogue import FUNCTIONS as COMPILED
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.excel.functions.catalogue import FUNCTIONS
from tests.support.cell_runs import simulated
from tests.support.models import SIGMAS
from tests.support.worksheet import DIV0, OMITTED, column

POINTS = 0, 10, (2, 5), (0.3, 0.8)
ENDS, DOWN = (0.1, 2, 0.9, 9), (0.9, 2, 0.1, 9)
PARAMETERS = {
    **dict.fromkeys(["Normal", "Lognorm", "Gamma", "Erlang", "Weibull", "Pareto"], (5, 2)),
    **dict.fromkeys(["ExtValue", "ExtValueMin", "Logistic", "Laplace", "Cauchy"], (5, 2)),
    **dict.fromkeys(["Pearson5", "Invgauss", "Beta"], (5, 2)),
    **dict.fromkeys(["Pareto2", "Uniform", "IntUniform"], (2, 6)),
    **dict.fromkeys(["Expon", "ChiSq", "Rayleigh", "Student", "Poisson"], (6,)),
    **dict.fromkeys(["Frechet", "Loglogistic", "Triang", "Pert"], (1, 2, 6)),
    **dict.fromkeys(["Geomet", "Bernoulli"], (0.3,)),
    **dict.fromkeys(["Negbin", "Binomial"], (9, 0.3)),
    **dict.fromkeys(["Cumul", "General"], POINTS),
    **dict.fromkeys(["NormalAlt", "UniformAlt"], ENDS),
    **dict.fromkeys(["NormalAltD", "UniformAltD"], DOWN),
    **dict.fromkeys(["TriangAlt", "PertAlt", "LognormAlt"], (0.1, 2, 0.5, 5, 0.9, 9)),
    **dict.fromkeys(["TriangAltD", "PertAltD", "LognormAltD"], (0.9, 2, 0.5, 5, 0.1, 9)),
    "Lognorm2": (1, 0.3),
    "GenPareto": (0.1, 0.2, 0.15),
    "Burr12": (1, 2, 3, 4),
    "Pearson6": (3, 6, 2),
    "DoubleTriang": (1, 2, 6, 0.4),
    "BetaGeneral": (2, 3, 1, 6),
    "BetaSubj": (0, 2, 3, 10),
    "CumulD": (0, 10, (2, 5), (0.8, 0.3)),
    "Histogrm": (0, 10, (1, 3, 2)),
    "Discrete": ((1, 4, 20), (5, 3, 2)),
    "DUniform": ((1, 4, 20),),
    "Hypergeo": (10, 20, 50),
    "Trigen": (2, 4, 9, 10, 90),
}


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_distribution_shows_the_mean_of_what_is_simulated(call, name):
    given = PARAMETERS[name]
    typed = ",".join(
        str(list(x)).translate({91: "{", 93: "}"}) if isinstance(x, tuple) else str(x)
        for x in given
    )
    cells = {
        "A1": f"=Dfa{name}({typed},DfaShift(3))",
        "A2": f"=Dfa{name}({typed},DfaShift(3),DfaTruncateP(0.2,0.95))",
    }
    sent = [column(*map(float, x)) if isinstance(x, tuple) else float(x) for x in given]
    sent.append(call("Shift", 3.0))
    static = [call(name, *sent), call(name, *sent, call("TruncateP", 0.2, 0.95))]
    for value, draws in zip(static, simulated(cells, "Model!A1:A2", iterations=4000), strict=True):
        error = SIGMAS * stats.sem(draws)
        if CATALOGUE[name].is_discrete:
            assert value in draws
            assert abs(value - draws.mean()) <= np.abs(draws - draws.mean()).min() + 2 * error
        else:
            assert value == pytest.approx(draws.mean(), abs=error)


def test_truncation_comes_before_the_shift_unless_it_is_the_second_kind(call):
    shift, expected = call("Shift", 5.0), stats.truncnorm(-1, np.inf, 10, 2).mean() + 5
    assert call("Normal", 10.0, 2.0, shift, call("Truncate", 8.0)) == pytest.approx(expected, 1e-9)
    assert call("Normal", 10.0, 2.0, call("Truncate2", 13.0, None), shift) == pytest.approx(
        expected
    )
    assert call("Pareto", 3.0, 1.0, call("Truncate", 4.0)) == pytest.approx(6)
    assert call("Expon", 1.0, call("Truncate", OMITTED, 1.0)) == pytest.approx(1 - 1 / (math.e - 1))


def test_static_values_where_the_mean_will_not_do(call):
    assert call("Pareto", 1.0, 10.0) == pytest.approx(20)
    assert call("Pareto", 1.0, 1.0, call("Truncate", 10.0)) == pytest.approx(20)
    assert call("Pareto", 1.0, 1.0, call("Truncate", 1.0, 10.0)) == pytest.approx(
        math.log(10) / 0.9
    )
    assert [call("Poisson", mean) for mean in (0.2, 2.6, 1e6 + 0.7)] == [0, 3, 1e6 + 1]
    assert call("Normal", 10.0, 2.0, call("Shift", 1.0), call("Static", 0.0)) == 0


def test_labels_change_nothing(call):
    labels = [call(name, "text") for name in ("Name", "Category", "Units")]
    assert call("Normal", 10.0, 2.0, *labels, call("Corrmat", ((1.0, None), (0.5, 1.0)), 1.0)) == 10


def test_the_other_functions_of_a_model(call):
    assert call("Output") == call("Output", "Profit", call("Units", "EUR")) == 0
    assert call("Simtable", ((7.0, 8.0),)) == call("MakeInput", 7.0) == 7
    assert call("Simtable", column("#1", "#2")) == "#1"
    assert call("CurrentSim") == 1
    assert call("Compound", 3.9, 100.0, 30.0, 60.0, call("Shift", 1.0)) == 3 * 60 + 1
    assert call("Compound", 3.0, 100.0, 130.0) == 0
    assert call("Compound", 3.0, 100.0, call("Static", 5.0)) == 5


def test_bad_arguments_give_errors_and_errors_pass_through(call):
    shift = call("Shift", 1.0)
    for given in [
        (1.0, -1.0),
        ("a", 1.0),
        ("", 1.0),
        (column(1.0, 2.0), 1.0),
        (1.0, shift),
        (1.0, 1.0, 1.0),
        (1.0, 1.0, shift, shift),
        (1.0, 1.0, call("Truncate", 3.0, 2.0)),
    ]:
        assert call("Normal", *given) == "#VALUE!", given
    assert call("Discrete", column(1.0, 2.0), column(1.0, 2.0, 3.0)) == "#VALUE!"
    assert call("NormalAlt", "nonsense", 1.0, 0.9, 2.0) == "#VALUE!"
    assert call("Normal", DIV0, 1.0) == call("DUniform", column(1.0, DIV0)) == "#DIV/0!"
    assert call("Shift", DIV0) == call("Normal", 1.0, 1.0, DIV0) == "#DIV/0!"


def test_every_function_that_a_simulation_knows_is_in_the_sheet():
    assert {name for name in COMPILED if name.startswith("DFA")} <= set(map(str.upper, FUNCTIONS))


@pytest.mark.parametrize("junk", ["text", None, True, -1e308, 1e308, DIV0, column("a", None)])
def test_no_function_fails_or_answers_with_other_text(call, junk):
    for function in FUNCTIONS.values():
        count = sum(not each.is_optional for each in function.parameters) + bool(function.output)
        answer = call(function.name, *[junk] * count)
        is_own_text = function.name in ("Simtable", "MakeInput")
        assert is_own_text or isinstance(answer, float) or answer[0] in "#~", function.name
