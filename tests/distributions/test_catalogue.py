import subprocess
import sys

import numpy as np
import pytest
from scipy import special, stats

from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.distributions.family import Form
from tests.distributions.cases import CASES, pert, triangle

PROBABILITIES = np.array([1e-9, 0.01, 0.31, 0.52, 0.995, 1 - 1e-9])
every_family = pytest.mark.parametrize("name", CATALOGUE)


def test_every_family_has_a_case():
    assert set(CASES) == set(CATALOGUE)


@every_family
def test_a_family_agrees_with_an_independent_version(name):
    family, (make, valid, invalid) = CATALOGUE[name], CASES[name]
    for parameters in valid:
        theirs = make(*parameters)
        quantiles = theirs.ppf(PROBABILITIES)
        close = pytest.approx(quantiles, rel=1e-6, abs=1e-10)
        assert family.is_valid(*parameters)
        assert family.quantile(PROBABILITIES, *parameters) == close
        assert family.at_score(special.ndtri(PROBABILITIES), *parameters) == close
        assert family.quantile(PROBABILITIES[2], *parameters) == pytest.approx(quantiles[2])
        for x in (quantiles, quantiles + 0.5, quantiles - 20):
            expected = theirs.cdf(np.floor(x) if family.is_discrete else x)
            assert family.cdf(x, *parameters) == pytest.approx(expected, abs=1e-9)
        assert family.cdf([-np.inf, np.inf], *parameters).tolist() == [0, 1]
        assert family.mean(*parameters) == pytest.approx(theirs.mean(), nan_ok=True)
        least, greatest = family.quantile([0, 1], *parameters)
        assert least <= family.quantile(1e-12, *parameters) <= greatest
    assert not family.is_valid(*invalid)


@every_family
def test_parameters_may_differ_in_every_iteration(name):
    family, valid = CATALOGUE[name], CASES[name][1]
    which = np.arange(300) % len(valid)
    q = np.random.default_rng(1).random(len(which))
    varying = [np.array(column, dtype=float)[which] for column in zip(*valid, strict=True)]
    x = family.quantile(q, *varying)
    assert family.is_valid(*varying).tolist() == [True] * len(which)
    below, means = family.cdf(x, *varying), family.mean(*varying)
    for i, parameters in enumerate(valid):
        own = which == i
        assert x[own] == pytest.approx(family.quantile(q[own], *parameters), rel=1e-9)
        assert below[own] == pytest.approx(family.cdf(x[own], *parameters), rel=1e-9)
        assert means[own] == pytest.approx(family.mean(*parameters), nan_ok=True)


@every_family
def test_one_parameter_may_vary_and_a_bad_iteration_spoils_no_other(name):
    family, parameters = CATALOGUE[name], CASES[name][1][0]
    for i, given in enumerate(parameters):
        varying = np.array([given, np.full(np.shape(given), np.nan), np.full(np.shape(given), -7)])
        mixed = (*parameters[:i], varying, *parameters[i + 1 :])
        assert np.broadcast_to(family.is_valid(*mixed), 3)[0]
        assert family.quantile(0.3, *mixed)[0] == pytest.approx(family.quantile(0.3, *parameters))
        assert family.cdf(2.5, *mixed)[0] == pytest.approx(family.cdf(2.5, *parameters))
        assert family.mean(*mixed)[0] == pytest.approx(family.mean(*parameters), nan_ok=True)


@every_family
def test_many_draws_from_a_table_match_a_few_at_a_time(name):
    family, q = CATALOGUE[name], np.random.default_rng(1).random(3000)
    for parameters in CASES[name][1]:
        few = family.quantile(q[:50], *parameters)
        assert family.quantile(q, *parameters)[:50] == pytest.approx(few, rel=1e-8)


@every_family
def test_a_family_is_described(name):
    family, parameters = CATALOGUE[name], CASES[name][1][0]
    assert [a.form is Form.LIST for a in family.arguments] == [np.ndim(p) == 1 for p in parameters]
    assert len(set(family.parameters)) == len(parameters)
    for text in (family.description, family.rule, *(a.help for a in family.arguments)):
        assert text.endswith(".")
        assert len(text) <= 255  # all that the Function Wizard takes


