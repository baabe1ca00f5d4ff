"""One run for every kind of model: its figures, their comparison, its cautions and its JSON."""
