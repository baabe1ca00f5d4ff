"""Performing a command on a file, and saving and showing what it found."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfa_engine.cli.terminal import progress_bar, say, show, warn
from dfa_engine.errors import InputError, Problem
from dfa_engine.files import destination, free_names
from dfa_engine.runs.command import Command

if TYPE_CHECKING:
    from dfa_engine.runs.analysis import Analysis, Check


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
