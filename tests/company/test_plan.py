"""A row such as "Yearly premium, year 3" changes an assumption from that year on."""

import numpy as np
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.model import CompanyScenario
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.errors import InputError
from tests.support.books import editing, find, new_book, problems_of, set_scenarios, set_values
from tests.support.models import assert_mean, company, periods, run
from tests.support.plain import (
    STEPS,
    by_ratio,
    column,
    lognormal_equities,
    mix,
    plain,
    rates,
    reserves,
)

every_step = pytest.mark.parametrize("time_step", STEPS)
LINE = by_ratio(100, 0.7, 0) | {"Horizon": 4}


def by_year(model, item, size=2):
    steps = periods(model, size)
    years = range(steps[-1].step.year + 1)
    flows = [[getattr(p.income.items, item) for p in steps if p.step.year == y] for y in years]
    return [np.zeros(size) + sum(year) for year in flows]


def means(model, item):
    return pytest.approx([float(year.mean()) for year in by_year(model, item)])


@every_step
def test_premium_loss_ratio_and_expenses(time_step):
    plan = {"Yearly premium, year 2": 150, "Expected loss ratio, year 3": 0.6}
    plan |= {"Administration expenses, year 4": 0.1, "Time step": time_step}
    model = plain(LINE, plan)
    assert means(model, "premium") == [100, 150, 150, 150]
    assert means(model, "claims") == [70, 105, 90, 90]
    assert means(model, "expenses") == [0, 0, 0, 15]


@pytest.mark.parametrize(
    ("plan", "premium"),
    [
        ({"Policy growth, year 3": -0.5}, [100, 110, 55, 27.5]),
        ({"Yearly premium, year 3": 200}, [100, 110, 200, 220]),
        ({"Yearly premium, year 2": 0, "Yearly premium, year 4": 50}, [100, 0, 0, 50]),
        ({"Yearly premium": 0, "Yearly premium, year 3": 50}, [0, 0, 50, 55]),
    ],
)
def test_growth_goes_on_from_where_it_was(plan, premium):
    assert means(plain(LINE, {"Policy growth": 0.1}, plan), "premium") == premium


@every_step
def test_prices_go_on_from_where_they_were_and_leave_the_claims_alone(time_step):
    plan = {"Premium increase": 0.1, "Premium increase, year 3": 0, "Time step": time_step}
    model, during = plain(LINE, plan, {"Premium increase, year 4": 0.1}), 10 / np.log(1.1)
    assert means(model, "premium") == [during, 1.1 * during, 121, 1.21 * during]
    assert means(model, "claims") == [70] * 4


def test_large_claims_follow_a_planned_volume_unless_their_number_is_stated():
    large = {
        "Large claims a year": 2,
        "Large claim distribution": "Lognormal",
        "Claim frequency": 0,
    }
    large |= {"Large claim mean": 1, "Large claim standard deviation": 0, "Horizon": 4}
    plan = {"Policies, year 2": 3, "Large claims a year, year 3": 5, "Policies, year 4": 6}
    for claims, mean in zip(
        by_year(plain(large, plan), "claims", 5000), (2, 6, 5, 10), strict=True
    ):
        assert_mean(claims, mean)


@every_step
def test_treaties_start_change_and_end(time_step):
    terms = {"Treaty type": "Quota share", "Order": 1, "Share ceded": 0.5, "In force": False}
    terms |= {"Reinsurance commission": 0, "Reinsurer rating": "AAA", "In force, year 2": True}
    terms |= {"Share ceded, year 3": 0.2, "In force, year 4": False}
    changes = reserves(0, 0, [0.5, 0.25, 0.25]) | {"Time step": time_step}
    model = plain(LINE, changes, column("Cover", terms))
    assert means(model, "ceded_premium") == [0, 50, 20, 0]
    assert periods(model, 2)[-1].balance.reinsured_reserves == pytest.approx(0.2 * 70 * 0.25)
    (result,) = run({"Base": model}, 10).scenarios
    recoveries = result.accounts.treaties["Cover"].recoveries_by_year
    assert [year.value for year in recoveries] == pytest.approx([0, 35, 14, 0])


