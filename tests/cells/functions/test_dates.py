from datetime import date, timedelta

import pytest

from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.compiler.verification import verify_all
from dfa_engine.cells.values.value import Error
from tests.support.arguments import assert_each_argument_may_vary
from tests.support.cells import across_iterations, calculate, place, source_of

DAY_ZERO = date(1899, 12, 30)


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("DATE", "2008,14,2", 39846),
        ("DATE", "108,1,-15", 39432),
        ("DATE", "1900,2,29", 60),
        ("YEAR", "39846", 2009),
        ("MONTH", "60", 2),
        ("DAY", "0", 0),
        ("EDATE", "39478,1", 39507),
        ("EOMONTH", "39478,-2", 39416),
        ("WEEKDAY", "39492,1", 5),
        ("WEEKDAY", "39492,3", 3),
        ("WEEKDAY", "39492,14", 1),
        ("DAYS", "39846,39432", 414),
        ("DAYS360", "40573,40908,FALSE", 330),
        ("DAYS360", "40602,40633,FALSE", 30),
        ("DAYS360", "40602,40633,TRUE", 32),
        ("YEARFRAC", "40909,41120,0", 209 / 360),
        ("YEARFRAC", "40909,41120,1", 211 / 366),
        ("YEARFRAC", "40909,41120,3", 211 / 365),
        ("DATEDIF", '37043,37483,"Y"', 1),
        ("DATEDIF", '37043,37483,"m"', 14),
        ("DATEDIF", '37043,37483,"D"', 440),
        ("DATEDIF", '37043,37483,"YM"', 2),
        ("DATEDIF", '37043,37483,"YD"', 75),
        ("DATEDIF", '37043,37483,"MD"', 14),
    ],
)
def test_examples(name, arguments, expected):
    assert calculate(f"={name}({arguments})") == pytest.approx(expected)
    assert_each_argument_may_vary(name, arguments)


def test_agrees_with_the_calendar():
    serials = list(range(61, 2_958_466, 997))
    days = [DAY_ZERO + timedelta(serial) for serial in serials]
    formula = "=((YEAR(A1)*100+MONTH(A1))*100+DAY(A1))*10+WEEKDAY(A1,2)"
    assert across_iterations(formula, {}, {"A1": serials}) == [
        int(f"{day:%Y%m%d}{day.isoweekday()}") for day in days
    ]


@pytest.mark.parametrize(
    "formula", ["YEAR(-1)", "DATE(10000,1,1)", 'DATEDIF(9,1,"D")', "WEEKDAY(1,4)"]
)
def test_out_of_range(formula):
    assert calculate(f"={formula}") is Error.NUM


def test_the_clock_is_read_once_and_is_not_compared_with_saved_values():
    before = (date.today() - DAY_ZERO).days
    assert before <= calculate("=TODAY()") <= (date.today() - DAY_ZERO).days
    assert calculate("=NOW()-A1", {"A1": "=NOW()"}) == 0
    source = source_of({"A1": "=TODAY()", "A2": "=YEAR(A1)"})
    source.sheet("Model").values.update({(1, 1): 39846.0, (2, 1): 2009.0})
    result = verify_all(source)
    assert (result.unchecked, result.mismatches) == (2, [])


@pytest.mark.parametrize(
    ("formula", "from_1904", "reason"),
    [
        ("=YEAR(1)", True, "1904"),
        ("=TODAY()", True, "1904"),
        ('=YEAR("1/2/2030")', False, "1/2/2030"),
    ],
)
def test_a_date_that_could_be_misread_is_refused(formula, from_1904, reason):
    source = source_of({"A1": formula})
    source.dates_from_1904 = from_1904
    compiler = Compiler(source)
    compiler.compile(place("A1").corner)
    assert reason in compiler.refusals[place("A1").corner]
