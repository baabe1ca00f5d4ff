"""Fitting a claims triangle: the reserve, its errors and the payment pattern."""

from dfa_engine.runs.command import DATA, DECIMAL, SHEET, Button, Command, Option

COMMANDS = (
    Command(
        path=("fit", "triangle"),
        help_text="Estimate the reserve, its errors and the payment pattern from a triangle.",
        function=f"{__name__}.command:fit_triangle",
        reads=DATA,
        options=(
            Option("incremental", "The amounts are each period's own.", kind=bool),
            Option("cumulative", "The amounts are to date, whatever they look like.", kind=bool),
            Option("tail", "For development beyond the last year.", "FACTOR", float),
            Option(
                "prior",
                "For Bornhuetter-Ferguson: the ultimate expected of every origin, or repeated "
                "for each.",
                "AMOUNT",
                float,
                is_repeated=True,
            ),
            Option(
                "loss_ratio",
                "For Bornhuetter-Ferguson: such as 0.7, to multiply a column of premium.",
                "RATIO",
                float,
            ),
            Option(
                "choose",
                "Which of several triangles: such as line=Motor, paid or B4:L14. May be repeated.",
                "CHOICE",
                is_repeated=True,
            ),
            Option("valuation", "Fit only what was known at the end of this year.", "YEAR", int),
            SHEET,
            DECIMAL,
        ),
        buttons=(
            Button(
                "FitTriangle",
                "Claims triangle",
                "Estimate the reserve, its errors and the payment pattern from the selected "
                "triangle. Include its headings.",
            ),
            Button(
                "FitIncrements",
                "Incremental triangle",
                "Fit the selected triangle, whose amounts are each period's own and not to date.",
                switches_on="incremental",
            ),
            Button(
                "FitTriangleTail",
                "Triangle with a tail",
                "Fit the selected triangle with a tail factor, which you are asked for.",
                asks=("tail", "The tail factor, such as 1.03:"),
            ),
            Button(
                "FitTrianglePrior",
                "Triangle with a loss ratio",
                "Add Bornhuetter-Ferguson, from a column of premium beside the selected triangle "
                "and a loss ratio that you are asked for.",
                asks=("loss_ratio", "The expected loss ratio, such as 70%:"),
            ),
        ),
        sheets=("Triangle fit", "Triangle as read"),
    ),
)
