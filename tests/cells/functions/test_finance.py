import pickle

import numpy as np
import pytest

from dfa_engine.cells.functions.catalogue import FUNCTIONS
from dfa_engine.cells.values.value import Error
from tests.support.arguments import assert_each_argument_may_vary
from tests.support.cells import across_iterations, assert_same_in_every_iteration, calculate

DATED = {
    **dict(zip(("A1", "A2", "A3", "A4", "A5"), (-10000, 2750, 4250, 3250, 2750), strict=True)),
    **dict(zip(("B1", "B2", "B3", "B4", "B5"), (39448, 39508, 39751, 39859, 39904), strict=True)),
    "C1": 0.09,
}


def assert_rounds_to(result, printed):
    assert f"{result:.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize(
    ("name", "arguments", "printed"),
    [
        ("PMT", "0.08/12,10,10000,0,1", "-1030.16"),
        ("PV", "0.08/12,240,500,0,0", "-59777.15"),
        ("FV", "0.06/12,10,-200,-500,1", "2581.40"),
        ("NPER", "0.01,-100,-1000,10000,1", "59.6738657"),
        ("IPMT", "0.1,3,3,8000", "-292.45"),
        ("PPMT", "0.08,10,10,200000", "-27598.05"),
        ("CUMIPMT", "0.09/12,360,125000,13,24,0", "-11135.23"),
        ("CUMPRINC", "0.09/12,360,125000,13,24,0", "-934.1071234"),
        ("RATE", "48,-200,8000,0,0,0.1", "0.0077"),
        ("RRI", "96,10000,11000", "0.0009933"),
        ("EFFECT", "0.0525,4", "0.0535427"),
        ("NOMINAL", "0.053543,4", "0.05250032"),
        ("SLN", "30000,7500,10", "2250"),
        ("SYD", "30000,7500,10,10", "409.09"),
        ("DB", "1000000,100000,6,7,7", "15845.10"),
        ("DDB", "2400,300,10,10,2", "22.12"),
        ("NPV", "0.1,-10000,3000,4200,6800", "1188.44"),
    ],
)
def test_documented_examples(name, arguments, printed):
    assert_rounds_to(calculate(f"={name}({arguments})"), printed)
    assert_each_argument_may_vary(name, arguments)


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("XNPV(C1,A1:A5,B1:B5)", "2086.65"),
        ("XIRR(A1:A5,B1:B5)", "0.3733625"),
        ("IRR({-70000,12000,15000,18000,21000,26000})", "0.087"),
        ("IRR({-70000,12000,15000},-0.1)", "-0.444"),
        ("MIRR({-120000,39000,30000,21000,37000,46000},0.1,0.12)", "0.1261"),
    ],
)
def test_documented_cash_flows(formula, printed):
    assert_rounds_to(calculate(f"={formula}", DATED), printed)


@pytest.mark.parametrize(
    "formula",
    [
        "NPV(C1,A1:A5,7)",
        "IRR(A1:A5,C1)",
        "MIRR(A1:A5,C1,0.2)",
        "XNPV(C1,A1:A5,B1:B5)",
        "XIRR(A1:A5,B1:B5,C1)",
    ],
)
@pytest.mark.parametrize("address", ["A1", "A3", "B3", "C1"])
def test_cash_flows_may_vary(formula, address):
    others = [DATED[address], DATED[address] * 2, -1, 0, None, "text", True, Error.NA]
    assert_same_in_every_iteration(f"={formula}", DATED, {address: others})


@pytest.mark.parametrize(("guess", "root"), [(0.05, 0.1), (0.14, 0.1), (0.16, 0.2), (0.3, 0.2)])
def test_the_guess_chooses_between_roots(guess, root):
    assert calculate(f"=IRR({{-100,230,-132}},{guess})") == pytest.approx(root)


def test_irr_is_found_wherever_there_is_one():
    rng = np.random.default_rng(1)
    flows = rng.normal(size=(8, 2000)) * rng.lognormal(sigma=1.5, size=(8, 2000))
    varying = {f"A{row}": flow.tolist() for row, flow in enumerate(flows, 1)}
    for rate, series in zip(across_iterations("=IRR(A1:A8)", {}, varying), flows.T, strict=True):
        roots = [root.real for root in np.roots(series) if root.imag == 0 and root.real > 0]
        if roots:
            assert any(1 + rate == pytest.approx(root, rel=1e-8) for root in roots)
        else:
            assert rate is Error.NUM


def test_functions_can_be_sent_to_another_machine():
    for name in ("IRR", "RATE", "PMT", "NORM.DIST", "YEARFRAC"):
        copy = pickle.loads(pickle.dumps(FUNCTIONS[name]))
        assert copy.most == FUNCTIONS[name].most
