"""Catastrophes from a model's table."""

from dfa_engine.assumptions.declaration import Named, assumption


class Peril(Named):
    table: str = assumption("Event table sheet", "The sheet that holds its table.", since=2)
