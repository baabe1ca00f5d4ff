"""What a user's workbook holds: its formulas, their references, its labels and its marks."""
