"""The average loss and the exceedance curves of a catastrophe model's table."""

from dfa_engine.runs.command import DATA, DECIMAL, SHEET, Button, Command, Option

COMMANDS = (
    Command(
        path=("fit", "catastrophes"),
        help_text="Find the average loss and the exceedance curves of a catastrophe model's table."
        "\n\nDATA is an event loss table, a year table, one of Oasis's tables, or an exceedance "
        "curve.",
        function=f"{__name__}.command:fit_catastrophes",
        reads=DATA,
        options=(
            Option("years", "How many the model simulated, with those without loss.", "N", int),
            Option("average_loss", "The average annual loss, for a curve.", "AMOUNT", float),
            Option(
                "columns",
                "What a column holds, such as Loss=GrossLoss. May be repeated.",
                "ROLE=HEADING",
                is_repeated=True,
                flag="--column",
            ),
            Option(
                "rows",
                "Use only these rows, such as PERSPCODE=GR. May be repeated.",
                "HEADING=VALUE",
                is_repeated=True,
            ),
            Option("occurrences", "Each period's events, for events without rates.", "FILE"),
            SHEET,
            DECIMAL,
        ),
        buttons=(
            Button(
                "FitCatastrophes",
                "Catastrophe table",
                "Find the average loss and the exceedance curves of the selected event loss table, "
                "Oasis table or exceedance curve.",
            ),
            Button(
                "FitCatastropheYears",
                "Catastrophe year table",
                "The same for a table of simulated years. You are asked how many years it covers.",
                asks=("years", "How many years did the model simulate, with those without loss?"),
            ),
        ),
        sheets=("Catastrophe fit", "Catastrophe table as read"),
    ),
)
