"""What the commands share: their options, and how an outcome is saved and shown."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from dfa_engine.cli.terminal import say, show, warn
from dfa_engine.errors import InputError, Problem
from dfa_engine.files import destination, free_names

if TYPE_CHECKING:
    from dfa_engine import Analysis, Results

Outcome = TypeVar("Outcome", "Analysis", "Results")


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class SamplingName(StrEnum):
    RANDOM = "random"
    LHS = "lhs"
    SOBOL = "sobol"


_REPLACES = "In place of the workbook's."

Iterations = Annotated[int | None, typer.Option(help=_REPLACES)]
Seed = Annotated[int | None, typer.Option(help=_REPLACES)]
SamplingOption = Annotated[SamplingName | None, typer.Option(case_sensitive=False, help=_REPLACES)]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Threads = Annotated[int | None, typer.Option(help="Changes the speed, never the results.")]
BookPath = Annotated[
    Path,
    typer.Argument(metavar="BOOK", help="An assumptions or results workbook, or a cell model."),
]
DataPath = Annotated[Path, typer.Argument(metavar="DATA", help="A CSV file or a workbook.")]
OutputPath = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="The workbook to write. By default, one beside the input.",
    ),
]
JsonPath = Annotated[
    Path | None, typer.Option("--json", metavar="FILE", help="Also write the outcome as JSON.")
]
ColumnName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The column to fit, if there are several.")
]
SheetName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet with the data, if there are several.")
]
Decimal = Annotated[
    DecimalMark | None, typer.Option(help="The decimal mark, if the data leave it in doubt.")
]


def deliver(
    job: Callable[[], Outcome], source: Path, output: Path | None, json: Path | None, suffix: str
) -> Outcome:
    """Check that the outputs may be written, and only then run the job, save it and show it.

    Without ``output``, the workbook is named after the source, with this ``suffix``.
    """
    from dfa_engine.workbook import saving as outputs

    output = output or source.parent / f"{source.stem}_{suffix}.xlsx"
    outputs.check_results_target(output, source)
    if json:
        outputs.check_json_target(json, source)
        if destination(json) == destination(output):
            raise InputError("The results workbook and the JSON file need different names.")
    outcome = job()
    saved, notes = _save(outcome, output, source)
    if json:
        moved = {} if saved == output else {"saved_as": str(destination(saved))}
        try:
            outputs.save_json(json, outcome.to_dict() | moved, source)
        except InputError as error:
            raise InputError(*error.problems, f"The workbook is saved as {saved}.") from error
    say(outcome.summary())
    warn(outcome.notes)
    warn(notes)
    show(f"Wrote {saved}")
    return outcome


def _save(outcome: "Analysis | Results", output: Path, source: Path) -> tuple[Path, list[Problem]]:
    """A finished job is kept even if its file has been opened, or changed, in the meantime."""
    from dfa_engine.workbook.saving import check_results_target

    try:
        check_results_target(output, source)
    except InputError:
        saved, reason = outcome.save(next(free_names(output))), "changed while this was running"
    else:
        saved, reason = outcome.save(output), "is open in Excel or another program"
    message = f"{output} {reason}, so it is left as it is. The new results are in {saved}."
    return saved, [] if saved == output else [Problem(message)]