@pytest.mark.parametrize(
    ("name", "parameters", "value"),
    [
        ("Normal", (3, 0), 3),
        ("Lognorm", (3, 0), 3),
        ("Lognorm", (0, 0), 0),
        ("Lognorm2", (0, 0), 1),
        ("Laplace", (3, 0), 3),
        ("Uniform", (3, 3), 3),
        ("Triang", (3, 3, 3), 3),
        ("DoubleTriang", (3, 3, 3, 0.2), 3),
        ("Trigen", (3, 3, 3, 10, 90), 3),
        ("Pert", (3, 3, 3), 3),
        ("BetaGeneral", (2, 5, 3, 3), 3),
        ("BetaSubj", (3, 3, 3, 3), 3),
        ("NormalAlt", (0.1, 3, 0.9, 3), 3),
        ("PertAlt", (0.1, 3, "m. likely", 3, 0.9, 3), 3),
        ("LognormAlt", (0.1, 3, 0.5, 3, 0.9, 3), 3),
        ("Histogrm", (3, 3, [1, 2]), 3),
        ("Cumul", (3, 3, [3], [0.5]), 3),
        ("General", (3, 3, [3], [1]), 3),
        ("Discrete", ([1, 3, 5], [0, 2, 0]), 3),
        ("DUniform", ([3],), 3),
        ("IntUniform", (3, 3), 3),
        ("Poisson", (0,), 0),
        ("Binomial", (0, 0.5), 0),
        ("Binomial", (0, 1), 0),
        ("Binomial", (3, 0), 0),
        ("Binomial", (3, 1), 3),
        ("Bernoulli", (0,), 0),
        ("Bernoulli", (1,), 1),
        ("Negbin", (2, 1), 0),
        ("Negbin", (0, 0.5), 0),
        ("Geomet", (1,), 0),
        ("Hypergeo", (0, 0, 0), 0),
        ("Hypergeo", (9, 3, 9), 3),
    ],
)
def test_parameters_without_spread_give_the_one_value(name, parameters, value):
    family, q = CATALOGUE[name], np.linspace(0, 1, 101)
    repeated = [p if isinstance(p, str) else np.array([p] * len(q)) for p in parameters]
    for given in (parameters, repeated):
        assert np.all(family.is_valid(*given))
        assert family.quantile(q, *given) == pytest.approx(value)
        assert family.mean(*given) == pytest.approx(value)
        assert np.all(family.cdf(value - 1e-9, *given) == 0)
        assert np.all(family.cdf(value + 1e-12, *given) == 1)


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("NormalAlt", ("mu", 3, "Sigma", 2), stats.norm(3, 2)),
        ("NormalAltD", ("sigma", 2, 0.05, stats.norm.isf(0.05, 3, 2)), stats.norm(3, 2)),
        ("UniformAlt", ("max", 5, 0.25, 2), stats.uniform(1, 4)),
        ("TriangAlt", ("min", 0, "m. likely", 1, 0.875, 1.5), triangle(0, 1, 2)),
        ("TriangAltD", (0.875, 0.5, "M.Likely", 1, "max", 2), triangle(0, 1, 2)),
        ("TriangAlt", ("min", 0, "m. likely", 0, 0.75, 1), triangle(0, 0, 2)),
        ("PertAlt", ("min", 1, "m. likely", 2, 0.9, pert(1, 2, 7).ppf(0.9)), pert(1, 2, 7)),
        ("LognormAlt", ("loc", 0, 0.5, 1, special.ndtr(1), np.e), stats.lognorm(1)),
        ("BetaSubj", (0, 0.5, 0.5, 1), stats.beta(2, 2)),
    ],
)
def test_named_parameters_and_special_cases(name, parameters, expected):
    assert CATALOGUE[name].is_valid(*parameters)
    found = CATALOGUE[name].quantile(PROBABILITIES, *parameters)
    assert found == pytest.approx(expected.ppf(PROBABILITIES), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("Discrete", ([1, 2, 3], [1, 1])),
        ("Discrete", ([1, 2, 3], [1])),
        ("Cumul", (0, 9, [1, 2, 3], [0.1, 0.2])),
        ("Cumul", (0, 9, [1, 10], [0.1, 0.2])),
        ("General", (0, 9, [1, 2, 3], [1, 1])),
        ("BetaSubj", (0, 2, 2, 10)),
        ("BetaSubj", (0, 2, 6, 10)),
        ("NormalAlt", ("median", 1, 0.9, 2)),
        ("NormalAlt", ("mu", 1, 0.5, 2)),
        ("NormalAlt", (5, 1, 95, 2)),
        ("NormalAlt", (0, 1, 0.9, 2)),
        ("TriangAlt", (0.1, 0, 0.1, 0, 0.9, 2)),
        ("TriangAlt", (0.1, 0, 0.5, 1, 0.9, 100)),
        ("TriangAlt", ("low", 1, 0.5, 1, 0.9, 1)),
        ("LognormAlt", (0.1, 0, 0.5, 9, 0.9, 10)),
    ],
)
def test_parameters_that_fit_no_distribution(name, parameters):
    assert not CATALOGUE[name].is_valid(*parameters)


def test_the_catalogue_loads_no_slow_library():
    code = "import sys, dfa_engine.distributions.catalogue; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy.stats", "scipy.optimize", "pandas"} & set(loaded)


def declaring(formula):
    undeclared = getattr(CATALOGUE["Cauchy"], formula)
    names = [name for name in CATALOGUE if getattr(CATALOGUE[name], formula) is not undeclared]
    return pytest.mark.parametrize("name", names)


@declaring("sd")
def test_a_declared_standard_deviation_agrees_with_an_independent_version(name):
    make, valid, _ = CASES[name]
    for parameters in valid:
        assert CATALOGUE[name].sd(*parameters) == pytest.approx(make(*parameters).std())


@declaring("from_moments")
def test_moments_lead_back_to_the_parameters(name):
    family = CATALOGUE[name]
    for parameters in CASES[name][1]:
        moments = family.mean(*parameters), family.sd(*parameters)
        assert family.from_moments(*moments) == pytest.approx(parameters)


@declaring("in_scipy")
def test_the_tail_functions_agree_with_the_cdf(name):
    family = CATALOGUE[name]
    for parameters in CASES[name][1]:
        x = family.quantile(PROBABILITIES[1:-1], *parameters)
        above = np.exp(family.log_survival(x, *parameters))
        assert above == pytest.approx(1 - family.cdf(x, *parameters))
        assert family.exceeded(1 - PROBABILITIES[1:-1], *parameters) == pytest.approx(x)
