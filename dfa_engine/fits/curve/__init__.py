"""Reading today's risk-free curve."""

from dfa_engine.runs.command import DATA, DECIMAL, SHEET, Button, Command, Option

FIT_SHEET, RATES_SHEET = "Curve fit", "Curve rates"

COMMANDS = (
    Command(
        path=("fit", "curve"),
        help_text="Read the risk-free curve from EIOPA's workbook, or from a list of rates.",
        function=f"{__name__}.command:fit_curve",
        reads=DATA,
        options=(
            Option("curve", "A country, its code or currency, or a list's heading.", "NAME"),
            Option("va", "Take EIOPA's curve with the volatility adjustment.", kind=bool),
            Option("unit", "How a list writes 2%: fraction (0.02) or percent (2).", "UNIT"),
            Option("ufr", "Extend a list to this ultimate forward rate, such as 3.3%.", "RATE"),
            Option("cra", "The credit risk adjustment of swap rates, in basis points.", "BP"),
            Option("last_liquid_point", "Where the extrapolation starts.", "YEARS"),
            Option("extrapolation", "Smith-Wilson, or 2027.", "METHOD"),
            Option("alpha", "The speed at which it converges.", "SPEED"),
            SHEET,
            DECIMAL,
        ),
        buttons=(
            Button(
                "FitCurve",
                "Yield curve",
                "Read today's curve from the selected maturities and rates, or from the selected "
                "country's column in EIOPA's workbook.",
            ),
        ),
        sheets=(FIT_SHEET, RATES_SHEET),
    ),
)
