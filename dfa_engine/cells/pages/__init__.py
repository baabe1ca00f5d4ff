"""The report of a cell model's run."""
