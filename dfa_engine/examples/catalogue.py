"""Making an example by its name."""

import os
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from dfa_engine.errors import InputError
from dfa_engine.examples import LISTINGS, TEMPLATE
from dfa_engine.examples.company_book import Example, render_example
from dfa_engine.files import destination, rehearse_writing
from dfa_engine.text import quoted
from dfa_engine.workbook.saving import require_suffix, save, writing


def new(path: str | os.PathLike[str], *, example: str | None = None) -> Path:
    """Write the template, or the example of that name, to a file that does not yet exist."""
    path = Path(path)
    content = render_named(example)
    require_suffix(path, ".xlsx")
    with writing(path):
        rehearse_writing(path)
    if destination(path).exists():
        raise InputError(f"{path} already exists, so it is left as it is. Choose another name.")
    save(path, content)
    return path


def find_example(name: str | None) -> Any:
    """What the maker of that example gives, or that of the template for no name."""
    key = name and name.lower().removesuffix(".xlsx").replace("-", "_").replace(" ", "_")
    if key is not None and key not in LISTINGS:
        raise InputError(f'There is no example called "{name}". Choose {quoted(LISTINGS)}.')
    listing = TEMPLATE if key is None else LISTINGS[key]
    return resolve_name(f"dfa_engine.examples.{listing.maker}")()


@cache
def render_named(name: str | None) -> bytes:
    made: Example | bytes = find_example(name)
    return render_example(made) if isinstance(made, Example) else made
