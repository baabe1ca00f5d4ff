"""The tail, Bornhuetter-Ferguson, and what the fit offers to the assumptions."""

import json

import pytest

from dfa_engine import InputError, fit_triangle
from dfa_engine.company.proposal import TITLE
from dfa_engine.runs.analysis import writeup_of
from dfa_engine.workbook.source import FileSource, Source
from tests.support.triangles import INCREMENTS, RESERVE, TAYLOR_ASHE, as_csv, as_workbook, wide


def proposal(found):
    table = writeup_of(found).report.pages[0].blocks[-1]
    assert table.title == TITLE
    return {row.cells[0]: [getattr(c, "value", c) for c in row.cells[1:]] for row in table.rows}


def test_a_tail_is_suggested_and_used_only_if_it_is_entered(tmp_path):
    path = as_csv(tmp_path, wide())
    found = fit_triangle(path).to_dict()
    assert (found["reserve"], len(found["pattern"])) == pytest.approx((RESERVE, 10))
    tailed = fit_triangle(path, tail=found["suggested_tail"]).to_dict()
    assert tailed["reserve"] == pytest.approx(20_245_460.54, abs=0.01)


def test_a_prior_is_given_or_in_a_column_or_is_premium_times_a_loss_ratio(tmp_path):
    def with_column(heading, amount):
        return as_csv(tmp_path, [[amount if i else heading, *row] for i, row in enumerate(wide())])

    for found in (
        fit_triangle(as_csv(tmp_path, wide()), prior=5.5e6),
        fit_triangle(as_csv(tmp_path, wide()), prior=[5.5e6] * 10),
        fit_triangle(with_column("Prior ultimate", 5.5e6)),
        fit_triangle(with_column("Earned premium", 11e6), loss_ratio=0.5),
    ):
        assert found.to_dict()["bornhuetter_ferguson"]["reserve"] == pytest.approx(18_539_124.17)
        assert proposal(found)["Opening reserve"] == [None, None, pytest.approx(18_539_124.17)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tail": 0.05}, "tail factor is 0.05"),
        ({"tail": float("nan")}, "tail factor is nan"),
        ({"loss_ratio": 70}, "70% is 0.7"),
        ({"loss_ratio": 0.7}, 'headed "Premium"'),
        ({"prior": [1, 2]}, "one for each of the 10"),
        ({"prior": -1}, "0 or more"),
        ({"incremental": True, "cumulative": True}, "cannot be both"),
        ({"valuation": 1999}, "1999"),
    ],
)
def test_options_that_will_not_do(options, words, tmp_path):
    with pytest.raises(InputError, match=words):
        fit_triangle(as_csv(tmp_path, wide()), **options)


def test_a_triangle_without_errors_is_still_written(tmp_path):
    found = fit_triangle(as_csv(tmp_path, wide([[-5, 20, 30], [10, 25], [12]], range(1, 4))))
    data = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (data["reserve"], data["mack_se"]) == (pytest.approx(12.5 + 150), None)
    assert found.save(tmp_path / "fit.xlsx").exists()


class Selection(Source):
    """The rows of a sheet from the thirteenth on."""

    def __init__(self, path):
        self._file = FileSource(path)

    book = property(lambda self: self._file.book)
    table = read_as_file = calls = None

    def grid(self, sheet, decimal):
        grid, notation = self._file.grid(sheet, decimal)
        return type(grid)(
            grid.name, {at: v for at, v in grid.cells.items() if at[0] > 12}
        ), notation


def test_a_selection_is_named_to_the_company_if_the_sheet_has_another_triangle(tmp_path):
    path = as_workbook(tmp_path, [*wide(TAYLOR_ASHE), [], *wide(INCREMENTS)])
    offered = proposal(fit_triangle(Selection(path), incremental=True))
    rows = ("Triangle sheet", "Triangle amounts", "Triangle choice")
    assert [offered[label][0] for label in rows] == ["Data", "Incremental", "B13:L23"]
    assert fit_triangle(path, choose="B13:L23", incremental=True).to_dict()["reserve"] == (
        pytest.approx(RESERVE)
    )
