import pytest

from dfa_engine.assumptions.entries import AmbiguousNumberError, read_number


@pytest.mark.parametrize(
    ("text", "value", "is_percentage"),
    [
        ("2,5%", 0.025, True),
        ("2.5 %", 0.025, True),
        ("0,125", 0.125, False),
        ("3.005.000", 3_005_000, False),
        ("3,005,000 €", 3_005_000, False),
        ("EUR 3\u00a0005\u202f000,50", 3_005_000.5, False),
        ("1'200.5", 1200.5, False),
        ("1.234,5", 1234.5, False),
        ("(1,200.00)", -1200, False),
        ("−7", -7, False),
        ("-$12", -12, False),
        ("1E+06", 1e6, False),
        ("1234,567", 1234.567, False),
    ],
)
def test_reads(text, value, is_percentage):
    assert read_number(text) == (pytest.approx(value), is_percentage)


@pytest.mark.parametrize("text", ["1,500", "1.500", "12,345%", "250.000 €"])
def test_refuses_to_guess(text):
    with pytest.raises(AmbiguousNumberError):
        read_number(text)


@pytest.mark.parametrize("text", ["", "ten", "1,50,0", "nan", "inf", "5k", "1-2", "10²", "1_000"])
def test_refuses_what_is_no_number(text):
    with pytest.raises(ValueError, match=r".*"):
        read_number(text)
