import pytest

import dfa_engine
from tests.support.books import new_book, plan_of, problems_of, set_scenarios, set_values


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path, "classic_risk")


def test_a_column_changes_only_what_it_fills_in(book):
    set_values(book, {"Shortfall level": 5})
    rows = [
        ["policy growth", "motor", None, 0.1, None],
        ["Policy growth", None, None, 0.2, 0.3],
        ["Time step", None, None, None, "yearly"],
        ["Shortfall level", None, None, "none", 0],
    ]
    set_scenarios(book, ["Base", "Fast", 2027], rows)
    scenarios = plan_of(book).scenarios
    assert list(scenarios) == ["Base", "Fast", "2027"]
    assert [c.lines[0].volume.growth for c in scenarios.values()] == [0, 0.1, 0.3]
    assert [c.basis.timeline.periods for c in scenarios.values()] == [60, 60, 5]
    assert [c.basis.shortfall_level for c in scenarios.values()] == [5, None, 0]


@pytest.mark.parametrize(
    ("rows", "start", "words"),
    [
        ([["Opening surplas", None, None, 1]], "Scenarios!B5", 'Did you mean "Opening surplus"?'),
        ([[None, None, None, 1]], "Scenarios!B5", "names no assumption"),
        ([["Policies", "Home", None, 1]], "Scenarios!C5", 'Choose "Motor"'),
        ([["Horizon", "Motor", None, 1]], "Scenarios!C5", "applies to the whole company"),
        ([["Seed", None, None, 1]], "Scenarios!B5", "cannot differ between scenarios"),
        ([["Horizon", None, None, -1]], "Scenarios!E5", '(Scenario "Other".)'),
        ([["Horizon", None, None, 0.1]], "Scenarios!E5", "a whole number of time steps"),
        ([["Horizon", None, None, 1], ["Horizon", None, None, 2]], "Scenarios!E6", "also changed"),
        ([["Horizon", None, None, None, 1]], "Scenarios!F4", "has values but no name"),
    ],
)
def test_a_problem_names_its_cell_on_the_scenarios_sheet(book, rows, start, words):
    set_scenarios(book, ["Base", "Other"], rows)
    (problem,) = problems_of(book)
    assert problem.startswith(start)
    assert words in problem


def test_a_base_problem_is_reported_once(book):
    set_scenarios(book, ["A", "B", "C"], [])
    set_values(book, {"Horizon": 0})
    assert len(problems_of(book)) == 1


def test_a_change_with_no_effect_is_noted(book):
    rows = [["Claims model", None, "Poisson"], ["Frequency volatility", None, 0.1]]
    set_scenarios(book, ["Base"], rows)
    (note,) = dfa_engine.check(book).notes
    assert str(note).startswith('Scenarios!D6: "Frequency volatility" has no effect')


def test_a_scenario_beyond_the_notes_column_is_noted(book):
    names = ["Base", None, None, None, None, "Notes", "Extra"]
    set_scenarios(book, names, [["Time step", *[None] * 7, "Yearly"]])
    (note,) = dfa_engine.check(book).notes
    assert note.message.startswith('The column "Extra" is ignored.')
