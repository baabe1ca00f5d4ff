import pickle

import pytest

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.formulas.graph import Depends, source
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.value import Error, Value, constant
from tests.support.cells import (
    across_iterations,
    assert_same_in_every_iteration,
    calculate,
    source_of,
)

ROWS = [(10, "Motor", 0.1), (20, "Home", 0.2), (20, "Marine", 0.3), (40, "Cyber", 0.4)]
CELLS = {
    f"{column}{row}": content
    for row, contents in enumerate(ROWS, 1)
    for column, content in zip("ABC", contents, strict=True)
}
KEYS = [5, 10, 20, 25, 40, 99, "home", "M*", "zz", True, None, Error.DIV0]
POSITIONS = [1, 2.9, 3, 4, 5, -1, 0, "2", "x", True, Error.NA, 2]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=VLOOKUP(25,A1:C4,2)", "Marine"),
        ("=VLOOKUP(20,A:C,2,FALSE)", "Home"),
        ("=VLOOKUP(5,A1:C4,2)", Error.NA),
        ("=VLOOKUP(10,A1:C4,4)", Error.REF),
        ('=VLOOKUP("ma*",B1:C4,2,)', 0.3),
        ('=HLOOKUP(3,{1,2,3;"a","b","c";"d","e","f"},2,TRUE)', "c"),
        ('=LOOKUP("bump",{"a",1;"b",2;"c",3})', 2.0),
        ("=LOOKUP(2,1/(A1:A4=20),B1:B4)", "Marine"),
        ("=MATCH(39,{25,38,40,41},1)", 2.0),
        ("=MATCH(39,{41,40,38,25},-1)", 2.0),
        ('=MATCH("20",A1:A4,0)', Error.NA),
        ("=XMATCH(4.5,{5,4,3,2,1},1)", 1.0),
        ("=XLOOKUP(20,A1:A4,B1:B4,,0,-1)", "Marine"),
        ("=XLOOKUP(25,A1:A4,B1:B4,,-1)", "Home"),
        ("=XLOOKUP(25,A1:A4,B1:B4,,-1,2)", "Marine"),
        ('=XLOOKUP(25,A1:A4,B1:B4,"none")', "none"),
        ("=SUM(A1:INDEX(A1:A4,3))", 50.0),
        ("=SUM(INDEX(A1:C4,0,1))", 90.0),
        ("=INDEX((A1:A2,B3:C4),2,1,2)", "Cyber"),
        ("=SUM(OFFSET(B1,1,-1,3,1))", 80.0),
        ("=OFFSET(A1,-1,0)", Error.REF),
        ('=INDIRECT("B"&2)', "Home"),
        ('=SUMPRODUCT(ROW(INDIRECT("1:100")))', 5050.0),
        ("=ROW()*100+COLUMN()", 9926.0),
        ("=ROWS(A:A)+COLUMNS({1,2,3})", 1048579.0),
        ("=ADDRESS(2,3,2,FALSE)", "R2C[3]"),
        ('=ADDRESS(2,3,1,TRUE,"My sheet")', "'My sheet'!$C$2"),
        ("=SUM(SEQUENCE(2,3,10,5))", 135.0),
        ("=_xlfn.SINGLE(A1:A4)", Error.VALUE),
    ],
)
def test_excels_values(formula, expected):
    assert calculate(formula, CELLS) == expected


def test_only_the_cells_that_can_be_reached_are_compiled():
    cells = CELLS | {"B2": "=Z99", "C4": "=NOSUCHFUNCTION()"}
    assert calculate("=VLOOKUP(20,A1:C4,3,0)+INDEX(C1:C4,1)", cells) == pytest.approx(0.3)


@pytest.mark.parametrize(
    "entries",
    [
        {},
        {"A1": 40, "A4": 10},
        {"A2": "Home", "A3": None},
        {"A2": [20, 50, 1, 25, "a", 7] * 2, "B3": ["x", 1, Error.NUM, None] * 3},
    ],
    ids=["ascending", "descending", "mixed", "varying"],
)
@pytest.mark.parametrize(
    "formula",
    [
        "=VLOOKUP(X1,A1:C4,2)",
        "=VLOOKUP(X1,B1:C4,2,0)",
        "=VLOOKUP(X1,A:C,X2,X2)",
        "=HLOOKUP(X1,A2:C4,X2,0)",
        "=LOOKUP(X1,A1:A4,B1:B4)",
        *(f"=MATCH(X1,A1:A4,{kind})" for kind in (1, 0, -1, "X2")),
        *(f"=XMATCH(X1,A1:A4,{match},{order})" for match in (0, 1, -1) for order in (1, -1, 2, -2)),
        "=XLOOKUP(X1,B1:B4,C1:C4,X2,2)",
        "=SUM(XLOOKUP(X1,A1:A4,A1:C4))",
        "=INDEX(B1:B4,X2)",
        "=INDEX(A1:C4,X2,MATCH(X1,A2:C2,0))",
        "=SUM(SEQUENCE(3,1,X1,X2))",
    ],
)
def test_arguments_that_vary(formula, entries):
    varying = {cell: values for cell, values in entries.items() if isinstance(values, list)}
    cells = {cell: value for cell, value in (CELLS | entries).items() if cell not in varying}
    assert_same_in_every_iteration(formula, cells, {"X1": KEYS, "X2": POSITIONS} | varying)


def test_a_whole_column_is_blank_beyond_its_last_entry():
    assert across_iterations("=INDEX(A:A,X1)", CELLS, {"X1": [4, 5000]}) == [40, 0]


@pytest.mark.parametrize(
    "formula", ["=OFFSET(A1,X1,0)", '=INDIRECT("A"&X1)', "=SEQUENCE(X1)", "=A1:INDEX(A1:A4,X1)"]
)
def test_a_reference_that_varies_is_refused(formula):
    with pytest.raises(AssertionError, match="by iteration"):
        across_iterations(formula, CELLS, {"X1": [1, 2]})


def test_a_program_can_be_sent_to_another_machine():
    formula = '=TEXT(IFERROR(VLOOKUP(X1,A1:C4,3),0),"0%")&LEFT(XLOOKUP(X1,A1:A4,B1:B4,"-"))'
    compiler = Compiler(source_of(CELLS | {"Z1": formula}))
    key = compiler._cells[Cell("Model", 1, 24)] = source(Value, (), constant(10.0), Depends.DRAWS)
    program = pickle.loads(pickle.dumps(Program([compiler.compile(Cell("Model", 1, 26))], [key])))
    assert program.run(None, [constant(40.0)])[0].scalar() == "40%C"
