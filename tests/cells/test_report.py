"""A cell model's sheets, whatever the size and number of its outputs."""

import pytest

import dfa_engine
from dfa_engine.cells.pages.charts import MOST_CHARTED
from dfa_engine.cells.pages.outputs import Scale
from dfa_engine.report.document import Number, Style
from dfa_engine.workbook.file_book import FileBook
from tests.support.cell_books import SHOP, cell_book


@pytest.mark.parametrize(
    ("scale", "value", "cell", "words", "axis"),
    [
        (Scale(1e-7), 1.23456e-7, Number(1.235e-7, Style.SCIENTIFIC), "1.23E-07", "X (× 1E-7)"),
        (Scale(0.1, True), 0.125, Number(0.125, Style.PERCENT), "12.5%", "X (%)"),
        (Scale(50), 0.0004, Number(0.0004, Style.EXACT), "0.0004", "X"),
        (Scale(3e9), -2.5e9, Number(-2.5e9, Style.WHOLE), "−2.5 billion", "X (billions)"),
        (Scale(2e40), 2e40, Number(2e40, Style.SCIENTIFIC), "2.00E+40", "X (× 1E+39)"),
    ],
)
def test_numbers_of_any_size_keep_their_digits(scale, value, cell, words, axis):
    assert (scale.number(value), scale.words(value), scale.axis_title("X")) == (cell, words, axis)


def test_a_tiny_sampling_error_is_short_enough_for_its_column():
    assert Scale(1e-7).number(1.23456e-9, is_margin=True) == Number(1.2e-9, Style.SCIENTIFIC, True)


def test_outputs_that_are_constant_or_never_a_number_are_reported(tmp_path):
    odd = {"C1": ("=B2*0+7", 7), "C2": ("=SQRT(-ABS(B2))", "#NUM!")}
    path = cell_book(tmp_path / "odd.xlsx", SHOP | odd)
    results = dfa_engine.run(path, cells="Model!C1:C2", iterations=40, seed=1)
    constant, never, _ = results.to_dict()["scenarios"][0]["outputs"]
    assert (constant["mean"], constant["sd"], never["mean"], never["errors"]) == (7, 0, None, 40)
    assert "is always 7." in results.summary()
    assert "no statistics" in results.summary()
    assert results.statistics()["mean"].isna().sum() == 1
    texts = FileBook(results.save(tmp_path / "out.xlsx")).grid("Summary").cells.values()
    assert any("left out of the statistics" in str(text) for text in texts)


def test_many_outputs_are_all_in_the_tables_and_the_first_few_in_charts(tmp_path):
    many = {f"D{n}": (f"=B2*{n}", 10 * n) for n in range(1, 31)}
    path = cell_book(tmp_path / "many.xlsx", SHOP | many)
    results = dfa_engine.run(path, cells="Model!D1:D30", iterations=200, seed=1)
    book = FileBook(results.save(tmp_path / "out.xlsx"))
    assert {f"Model!{cell}" for cell in many} <= set(book.grid("Statistics").cells.values())
    charted = list(book.grid("Charts").cells.values()).count("Chart data: Distribution")
    assert charted == MOST_CHARTED
    figures = set(book.grid("Key figures").cells.values())
    for mean in results.statistics()["mean"]:
        assert float(f"{mean:.16g}") in figures


def test_a_change_that_is_the_same_in_every_iteration_has_no_sampling_error(tmp_path):
    cells = {
        "B1": ("=DfaSimtable({4200, 4800})", 4200),
        "B2": ("=DfaLognorm(60000, 90000)", 60000),
        "B3": ('=DfaOutput("Profit")+B1+B2', 64200),
    }
    results = dfa_engine.run(cell_book(tmp_path / "shift.xlsx", cells), iterations=500, seed=1)
    assert 'raises the mean of "Profit" by 600.' in results.summary()
