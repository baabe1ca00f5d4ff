"""Large models work, and those past a limit are refused by cell."""

import numpy as np
import pytest

from dfa_engine.cells import limits
from dfa_engine.cells.building import build_model
from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.compiler.verification import verify_all
from dfa_engine.cells.spreadsheet.contents import Cell
from dfa_engine.cells.values.value import Error
from dfa_engine.errors import InputError
from tests.support.cell_runs import refusal, simulated
from tests.support.cells import calculate, source_of

OUTPUT = {"C1": "=DfaOutput()+RAND()+B1"}


def refused(formula, cells=None, names=None):
    with pytest.raises(InputError) as caught:
        build_model(source_of({"B1": formula, **OUTPUT, **(cells or {})}, names))
    (problem,) = caught.value.problems
    assert (problem.sheet, problem.cell) == ("Model", "B1")
    return problem.message


def chained_names(count, definition):
    return {"n_0": "1"} | {f"n_{i + 1}": definition.replace("@", f"n_{i}") for i in range(count)}


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=" + "(" * 5000 + "1" + ")" * 5000, "nested more than 72 deep"),
        ("=" + "-" * 5000 + "1", "nested more than 72 deep"),
        ("=1" + "%" * 150, "nested more than 100 deep"),
        ("=SUM(" + "1+" * 5000 + "1)", "more than 256 operations"),
        ("=" + "1+" * 9000 + "1", "more than 16,384 characters"),
        ("=SUM(SEQUENCE(1000000,1000000))", "more than 5,000,000 cells"),
        ("=SUM(SEQUENCE(100000)*SEQUENCE(1,100000))", "more than 5,000,000 cells"),
        ("=SUM(IF(SEQUENCE(100000)>1,SEQUENCE(1,100000)))", "more than 5,000,000 cells"),
        ("=SUM(MMULT(SEQUENCE(100000),SEQUENCE(1,100000)))", "more than 5,000,000 cells"),
        ("=SUMPRODUCT(ROW(1:1048576)*COLUMN(A1:ALL1))", "more than 5,000,000 cells"),
        ("=SUMPRODUCT(COUNTIF(A1:A9000,SEQUENCE(1000000)))", "5,000,000,000 steps"),
        ("=LEN(CONCAT(SEQUENCE(1000000,2)))", "5,000,000,000 steps"),
    ],
    ids=lambda text: text[:30],
)
def test_a_formula_past_a_limit_is_refused_with_the_limit(formula, words):
    assert words in refused(formula)


def test_excels_64_levels_of_functions_work_at_the_end_of_a_chain():
    nested = "=" + "IF(A1<0,0," * 63 + "SUM(A1:A1)" + ")" * 63
    assert calculate("=A40", {"A1": 7, "A2:A40": nested}) == 7


@pytest.mark.parametrize(
    "definition", ["@", "@+1", "IF(RAND()<2,SUM(@),0)", "SUM(RiskNormal(@,1))"]
)
def test_a_long_chain_of_names_is_refused(definition):
    assert "more than 100 deep" in refused("=n_2000", names=chained_names(2000, definition))


def test_names_that_double_at_each_step_are_refused():
    assert "100,000 characters" in refused("=n_40", names=chained_names(40, "@+@"))
    assert calculate("=n_40", names=chained_names(40, "@+1")) == 41


def test_whole_columns_and_sheets_are_cut_to_what_is_in_use():
    cells = {"Data!A1:A500": 2, "Data!B1:B500": 3}
    assert calculate("=SUMPRODUCT(Data!A:A,Data!B:B)", cells) == 3000
    assert calculate("=SUM(Data!A1:XFD1048576)", cells) == 2500
    assert calculate("=SUMPRODUCT(ROW(Data!A:A)*(Data!A:A=2))", cells) == 500 * 501 / 2
    assert calculate("=SUMPRODUCT(ROW(1:1048576))") == 2**20 * (2**20 + 1) / 2


@pytest.mark.parametrize("formula", ["=SUM(Data!A1:XFD1048576)", "=SUBTOTAL(9,Data!A:XFD)"])
def test_a_whole_sheet_that_is_in_use_is_refused(formula):
    assert "5,000,000 cells" in refused(formula, {"Data!XFD1048576": 1})


def test_text_that_is_too_long_for_a_cell_is_an_error():
    assert calculate("=LEN(A60)", {"A1": "x", "A2:A60": "=A1&A1"}) is Error.VALUE
    assert calculate('=REPT("x",1E15)') is Error.VALUE
    assert calculate('=SUBSTITUTE(A1,"x",A1)', {"A1": "x" * 32_767}) is Error.VALUE


@pytest.mark.parametrize(
    ("limit", "formula", "words"),
    [
        ("MOST_VALUES", "=SUM(Data!A1:A5000)", "values in memory"),
        ("MOST_VALUES", "=SUM(SEQUENCE(5000)*$D$1)", "values in memory"),
        ("MOST_VALUES", '=IF(ROW(),REPT("x",32000))', "values in memory"),
        ("MOST_STEPS", "=SUM(SEQUENCE(20000))", "steps of calculation"),
    ],
)
def test_of_many_large_formulas_the_first_past_the_limit_is_named(
    monkeypatch, limit, formula, words
):
    monkeypatch.setattr(limits, limit, 200_000)
    cells = {"A1:A200": formula, "B1": "=SUM(A1:A90)", "Data!A1": 1, "D1": "=RAND()", **OUTPUT}
    message = refusal(cells)
    assert message.startswith("Model!A")
    assert message.count(words) == 1


def test_what_is_shared_or_let_go_does_not_count(monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 200_000)
    cells = {"A1:A200": "=SUMPRODUCT(Data!$A$1:$A$5000*2)*RAND()", "Data!A1": 1}
    assert not verify_all(source_of(cells)).unsupported


def test_taking_the_cells_of_an_array_formula_does_not_count(monkeypatch):
    monkeypatch.setattr(limits, "MOST_STEPS", 200_000)
    assert calculate("=SUM(B1:B30)", {"A1:A20000": "{=SEQUENCE(20000)}", "B1:B30": "=A1"}) == 465


@pytest.mark.parametrize(("link", "gain"), [("=@", 0), ("=@+1", 1), ("=SUM(@:@,1)", 1)])
@pytest.mark.parametrize("runs_down", [True, False])
def test_a_chain_may_be_far_longer_than_pythons_stack(link, gain, runs_down):
    first, last, links, before = ("A1", "A2001", "A2:A2001", "A1")
    if not runs_down:
        first, last, links, before = ("A2001", "A1", "A1:A2000", "A2")
    cells = {first: "=RAND()", links: link.replace("@", before)}
    start, end = simulated(cells, first, last, iterations=50)
    np.testing.assert_allclose(end - start, 2000 * gain, atol=1e-9)


def test_a_range_of_long_chains_is_not_read_again_for_each(monkeypatch):
    reads, read = [], Compiler._area
    monkeypatch.setattr(Compiler, "_area", lambda *given: reads.append(given) or read(*given))
    assert calculate("=SUM(AX1:AX60)", {"A1:A60": 1, "B1:AX60": "=A1+1"}) == 60 * 50
    assert len(reads) <= 2


def test_a_circle_through_a_range_of_long_chains_is_found():
    compiler = Compiler(source_of({"A1": 1, "B1:AX1": "=A1+1", "AX2": "=SUM(AX1:AX2)"}))
    compiler.compile(Cell("Model", 2, 50))
    (why,) = compiler.refusals.values()
    assert "circular reference" in why
