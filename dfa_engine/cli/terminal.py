"""What the commands show in a terminal. The user's text is printed as it is, never as markup."""

import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from dfa_engine.errors import Problem

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a terminal would obey these


def show(text: str) -> None:
    print(_CONTROL.sub(" ", text))


def complain(text: str) -> None:
    print(_CONTROL.sub(" ", text), file=sys.stderr)


def say(text: str) -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    for paragraph in text.splitlines():
        show(textwrap.fill(paragraph, width, subsequent_indent="  ", break_long_words=False))


def warn(notes: Iterable[Problem]) -> None:
    for note in notes:
        complain(f"Note: {note}")


@contextmanager
def progress_bar(description: str, *, is_wanted: bool) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. Only a terminal shows the bar."""
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(description, total=1)
        yield lambda done: progress.update(task, completed=done)