def test_the_asset_mix():
    plan = {"Equity share, year 2": 0.5, "Equity share, year 4": 0, "Expected loss ratio": 1}
    steps = periods(plain(LINE, rates(), mix(), lognormal_equities(0), plan), 2)
    assert [p.balance.investments["Equities"][0] for p in steps] == pytest.approx([0, 50, 50, 0])


@every_step
def test_tax_dividends_and_new_capital(time_step):
    plan = {"Tax rate": 0.2, "Tax rate, year 3": 0.5, "Time step": time_step}
    plan |= {"Dividend payout, year 2": 0.5, "Surplus kept before dividends, year 2": 1}
    plan |= {"Dividend amount, year 4": 3, "New capital": 5, "New capital, year 3": 40}
    model = plain(LINE, plan)
    assert means(model, "tax") == [6, 6, 15, 15]
    assert means(model, "dividends") == [0, 12, 7.5, 10.5]
    assert means(model, "new_capital") == [5, 0, 40, 0]
    figures = run({"Base": model}, 10).scenarios[0].figures
    assert figures[FigureKey.MEAN].value == pytest.approx(100 + 78 - 30 + 45)
    assert figures[FigureKey.PROFIT].value == pytest.approx(78)
    assert figures[FigureKey.SCR].value == pytest.approx(-24)


def test_capital_that_is_paid_in_at_the_start_is_paid_once():
    assert means(plain(LINE, {"New capital": 5}), "new_capital") == [5, 0, 0, 0]


def test_a_dividend_that_stops_at_the_opening_surplus_is_no_shortfall():
    policy = {"Dividend amount": 1000, "Surplus kept before dividends": 100}
    (result,) = run({"Base": plain(by_ratio(100, 0.5, 0.1), policy)}, 1000).scenarios
    assert result.figures[FigureKey.SHORTFALL].value == 0


def test_a_plan_that_changes_nothing_moves_no_draw():
    same = {("Policy growth, year 2", "Motor"): 0.02, "Equity share, year 3": 0.12}
    same |= {
        ("Retention, year 2", "Catastrophe cover"): 4e6,
        ("Premium increase, year 3", "Liability"): 0.038,
    }
    planned, usual = (periods(company("multi_line", each), 200)[-1] for each in (same, {}))
    np.testing.assert_allclose(planned.balance.surplus, usual.balance.surplus, rtol=1e-9)


def test_a_study_can_vary_a_later_year_and_keeps_the_rest():
    scenario = CompanyScenario(
        plain(LINE, {"Yearly premium, year 2": 150, "New capital, year 3": 9})
    )
    varied = scenario.with_inputs({Key("Yearly premium, year 2", "Motor"): 120}).company
    assert means(varied, "premium") == [100, 120, 120, 120]
    assert means(varied, "new_capital") == [0, 0, 9, 0]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"Opening surplus, year 2": 5}, "cannot change from one year to the next"),
        ({"Yearly premium, year 2027": 5}, "Count the years of the projection from 1"),
        ({"Yearly premium, year 1": 5}, 'differs from "Yearly premium"'),
        (
            {"Expected loss ratio, year 3": -1},
            'In year 3, "Expected loss ratio" for Motor is -100%',
        ),
        ({"Tax rate": 0.2, "Deferred tax recoverable, year 2": 9}, "needs the first year"),
        ({"Yearly premium": 0, "Unearned premium": 9}, "earns no premium in the first year"),
        ({"Tax rate, year 2": 0.2}, "needs the first year to be filled in too"),
        (mix() | {"Equity share, year 2": 0.5}, 'In year 2, .* needs "Equity market"'),
    ],
)
def test_what_cannot_be_planned_is_refused(plan, words):
    with pytest.raises(InputError, match=words):
        plain(LINE, plan)


