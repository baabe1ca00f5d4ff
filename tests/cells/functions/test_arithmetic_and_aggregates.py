"""Against Microsoft's examples, decimal arithmetic and scipy."""

import math
import pickle
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

import numpy as np
import pytest
from scipy import stats

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.functions import samples
from dfa_engine.cells.functions.catalogue import FUNCTIONS
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.value import Error
from tests.support.cells import (
    across_iterations,
    assert_same_in_every_iteration,
    calculate,
    source_of,
)

X = np.array([3.0, 4, 5, 2, 3.5, 4, 5.5, 6, 4, 7])
Y = np.array([9.0, 7, 12, 15, 17, 3, 8, 11, 2, 20])
MIXED = [1, "2", True, None, "", "Motor", "marine", 2, 0, -4]
CELLS = {
    f"{column}{row}": value
    for column, values in {"A": X.tolist(), "B": Y.tolist(), "C": MIXED}.items()
    for row, value in enumerate(values, 1)
} | {"D1": 5, "D2": Error.NA}
LINE = stats.linregress(X, Y)

KNOWN = {
    "ROUND(2.675,2)": 2.68,
    "ROUND(-1.475,2)": -1.48,
    "ROUND(626.3,-3)": 1000,
    "ROUND(1E300,20)": 1e300,
    "ROUND(100000000000001,0)-1E14": 1,
    "ROUNDUP(0.1+0.2,1)": 0.3,
    "TRUNC(-8.9)": -8,
    "INT(-8.9)": -9,
    "MROUND(1.3,0.2)": 1.4,
    "MROUND(6.05,0.1)": 6,
    "MROUND(5,-2)": Error.NUM,
    "CEILING(-2.5,2)": -2,
    "CEILING(-2.5,-2)": -4,
    "FLOOR(0.3,0.1)": 0.3,
    "FLOOR(2.5,-2)": Error.NUM,
    "CEILING.MATH(-5.5,2,-1)": -6,
    "CEILING.MATH(-5.5,,1)": -6,
    "FLOOR.MATH(-5.5,2,-1)": -4,
    "FLOOR.PRECISE(-3.2,-1)": -4,
    "EVEN(-1)": -2,
    "ODD(0)": 1,
    "ODD(-2)": -3,
    "MOD(-3,2)": 1,
    "MOD(3,0)": Error.DIV0,
    "QUOTIENT(-10,3)": -3,
    "LOG(8,2)": 3,
    "LN(0)": Error.NUM,
    "SQRT(-1)": Error.NUM,
    "ATAN2(-1,-1)": -0.75 * math.pi,
    "FACT(5.9)": 120,
    "FACT(171)": Error.NUM,
    "COMBIN(52,5)": math.comb(52, 5),
    "PERMUT(100,3)": 970200,
    'SUM(C1:C10,"2",TRUE)': 2,
    "SUM(D1:D2,1/0)": Error.NA,
    "PRODUCT(C4:C7)": 0,
    "SUMSQ(C1:C10)": 21,
    "AVERAGE(C1:C10)": -0.25,
    "AVERAGE(C4:C7)": Error.DIV0,
    "AVERAGEA(C1:C8)": 4 / 7,
    "MIN(C4:C7)": 0,
    "MINA(C1:C2)": 0,
    "MAXA(C2:C3)": 1,
    "COUNT(C1:D10)": 5,
    "COUNTA(C1:D10)": 11,
    "COUNTBLANK(C1:C10)": 2,
    "COUNTBLANK(A:A)": 2**20 - 10,
    "MEDIAN(A:A)": np.median(X),
    "MODE(5,2,2,5,1)": 5,
    "MODE(1,2)": Error.NA,
    "GEOMEAN(A:A)": stats.gmean(X),
    "STDEV(A:A)": X.std(ddof=1),
    "VAR.P(A:A)": X.var(),
    "VAR(1)": Error.DIV0,
    "SKEW(A:A)": stats.skew(X, bias=False),
    "SKEW.P(A:A)": stats.skew(X),
    "SKEW(0.1,0.1,0.1)": Error.DIV0,
    "KURT(A:A)": stats.kurtosis(X, bias=False),
    "KURT(1,2,4)": Error.DIV0,
    "PERCENTILE(B:B,0.37)": np.quantile(Y, 0.37),
    "PERCENTILE.EXC(B:B,0.05)": Error.NUM,
    "QUARTILE.EXC(B:B,3)": np.quantile(Y, 0.75, method="weibull"),
    "SUM(LARGE(B1:B10,{1,2}))": 37,
    "SMALL(B:B,11)": Error.NUM,
    "RANK(4,A:A)": 5,
    "RANK.AVG(4,A:A,1)": 5,
    "CORREL(A:A,B:B)": LINE.rvalue,
    "RSQ(B:B,A:A)": LINE.rvalue**2,
    "COVARIANCE.S(A:A,B:B)": np.cov(X, Y)[0, 1],
    "FORECAST(30,B:B,A:A)": LINE.intercept + 30 * LINE.slope,
    "SLOPE(B1:B3,A1:A4)": Error.NA,
    'SUMIF(A:A,">"&D1,B:B)': Y[X > 5].sum(),
    "SUMIF(A1:A10,4,B1)": 12,
    'SUMIF(C1:C10,"m*",B1:B10)': 11,
    "SUMIF(A1:A2,3,D1:D2)": 5,
    "SUMIF(A1:A2,4,D1:D2)": Error.NA,
    "SUM(SUMIF(A:A,{3,4},B:B))": 21,
    'SUMIFS(B1:B9,A1:A10,">0")': Error.VALUE,
    'AVERAGEIF(A:A,">9")': Error.DIV0,
    'MAXIFS(B:B,A:A,">=4",A:A,"<7")': 12,
    'MINIFS(B:B,A:A,"<>4")': 8,
    "COUNTIF(C1:C10,2)": 2,
    'COUNTIF(C1:C10,"=")': 1,
    'COUNTIF(C1:C10,"<>")': 9,
    'COUNTIF(C1:C10,"true")': 1,
    "COUNTIF(C1:C10,C4)": 1,
    'COUNTIF(D1:D2,"#N/A")': 1,
    'COUNTIF(C1:C10,">mb")': 1,
    "SUMPRODUCT(A1:A10,B1:B10)": X @ Y,
    "SUMPRODUCT((A1:A10>4)*B1:B10)": Y[X > 4].sum(),
    "SUMPRODUCT(A1:A10,B1:B10,C1:C10)": 27 + 132 - 560,
    "SUMPRODUCT(A1:A2,B1:B3)": Error.VALUE,
    "SUMPRODUCT(MMULT(TRANSPOSE(A1:A10),B1:B10))": X @ Y,
    "MDETERM(A1:B2)": -15,
    "SUM(MINVERSE({4,-1;2,0}))": 1.5,
    "MINVERSE({1,2;2,4})": Error.NUM,
    "MMULT(C1:C2,1)": Error.VALUE,
}

