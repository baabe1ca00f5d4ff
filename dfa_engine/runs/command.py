"""Declaring a command. Its command line, its buttons, their VBA and its line in the manual all
come from this, so declarations import nothing that is slow to load."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Option:
    """``name`` is the function's argument. The command line has it with hyphens, or as ``flag``."""

    name: str
    help_text: str
    metavar: str | None = None
    kind: type = str
    choices: tuple[str, ...] = ()
    is_repeated: bool = False
    flag: str = ""

    @property
    def on_command_line(self) -> str:
        return self.flag or f"--{self.name.replace('_', '-')}"


@dataclass(frozen=True)
class Button:
    """Its macro and its id are made from ``name``, which therefore never changes.

    ``asks`` has an option that is a number, with the prompt that asks the user for it.
    ``switches_on`` names an option that is a flag.
    """

    name: str
    label: str
    tip: str
    image: str = ""
    is_large: bool = False
    asks: tuple[str, str] | None = None
    switches_on: str = ""


@dataclass(frozen=True, kw_only=True)
class Command:
    """``function`` is "module:name". It is called with a path or an open workbook, then the
    ``arguments``, then the options that were given.

    ``sheets`` are all that it may write, and all that it replaces in an open workbook. Without any
    it gives a ``Check``. If it ``feeds_formulas``, users' formulas may point at its Key figures,
    and the worksheet functions show its results.
    """

    path: tuple[str, ...]
    help_text: str
    function: str
    arguments: tuple[str, ...] = ()
    reads: Option
    options: tuple[Option, ...] = ()
    buttons: tuple[Button, ...] = ()
    sheets: tuple[str, ...] = ()
    simulates: bool = False
    feeds_formulas: bool = False

    def perform(
        self, source: object, progress: Callable[[float], None] | None, **options: Any
    ) -> Any:
        told = {"progress": progress} if self.simulates else {}
        return resolve_name(self.function)(source, *self.arguments, **options, **told)


@dataclass(frozen=True)
class CommandGroup:
    """The commands whose paths start alike, and their menu on the ribbon."""

    help_text: str
    menu: Button


GROUPS = {
    "study": CommandGroup(
        "Study the sources of risk, stresses, a frontier or a goal, or run until precise.",
        Button(
            "Studies",
            "Studies",
            "Ask a question of a company model's first scenario. Each study has result sheets of "
            "its own.",
            "GoalSeek",
        ),
    ),
    "fit": CommandGroup(
        "Get from data to assumptions.",
        Button(
            "Fit",
            "Fit",
            "Fit a model to the selected data, with their headings. One selected cell stands for "
            "the table around it.",
            "ChartTrendline",
        ),
    ),
}

BOOK = Option("book", "An assumptions or results workbook, or a cell model.", "BOOK")
DATA = Option("data", "A CSV file or a workbook.", "DATA")

COLUMN = Option("column", "The column to fit, if there are several.", "NAME")
SHEET = Option("sheet", "The sheet with the data, if there are several.", "NAME")
DECIMAL = Option(
    "decimal", "The decimal mark, if the data leave it in doubt.", choices=("point", "comma")
)

_REPLACES = Option("", "In place of the workbook's.", "N", int)
SIMULATION_OPTIONS = (
    replace(_REPLACES, name="iterations"),
    replace(_REPLACES, name="seed"),
    Option("sampling", _REPLACES.help_text, choices=("random", "lhs", "sobol")),
    Option("threads", "Changes the speed, never the results.", "N", int),
    Option("scheduler", "Run on this Dask cluster.", "ADDRESS"),
)
