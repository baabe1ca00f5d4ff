import numpy as np
import pytest

from dfa_engine.errors import InputError
from dfa_engine.fits.equity.reading import Values, read_history
from dfa_engine.workbook.tables.table import read_table
from tests.support.markets import data_file, month_ends, monthly_returns, price_rows

RETURNS = monthly_returns(60)
SIMPLE, PRICES = np.expm1(RETURNS), price_rows(RETURNS)


def dated(values):
    return list(zip(month_ends(61)[1:], values, strict=True))


def changed(row, value):
    return [*PRICES[:row], (PRICES[row][0], value), *PRICES[row + 1 :]]


def read(folder, heading, rows, values=None, in_percent=None):
    return read_history(read_table(data_file(folder, heading, rows)), None, values, in_percent)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Date,Ibex", PRICES),
        ("Date,Total return index", PRICES[::-1]),
        ("Date,Close", PRICES[30:] + PRICES[:30]),
        ("Date,Close", [*PRICES, ("2005-01-12", 80)]),
        ("Date,Close", [(str(day).replace("-", ""), price) for day, price in PRICES]),
        ("Date,Open,Close,Adj Close", [(day, 1, 2, price) for day, price in PRICES]),
        ("Date,Return", [("1999-12-31", ""), *dated(SIMPLE)]),
        ("Date,Return", dated(100 * SIMPLE)),
        ("Date,Ibex", dated(f"{100 * value}%" for value in SIMPLE)),
        ("Date,log_return", dated(RETURNS)[::-1]),
        ("Date,LogReturn (%)", dated(100 * RETURNS)),
    ],
)
def test_every_clear_form_gives_the_same_returns(tmp_path, heading, rows):
    history, _ = read(tmp_path, heading, rows)
    assert history.returns == pytest.approx(RETURNS)
    assert history.dates == month_ends(61)[1:].tolist()


@pytest.mark.parametrize("heading", ["Price", "Log return"])
@pytest.mark.parametrize("step", [1, 7])
def test_daily_and_weekly_data_are_taken_at_the_ends_of_whole_months(tmp_path, heading, step):
    days = np.arange("2000-01-07", "2004-01-15", step, dtype="datetime64[D]")
    days = days[np.is_busday(days)]
    moves = np.random.default_rng(1).normal(0, 0.01, len(days))
    values = np.exp(moves.cumsum()) if heading == "Price" else moves
    history, notes = read(tmp_path, f"Date,{heading}", zip(days, values, strict=True))
    months = np.arange("2000-02", "2004-01", dtype="datetime64[M]")
    assert history.returns == pytest.approx(
        [moves[days.astype(m.dtype) == m].sum() for m in months]
    )
    assert "month ends" in history.reading
    assert "not complete" in notes[0].message


@pytest.mark.parametrize(
    ("heading", "rows", "message"),
    [
        ("Date,Close", changed(9, 0), "B11.*above 0"),
        ("Date,Ibex", changed(9, -5), "B11.*above 0"),
        ("Date,Close", changed(9, ""), "A12.*gap of 61 days"),
        ("Date,Close", changed(9, 1e5), "B11.*tenfold"),
        ("Date,Close", PRICES[:9] + PRICES[10:], "A11.*gap of 61 days"),
        ("Date,Close", PRICES[:10] + PRICES[9:], "A12.*also in row 11"),
        ("Date,Close", PRICES[:20], "B21.*19 monthly returns"),
        ("Date,Close", PRICES[::3], "daily, weekly or monthly"),
        ("Date,Close", dated([5] * 60), "same return every month"),
        ("Close", [[price] for _, price in PRICES], "no column of dates"),
        ("Date,CAC,DAX", [(*row, 1) for row in PRICES], "--column"),
        ("Date,Ibex", dated(RETURNS), "--values"),
        ("Date,Return", dated(1 + SIMPLE), "--values"),
        ("Date,Return %", dated(SIMPLE), "--unit"),
        ("Date,Return", dated([-100, *100 * SIMPLE[1:]]), "B2.*above −100%"),
    ],
)
def test_faulty_or_doubtful_data_are_refused(tmp_path, heading, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, heading, rows)


def test_options_settle_a_doubt(tmp_path):
    history, _ = read(tmp_path, "Date,Ibex %", dated(RETURNS), Values.LOG_RETURNS, False)
    assert history.returns == pytest.approx(RETURNS)


def test_a_likely_share_split_is_noted(tmp_path):
    halved = [(day, price / 2) for day, price in PRICES[9:]]
    _, notes = read(tmp_path, "Date,Close", PRICES[:9] + halved)
    assert [note.cell for note in notes] == ["B11"]
