"""A line whose reserves come from a triangle, and patterns with negative shares."""

import pickle

import numpy as np
import pytest

import dfa_engine
from dfa_engine import InputError
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.model import CompanyScenario
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.underwriting.triangle import TriangleSheet
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.grid import Grid, cell_value
from tests.support.books import new_book, plan_of, problems_of, set_scenarios, set_values
from tests.support.models import assert_moments, periods
from tests.support.plain import NO_BUSINESS, STEPS, losses, plain, reserves
from tests.support.triangles import INCREMENTS, ONE_YEAR_SE, RESERVE, add_sheet, wide

COMBINED = np.sqrt((1 + (ONE_YEAR_SE / RESERVE) ** 2) * 1.01 - 1)
RUN_OFF = np.array([5227, 4179, 3132, 2127, 1562, 1178, 744, 446, 87, 0]) * 1000


def triangle(rows=None):
    cells = enumerate(rows or wide(), 1)
    grid = Grid("Paid", {(r, c): cell_value(v) for r, row in cells for c, v in enumerate(row, 1)})
    return {"Triangle sheet": TriangleSheet("Paid", TriangleSheet.read(grid, lambda _: None)[0])}


def reserves_by_year(model):
    """At the end of each year, in one iteration."""
    steps = periods(model, 1)
    per_year = model.basis.time_step.per_year
    ends = steps[per_year - 1 :: per_year]
    return np.array([np.sum(step.balance.reserves) for step in ends])


@pytest.mark.parametrize("step", STEPS)
def test_the_reserve_runs_off_by_origin_year(step):
    model = plain(
        NO_BUSINESS, triangle(), {"Reserve volatility": 0, "Horizon": 10, "Time step": step}
    )
    assert -np.diff(reserves_by_year(model), prepend=RESERVE) == pytest.approx(RUN_OFF, abs=500)


def test_a_years_reserve_risk_is_the_one_year_error_with_the_systemic_term():
    for changes, sd in (
        ({}, COMBINED * RESERVE),
        ({"Systemic reserve volatility": 0}, ONE_YEAR_SE),
    ):
        assert_moments(losses(plain(NO_BUSINESS, triangle(), changes)), 0, sd**2)


def test_what_is_typed_overrides_the_triangle():
    own = plain(triangle(), {"Opening reserve": 1000, "Reserve volatility": 0.2}).lines[0].reserves
    assert (own.opening, own.volatility) == (1000, 0.2)
    assert own.opening_shares == pytest.approx(RUN_OFF / RESERVE, abs=1e-4)
    # Only the newest origin, with a reserve of 4,625,811, has two years of this pattern left.
    own = plain(triangle(), reserves(None, None, [0.5, 0.3, 0.2])).lines[0].reserves
    second = 0.4 * 4_625_811
    assert own.opening * own.opening_shares == pytest.approx([RESERVE - second, second, 0], abs=1)


def test_the_plan_and_the_studies_can_change_it():
    model = plain(triangle(), {"Horizon": 3, "Reserve volatility, year 3": 0.3})
    volatilities = [model.in_year(year).lines[0].reserves.volatility for year in range(3)]
    assert volatilities == pytest.approx([COMBINED, COMBINED, 0.3])
    again = assemble_company({k: Entry(v) for k, v in flatten(model, in_use=False).items()})
    assert flatten(again, in_use=True) == flatten(model, in_use=True)
    assert pickle.loads(pickle.dumps(model)).lines[0].reserves.opening == pytest.approx(RESERVE)
    name = model.lines[0].name
    changes = {Key("Systemic reserve volatility", name): 0.0, Key("Tail factor", name): 1.029499}
    own = CompanyScenario(model).with_inputs(changes).company.lines[0].reserves
    assert (own.opening, own.volatility) == pytest.approx((20_245_460, own.ladder.volatility), 1e-5)


@pytest.mark.parametrize("step", STEPS)
def test_a_negative_share_is_paid_as_a_recovery(step):
    """The opening reserve is that of a line of constant size, so it stays the same."""
    model = plain(reserves(20, 0, [0.7, 0.4, -0.1]), {"Horizon": 4, "Time step": step})
    assert reserves_by_year(model) == pytest.approx([20] * 4)
    model = plain(NO_BUSINESS, reserves(20, 0, [0.7, 0.4, -0.1]), {"Horizon": 3, "Time step": step})
    assert reserves_by_year(model) == pytest.approx([-10, 0, 0])


def test_a_reserve_is_paid_at_once_if_the_pattern_leaves_nothing_to_pay_on_balance():
    own = plain(reserves(20, 0, [0.9, 0.2, -0.1])).lines[0].reserves
    assert own.opening_shares == pytest.approx([1, 0, 0])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (lambda: reserves(None, 0.1, [1]), '"Opening reserve" for .* is blank, and there is no'),
        (lambda: reserves(5, 0.1, []), '"Paid in year 1" for .* is blank'),
        (lambda: triangle(wide([[9, 8, 8], [9, 8], [9]], (1, 2, 3))), "reserve is -1"),
        (lambda: triangle(wide([[-1, 8, 9], [9, 9], [9]], (1, 2, 3))), "no standard errors"),
        (lambda: triangle(wide([[1, 80, 81], [90, 91], [9]], (1, 2, 3))), "too erratic"),
        (lambda: triangle(wide(corner="Incurred")), "not of paid claims"),
    ],
)
def test_what_cannot_be_had_must_be_typed(changes, words):
    with pytest.raises(InputError, match=words):
        plain(changes())


def texts(path, sheet):
    return " ".join(v for v in FileBook(path).grid(sheet).cells.values() if isinstance(v, str))


def test_from_a_sheet_to_results_that_run_again(tmp_path):
    path = new_book(tmp_path)
    add_sheet(path, "Motor paid", wide([[x / 1000 for x in row] for row in INCREMENTS]))
    values = dict.fromkeys(reserves(0, 0, range(10))) | {"Iterations": 200, "Horizon": 2, "Seed": 1}
    values |= {"Triangle sheet": "motor paid", "Triangle multiplier": 1000}
    set_values(path, values)
    assert 'Say which they are in "Triangle amounts"' in problems_of(path)[0]
    set_values(path, {"Triangle amounts": "Incremental"})
    rows = [["Tail factor", None, None, 1.05], ["Opening reserve", None, None, 2e7]]
    set_scenarios(path, ["Base", "Booked"], rows)
    own = plan_of(path).scenarios["Base"].lines[0].reserves
    assert (own.opening, own.volatility) == pytest.approx((RESERVE, COMBINED))

    first = dfa_engine.run(path)
    saved = first.save(tmp_path / "results.xlsx")
    assert dfa_engine.run(saved).to_dict()["scenarios"] == first.to_dict()["scenarios"]
    page = texts(saved, "Reserves")
    assert page.count('What is typed in "Opening reserve" overrides it') == 1
    assert page.count("No tail is allowed for") == 1
    assert "counts twice" in page


def test_a_company_without_a_triangle_has_no_such_sheet(tmp_path):
    results = dfa_engine.run(new_book(tmp_path), iterations=50).save(tmp_path / "results.xlsx")
    assert "Reserves" not in FileBook(results).sheet_names
    assert "Systemic" not in texts(results, "Assumptions as run")
