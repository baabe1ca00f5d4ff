"""A whole workbook compiled: its cells, what feeds each, and a check against its saved values."""
