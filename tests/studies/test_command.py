import json

import pytest

import dfa_engine
from dfa_engine.studies import STUDIES
from tests.support.books import editing, new_book, set_values
from tests.support.command import dfa
from tests.support.tools import ooxml_errors


@pytest.mark.parametrize("example", [None, "multi_line"])
@pytest.mark.parametrize("name", STUDIES)
def test_every_study_runs_as_shipped(example, name, tmp_path):
    book = new_book(tmp_path, example)
    set_values(book, {"Most iterations": 1000, "Horizon": 1, "Time step": "Yearly"})
    analysis = dfa_engine.study(book, name, iterations=1000)
    assert name in json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
    assert any("too few to trust" in note.message for note in analysis.notes)
    assert ooxml_errors(analysis.save(tmp_path / "study.xlsx")) == []


def test_the_command_reports_a_target_out_of_reach(tmp_path):
    book = new_book(tmp_path)
    set_values(book, {"Goal seek: from": 1, "Goal seek: to": 1000})
    ran = dfa("study", "goal", book, "--iterations", 500, "--json", tmp_path / "goal.json")
    assert (ran.returncode, "out of reach" in ran.stdout) == (0, True)
    assert json.loads((tmp_path / "goal.json").read_text())["goal"]["answer"] is None


def test_a_fault_in_a_study_names_its_cell_and_stops_only_that(tmp_path):
    book = new_book(tmp_path)
    place = set_values(book, {"Grid: assumption": "Equity shares held"})["Grid: assumption"]
    with pytest.raises(dfa_engine.InputError, match=f'{place}: .* Did you mean "Equity share"'):
        dfa_engine.study(book, "frontier")
    set_values(book, {"Goal seek: target": 5})
    outcome = dfa_engine.check(book)
    assert outcome.ok
    assert "Type the % sign" in outcome.notes[0].message
    with editing(book) as workbook:
        for sheet in ("Studies", "Investments"):
            del workbook[sheet]
    with pytest.raises(dfa_engine.InputError, match="not set up"):
        dfa_engine.study(book, "goal")


def one_year_study(folder, name, values):
    book = new_book(folder, "multi_line")
    set_values(book, {"Horizon": 1, "Time step": "Yearly", "Most iterations": 1000} | values)
    analysis = dfa_engine.study(book, name, iterations=500)
    return analysis, " ".join(note.message for note in analysis.notes)


@pytest.mark.parametrize("name", ["stress", "frontier", "precise"])
def test_a_chance_that_was_never_counted_is_not_trusted(name, tmp_path):
    values = dict.fromkeys(("Risk measure", "Figure to make precise"), "Chance of ruin")
    analysis, notes = one_year_study(tmp_path, name, values)
    assert f"0 of the {analysis.to_dict()['iterations']:,} iterations, too few to trust it" in notes
    if name == "precise":
        assert "(± 0.30%)" in analysis.summary()
    if name == "frontier":
        assert "1 is efficient" in analysis.summary()


def test_a_shock_to_what_is_not_held_is_pointed_out(tmp_path):
    _, notes = one_year_study(tmp_path, "stress", {"Equity share": 0})
    assert '"Market crash" is milder than it looks: the company has no equities for' in notes
    assert "Great storm" not in notes


def test_a_target_that_is_beaten_everywhere_is_not_taken_for_a_failure(tmp_path):
    analysis, _ = one_year_study(tmp_path, "goal", {"Goal seek: from": 6e7})
    assert "does better than the target" in analysis.summary()


def test_a_target_that_is_only_jumped_is_not_reached(tmp_path):
    values = {"Goal seek: from": 1, "Goal seek: target": 1e-4}  # a twentieth of an iteration
    analysis, _ = one_year_study(tmp_path, "goal", values)
    assert not analysis.to_dict()["goal"]["reached"]
    assert "passes 0.010%" in analysis.summary()


def test_a_study_warns_of_an_infinite_variance(tmp_path):
    values = {
        "Catastrophe distribution": "Pareto",
        "Catastrophe threshold": 1e6,
        "Catastrophe Pareto alpha": 1.5,
        "Catastrophe maximum": None,
    }
    assert "variance is infinite" in one_year_study(tmp_path, "sources", values)[1]
