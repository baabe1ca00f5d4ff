"""Fitting the catalogue's families to claim sizes, claim counts and yearly frequencies."""
