"""The dfa command. What a command needs is imported when it is run, to keep start-up short."""

import gc
import io
import os
import sys
from functools import partial
from pathlib import Path

import click

import dfa_engine
from dfa_engine.api.commands import COMMANDS
from dfa_engine.cli.addin import addin
from dfa_engine.cli.performing import check, complain, deliver, show
from dfa_engine.errors import InputError
from dfa_engine.runs.command import GROUPS, Command, Option
from dfa_engine.version import PRODUCT, __version__

INPUT_AT_FAULT = 2
INTERRUPTED = 130

_FILE = click.Path(path_type=Path, readable=False)


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return self.commands.get(cmd_name.lower())

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Options, each with its value, may come before the name of a study or a fit."""
        at = 0
        while ctx.parent and at < len(args) and args[at].startswith("-") and args[at] != "--help":
            is_whole = "=" in args[at] or (not args[at].startswith("--") and len(args[at]) > 2)
            at += 1 if is_whole else 2
        return super().parse_args(ctx, [*args[at : at + 1], *args[:at], *args[at + 1 :]])


@click.command()
@click.argument("file", type=_FILE)
@click.option("--example", metavar="NAME", help="An example, such as monthly_fund.")
def new(file: Path, example: str | None) -> None:
    """Write an assumptions workbook: the template, or an example."""
    show(f"Wrote {dfa_engine.new(file, example=example)}")


def command_line() -> click.Group:
    dfa = _Group("dfa", [new], help="Monte Carlo Dynamic Financial Analysis for insurers.")
    click.version_option(__version__, message=f"{PRODUCT} {__version__}", help="Show the version.")(
        dfa
    )
    groups: dict[tuple[str, ...], click.Group] = {(): dfa}
    for name, each in GROUPS.items():
        groups[name,] = _Group(name, help=each.help_text, short_help=each.help_text)
    for command in COMMANDS:
        group = groups[command.path[:-1]]
        group.add_command(_command(command))
        if group is not dfa:
            dfa.add_command(group)
    dfa.add_command(addin)
    return dfa


def _command(command: Command) -> click.Command:
    workbook = "The workbook to write. By default, one beside the input."
    output = click.Option(["--output", "-o"], type=_FILE, metavar="FILE", help=workbook)
    return click.Command(
        command.path[-1],
        help=f"{command.help_text}\n\n{command.reads.metavar}: {command.reads.help_text}",
        short_help=command.help_text.partition("\n")[0],
        callback=partial(deliver if command.sheets else check, command),
        params=[
            click.Argument(["source"], type=_FILE, metavar=command.reads.metavar),
            *([output] if command.sheets else []),
            click.Option(
                ["--json"], type=_FILE, metavar="FILE", help="Also write the outcome as JSON."
            ),
            *map(_option, command.options),
        ],
    )


def _option(option: Option) -> click.Option:
    return click.Option(
        [option.on_command_line, option.name],
        type=click.Choice(option.choices, case_sensitive=False) if option.choices else option.kind,
        is_flag=option.kind is bool or None,
        multiple=option.is_repeated,
        metavar=option.metavar,
        help=option.help_text,
    )


def main() -> None:
    # The work is shared out by block. BLAS' own threads would only slow start-up and compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # a run makes many lasting objects, and few cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old console must not lose a finished run
            stream.reconfigure(errors="replace")
    try:
        # On Windows, click would expand wildcards, and take brackets in a folder's name for one.
        sys.exit(
            command_line().main(prog_name="dfa", standalone_mode=False, windows_expand_args=False)
            or 0
        )
    except click.ClickException as error:
        error.show()
    except click.Abort:
        complain("Stopped. No file is left half written.")
        sys.exit(INTERRUPTED)
    except InputError as error:
        complain(str(error))
    except MemoryError:
        complain("The run ran out of memory. Try fewer iterations, or --threads 1.")
    sys.exit(INPUT_AT_FAULT)
