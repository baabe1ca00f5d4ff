import pytest

from dfa_engine.cells.values.value import Error
from tests.support.cells import assert_same_in_every_iteration, calculate

CELLS = {"A1": 2, "A2": "text", "A3": True, "B1": "=1/0", "B2": 5, "B3": 7}
MIXED = [0, 1, 2.7, -3, "2", "true", "", True, False, None, Error.NA, Error.DIV0]
PAIRS = {"X1": [a for a in MIXED for _ in MIXED], "X2": MIXED * len(MIXED)}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=AND(A1:A4)", True),
        ("=AND(A2)", Error.VALUE),
        ("=OR(TRUE,B1)", Error.DIV0),
        ("=XOR(3>0,2<9)", False),
        ("=NOT(1+1=2)", False),
        ("=OR(FALSE(),TRUE())", True),
        ('=IFS(A1>5,"a",A1>1,"b",B1,"c")', "b"),
        ("=IFS(FALSE,1)", Error.NA),
        ('=IFERROR(B1,"none")', "none"),
        ("=IFERROR(A1,NOSUCHFUNCTION())", 2.0),
        ("=IFNA(B1,0)", Error.DIV0),
        ("=SUM(CHOOSE(2.9,A1:A3,B2:B3))", 12.0),
        ("=CHOOSE(3,1,2)", Error.VALUE),
        ('=SWITCH(A1,1,"Sunday",2,"Monday","No match")', "Monday"),
        ('=SWITCH(99,1,"Sunday")', Error.NA),
        ('=N("7")+N(A3)', 1.0),
        ("=ISERR(NA())", False),
        ('=ISNUMBER("19")', False),
        ("=ISNONTEXT(A4)", True),
        ("=ISEVEN(2.5)", True),
        ("=ISODD(-1)", True),
        ("=ERROR.TYPE(B1)", 2.0),
    ],
)
def test_excels_values(formula, expected):
    result = calculate(formula, CELLS)
    assert (type(result), result) == (type(expected), expected)


@pytest.mark.parametrize(
    "formula",
    [
        *(f"={name}(X1,X2)" for name in ("AND", "OR", "XOR", "IFERROR", "IFNA")),
        "=OR(X1:X3)",
        "=IFS(X1,X2,FALSE,1,X2,A2)",
        "=CHOOSE(X1,X2,A2)",
        "=CHOOSE(X1,10,A2)&X2",
        "=CHOOSE(X1,X2)",
        "=SWITCH(X1,1,A2,X2,B2,A3)",
        "=SUM(IF(X1,X2,A2))",
        '=IF(X1,"Up","down")>X2',
    ],
)
def test_two_arguments_that_vary(formula):
    assert_same_in_every_iteration(formula, CELLS, PAIRS)


@pytest.mark.parametrize(
    "name",
    [
        *("NOT", "N", "ERROR.TYPE", "ISERROR", "ISERR", "ISNA", "ISNUMBER", "ISTEXT"),
        *("ISNONTEXT", "ISLOGICAL", "ISBLANK", "ISEVEN", "ISODD"),
    ],
)
def test_one_argument_that_varies(name):
    assert_same_in_every_iteration(f"={name}(X1)", {}, {"X1": MIXED})


def test_a_result_whose_size_would_vary_is_refused():
    with pytest.raises(AssertionError, match="ranges of different sizes"):
        assert_same_in_every_iteration("=SUM(IF(X1,B2:B3,5))", CELLS, {"X1": [0, 1]})
