"""From the sheets of a workbook, saved or open, to a company for each scenario."""
