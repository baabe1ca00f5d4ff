"""Today's curve, from the selection."""

from tests.support.curves import book_of, eiopa_rows
from tests.support.libreoffice_books import contents, select


def test_the_selected_cell_picks_the_curve(excel, click, tmp_path):
    rows = eiopa_rows({("Euro", "EUR"): [0.02, 0.021], ("Sweden", "SE"): [0.03, 0.031]})
    own = [["UFR", 3.3], [], ["Years", "Low", "High"], [1, 0.01, 0.05], [5, 0.01, 0.05]]
    sheets = {"Main_Menu": [["Menu"]], "RFR_spot_no_VA": rows, "Spot_NO_VA_shock_UP": rows}
    book = excel.books.open(book_of(tmp_path / "rates.xlsx", sheets | {"Own": own}))

    def fitted(sheet, cell):
        select(book.sheets[sheet], cell)
        shown = " ".join(click("click", "FitCurve"))
        (grid,) = contents(book, ["Curve fit"])
        return " ".join([shown, *(text for *_, text in grid.texts())])

    assert "3.000% at 1 year" in fitted("RFR_spot_no_VA", "D12")
    assert "this is the Euro curve" in fitted("Main_Menu", "A1")
    assert "never read" in fitted("Spot_NO_VA_shock_UP", "D12")
    typed = fitted("Own", "C4")
    assert "5.000% at 1 year" in typed
    assert "tends to 3.3%" in typed
