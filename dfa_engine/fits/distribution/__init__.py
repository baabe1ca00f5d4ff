"""Fitting distributions to claim sizes, claim counts or yearly frequencies."""

from dfa_engine.runs.command import COLUMN, DATA, DECIMAL, SHEET, Button, Command, Option

COMMANDS = (
    Command(
        path=("fit", "distribution"),
        help_text="Fit distributions to claim sizes or claim counts, and rank them.",
        function=f"{__name__}.command:fit_distribution",
        reads=DATA,
        options=(
            COLUMN,
            Option(
                "kind",
                "What the values are, if the data leave it in doubt.",
                choices=("sizes", "counts", "frequencies"),
            ),
            Option("threshold", "Fit only the claim sizes above this.", "AMOUNT", float),
            SHEET,
            DECIMAL,
        ),
        buttons=(
            Button(
                "FitDistribution",
                "Claim distribution",
                "Fit and rank distributions for the selected column of claim sizes, counts or "
                "frequencies. Include its heading.",
            ),
            Button(
                "FitLarge",
                "Large claims",
                "Fit and rank distributions for the selected claims above a threshold, which you "
                "are asked for.",
                asks=("threshold", "Fit only the claims above this amount:"),
            ),
        ),
        sheets=("Distribution fit", "Fitted parameters"),
    ),
)
