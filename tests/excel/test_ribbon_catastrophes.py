"""The ribbon has no options, so a button of its own asks for a year table's years."""

import xlsxwriter

from tests.support.event_tables import YEARS
from tests.support.libreoffice_books import contents, select


def test_the_years_are_asked_for(excel, click, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "years.xlsx") as workbook:
        sheet = workbook.add_worksheet("Floods")
        for number, row in enumerate(YEARS):
            sheet.write_row(number, 0, row)
    book = excel.books.open(tmp_path / "years.xlsx")
    select(book.sheets[0], "B3")
    assert "Click Catastrophe year table" in click("click", "FitCatastrophes")[0]
    excel.impl.answers = ["10.5", "10"]
    assert "must be whole" in click("click", "FitCatastropheYears")[0]
    click("click", "FitCatastropheYears")
    assert "The average annual loss is 9.2," in str(contents(book, ["Catastrophe fit"]))
