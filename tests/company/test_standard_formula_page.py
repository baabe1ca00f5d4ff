import pytest

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.standard_formula import standard_formula_page
from dfa_engine.company.standard_formula.capital import standard_capital
from dfa_engine.report.document import Number, Paragraph, Table
from tests.support.models import company, run


def page_of(example, *changes):
    scenarios = {str(n): company(example, c | {"Horizon": 1}) for n, c in enumerate(changes)}
    return standard_formula_page(CompanyContext(run(scenarios, 100)))


def warnings(page):
    texts = [b.text for b in page.blocks if isinstance(b, Paragraph) and b.is_warning]
    assert all("not verified" in text for text in texts[-3:])
    return texts[:-3]


def test_each_column_adds_up_to_its_calibrations_scr():
    page = page_of("multi_line", {})
    table = next(block for block in page.blocks if isinstance(block, Table))
    end = [row.cells[0] for row in table.rows].index("SCR")
    for column, header in enumerate(table.headers[1:], 1):
        model = company("multi_line", {"Calibration": header.removesuffix(" (chosen)")})
        cells = [row.cells[column] for row in table.rows[:end] if not row.strong]
        total = sum(cell.value for cell in cells if isinstance(cell, Number))
        assert total == pytest.approx(table.rows[end].cells[column].value)
        assert total == pytest.approx(standard_capital(model).scr)
    assert not warnings(page)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Solvency II segment": None}, 'for "Motor", so the factors for Miscellaneous'),
        ({"Catastrophe risk charge": None}, "No charge is entered for catastrophe risk"),
        ({"Absolute floor of the MCR": None}, "the MCR may be too low"),
        ({"Adjustment for loss absorption": 1e9}, "cut to 25% of that loss"),
        ({"Symmetric adjustment": 0.12}, "taken as 10%"),
    ],
)
def test_warnings(changes, words):
    (warning,) = warnings(page_of(None, changes))
    assert words in warning


def test_a_scenario_that_drops_a_treaty_is_told_that_the_entered_charge_stays():
    dropped = {("In force", "Catastrophe cover"): False}
    recharged = dropped | {"Catastrophe risk charge": 34e6}
    (warning,) = warnings(page_of("multi_line", {}, {"Equity share": 0.2}, dropped, recharged))
    assert "Catastrophe risk charge" in warning


def test_there_is_no_page_without_the_sheet():
    assert page_of("motor_pricing", {}) is None