def add_rows(path, sheet, rows):
    with editing(path) as workbook:
        corner = find(workbook[sheet], "Assumption").offset(workbook[sheet].max_row)
        for down, (label, value) in enumerate(rows.items()):
            corner.offset(down).value, corner.offset(down, 1).value = label, value
    return f"{sheet}!{corner.offset(column=1).coordinate}"


def test_a_plan_on_the_sheets_runs_is_recorded_and_repeats(tmp_path):
    path = new_book(tmp_path, "classic_risk")
    add_rows(path, "Underwriting", {"policies ,Year 3": 2e6, "Policies, year 4": None})
    set_scenarios(path, ["Base", "Less"], [["Policies, year 5", "Motor", None, 5e5]])
    results = dfa_engine.run(path, iterations=200)
    premium = [s.accounts.income.premium for s in results._results]
    assert premium[0][2].maximum == pytest.approx(2 * premium[0][0].maximum)
    assert premium[1][4].maximum == pytest.approx(premium[0][0].maximum / 2)
    assert dfa_engine.run(results.save(tmp_path / "r.xlsx")).to_dict() == results.to_dict()


def test_none_takes_a_row_of_the_plan_away():
    assert means(plain(LINE, {"Yearly premium, year 2": "none"}), "premium") == [100] * 4


def notes_of(path):
    return " ".join(note.message for note in dfa_engine.check(path).notes)


def test_a_row_that_the_line_does_not_use_is_noted(tmp_path):
    path = new_book(tmp_path)
    add_rows(path, "Underwriting", {"Yearly premium, year 2": 9e7})
    assert 'the other choices leave "Yearly premium" unused' in notes_of(path)


def test_a_scenario_that_the_plan_overrides_is_noted(tmp_path):
    path = new_book(tmp_path, "quick_start")
    rows = [["Policy growth", "Motor", None, 0.08], ["Yearly premium, year 2", "Home", None, 3e7]]
    set_scenarios(path, ["Base", "More"], rows)
    assert 'does not act in a year with a row such as "Yearly premium, year 2"' in notes_of(path)
    assert 'lasts only until "Yearly premium, year 3"' in notes_of(path)


def test_so_is_a_study(tmp_path):
    path = new_book(tmp_path)
    set_values(path, {"Horizon": 2, "Goal seek: assumption": "Equity share"})
    set_values(path, {"Goal seek: from": 0, "Goal seek: to": 0.2})
    add_rows(path, "Investments", {"Equity share, year 2": 0.1})
    notes = dfa_engine.study(path, "goal", iterations=100).notes
    assert any('lasts only until "Equity share, year 2"' in note.message for note in notes)


def test_a_loss_ratio_that_inflation_will_move_is_noted(tmp_path):
    path = new_book(tmp_path)
    set_values(path, {k: v for k, v in by_ratio(4e7, 0.7, 0.1).items() if v})
    assert notes_of(path) == ""
    set_values(path, {"Pricing": "Fixed increase"})
    assert "its loss ratio will drift" in notes_of(path)


def test_slips_in_a_plan_name_their_cells(tmp_path):
    path = new_book(tmp_path)
    cell = add_rows(path, "Investments", {"Equity share, year 2": 0.9})
    (problem,) = problems_of(path)
    assert problem.startswith(f'{cell}: In year 2, "Equity share" is 90%, and the bond')
    path = new_book(tmp_path, name="other.xlsx")
    add_rows(path, "Underwriting", {"Policies year 2": 5, "Policies (Y3)": 5})
    assert [p.rpartition("mean ")[2] for p in problems_of(path)] == [
        '"Policies, year 2"?',
        '"Policies, year 3"?',
    ]
    path = new_book(tmp_path, name="third.xlsx")
    add_rows(path, "Underwriting", {"Policies, year 9": 5, "Policy growth, year 2": 0})
    set_scenarios(path, ["Base", "Fast"], [["Policy growth", None, None, 0.1]])
    notes = " ".join(note.message for note in dfa_engine.check(path).notes)
    assert "beyond the horizon" in notes
    assert 'lasts only until "Policy growth, year 2"' in notes
