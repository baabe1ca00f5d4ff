"""Making an assumptions workbook."""

import os
from pathlib import Path

from dfa_engine.errors import InputError
from dfa_engine.examples.catalogue import render_named
from dfa_engine.files import destination, rehearse_writing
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
