"""The public functions that need more than one feature, and the list of commands."""
