"""A number in any national style is read back, or refused as ambiguous. It is never misread."""

import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfa_engine.assumptions.entries import AmbiguousNumberError, read_number

seeded = settings(max_examples=500, deadline=None, derandomize=True, database=None)

THREES, LAKHS = r"(?<=\d)(?=(\d{3})+$)", r"(?<=\d)(?=(\d\d)*\d{3}$)"
STYLES = [  # where the digits are parted, by what, and the decimal mark
    *((THREES, mark, ".") for mark in ("", ",", " ", "'", "’")),
    *((THREES, mark, ",") for mark in ("", ".", " ", "\u00a0", "\u202f", "\u2009")),
    (LAKHS, ",", "."),
]
UNITS = ["{}", "{}%", "{}\u00a0%", "{} €", "€{}", "${}", "£ {}", "CHF {}", "{} EUR"]
SIGNS = {"{}": 1, " {} ": 1, "+{}": 1, "-{}": -1, "−{}": -1, "({})": -1}


@seeded
@given(
    whole=st.integers(0, 11).flatmap(lambda digits: st.integers(10**digits // 10, 10**digits)),
    fraction=st.text("0123456789", max_size=4),
    style=st.sampled_from(STYLES),
    unit=st.sampled_from(UNITS),
    sign=st.sampled_from(list(SIGNS)),
)
def test_every_style_reads_back(whole, fraction, style, unit, sign):
    places, separator, mark = style
    digits = re.sub(places, separator, str(whole)) + (mark + fraction if fraction else "")
    text, is_percentage = sign.format(unit.format(digits)), "%" in unit
    value = SIGNS[sign] * Decimal(f"{whole}.{fraction}") / (100 if is_percentage else 1)
    expected = (pytest.approx(float(value), rel=1e-15, abs=0), is_percentage)
    assert read_number(text, mark) == expected
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        with pytest.raises(AmbiguousNumberError):
            read_number(text)
    else:
        assert read_number(text) == expected


@seeded
@given(st.text("0159.,' -()%€$", max_size=8))
def test_whatever_is_read_has_the_digits_that_were_typed(text):
    with suppress(ValueError):
        value, _ = read_number(text)
        typed = re.sub(r"\D", "", text).strip("0")
        assert re.sub(r"\D", "", f"{value:.12e}".partition("e")[0]).strip("0") == typed
        assert value == 0 or (value < 0) == ("-" in text or "(" in text)


@pytest.mark.parametrize("text", ["12€50", "12$50", "1 EUR500", "1e400"])
def test_a_currency_among_the_digits_and_an_overflow_are_refused(text):
    with pytest.raises(ValueError, match=re.escape(text)):
        read_number(text)
