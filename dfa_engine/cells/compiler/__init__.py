"""From formulas to a program of array operations."""
