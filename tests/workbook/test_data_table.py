from datetime import date

import numpy as np
import openpyxl
import pytest

from dfa_engine.errors import InputError
from dfa_engine.workbook.tables.table import read_table

DATES = [date(2020, 1, 31), date(2020, 2, 29), date(2020, 3, 31)]
PRICES = [1234.5, 1250.0, 987.25]


def table(tmp_path, content, **options):
    path = tmp_path / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Día,Close\n2020-01-31,1234.5\n2020-02-29,1250\n2020-03-31,987.25\n",
        "Día;Close\r\n31/01/2020;1.234,5\r\n29/02/2020;1.250\r\n31/03/2020;987,25\r\n",
        "Index, "
        'monthly\n\nDía,Close\n1/31/20,"1,234.50"\n\n2/29/20,"1,250"\n3/31/20,987.25\n\nSource: us',
        "sep=|\nDía|Close\n20200131|1234,5 €\n20200229|1250 €\n20200331|987,25 €",
        "Día\tClose\r43861\t1234.5\r43890\t1250\r43921\t987.25\rTotal\t3471.75",
        " Día , Close \n31-Jan-2020 17:30,1234.5\n29 February 2020,1250\n2020/03/31,987.25,\n",
    ],
)
def test_the_same_table_however_it_is_saved(text, encoding, tmp_path):
    days, prices = table(tmp_path, text.encode(encoding)).columns
    assert (days.name, prices.name) == ("Día", "Close")
    assert (days.dates(), prices.numbers().tolist()) == (DATES, PRICES)


@pytest.mark.parametrize(
    "text", ["Claim\n12,5\n7\n1300,25\n", "12.5\n7\n1300.25", "12,5\n7\n1300,25"]
)
def test_one_column(text, tmp_path):
    (column,) = table(tmp_path, text).columns
    assert column.numbers().tolist() == [12.5, 7, 1300.25]


def test_a_sheet_with_a_title_dates_and_percentages(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = "Read me"
    sheet = workbook.create_sheet("Data")
    for row in (["Returns"], [], [None, "Month", 2020], *([None, day, 0.01] for day in DATES)):
        sheet.append(row)
    sheet["C5"].number_format = "0.0%"
    sheet["C6"] = None
    workbook.save(tmp_path / "data.xlsx")
    days, returns = read_table(tmp_path / "data.xlsx").columns
    assert (days.dates(), returns.name, returns.is_percentages) == (DATES, "2020", True)
    assert np.array_equal(returns.numbers(), [0.01, 0.01, np.nan], equal_nan=True)


def test_what_is_ambiguous_is_asked_and_not_guessed(tmp_path):
    text = "Day;Claim\n01/02/2020;1.500\n05/03/2020;2.250\n02/04/2021;3.000\n"
    days, claims = table(tmp_path, text).columns
    with pytest.raises(InputError, match=r"data.csv!B2: .* --decimal"):
        claims.numbers()
    with pytest.raises(InputError, match="day or the month first"):
        days.dates()
    days, claims = table(tmp_path, text, decimal="comma", dates="month-first").columns
    assert (days.dates()[0], claims.numbers()[0]) == (date(2020, 1, 2), 1500)


def test_first_days_of_months_show_their_own_order(tmp_path):
    text = "".join(f"{month}/1/{year},1\n" for year in (2019, 2020) for month in range(1, 13))
    assert table(tmp_path, text).columns[0].dates()[1] == date(2019, 2, 1)


@pytest.mark.parametrize("row", [2, 4, 6])
def test_a_cell_that_is_no_number_is_named(row, tmp_path):
    lines = ["Week,Left", *(f"{week},{'n/a' if week + 2 == row else 5}" for week in range(5))]
    with pytest.raises(InputError, match=f'data.csv!B{row}: "Left" is "n/a". It must be a number'):
        table(tmp_path, "\n".join(lines)).column("left").numbers()


def test_a_row_of_units_is_neither_headings_nor_data(tmp_path):
    weeks, left = table(tmp_path, "Week,Left\n(weeks),%\n0,100\n1,60\n2,20\n").columns
    assert (weeks.name, left.name, left.numbers().tolist()) == ("Week", "Left", [100, 60, 20])
