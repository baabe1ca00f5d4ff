"""One triangle, kept in every way that people keep one, must give one answer."""

from datetime import date

import numpy as np
import pytest

from dfa_engine import InputError, fit_triangle
from tests.support.tools import corpus
from tests.support.triangles import (
    INCREMENTS,
    MACK_SE,
    ONE_YEAR_SE,
    RESERVE,
    TAYLOR_ASHE,
    as_csv,
    as_workbook,
    wide,
)

YEARS = range(2011, 2021)
CELLS = [(2011 + i, j + 1, x) for i, row in enumerate(TAYLOR_ASHE) for j, x in enumerate(row)]
DOUBLED = [[2 * x for x in row] for row in TAYLOR_ASHE]
STAGGERED = [[""] * i + row for i, row in enumerate(TAYLOR_ASHE)]


def padded(rows, filler):
    return [[*row, *[filler] * (10 - len(row))] for row in rows]


def solvency_form():
    rows = [
        ["S.19.01.21 Non-life insurance claims"],
        ["Accident year / Underwriting year", "Z0020", 1],
        ["Gross Claims Paid (non-cumulative)"],
        ["(absolute amount)", "", "Development year"],
        ["Year", "", *range(10), "10 & +", "", "", "In Current year", "Sum of years (cumulative)"],
        ["", "", *(f"C{10 * n:04}" for n in range(1, 12)), "", "", "C0170", "C0180"],
        ["Prior", "R0100", *[""] * 10, 9000, "", "R0100", 9000, 9000],
    ]
    for i, row in enumerate(INCREMENTS):
        label, code = f"N-{9 - i}".removesuffix("-0"), f"R0{160 + 10 * i}"
        rows.append([label, code, *padded([row], "")[0], "", "", code, row[-1], sum(row)])
    rows += [[*[""] * 13, "Total", "R0260", 1, 2], []]
    rows += [["Gross undiscounted Best Estimate Claims Provisions"], ["Year", "", *range(10)]]
    return rows + [[f"N-{9 - i}", "", *row[::-1]] for i, row in enumerate(TAYLOR_ASHE)]


def by_quarter(row):
    return np.interp(np.arange(1, 4 * len(row) + 1) / 4, range(len(row) + 1), [0, *row]).tolist()


def quarterly_origins():
    """Four equal quarters, each of which has a quarter of its year's amount at each year's end."""
    rows = [[x / 4 for x in by_quarter(row)[q:]] for row in TAYLOR_ASHE for q in range(4)]
    return wide(rows, range(3, 121, 3), [f"{y} Q{q}" for y in YEARS for q in (1, 2, 3, 4)])


