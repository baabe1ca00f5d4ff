"""Premium and capital from a table of outcomes."""

from dfa_engine.runs.command import DATA, DECIMAL, SHEET, Button, Command, Option

# Figures are taken as text, and read as a cell would be, so that 97.5% is understood.
COMMANDS = (
    Command(
        path=("premium",),
        help_text="Work out the premium and the capital for a number of like policies or loans.\n\n"
        "DATA is a workbook like the example premium_and_capital, whose figures the options "
        "replace, or a plain table of outcomes and probabilities.",
        function=f"{__name__}.command:premium",
        reads=DATA,
        options=(
            Option("policies", "How many policies or loans there are.", "N"),
            Option("expenses", "Per policy. By default, 0.", "AMOUNT"),
            Option(
                "premium_level",
                "The risk premium's confidence level. By default, 97.5%.",
                "PERCENT",
            ),
            Option(
                "capital_level", "The capital's confidence level. By default, 99.9%.", "PERCENT"
            ),
            Option("cost_of_capital", "The yearly return on capital. By default, 0%.", "PERCENT"),
            Option("ruin_probability", "The target. By default, 0.1%.", "PERCENT"),
            Option(
                "capital_held", "For the Lundberg bound and the loadings for the target.", "AMOUNT"
            ),
            Option("good_year_chance", "By default, one in three.", "PERCENT"),
            Option("bad_year_chance", "By default, one in three.", "PERCENT"),
            Option(
                "rounded_sd",
                "For a rule of thumb: the standard deviation of total claims.",
                "AMOUNT",
            ),
            Option(
                "premium_sds", "For a rule of thumb: standard deviations in the risk premium.", "N"
            ),
            Option(
                "capital_sds", "For a rule of thumb: those in premium and capital together.", "N"
            ),
            SHEET,
            DECIMAL,
        ),
        buttons=(
            Button(
                "PremiumAndCapital",
                "Premium and capital",
                "Work out the premium and the capital for like policies or loans, in a workbook "
                "like the example Portfolio to price.",
                "CalculateNow",
            ),
        ),
        sheets=("Premium and capital", "Good and bad years", "Premium inputs"),
    ),
)
