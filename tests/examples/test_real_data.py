"""The example of real triangles, a real curve and an invented event table."""

import csv

import pytest

import dfa_engine
from dfa_engine.assumptions.schema import flatten
from dfa_engine.examples.catalogue import find_example
from tests.support.books import new_book, plan_of
from tests.support.tools import corpus


def test_its_reserves_are_those_of_the_reference(tmp_path):
    with corpus("insurer/schedule_p_expected.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if (r["group"], r["valuation"]) == ("353", "1997")]
    path = new_book(tmp_path, "real_data")
    for row, sheet in zip(rows, ("Auto triangle", "Compensation triangle"), strict=True):
        fit = dfa_engine.fit_triangle(path, sheet=sheet).to_dict()
        for key in ("reserve", "mack_se", "one_year_se"):
            assert fit[key] == pytest.approx(float(row[key]), abs=0.001)
    auto = plan_of(path).scenarios["Base"].lines[0]
    assert auto.reserves.opening == pytest.approx(float(rows[0]["reserve"]), abs=0.001)


def test_every_entry_says_where_it_comes_from():
    example = find_example("real_data")
    for key in flatten(example.company, in_use=False):
        assert example.sources[key.label].startswith(("Real", "From the", "Assumed", "Invented"))


def test_its_results_repeat_without_its_tables_sheets(tmp_path):
    results = dfa_engine.run(new_book(tmp_path, "real_data"), iterations=500)
    assert dfa_engine.run(results.save(tmp_path / "r.xlsx")).to_dict() == results.to_dict()
