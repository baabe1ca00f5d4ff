"""Overflow and NaN are reported, and never reach a mean."""

import numpy as np
import pytest

from dfa_engine.errors import InputError
from tests.support.cell_runs import run_book


@pytest.mark.parametrize(
    "failing",
    [
        "A2*A2", "A2+A2", "-A2-A2", "A2/1E-9", "A2^2", "EXP(A2)", "SUM(A2,A2)", "SUM(C1:C100)",
        "PRODUCT(A2,A2)", "SUMPRODUCT(C1:C2,C1:C2)", "SUMSQ(A2)", "AVERAGE(C1:C2)",
        "MAX(SEQUENCE(3,1,A2,A2))", "SUM(MMULT(C1:C2,A2))", "SUMIF(C1:C2,\">0\")",
        "NPV(0,C1:C2)", "STDEV(A2,-A2)", "SQRT(2-A2)", "LN(2-A2)", "(-A2)^(1/A2)",
    ],
)  # fmt: skip
def test_an_iteration_that_overflows_is_counted_and_left_out(failing):
    """An infinity would pass unseen, as its reciprocal is zero."""
    cells = {"A1": "=RAND()", "A2": "=IF(A1<0.25,1.5E308,1)", "C1:C100": "=$A$2"}
    run = run_book(cells | {"A3": f"=A1+0/(1+ABS({failing}))"}, "A1", "A3", iterations=200)
    (result,) = run.scenarios
    draws, values = result.values.values()
    fails = draws < 0.25
    np.testing.assert_array_equal(np.isnan(values), fails)
    assert run.data["scenarios"][0]["outputs"][1]["errors"] == fails.sum() > 0
    assert result.outputs["Model!A3"].mean.value == pytest.approx(draws[~fails].mean())
    assert any("gave an error" in caution for caution in run.cautions)


@pytest.mark.parametrize(
    "formula", ["RAND()*1.7E308", "-RAND()*1E160", "EXP(DfaNormal(700,10))", "DfaNormal(0,1E308)"]
)
def test_an_output_whose_mean_or_variance_would_overflow_is_refused(formula):
    with pytest.raises(InputError, match="too large to compute"):
        run_book({"A1": f"=DfaOutput()+{formula}"}, iterations=200)


def test_an_output_that_always_overflows_has_no_statistics():
    cells = {"A1": "=DfaOutput()+EXP(1000+RAND())", "A2": "=DfaMean(A1)"}
    scenario = run_book(cells, iterations=200).scenarios[0]
    (values,), (mean,) = scenario.values.values(), scenario.statistics.values()
    assert (np.isnan(values).sum(), scenario.outputs, mean.value.value) == (200, {}, "#N/A")
