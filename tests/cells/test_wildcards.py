from fnmatch import fnmatchcase
from itertools import product

import pytest

from dfa_engine.cells.functions.matching import matcher


def test_short_patterns_agree_with_fnmatch():
    texts = ["".join(t) for n in range(5) for t in product("ab", repeat=n)]
    for pattern in ("".join(p) for n in range(5) for p in product("ab*?", repeat=n)):
        assert [*map(matcher(pattern), texts)] == [fnmatchcase(t, pattern) for t in texts], pattern


@pytest.mark.parametrize(
    ("pattern", "text", "fits"),
    [
        ("MOTOR*", "motor\nfleet", True),
        ("what~?", "what?", True),
        ("what~?", "whats", False),
        ("~**", "*a", True),
        ("a~~b", "a~b", True),
        ("[a].", "[a].", True),
        ("a.", "ab", False),
        ("*a" * 50 + "*b", "a" * 5000, False),
    ],
    ids=range(8),
)
def test_case_escapes_and_many_stars(pattern, text, fits):
    assert matcher(pattern)(text) is fits
