"""The cell model: any workbook, with its formulas compiled to work along an iteration axis."""

RESULT_SHEETS = (
    "Summary",
    "Key figures",
    "Comparison",
    "Statistics",
    "Charts",
    "Simulated inputs",
    "Statistic cells",
    "Formula check",
)