FORMS = {
    "({})": "ABS SIGN SQRT EXP LN LOG10 DEGREES RADIANS SIN COS TAN ASIN ACOS ATAN SINH COSH TANH "
    "ASINH ACOSH ATANH FACT INT EVEN ODD",
    "({},A2)": "ROUND ROUNDUP ROUNDDOWN TRUNC MROUND CEILING FLOOR CEILING.PRECISE ISO.CEILING "
    "FLOOR.PRECISE MOD QUOTIENT POWER LOG ATAN2 COMBIN PERMUT",
    "(-2.5,{},A2)": "CEILING.MATH FLOOR.MATH",
    "({}:A6,C1:C9)": "SUM SUMSQ PRODUCT AVERAGE AVERAGEA MIN MINA MAX MAXA COUNT COUNTA MEDIAN "
    "MODE MODE.SNGL GEOMEAN SKEW SKEW.P KURT STDEV STDEV.S STDEV.P STDEVP STDEVA STDEVPA VAR VAR.S "
    "VAR.P VARP VARA VARPA",
    "({}:A9,A2)": "PERCENTILE PERCENTILE.INC PERCENTILE.EXC QUARTILE QUARTILE.INC QUARTILE.EXC "
    "LARGE SMALL COUNTIF SUMIF",
    "(B1:B9,{})": "PERCENTILE LARGE",
    "({},A1:A9,A2)": "RANK RANK.EQ RANK.AVG",
    "({}:A9,B1:B9)": "CORREL PEARSON COVAR COVARIANCE.P COVARIANCE.S RSQ SLOPE INTERCEPT",
    "(B1:B9,{}:A9)": "SUMPRODUCT",
    "({}:A9,B1:B9,A2:A10)": "SUMPRODUCT",
    "(A2,{}:A9,B1:B9)": "FORECAST FORECAST.LINEAR",
    "(C1:C9,{},A1:A9)": "SUMIF AVERAGEIF",
    '({}:A9,A2:A10,">="&A1,C1:C9,"<>"&A2)': "SUMIFS AVERAGEIFS MINIFS MAXIFS",
    '(C:C,"<>"&{},A:A,"<"&A2)': "COUNTIFS",
    "({}:B2)": "COUNTBLANK MDETERM MINVERSE TRANSPOSE",
    "({}:B2,A3:B4)": "MMULT",
    "(A3:B4,{}:B2)": "MMULT",
    "({}:B2,A1:B2)": "MMULT",
}
FORMULAS = [
    f"={name}{form.format('A1')}" for form, names in FORMS.items() for name in names.split()
]
VARYING = [
    {"A1": [0.5, 4, -2.675, 0, 7], "A2": [0.25, 2, 1, 0, -1]},
    {"A1": [2, Error.DIV0, 4], "A2": [Error.NA, 2, 1]},
    {
        "A1": [4, "m*", None, True, ">0", Error.NA, "2", ""],
        "A2": ["<>4", 1, 2, None, 0.5, 3, "<>", 2],
    },
]


