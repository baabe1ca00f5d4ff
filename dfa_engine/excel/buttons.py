"""The ribbon's tab. Its XML, its VBA and the Help sheet are all made from this."""

from collections.abc import Iterator
from dataclasses import dataclass

from dfa_engine.api.commands import CHECK, COMMANDS, RUN
from dfa_engine.examples import LISTINGS, QUICK_START, TEMPLATE
from dfa_engine.runs.command import GROUPS, Button, Command


@dataclass(frozen=True)
class Control:
    """A button, and the function of ``excel.actions`` that it calls, as "module:name".

    That is given the workbook, the status bar and then the ``arguments``.
    """

    button: Button
    action: str
    arguments: tuple[object, ...] = ()
    needs_workbook: bool = True


@dataclass(frozen=True)
class Menu:
    """Text among the ``items`` is a heading."""

    button: Button
    items: list[Control | str]


def new_model_name(example: str | None) -> str:
    return "New" + (example or "template").title().replace("_", "")


def _of(*commands: Command) -> Iterator[Control]:
    for command in commands:
        for button in command.buttons:
            yield Control(button, "commands:perform", (command, button))


def _new_model(example: str | None) -> Control:
    listing = LISTINGS[example] if example else TEMPLATE
    button = Button(new_model_name(example), listing.label, listing.tip)
    return Control(button, "new_books:new_model", (example,), needs_workbook=False)


CANCEL = Button(
    "Cancel",
    "Cancel",
    "Stop a run and leave the workbook as it was. On Windows, Excel takes no clicks during a run, "
    "so hold Esc instead.",
    "CancelRequest",
)
_SETTINGS = Button(
    "IterationsAndSeed",
    "Iterations and seed",
    "In a company model, go to their cells on the Settings sheet. In a spreadsheet of your own, "
    "type them in, and they are kept with the workbook.",
    "PropertySheet",
)
_NEW = Button(
    "New",
    "New model",
    "Open the quick start, the template or an example, as a new file in your Documents folder.",
    "FileNew",
)
_EXAMPLES = [_new_model(name) for name in LISTINGS if name != QUICK_START]
_MARK = Button(
    "MarkAsOutput",
    "Mark as output",
    "In a spreadsheet of your own, have the next run report the selected formulas. On Windows this "
    "puts DfaOutput()+ in each. On a Mac it gives each a name that starts with DfaOutput_.",
    "AcceptInvitation",
)
_ADOPT = Button(
    "UseInAssumptions",
    "Use in assumptions",
    "From a fit's sheet, put the selected column of its table For the assumptions into your "
    "company model. You see each change first.",
    "PasteValues",
)
_SHARE = Button(
    "SaveForSharing",
    "Save results for sharing",
    "Save the result sheets as a new workbook of values and charts, which opens without the "
    "add-in. It goes beside this workbook, or else in Documents. No file is written over.",
    "FileSaveAs",
)
_HELP = Button("Help", "Help", "Open a page on how to start and on what each button does.", "Help")

# By each group's name and label.
TAB: dict[tuple[str, str], list[Control | Menu]] = {
    ("Simulation", "Simulation"): [
        *_of(RUN, CHECK),
        Control(_SETTINGS, "run_settings:choose"),
        Control(CANCEL, ""),
    ],
    ("Model", "Model"): [
        Menu(_NEW, [_new_model(QUICK_START), _new_model(None), "Examples", *_EXAMPLES]),
        Control(_MARK, "marking:mark_selection"),
    ],
    ("Analysis", "Analysis"): [
        *(
            Menu(group.menu, [*_of(*(c for c in COMMANDS if c.path[0] == name))])
            for name, group in GROUPS.items()
        ),
        Control(_ADOPT, "adopting:use_in_assumptions"),
        *_of(*(c for c in COMMANDS if c.path[0] not in GROUPS and c not in (RUN, CHECK))),
    ],
    ("Sharing", "Share and help"): [
        Control(_SHARE, "sharing:save_results"),
        Control(_HELP, "new_books:open_help", needs_workbook=False),
    ],
}


def controls_in(items: list[Control | Menu]) -> Iterator[Control]:
    for item in items:
        within = item.items if isinstance(item, Menu) else [item]
        yield from (each for each in within if isinstance(each, Control))


CONTROLS = {each.button.name: each for items in TAB.values() for each in controls_in(items)}