LAYOUTS = {
    "from zero": wide(ages=range(10), origins=range(10)),
    "months": wide(ages=range(12, 121, 12)),
    "months from zero": wide(ages=range(0, 109, 12), corner=""),
    "words": wide(
        ages=[f"{12 * n} months" for n in range(1, 11)], origins=[f"AY {y}" for y in YEARS]
    ),
    "from N": wide(ages=["N", *(f"N+{n}" for n in range(1, 10))]),
    "fiscal years": wide(origins=[f"{y}/{y - 1999}" for y in YEARS]),
    "dated origins": wide(origins=[date(y, 1, 1) for y in YEARS]),
    "calendar years": wide(STAGGERED, YEARS),
    "zeros before the origin": wide([[x or 0 for x in row] for row in STAGGERED], YEARS),
    "dates": wide(STAGGERED, [date(y, 12, 31) for y in YEARS]),
    "dates as text": wide(STAGGERED, [f"31/12/{y}" for y in YEARS]),
    "newest first": [wide()[0], *wide()[:0:-1]],
    "transposed": wide(
        [[r[j] for r in TAYLOR_ASHE[: 10 - j]] for j in range(10)], YEARS, range(1, 11), "Age"
    ),
    "zeros below": wide(padded(TAYLOR_ASHE, 0)),
    "dashes below": wide(padded(TAYLOR_ASHE, "-")),
    "NA below": wide(padded(TAYLOR_ASHE, "NA")),
    "full square": wide(padded(TAYLOR_ASHE, 9_999_999)),
    "spare columns and rows": [*wide(ages=range(1, 14)), [2021]],
    "headed incremental": wide(padded(INCREMENTS, 0), corner="Incremental paid"),
    "titles, totals and factors": [
        ["Motor, paid claims 2011 to 2020"],
        ["Accident year", "", "Development year"],
        ["", "Premium", *range(1, 11), "Latest"],
        *([y, 6e6, *padded([r], "")[0], r[-1]] for y, r in zip(YEARS, TAYLOR_ASHE, strict=True)),
        ["Total", 6e7, *np.sum(padded(TAYLOR_ASHE, 0), axis=0).tolist()],
        ["Factor", "", 3.49, 1.75, 1.46],
        [],
        ["", "", "1-2", "2-3", "3-4"],
        [2011, "", 3.14, 1.54, 1.28],
    ],
    "one above another": [["Incurred"], *wide(DOUBLED), [], ["Paid"], *wide()],
    "side by side": [
        ["Reported", *[""] * 11, "Paid"],
        *([*a, "", *b] for a, b in zip(wide(padded(DOUBLED, "")), wide(), strict=True)),
    ],
    "S.19.01 without titles": [
        ["", *range(10), "10 & +"],
        ["Prior", *[0] * 10, 9000],
        *wide(padded(INCREMENTS, 0))[1:],
    ],
    "long": [["origin", "dev", "value"], *CELLS[::-1]],
    "long and numbered": [["origin", "dev", "value"], *((o - 2010, d, x) for o, d, x in CELLS)],
    "long by calendar": [
        ["development", "origin", "values"],
        *((o + d - 1, o, x) for o, d, x in CELLS),
    ],
    "long by first days": [
        ["origin", "development", "paid"],
        *((f"{o}-01-01", f"{o + d - 1}-01-01", x) for o, d, x in CELLS),
    ],
    "long by day numbers, with a total": [
        ["Line", "Origin", "Valuation date", "Paid"],
        *(("A", f"{o:,}", (date(o + d, 1, 1) - date(1899, 12, 31)).days, x) for o, d, x in CELLS),
        ["Total", 110_000, "", sum(x for *_, x in CELLS)],
    ],
    "long with measures": [
        ["GRCODE", "AccidentYear", "DevelopmentYear", "DevelopmentLag", "IncurLoss", "CumPaidLoss"],
        *((86, o, o + d - 1, d, 2 * x, x) for o, d, x in CELLS),
    ],
    "quarters in months": wide(map(by_quarter, TAYLOR_ASHE), range(3, 121, 3)),
    "quarters counted": wide(map(by_quarter, TAYLOR_ASHE), range(1, 41)),
    "quarterly origins": quarterly_origins(),
    "S.19.01": solvency_form(),
}


def figures(found):
    return tuple(found.to_dict()[key] for key in ("reserve", "mack_se", "one_year_se"))


def notes(found):
    return "\n".join(map(str, found.notes))


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_published_figures(layout, save, tmp_path):
    found = fit_triangle(save(tmp_path, LAYOUTS[layout]))
    assert figures(found) == pytest.approx((RESERVE, MACK_SE, ONE_YEAR_SE), abs=0.01)
    assert "This total" not in notes(found)
    assert "Development starts" not in notes(found)


