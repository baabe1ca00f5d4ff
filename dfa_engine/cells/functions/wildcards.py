"""Excel's wildcards: ``*`` for any text, ``?`` for any one character, and ``~`` to escape."""

import re
from collections.abc import Callable
from functools import lru_cache


@lru_cache(maxsize=1024)
def matcher(pattern: str) -> Callable[[str], bool]:
    """A test of whether the whole of a text fits the pattern, whatever its case."""
    pieces = [""]
    for token in re.findall(r"~.?|.", pattern.lower(), re.DOTALL):
        if token == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if token == "?" else re.escape(token.removeprefix("~"))
    pieces[-1] += r"\Z"
    first, *rest = (re.compile(piece, re.DOTALL) for piece in pieces)

    def matches(text: str) -> bool:
        """The earliest place for each piece between stars is the best, so none is tried twice."""
        text = text.lower()
        found = first.match(text)
        for piece in rest:
            found = found and piece.search(text, found.end())
        return found is not None

    return matches
