"""Numbers, lists and names in plain words."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches


def fold(text: str) -> str:
    """A label, name or choice without the differences of case and spacing that mean nothing."""
    if text.isascii():
        return " ".join(text.lower().split())
    visible = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join("".join(visible).casefold().split())


def number(value: float) -> str:
    return f"{value:,.0f}" if 1e9 <= abs(value) < 1e18 else f"{value:,.10g}"


def percentage(value: float) -> str:
    return f"{number(value * 100)}%"


def listing(words: Iterable[str], conjunction: str = "or") -> str:
    """Such as 'a, b or c'."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quoted(words: Iterable[str], conjunction: str = "or") -> str:
    return listing((f'"{word}"' for word in words), conjunction)


def nearest(text: str, candidates: Iterable[str], likeness: float = 0.6) -> str | None:
    """The candidate that ``text`` is most likely a misspelling of."""
    by_folded = {fold(candidate): candidate for candidate in candidates}
    matches = get_close_matches(fold(text), by_folded, n=1, cutoff=likeness)
    return by_folded[matches[0]] if matches else None


def suggestion(text: str, candidates: Iterable[str]) -> str:
    match = nearest(text, candidates)
    return f' Did you mean "{match}"?' if match else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


_on_ribbon = ContextVar("on_ribbon", default=False)


def by_door(*, command_line: str, ribbon: str) -> str:
    """Advice names an option to a user of the command line, and a button to one of the ribbon."""
    return ribbon if _on_ribbon.get() else command_line


@contextmanager
def wording_for_ribbon() -> Iterator[None]:
    token = _on_ribbon.set(True)
    try:
        yield
    finally:
        _on_ribbon.reset(token)