def changed(rows, row, column, value):
    rows = [[*own, *[""] * (column + 1 - len(own))] for own in rows]
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (solvency_form(), 'A7: The row "Prior" is left out'),
        (solvency_form(), "earlier origins holds 9,000"),
        (changed(solvency_form(), 8, 16, 5), "Q9: This total is 5, but its cells give 5,339,085"),
        (changed(LAYOUTS["titles, totals and factors"], 13, 2, 7), "C14: This total is 7"),
        (LAYOUTS["full square"], "45 cells beyond the latest diagonal"),
        (wide(ages=range(15, 124, 12)), "starts at 15 months"),
        (wide([by_quarter(r)[:-1] for r in TAYLOR_ASHE], range(3, 121, 3)), "not yet occurred"),
        (changed(wide(), 2, 3, ""), "D3: Blank: 1 cell"),
        (changed(wide(), 9, 2, ""), "C10: Blank up to the latest diagonal"),
        (changed(wide(), 2, 1, 0), "B3: Zero: 1 cell"),
        (changed(wide(), 2, 1, 0.000001), "B3: Next to nothing"),
        (changed(wide(), 2, 1, -5), "no standard errors"),
        (wide()[:4] + wide()[5:], "An origin is missing"),
        (wide([r[1:] for r in quarterly_origins()[1:]], range(1, 41), range(40)), "to be years"),
        (wide(corner="Incurred"), "not of paid claims"),
        (wide(INCREMENTS, corner="Cumulative"), "look like increments"),
    ],
)
def test_what_is_doubtful_or_left_out_is_said(rows, words, tmp_path):
    assert words in notes(fit_triangle(as_csv(tmp_path, rows)))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (wide(INCREMENTS), "look like increments"),
        (wide(corner="Incremental"), "look cumulative"),
        (changed(wide(INCREMENTS, corner="Incremental"), 2, 3, ""), "D3: An increment of 2012"),
        (changed(wide(), 2, 3, "12O"), 'D3: "Development 3" is "12O"'),
        (changed(wide(), 10, 0, "2O20"), 'A11: The origin is "2O20"'),
        (changed(wide(), 4, 0, ""), "A5: The origin is blank"),
        (changed(wide(), 4, 0, 2013), "B5: This has the same origin"),
        (changed(wide(), 8, 6, 5e6), "G9: This amount lies beyond the latest diagonal"),
        (changed(wide(), 0, 10, "1O"), "K1"),
        (changed(wide(), 0, 1, "First"), "B1"),
        (changed(wide(), 0, 5, ""), "G1: The development periods"),
        (wide(ages=[*range(12, 109, 12), 114]), "K1: The development periods are 12 months apart"),
        (wide([[0] * len(row) for row in TAYLOR_ASHE]), "holds no claims"),
        (TAYLOR_ASHE, "No triangle was found"),
        ([*wide(), [], *wide(DOUBLED)], "There are 2 triangles here"),
    ],
)
def test_what_cannot_be_read_is_refused(rows, words, tmp_path):
    with pytest.raises(InputError, match=words):
        fit_triangle(as_csv(tmp_path, rows))


def test_the_user_has_the_last_word_on_increments(tmp_path):
    path = as_csv(tmp_path, wide(INCREMENTS))
    assert figures(fit_triangle(path, incremental=True))[0] == pytest.approx(RESERVE)
    assert "look like increments" in notes(fit_triangle(path, cumulative=True))
    assert "look cumulative" in notes(fit_triangle(as_csv(tmp_path, wide()), incremental=True))


def test_one_of_several_lines_and_measures_is_chosen(tmp_path):
    rows = [["Line", "Accident year", "Lag", "Paid", "Incurred"]]
    rows += [[n, o, d, k * x, 5 * x] for n, k in (("Home", 3), ("Motor", 1)) for o, d, x in CELLS]
    path = as_csv(tmp_path, rows)
    with pytest.raises(InputError, match='The line may be "Home" or "Motor"'):
        fit_triangle(path)
    with pytest.raises(InputError, match='Did you mean "Motor"'):
        fit_triangle(path, choose="Moter")
    for choose, times in (("motor", 1), (["line=Home"], 3), ("Home; incurred", 5)):
        assert figures(fit_triangle(path, choose=choose))[0] == pytest.approx(times * RESERVE)


def test_a_book_in_run_off_keeps_its_latest_diagonal_and_a_valuation_goes_back(tmp_path):
    def latest(rows, **options):
        found = fit_triangle(as_csv(tmp_path, rows), **options).to_dict()
        return [origin["latest"] for origin in found["by_origin"]]

    for rows in (TAYLOR_ASHE[:7], padded(TAYLOR_ASHE[:7], 0)):
        assert latest(wide(rows)) == [row[-1] for row in TAYLOR_ASHE[:7]]
    assert latest(wide(), valuation=2019) == [row[-2] for row in TAYLOR_ASHE[:9]]


def test_a_square_of_schedule_p_is_fitted_without_its_future():
    path = corpus("insurer/schedule_p_comauto_wkcomp.csv")
    found = fit_triangle(path, choose=["comauto", "valuation=1997", "group=353"], loss_ratio=0.7)
    assert figures(found) == pytest.approx((6576.438, 1442.212, 1041.03), abs=1e-3)


def test_blank_early_diagonals_leave_the_complete_pairs(tmp_path):
    rows = [["", "", 30, 33], ["", 20, 24], [10, 25], [8]]
    found = fit_triangle(as_csv(tmp_path, wide(rows, range(1, 5)))).to_dict()
    assert found["factors"] == pytest.approx([2.5, 1.2, 1.1])
