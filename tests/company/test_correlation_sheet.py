import re

import pytest

from tests.support.books import editing, new_book, plan_of, problems_of, set_scenarios


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path, "multi_line")


def change(book, cells):
    with editing(book) as workbook:
        for cell, value in cells.items():
            workbook["Correlations"][cell] = value


def correlations(book, scenario="Base"):
    return [pair.value for pair in plan_of(book).scenarios[scenario].correlations]


def test_either_half_will_do_and_blank_is_zero(book):
    change(book, {"D5": None, "C6": 0.3, "C7": 0.5, "E6": None, "G4": "Notes", "G5": "Agreed"})
    assert correlations(book) == [0.3, 0.5, 0]
    set_scenarios(book, [], [["Correlation", "home / liability", None, None, 0.4]])
    assert correlations(book, "More equity") == [0.3, 0.5, 0.4]


def test_an_impossible_matrix_is_refused_with_one_that_works(book):
    change(book, {"D5": 0.9, "E5": 0.9, "E6": -0.9})
    (problem,) = problems_of(book)
    assert problem.startswith("Correlations!")
    nearest = [float(v) for v in re.findall(r" (-?0\.\d+)", problem.partition("nearest valid")[2])]
    assert nearest == pytest.approx([0.5, 0.5, -0.5], abs=0.002)
    change(book, dict(zip(("D5", "E5", "E6"), nearest, strict=True)))
    assert not problems_of(book)


@pytest.mark.parametrize(
    ("cells", "start", "words"),
    [
        ({"C6": 0.3}, "Correlations!C6", "differs from that in D5"),
        ({"D6": 0.9}, "Correlations!D6", "with itself must be 1"),
        ({"D5": 25}, "Correlations!D5", "from -1 to 1"),
        ({"B6": "House"}, "Correlations!B6", "the name of one of its columns"),
        ({"B6": "House", "D4": "House"}, "Correlations!D5", "has no such lines"),
    ],
)
def test_problems_name_their_cell(book, cells, start, words):
    change(book, cells)
    assert problems_of(book)[0].startswith(start)
    assert words in problems_of(book)[0]
