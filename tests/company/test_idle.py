"""An assumption that acts on nothing gets a note, and one that acts gets none."""

import numpy as np
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import Key
from dfa_engine.company.idle import idle_assumptions
from tests.support.books import editing, find, new_book, set_scenarios, set_values
from tests.support.models import assert_moments
from tests.support.plain import (
    LINE,
    NO_BUSINESS,
    column,
    lognormal_equities,
    losses,
    mix,
    plain,
    rates,
    reserves,
)

VARIES = {"Mean cost volatility": 0.1}
LARGE = {"Large claims a year": 5, "Large claim distribution": "Lognormal"}
LARGE |= {"Large claim mean": 5, "Large claim standard deviation": 2}
TWO_LARGE = LARGE | column("Home", LINE | LARGE)
EQUITIES = rates() | mix(equities=1) | lognormal_equities(0.2)
PAIR = ("Correlation", "Motor / Home")
LAYER = {"Treaty type": "Excess of loss per claim", "Order": 1, "Share ceded": 1}
LAYER |= {"Retention": 5, "Limit": 5, "Treaty premium": 1}
ULTIMATE = VARIES | reserves(0, 0, [0.5, 0.5]) | {"Claims inputs describe": "Ultimate cost"}
CAPPED = LARGE | {"Large claim maximum": 5}
CREDIT = {"Credit spread": 0.01, "Spread volatility": 0.5}


@pytest.mark.parametrize(
    ("company", "target", "values"),
    [
        (TWO_LARGE, PAIR, (0.9, 0)),
        (VARIES | column("Home", LINE | reserves(50, 0.1, [1])), PAIR, (0.9, 0)),
        (TWO_LARGE | {"Copula type": "Student t"}, "Copula degrees of freedom", (2, 50)),
        (VARIES, "Premium and reserve correlation", (0.9, 0)),
        (VARIES, "Large claims follow the copula", (True, False)),
        (EQUITIES, "Equity and property correlation", (0.9, 0)),
        (EQUITIES, "Equity and spread correlation", (0.9, 0)),
        (EQUITIES, "Interest rate correlation", (0.9, 0)),
        (EQUITIES, "Markets and claims correlation", (0.9, 0)),
        (VARIES | rates(), "Markets and claims correlation", (0.9, 0)),
        (EQUITIES | CREDIT, "Corporate share of bonds", (1, 0)),
        (VARIES, ("Share of catastrophes", "Motor"), (1, 0)),
        (VARIES, ("Last year's net premium", "Motor"), (50, 0)),
        (VARIES | reserves(0, 0, [1]), ("Reserve volatility", "Motor"), (0.5, 0)),
        (
            VARIES | reserves(9, 0, [1]),
            ("Claims inputs describe", "Motor"),
            ("Ultimate cost", None),
        ),
        (VARIES | rates(0.05), "Discount reserves", (True, False)),
        (LARGE | column("XL", LAYER), ("Terms follow inflation", "XL"), (True, False)),
        (
            NO_BUSINESS | reserves(9, 0.1, [1]),
            ("Claims inflation above general", "Motor"),
            (0.03, 0),
        ),
        (ULTIMATE, ("Reserve volatility", "Motor"), (0.5, 0)),
        (LARGE, "Large claims follow the copula", (True, False)),
        (CAPPED | column("XL", LAYER), ("Limit", "XL"), (5, 50)),
        (
            VARIES | {"Tax rate": 0, "Tax losses carry forward": True},
            "Deferred tax recoverable",
            (50, None),
        ),
        (VARIES | {"Tax rate": 0.3}, "Deferred tax recoverable", (50, None)),
    ],
)
def test_what_is_called_idle_changes_nothing(company, target, values):
    filled, other = (plain(company, {target: value}) for value in values)
    assert (Key(*target) if isinstance(target, tuple) else Key(target)) in idle_assumptions(filled)
    one, two = losses(filled, 50_000), losses(other, 50_000)
    assert_moments(one, two.mean(), two.var())


def test_joining_large_claims_makes_their_correlation_act():
    (reason,) = idle_assumptions(plain(TWO_LARGE, {PAIR: 0.9})).values()
    assert '"Large claims follow the copula"' in reason
    joined = plain(TWO_LARGE, {PAIR: 0.9, "Large claims follow the copula": True})
    assert not idle_assumptions(joined)
    assert np.var(losses(joined, 5000)) > 1.7 * 2 * 5 * 29


def test_the_note_names_the_cell_unless_some_scenario_uses_it(tmp_path):
    path = new_book(tmp_path)
    set_values(path, {"Property share": 0, "Property and spread correlation": None})
    cells = set_values(path, {"Equity and property correlation": 0.5})
    (note,) = dfa_engine.check(path).notes
    assert str(note) == (
        f'{cells["Equity and property correlation"]}: "Equity and property correlation" has no '
        "effect, because the company holds no property."
    )
    set_scenarios(path, ["Base", "Property"], [["Property share", None, None, 0.1]])
    assert dfa_engine.check(path).notes == ()


def test_a_reserve_that_allows_for_too_little_inflation_is_noted(tmp_path):
    path = new_book(tmp_path)
    set_values(path, {"Claims inflation above general": 0.03})
    (note,) = dfa_engine.check(path).notes
    assert "reserve is expected to rise by" in note.message


def test_an_old_workbooks_own_row_is_not_taken_for_a_new_label(tmp_path):
    path = new_book(tmp_path, "motor_pricing")
    with editing(path) as workbook:
        last = find(workbook["Investments"], "Longest bond maturity")
        last.offset(9).value, last.offset(9, 1).value = "Credit spreads", 0.01
    assert "Did you mean" in dfa_engine.check(path).problems[0].message
    set_values(path, {"Format version": 1})
    assert not dfa_engine.check(path).problems
