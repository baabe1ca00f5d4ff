"""Every command that works on a workbook or on data."""

from importlib import import_module

from dfa_engine.cells import RESULT_SHEETS as CELL_SHEETS
from dfa_engine.company import RESULT_SHEETS as COMPANY_SHEETS
from dfa_engine.runs.command import BOOK, SIMULATION_OPTIONS, Button, Command, Option

# Each of these packages declares its own COMMANDS.
_FEATURES = (
    "studies",
    "fits.triangle",
    "fits.catastrophes",
    "fits.curve",
    "fits.distribution",
    "fits.equity",
    "fits.reporting",
    "fits.premium",
)

_CELLS = Option(
    "cells",
    "A further output of a cell model: Sheet!A1, a range or a name. May be repeated.",
    "CELL",
    is_repeated=True,
    flag="--cell",
)

RUN = Command(
    path=("run",),
    help_text="Simulate a workbook, and write the results to a new one.",
    function="dfa_engine.api.run:run",
    reads=BOOK,
    options=(Option("scenario", "Run only this one.", "NAME"), *SIMULATION_OPTIONS, _CELLS),
    buttons=(
        Button(
            "RunSimulation",
            "Run simulation",
            "Simulate this workbook as it stands, saved or not, and put the result sheets into it. "
            "The last run's result sheets are replaced. Your own sheets are left as they are.",
            "MacroPlay",
            is_large=True,
        ),
    ),
    sheets=tuple(dict.fromkeys((*COMPANY_SHEETS, *CELL_SHEETS))),
    simulates=True,
    feeds_formulas=True,
)

CHECK = Command(
    path=("check",),
    help_text="List everything that is wrong with a workbook, without running it.",
    function="dfa_engine.api.check:check",
    reads=BOOK,
    options=(
        Option("all_cells", "Compare every formula with the value that Excel saved.", kind=bool),
        _CELLS,
    ),
    buttons=(
        Button(
            "Check",
            "Check",
            "Look for anything that would stop a run, without running. The first cell at fault is "
            "selected.",
            "ErrorChecking",
        ),
    ),
)

COMMANDS: tuple[Command, ...] = (
    RUN,
    CHECK,
    *(command for name in _FEATURES for command in import_module(f"dfa_engine.{name}").COMMANDS),
)
