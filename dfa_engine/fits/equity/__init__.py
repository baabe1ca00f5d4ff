"""Fitting models of equity returns to a market's history."""

from dfa_engine.runs.command import COLUMN, DATA, DECIMAL, SHEET, Button, Command, Option

COMMANDS = (
    Command(
        path=("fit", "equity"),
        help_text="Fit models of equity returns to dated prices or returns, and give their "
        "one-year shocks.",
        function=f"{__name__}.command:fit_equity",
        reads=DATA,
        options=(
            COLUMN,
            Option("values", "What it holds: prices, returns or log-returns.", "KIND"),
            Option("unit", "How 2% is written: fraction (0.02) or percent (2).", "UNIT"),
            SHEET,
            DECIMAL,
            Option("dates", "day-first or month-first, if the dates leave a doubt.", "ORDER"),
        ),
        buttons=(
            Button(
                "FitEquity",
                "Equity returns",
                "Fit models of equity returns to the selected dates and prices or returns, and "
                "find the one-year shock.",
            ),
        ),
        sheets=("Equity shocks", "Equity parameters", "Equity tests", "Equity history"),
    ),
)
