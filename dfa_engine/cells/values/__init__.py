"""Excel's values, for many iterations at once, and how one kind becomes another."""
