import pytest

from dfa_engine.cells.values.value import Error
from tests.support.cells import assert_same_in_every_iteration, calculate

CELLS = {"A1": "Sale Price", "A3": 12.5}
VARYING = {
    "X1": ["a b  A", "", 1234.5, True, None, Error.NA, "12", "a b  A"],
    "X2": [2, 0, "3", 1, -1, 1, Error.DIV0, 1],
}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=CONCAT(A1:A3,TRUE)", "Sale Price12.5TRUE"),
        ('=TEXTJOIN(", ",FALSE,A1:A3)', "Sale Price, , 12.5"),
        ("=LEFT(A1,4)&RIGHT(A1,5)&MID(A1,20,5)", "SalePrice"),
        ('=PROPER("2-way street")', "2-Way Street"),
        ('=TRIM(" First  Quarter ")', "First Quarter"),
        ('=FIND("M","Miriam McGovern",3)', 8.0),
        ('=SEARCH("p?i",A1)', 6.0),
        ('=SUBSTITUTE("Quarter 1, 2011","1","2",3)', "Quarter 1, 2012"),
        ('=REPLACE("abcdefghijk",6,5,"*")', "abcde*k"),
        ('=REPT("ab",20000)', Error.VALUE),
        ('=EXACT("Word","word")', False),
        ('=VALUE("$1,000")', 1000.0),
        ("=T(A3)", ""),
        ('=TEXT(1234.567,"$#,##0.00")', "$1,234.57"),
        ('=TEXT(0.285,"0.0%")', "28.5%"),
        ('=TEXT(1.005,"0.00")', "1.01"),
        ('=TEXT(12200000,"0.00E+00")', "1.22E+07"),
        ('=TEXT(12200000,"#,###.0,")', "12,200.0"),
        ('=TEXT(-1234,"#,##0;(#,##0)")', "(1,234)"),
        ('=TEXT(1234,"0000000")', "0001234"),
        ('=TEXT(40982,"dddd d mmm yyyy")', "Wednesday 14 Mar 2012"),
    ],
)
def test_excels_values(formula, expected):
    assert calculate(formula, CELLS) == expected


@pytest.mark.parametrize("code", ["h:mm", "# ?/?", "[>100]0;0.0", "[$-409]mmm"])
def test_other_formats_are_refused(code):
    with pytest.raises(AssertionError, match="gives TEXT the format"):
        calculate(f'=TEXT(1,"{code}")')


@pytest.mark.parametrize(
    "formula",
    [
        *(f"={name}(X1)" for name in ["LEN", "UPPER", "LOWER", "PROPER", "TRIM", "VALUE", "T"]),
        *(
            f"={name}(X1,X2)"
            for name in ["CONCAT", "CONCATENATE", "LEFT", "RIGHT", "REPT", "EXACT"]
        ),
        '=TEXTJOIN("-",X2,X1:X3)',
        "=MID(X1,X2,2)",
        '=FIND("A",X1,X2)',
        '=SEARCH("A",X1,X2)',
        '=SUBSTITUTE(X1," ","_",X2)',
        '=REPLACE(X1,X2,1,"_")',
        '=TEXT(X1,"#,##0")',
    ],
)
def test_arguments_that_vary(formula):
    assert_same_in_every_iteration(formula, {}, VARYING)
