"""Performing a command in a terminal: saving what it found, and showing that.

The user's text is printed as it is, never as markup.
"""

import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfa_engine.errors import InputError, Problem
from dfa_engine.files import destination, free_names
from dfa_engine.runs.command import Command

if TYPE_CHECKING:
    from dfa_engine.runs.analysis import Analysis, Check

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a terminal would obey these


def deliver(
    command: Command, source: Path, output: Path | None, json: Path | None, **options: Any
) -> None:
    """Check that the outputs may be written, and only then perform the command."""
    from dfa_engine.workbook import saving

    output = output or source.parent / f"{'_'.join((source.stem, *command.path[1:]))}_results.xlsx"
    saving.check_results_target(output, source)
    if json:
        saving.check_json_target(json, source)
        if destination(json) == destination(output):
            raise InputError("The results workbook and the JSON file need different names.")
    with progress_bar("Simulating", is_wanted=command.simulates) as progress:
        found: Analysis = command.perform(source, progress, **options)
    saved, notes = _save(found, output, source)
    if json:
        moved = {} if saved == output else {"saved_as": str(destination(saved))}
        try:
            saving.save_json(json, found.to_dict() | moved, source)
        except InputError as error:
            raise InputError(*error.problems, f"The workbook is saved as {saved}.") from error
    say(found.summary())
    warn([*found.notes, *notes])
    show(f"Wrote {saved}")
    if hasattr(found, "iterations") and hasattr(found, "seed"):
        show(f"{found.iterations:,} iterations, seed {found.seed}")


def check(command: Command, source: Path, json: Path | None, **options: Any) -> None:
    from dfa_engine.workbook import saving

    if json:
        saving.check_json_target(json, source)
    found: Check = command.perform(source, None, **options)
    if json:
        saving.save_json(json, found.to_dict(), source)
    if not found.ok:
        raise InputError(*found.problems)
    warn(found.notes)
    say(found.summary())
    if found.scenarios:
        show(f"{source} is ready to run. Scenarios: {', '.join(found.scenarios)}.")


def _save(found: "Analysis", output: Path, source: Path) -> tuple[Path, list[Problem]]:
    """Finished work is kept even if its file has been opened, or changed, in the meantime."""
    from dfa_engine.workbook.saving import check_results_target

    try:
        check_results_target(output, source)
    except InputError:
        saved, reason = found.save(next(free_names(output))), "changed while this was running"
    else:
        saved, reason = found.save(output), "is open in Excel or another program"
    message = f"{output} {reason}, so it is left as it is. The new results are in {saved}."
    return saved, [] if saved == output else [Problem(message)]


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
