"""The company model: its sheets, its projection, its figures and its pages."""

RESULT_SHEETS = (
    "Summary",
    "Key figures",
    "Comparison",
    "Risk",
    "Solvency",
    "Standard SCR",
    "Statistics",
    "By period",
    "Accounts",
    "Lines",
    "Treaties",
    "Reserves",
    "Exceedance",
    "Index",
    "Rates",
    "Uncertainty",
    "Assumptions as run",
    "Tables as run",
)