@pytest.mark.parametrize(("formula", "expected"), KNOWN.items())
def test_known_values(formula, expected):
    wanted = expected if isinstance(expected, Error) else pytest.approx(expected, rel=1e-12)
    assert calculate(f"={formula}", CELLS) == wanted


@pytest.mark.parametrize(
    ("name", "rule"), [("ROUND", ROUND_HALF_UP), ("ROUNDUP", ROUND_UP), ("ROUNDDOWN", ROUND_DOWN)]
)
def test_rounding_is_decimal(name, rule):
    decimals = [Decimal(n) / 1000 + offset for n in range(-2000, 2000) for offset in (0, 7654321)]
    rounded = across_iterations(f"={name}(A1,2)", {}, {"A1": [float(d) for d in decimals]})
    assert rounded == [float(d.quantize(Decimal("0.01"), rule)) for d in decimals]


@pytest.mark.parametrize("formula", FORMULAS)
def test_iterations_are_independent(formula):
    for varying in VARYING:
        assert_same_in_every_iteration(formula, CELLS, varying)


@pytest.mark.parametrize("formula", ['=SUMIF(A1:A9,">"&A1,B1:B9)', "=MEDIAN(A1:C9)"])
def test_blocks_of_iterations_join_up(formula, monkeypatch):
    monkeypatch.setattr(samples, "_BLOCK", 60)
    assert_same_in_every_iteration(formula, CELLS, VARYING[2])


def test_operations_can_be_sent_to_another_process():
    for name in " ".join(FORMS.values()).split():
        assert callable(pickle.loads(pickle.dumps(FUNCTIONS[name].call)))


def test_a_range_without_its_criterion_is_refused():
    compiler = Compiler(source_of({"B1": "=SUMIFS(A1:A2,A1:A2)"}))
    compiler.compile(Cell("Model", 1, 2))
    assert "without its criterion" in compiler.refusals[Cell("Model", 1, 2)]
