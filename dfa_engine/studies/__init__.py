"""Further questions about a scenario. Each module that is named after a study holds its settings,
its method and its page, and offers them as ``conduct``."""

from dfa_engine.cells import RESULT_SHEETS as CELL_SHEETS
from dfa_engine.company import RESULT_SHEETS as COMPANY_SHEETS
from dfa_engine.runs.command import BOOK, SIMULATION_OPTIONS, Button, Command, Option

PRECISE = "Precise "  # in an open workbook, starts the name of each sheet of a study's own run

_OPTIONS = (Option("scenario", "In place of the first.", "NAME"), *SIMULATION_OPTIONS)


def _study(name: str, label: str, tip: str, *sheets: str) -> Command:
    return Command(
        path=("study", name),
        help_text=tip,
        function="dfa_engine.api.study:study",
        arguments=(name,),
        reads=BOOK,
        options=_OPTIONS,
        buttons=(Button(f"Study{name.capitalize()}", label, tip),),
        sheets=sheets,
        simulates=True,
    )


COMMANDS = (
    _study(
        "sources",
        "Sources of risk",
        "Show how much of a company's risk comes from each source.",
        "Risk sources",
    ),
    _study(
        "stress",
        "Stress tests",
        "Run the company under each stress, and compare it with the unstressed run.",
        "Stress results",
    ),
    _study(
        "frontier",
        "Efficient frontier",
        "Run the choices on the Frontier grid sheet, and chart reward against risk.",
        "Frontier",
    ),
    _study(
        "goal",
        "Goal seek",
        "Find the value of an assumption that meets the target on the Studies sheet.",
        "Goal seek",
    ),
    _study(
        "precise",
        "Run until precise",
        "Add iterations until a figure is as precise as the Studies sheet asks. In Excel, that "
        "run's sheets have names that start with Precise.",
        "Precision",
        *dict.fromkeys(PRECISE + name for name in (*COMPANY_SHEETS, *CELL_SHEETS)),
    ),
)
STUDIES = tuple(command.path[-1] for command in COMMANDS)
