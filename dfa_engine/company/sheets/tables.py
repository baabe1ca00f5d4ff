"""Giving each assumption that names a sheet the data of that sheet."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from dfa_engine.assumptions.entries import (
    Entry,
    UnreadableError,
    Unusable,
    as_text,
    interpret,
    says_none,
)
from dfa_engine.assumptions.schema import Key, Value, labels_of
from dfa_engine.company.company import Company
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, suggestion
from dfa_engine.workbook.grid import Book, Messages
from dfa_engine.workbook.layout import KEPT_TABLES
from dfa_engine.workbook.sheet_table import Arrays, SheetTable, unpack

_Asked = dict[str, Value | None]


def kept_as(scenario: str, key: Key) -> str:
    return json.dumps([scenario, *key])


class Tables:
    """Those of one workbook: on the user's sheets, or else as a run kept them."""

    def __init__(self, book: Book, messages: Messages, are_kept: bool) -> None:
        self._book, self._messages, self._are_kept = book, messages, are_kept
        self._names = {fold(name): name for name in book.sheet_names}
        self._read: list[tuple[SheetTable, _Asked]] = []

    def filled_in(self, scenario: str, entries: Mapping[Key, Entry]) -> dict[Key, Entry] | None:
        """None if a table cannot be read, which is then among the problems."""
        filled, is_whole = dict(entries), True
        for key, entry in entries.items():
            kind, value = labels_of(Company)[key.label].kind, entry.value
            if not issubclass(kind, SheetTable) or isinstance(value, Unusable | None):
                continue
            if says_none(value):
                continue
            try:
                table = (
                    kind(as_text(value), self._kept_arrays(kept_as(scenario, key), key, entry))
                    if self._are_kept
                    else self._on_sheet(kind, key, entry, _others(entries, key.item))
                )
                filled[key] = replace(entry, value=table)
            except InputError as error:
                self._messages.problems += error.problems
                is_whole = False
        return filled if is_whole else None

    def _on_sheet(
        self, kind: type[SheetTable], key: Key, entry: Entry, given: Callable[[str], Value | None]
    ) -> SheetTable:
        typed = as_text(entry.value)
        if (name := self._names.get(fold(typed))) is None:
            message = (
                f'"{key.label}" is "{typed}", but this workbook has no such sheet.'
                f"{suggestion(typed, self._names.values())}"
            )
            raise InputError(Problem(message, entry.sheet, entry.cell, key.label))
        for table, asked in self._read:
            is_same = all(given(label) == value for label, value in asked.items())
            if type(table) is kind and table == name and is_same:
                return table
        asked = {}
        arrays, notes = kind.read(self._book.grid(name), lambda x: asked.setdefault(x, given(x)))
        self._messages.notes += notes
        self._read.append((kind(name, arrays), asked))
        return self._read[-1][0]

    @cached_property
    def kept(self) -> dict[str, Arrays]:
        name = self._names.get(fold(KEPT_TABLES))
        return unpack(self._book.grid(name)) if name else {}

    def _kept_arrays(self, kept: str, key: Key, entry: Entry) -> Arrays:
        if kept not in self.kept:
            message = (
                f'"{key.label}" names a table that is not on the sheet "{KEPT_TABLES}". Run the '
                "model's own workbook."
            )
            raise InputError(Problem(message, entry.sheet, entry.cell, key.label))
        return self.kept[kept]


def _others(entries: Mapping[Key, Entry], item: str) -> Callable[[str], Value | None]:
    def given(label: str) -> Value | None:
        entry = entries.get(Key(label, item), Entry(None))
        try:
            return interpret(entry.value, labels_of(Company)[label])
        except UnreadableError:  # which is reported when the company is assembled
            return None

    return given
