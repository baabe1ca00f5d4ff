"""The exact shocks, against Durán and others (2012), whose Tables 9 to 13 are in data/."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from dfa_engine.actuarial.equity_returns import ReturnModel

SWITCHING = ReturnModel(-0.005180, 0.079450, 0.019224, 0.036951, 0.036846, 0.046836)
COMPONENTS = (-0.017625, 0.088030, 0.017174, 0.045925)


def table(name):
    path = Path(__file__).parent / "data" / f"equity_{name}.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1)[:, 1:]


@pytest.mark.parametrize(
    ("model", "shock"),
    [
        (ReturnModel.normal(0.006369, 0.064184), -0.3912),
        (SWITCHING, -0.4953),
        (ReturnModel.mixture(*COMPONENTS, 0.310492), -0.4126),
        (ReturnModel.mixture(*COMPONENTS, 1 - 0.310492), -0.5545),  # the paper swaps the weights
    ],
)
def test_shocks_of_the_ibex(model, shock):
    assert model.shock() == pytest.approx(shock, abs=5e-5)


@pytest.mark.parametrize(("name", "opening"), [("table9_pct", 1), ("table10_pct", 0)])
def test_tables_9_and_10(name, opening):
    for months, row in enumerate(table(name), 1):
        chances = SWITCHING.volatile_months(months, opening)
        assert chances == pytest.approx(row[: months + 1] / 100, abs=5e-4)


def test_tables_11_to_13():
    *counts, means, sds, tails = table("tables11_13").T
    for opening, published in zip((1, 0, None), counts, strict=True):
        assert SWITCHING.volatile_months(12, opening) == pytest.approx(published / 100, abs=5e-4)
    laws = [SWITCHING.log_return(count) for count in range(13)]
    assert [law.mean for law in laws] == pytest.approx(means, abs=0.005)
    assert [law.stdev for law in laws] == pytest.approx(sds, abs=0.005)
    quantile = np.log1p(SWITCHING.shock())
    assert [100 * law.cdf(quantile) for law in laws] == pytest.approx(tails, abs=0.005)


def test_a_mixture_has_a_binomial_count_of_volatile_months():
    chances = ReturnModel.mixture(*COMPONENTS, 0.3).volatile_months()
    assert chances == pytest.approx(stats.binom.pmf(range(13), 12, 0.3))


@pytest.mark.parametrize("rest", [(0, 0.1, 0.1), (0.1, 1.1, 0.1), (0.1, 0, 0), (np.nan, 0.1, 0.1)])
def test_impossible_parameters_are_refused(rest):
    with pytest.raises(ValueError, match=r"must|cannot"):
        ReturnModel(0, 0.1, 0, *rest)


def test_the_shocks_need_no_heavy_library():
    code = "import sys, dfa_engine.actuarial.equity_returns; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
