import math

import pytest
from scipy import stats

from dfa_engine.cells.values.value import Error
from tests.support.cell_runs import refusal
from tests.support.cells import across_iterations, assert_same_in_every_iteration, calculate

NUMBERS = [13, 12, 11, 8, 4, 3, 2, 1, 1, 1]
CELLS = {f"A{row}": number for row, number in enumerate(NUMBERS, 1)}
GROUPS = {"B1": 1, "B2": 2, "B3": "=SUBTOTAL(9,B1:B2)", "B4": 6, "B5": "=subtotal(9,B4)"}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=SUBTOTAL(9,B:B)", 9),
        ("=SUBTOTAL(101,B1:B5)", 3),
        ("=SUBTOTAL(4,A2:B5,B1)", 12),
        ("=SUBTOTAL(3,B3)", 0),
        ("=GCD(A2,A4:A5)", math.gcd(12, 8, 4)),
        ("=LCM(A1:A10)", math.lcm(*NUMBERS)),
        ("=DEVSQ(A1:A10)", 9 * stats.tvar(NUMBERS)),
        ("=AVEDEV(4,5,6,7,5,4,3)", 50 / 49),
        ("=TRIMMEAN(A1:A11,0.5)", stats.trim_mean(NUMBERS, 0.25)),
        ("=PERCENTRANK(A1:A10,8)", 0.666),  # these two are Microsoft's examples
        ("=PERCENTRANK(A1:A10,5)", 0.583),
        ("=PERCENTRANK(A1:A10,1)", 0),
        ("=PERCENTRANK.INC(A1:A10,13,1)", 1),
        ("=TIME(30,-60,0)", 5 / 24),
        ('=DATEVALUE("2011-02-23")', 40_597),
    ],
)
def test_numbers(formula, expected):
    assert calculate(formula, CELLS | GROUPS) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=SUBTOTAL(12,A1:A2)", Error.VALUE),
        ("=GCD(-1,2)", Error.NUM),
        ("=TRIMMEAN(A1:A10,-0.1)", Error.NUM),
        ("=PERCENTRANK(A1:A10,14)", Error.NA),
        ("=PERCENTRANK(A1:A10,0)", Error.NA),
        ("=DATEVALUE(40597)", Error.VALUE),
        ("=CHAR(65)&CHAR(128)", "A€"),
        ("=CHAR(0)", Error.VALUE),
    ],
)
def test_errors_and_text(formula, expected):
    assert calculate(formula, CELLS) == expected


@pytest.mark.parametrize(
    "call",
    [
        "LCM(A1:A4)",
        "GCD(A1,A2)",
        "AVEDEV(A1:A9)",
        "TRIMMEAN(A1:A9,A1/20)",
        "PERCENTRANK(A1:A9,A1)",
        "PERCENTRANK(A2:A9,A1)",
        "TRIMMEAN(A2:A9,A1/20)",
        "SUBTOTAL(7,A1:A9)",
        "DATEVALUE(A1)",
    ],
)
def test_each_iteration_is_worked_out_alone(call):
    varying = {"A1": [6, 0, -1, 9.5, "x", None, Error.DIV0, "2030-01-01"]}
    assert_same_in_every_iteration(f"={call}", CELLS, varying)


def test_a_subtotal_follows_its_random_cells():
    assert across_iterations("=SUBTOTAL(9,B1:B5)", GROUPS, {"B1": [0, 10]}) == [8, 18]


def test_a_subtotal_of_itself_is_circular():
    assert "circular" in refusal({"A1": "=RAND()", "A2": "=SUBTOTAL(9,A:A)"}, "A2")
