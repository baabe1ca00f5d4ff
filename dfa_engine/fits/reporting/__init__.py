"""Fitting models of how catastrophe losses come to be reported."""

from dfa_engine.runs.command import DATA, DECIMAL, SHEET, Button, Command

COMMANDS = (
    Command(
        path=("fit", "reporting"),
        help_text="Fit models of how catastrophe losses come to be reported.",
        function=f"{__name__}.command:fit_reporting",
        reads=DATA,
        options=(SHEET, DECIMAL),
        buttons=(
            Button(
                "FitReporting",
                "Catastrophe reporting",
                "Fit how fast losses are reported to the selected weeks and each event's percent "
                "unreported.",
            ),
        ),
        sheets=("Reporting fit", "Reporting charts", "Reporting parameters"),
    ),
)
