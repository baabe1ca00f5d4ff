"""Write the files that are made from the declarations. A test fails when one is stale."""

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from dfa_engine.api.commands import COMMANDS
from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import Assumptions
from dfa_engine.assumptions.schema import Declaration, Group, declarations, groups, members
from dfa_engine.cells.functions.catalogue import FUNCTIONS
from dfa_engine.cells.spreadsheet.syntax import PREFIXES
from dfa_engine.cells.statistics import STATISTICS
from dfa_engine.company.company import Company
from dfa_engine.distributions.catalogue import CATALOGUE
from dfa_engine.examples import LISTINGS
from dfa_engine.examples.catalogue import render_named
from dfa_engine.simulation.settings import Settings
from dfa_engine.studies.sheets import Studies
from dfa_engine.text import quoted
from dfa_engine.workbook.layout import SETTINGS
from tools.worksheet_functions import worksheet_functions_page

ROOT = Path(__file__).resolve().parent.parent

_INTRODUCTION = """\
# Assumptions

<!-- Generated from the declarations by `python tasks.py generate`. -->

Every row that a workbook can have. [Workbooks](workbooks.md) gives the rules for blank cells and
missing rows, and [Methods](methods.md) the formulas. An optional sheet or heading is switched off
when none of its cells is filled in.
"""

_COMMANDS_INTRODUCTION = """\
# Commands

<!-- Generated from the declarations by `python tasks.py generate`. -->

Each also takes `--json FILE`, and one that writes sheets takes `-o FILE`.
[Command line and Python](interface.md) has the exit statuses, the JSON and the API.
"""

_FUNCTIONS_INTRODUCTION = """\
# Functions

<!-- Generated from the declarations by `python tasks.py generate`. -->

The distributions, statistics and Excel functions that a [cell model](cell-models.md) may use.
`Risk` may stand in place of `Dfa`. "Confirmed" says whether the order and meaning of the arguments
were confirmed from @RISK's documentation or from a workbook that it saved.
"""


def generated_files() -> dict[Path, bytes]:
    files = {ROOT / "workbooks" / "template.xlsx": render_named(None)}
    for name in LISTINGS:
        files[ROOT / "workbooks" / "examples" / f"{name}.xlsx"] = render_named(name)
    pages = {"assumptions.md": _manual_page(), "functions.md": _functions_page()}
    pages["commands.md"] = _commands_page()
    pages["worksheet-functions.md"] = worksheet_functions_page(ROOT / "docs/worksheet-functions.md")
    return files | {ROOT / "docs" / name: "\n".join(text).encode() for name, text in pages.items()}


def _commands_page() -> Iterator[str]:
    yield _COMMANDS_INTRODUCTION
    for command in COMMANDS:
        yield f"## dfa {' '.join(command.path)} {command.reads.metavar}\n\n{command.help_text}\n"
        yield f"On the ribbon: {', '.join(button.label for button in command.buttons)}.\n"
        if command.sheets:
            sheets = f"Its sheets in an open workbook: {', '.join(command.sheets)}."
            yield f"{textwrap.fill(sheets, 100)}\n"
        yield "| Option | What it does |\n|---|---|"
        for option in command.options:
            usage = f"{option.on_command_line} {option.metavar or ', '.join(option.choices)}"
            yield f"| `{usage.strip()}` | {option.help_text} |"
        yield ""


def _functions_page() -> Iterator[str]:
    yield _FUNCTIONS_INTRODUCTION
    yield "## Distributions\n\n| Function | What it is | Confirmed |\n|---|---|---|"
    for name, family in sorted(CATALOGUE.items()):
        call = f"`Dfa{name}({', '.join(family.parameters)})`"
        meaning = f"{family.description} {family.rule}".replace("|", "\\|")
        yield f"| {call} | {meaning} | {'Yes' if family.is_verified else 'No'} |"
    yield f"\n## Statistics\n\n{_wrapped(f'Dfa{name}' for name in STATISTICS)}\n"
    prefixes = tuple(prefix.upper() for prefix in PREFIXES)
    names = [name for name in FUNCTIONS if not name.startswith(prefixes)]
    yield f"## Excel's functions\n\nThere are {len(names)}.\n\n{_wrapped(names)}\n"


def _wrapped(names: Iterable[str]) -> str:
    return textwrap.fill(", ".join(f"`{name}`" for name in sorted(names)), 100)


def _manual_page() -> Iterator[str]:
    yield _INTRODUCTION
    yield f"## {SETTINGS}\n"
    yield from _tables(Settings)
    for sheet in (*groups(Company), *groups(Studies)):
        yield f"## {_title(sheet)}\n\n{sheet.help_text}\n"
        yield from _tables(sheet.kind)


def _title(group: Group) -> str:
    return group.title if group.required else f"{group.title} (optional)"


def _tables(kind: type[Assumptions]) -> Iterator[str]:
    if own := declarations(kind):
        yield "| Assumption | What it means | Allowed | Without its row |\n|---|---|---|---|"
        yield from (_row(declaration, kind) for declaration in own.values())
        yield ""
    for member in members(kind):
        if isinstance(member, Group):
            yield f"### {_title(member)}\n"
            yield from _tables(member.kind)


def _row(declaration: Declaration, kind: type[Assumptions]) -> str:
    label, meaning = declaration.label, declaration.help_text
    if declaration.is_list:
        label += f" 1 to {declaration.usage.most}"
    if when := declaration.usage.when:
        switch = declarations(kind)[when.field]
        is_on = "Yes" if switch.kind is bool else "not zero" if switch.unit else "filled in"
        condition = quoted(when.choices) if when.choices else is_on
        meaning += f' Used when "{switch.label}" is {condition}.'
    if unless := declaration.usage.unless:
        meaning += f' Not used when "{unless[0]}" is "{unless[1]}".'
    absent = wording.shown(
        declaration.default or None if declaration.is_list else declaration.default, declaration
    )
    if declaration.usage.required:
        absent = "required"
    return f"| {label} | {meaning} | {wording.allowed(declaration)} | {absent} |"


if __name__ == "__main__":
    for path, content in generated_files().items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
