import pickle

import pytest

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.formulas.program import Program
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.value import Error
from tests.support.cells import assert_same_in_every_iteration, calculate, source_of

CELLS = {"A1": 2, "A2": "3", "A3": True, "A5": "text", "A99": 7, "B1": "=1/0", "Other sheet!A1": 10}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=-2^2", 4.0),
        ("=2^3^2", 64.0),
        ('=1+2*3&4="74"', True),
        ("=50%*A1", 1.0),
        ("=A1+A2+A3+A4", 6.0),
        ("=SUM(A1:A5)", 2.0),
        ('=SUM(A1,"3",TRUE,A2)', 6.0),
        ("=A5+1", Error.VALUE),
        ("=B1+#N/A", Error.DIV0),
        ("=1E308*10", Error.NUM),
        ("=(-8)^(1/3)", Error.NUM),
        ('="#N/A"', "#N/A"),
        ("=A4", 0.0),
        ('=A4=""', True),
        ('=A5="TEXT"', True),
        ('=(1E99<"a")+("z"<FALSE)', 2.0),
        ("=0.1+0.2=0.3", True),
        ("='Other sheet'!A1+SUM(A:A)", 19.0),
        ("=A1:A100", 7.0),
        ("=A1:A5", Error.VALUE),
        ("{=SUM(IF(A1:A3=2,10,1))}", 12.0),
        ("=SUM((A1,A99))+SUM(A1:B99 A99:C99)", 16.0),
        ("=_xlfn.LET(_xlpm.x,A1+1,_xlpm.x*_xlpm.x)", 9.0),
        ("=Rate*2", 4.0),
        ("=Gone!#REF!", Error.REF),
    ],
)
def test_excels_rules(formula, expected):
    result = calculate(formula, CELLS, {"Rate": "Model!$A$1"})
    assert (type(result), result) == (type(expected), expected)


def test_shared_array_and_spilled_formulas():
    cells = {"A1": 1, "A2:A4": "=A1*2+$A$1", "B1:C5": "{=A1:A4*{1,10}}", "D1:D4": "{=A1:A4}"}
    assert [calculate(f, cells) for f in ("=A4", "=C4", "=C5", "=SUM(D1#)")] == [
        15,
        150,
        Error.NA,
        26,
    ]


@pytest.mark.parametrize(
    "formula", ["=A1/A2", "=A1<A2", "=A1&A2", "=A1^A2", '=IF(A1,A2,"no")', "=SUM(A1:A3)", "=-A1=A2"]
)
def test_kinds_and_errors_may_vary_by_iteration(formula):
    varying = {
        "A1": [1, 0, "2", "x", True, Error.NA, -1],
        "A2": [2, 0, 0.5, "X", False, 1, Error.REF],
    }
    assert_same_in_every_iteration(formula, {"A3": 5}, varying)


def test_a_long_chain_and_a_long_sum():
    assert calculate("=A20000", {"A1": 1, "A2:A20000": "=A1+1"}) == 20_000
    assert calculate("=" + "+".join(["1"] * 3000)) == 3000


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"A1": "=A2", "A2": "=A1"}, "circular reference"),
        ({"A1": "=A500", "A2:A500": "=A1+1"}, "circular reference"),
        ({"A1": "=NOSUCH(1)"}, "function NOSUCH"),
        ({"A1": "=[1]Data!A1"}, "links to another file"),
        ({"A1": "=Undefined"}, 'the name "Undefined"'),
        ({"A1": "=" + "SUM(" * 150 + "1" + ")" * 150}, "formula"),
    ],
)
def test_what_cannot_be_done_is_refused_only_if_it_is_needed(cells, words):
    compiler = Compiler(source_of(cells | {"B1": "=IF(TRUE,1,A1)"}))
    compiler.compile(Cell("Model", 1, 2))
    assert not compiler.refusals
    compiler.compile(Cell("Model", 1, 1))
    (reason,) = compiler.refusals.values()
    assert words in reason


def test_a_program_can_be_sent_to_another_machine():
    node = Compiler(source_of({"A1": "=1+1"})).compile(Cell("Model", 1, 1))
    (value,) = pickle.loads(pickle.dumps(Program([node]))).run(None)
    assert (value.scalar(), value.is_numeric) == (2, True)


@pytest.mark.parametrize(
    "formula",
    ["=(A1+0)/(A2+0)*2", "=(A1*1E308)*A1-1", "=MAX(A1/A2,0)+MIN(A1,A2)", "=(A1+1)*(A1+1)+A1"],
)
def test_plain_numbers_take_the_quick_way_to_the_same_answers(formula):
    varying = {"A1": [1, 0, 5, Error.NA, -3, Error.REF], "A2": [2, 0, 0, 0, 4, 1]}
    assert_same_in_every_iteration(formula, {}, varying)


@pytest.mark.parametrize("odd_one", [7, "text", True, Error.NA])
def test_a_long_sum_is_added_up_as_it_goes(odd_one):
    cells = {"B1:B200": "=$A$1*ROW()", "B201": "=A2", "B202": 5, "B203": "note"}
    assert_same_in_every_iteration("=SUM(B1:B210)", cells, {"A1": [1, 2, 3], "A2": [0, odd_one, 1]})
