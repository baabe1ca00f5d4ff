"""The dfa command. Each job is imported when it is run, to keep start-up short."""

import gc
import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

import dfa_engine
from dfa_engine.cli import addin
from dfa_engine.cli.common import (
    BookPath,
    Iterations,
    JsonPath,
    OutputPath,
    SamplingOption,
    Scheduler,
    Seed,
    Threads,
    deliver,
)
from dfa_engine.cli.fit_distribution import fit_distribution
from dfa_engine.cli.fit_equity import fit_equity
from dfa_engine.cli.fit_reporting import fit_reporting
from dfa_engine.cli.premium import premium
from dfa_engine.cli.study import study
from dfa_engine.cli.terminal import complain, progress_bar, say, show, warn
from dfa_engine.errors import InputError
from dfa_engine.version import PRODUCT, __version__

INPUT_AT_FAULT = 2
INTERRUPTED = 130  # the status that typer gives for Ctrl-C

Cells = Annotated[
    list[str] | None,
    typer.Option(
        "--cell",
        metavar="CELL",
        help="A further output of a cell model: Sheet!A1, a range or a name. May be repeated.",
    ),
]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.add_typer(addin.app, name="addin")

fit = typer.Typer(no_args_is_help=True, help="Get from data to assumptions.")
fit.command("equity")(fit_equity)
fit.command("reporting")(fit_reporting)
fit.command("distribution")(fit_distribution)
app.add_typer(fit, name="fit")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"{PRODUCT} {__version__}")
        raise typer.Exit


@app.callback()
def dfa(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Monte Carlo Dynamic Financial Analysis for insurers."""


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The .xlsx file to make.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="An example, such as monthly_fund.")
    ] = None,
) -> None:
    """Write an assumptions workbook: the template, or an example."""
    show(f"Wrote {dfa_engine.new(file, example=example)}")


@app.command()
def run(
    book: BookPath,
    output: OutputPath = None,
    json: JsonPath = None,
    iterations: Iterations = None,
    seed: Seed = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="Run only this one.")] = None,
    sampling: SamplingOption = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    cells: Cells = None,
) -> None:
    """Simulate a workbook, and write the results to a new one."""

    def simulate() -> "dfa_engine.Results":
        with progress_bar("Simulating") as progress:
            return dfa_engine.run(
                book,
                iterations=iterations,
                seed=seed,
                scenario=scenario,
                sampling=sampling,
                threads=threads,
                scheduler=scheduler,
                progress=progress,
                cells=cells or (),
            )

    results = deliver(simulate, book, output, json, "results")
    print(f"{results.iterations:,} iterations, seed {results.seed}")


@app.command()
def check(
    book: BookPath,
    json: JsonPath = None,
    all_cells: Annotated[
        bool,
        typer.Option("--all-cells", help="Compare every formula with the value that Excel saved."),
    ] = False,
    cells: Cells = None,
) -> None:
    """List everything that is wrong with a workbook, without running it."""
    from dfa_engine.workbook import saving as outputs

    if json:
        outputs.check_json_target(json, book)
    outcome = dfa_engine.check(book, all_cells=all_cells, cells=cells or ())
    if json:
        outputs.save_json(json, outcome.to_dict(), book)
    if not outcome.ok:
        raise InputError(*outcome.problems)
    warn(outcome.notes)
    say(outcome.summary())
    if not all_cells:
        show(f"{book} is ready to run. Scenarios: {', '.join(outcome.scenarios)}.")


app.command()(study)
app.command()(premium)


def main() -> None:
    # The work is shared out by block. BLAS' own threads would only slow start-up and compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # a run makes many lasting objects, and few cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old console must not lose a finished run
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="dfa")
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            complain("Stopped. No file is left half written.")
        raise
    except InputError as error:
        complain(str(error))
        sys.exit(INPUT_AT_FAULT)
    except MemoryError:
        complain("The run ran out of memory. Try fewer iterations, or --threads 1.")
        sys.exit(INPUT_AT_FAULT)
