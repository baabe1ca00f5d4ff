"""Building checked assumptions from entries, and finding every problem on the way."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from dfa_engine.assumptions import wording
from dfa_engine.assumptions.declaration import Assumptions, Fault, Named
from dfa_engine.assumptions.entries import Entry, UnreadableError, as_text, interpret
from dfa_engine.assumptions.schema import (
    Declaration,
    Group,
    Key,
    Value,
    declarations,
    groups,
    is_used,
)
from dfa_engine.assumptions.variants import Variants
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, number

A = TypeVar("A", bound=Assumptions)


def assemble(kind: type[A], entries: Mapping[Key, Entry], sheet: str = "") -> A:
    """Build ``kind``, or raise an ``InputError`` that holds all the problems.

    ``sheet`` is the sheet that the class describes; without it, each of its groups is a sheet.
    """
    assembly = _Assembly(entries)
    built = assembly.build(kind, sheet, "")
    if not isinstance(built, kind) or assembly.problems:
        raise InputError(*assembly.problems)
    return built


class _Assembly:
    def __init__(self, entries: Mapping[Key, Entry]) -> None:
        self.entries = entries
        self.problems: list[Problem] = []
        self._places: dict[int, tuple[type[Assumptions], str, str]] = {}  # rows, sheet, column
        self._built: list[Assumptions] = []  # keeps those ids from being reused

    def build(
        self, kind: type[Assumptions], sheet: str, item: str, variants: Variants | None = None
    ) -> Assumptions | None:
        """The group, or None when one of its values is unusable."""
        reported = len(self.problems)
        values, spoilt = self._own_values(kind, sheet, item)
        complete = len(self.problems) == reported
        for group in groups(kind):
            parts = [
                self.build(group.kind, sheet or group.title, name, group.variants)
                for name in self._columns(group, sheet or group.title, item)
            ]
            if any(part is None for part in parts) or (group.required and not parts):
                complete = False
            elif parts:
                values[group.field] = tuple(parts) if group.item else parts[0]
        if issubclass(kind, Named):
            values["name"] = item
        built = self._validate(kind, values, sheet, item, spoilt)
        self._require(kind, values, sheet, item, spoilt)
        if built is None or spoilt or not complete:
            return None
        if variants:
            built = variants.from_rows(built)
        self._places[id(built)] = (kind, sheet, item)
        self._built.append(built)
        for fault in built.faults():
            self._report_fault(fault)
        return built

    def _columns(self, group: Group, sheet: str, item: str) -> list[str]:
        """The columns for which this group is to be built: none if it is switched off."""
        filled = [
            key.item
            for key, entry in self.entries.items()
            if key.label in group.labels and entry.value is not None
        ]
        if not group.item:
            return [item] if group.required or item in filled else []
        if group.required and not filled:
            self.problems.append(Problem(f"Fill in at least one {group.item}.", sheet))
        return list(dict.fromkeys(key.item for key in self.entries if key.item in filled))

    def _own_values(
        self, kind: type[Assumptions], sheet: str, item: str
    ) -> tuple[dict[str, Any], set[str]]:
        """The values that are filled in and readable, and the fields that are not readable."""
        values: dict[str, Any] = {}
        spoilt: set[str] = set()
        for declaration in declarations(kind).values():
            row: list[Value | None] = []
            for label in declaration.labels:
                entry = self.entries.get(Key(label, item), Entry(None))
                try:
                    row.append(interpret(entry.value, declaration))
                except UnreadableError as error:
                    self._refuse(Key(label, item), declaration, sheet, str(error))
                    spoilt.add(declaration.field)
            while row and row[-1] is None:
                row.pop()
            if not row or declaration.field in spoilt:
                continue
            if None in row:
                key = Key(declaration.labels[row.index(None)], item)
                self._refuse(key, declaration, sheet, "A list must have no gaps.")
                spoilt.add(declaration.field)
            else:
                values[declaration.field] = tuple(row) if declaration.is_list else row[0]
        return values, spoilt

    def _validate(
        self, kind: type[A], values: dict[str, Any], sheet: str, item: str, spoilt: set[str]
    ) -> A | None:
        try:
            return kind.model_validate(values)
        except ValidationError as error:
            for detail in error.errors():
                if detail["type"] == "missing":  # left to _require, which knows the reason
                    continue
                field, *position = detail["loc"]
                declaration = declarations(kind)[str(field)]
                key = Key(declaration.labels[int(position[0]) if position else 0], item)
                self._refuse(key, declaration, sheet, _advice(detail["input"], declaration))
                spoilt.add(declaration.field)
            return None

    def _require(
        self,
        kind: type[Assumptions],
        values: dict[str, Any],
        sheet: str,
        item: str,
        spoilt: set[str],
    ) -> None:
        """Report the assumptions that are called for and have no value."""
        known = {field: d.default for field, d in declarations(kind).items()} | values
        for field, declaration in declarations(kind).items():
            key = Key(declaration.labels[0], item)
            if field in values or field in spoilt:
                continue
            usable = {name: value for name, value in known.items() if name not in spoilt}
            if not is_used(declaration, kind, usable) or self._is_set_aside(declaration, item):
                continue
            if key in self.entries:
                if declaration.usage.required or not declaration.may_be_blank:
                    self._refuse(key, declaration, sheet)
                    spoilt.add(field)
            elif declaration.usage.required:
                self._report(
                    key,
                    sheet,
                    f"is missing. Add a row with that label and {wording.allowed(declaration)}.",
                )
                spoilt.add(field)

    def _is_set_aside(self, declaration: Declaration, item: str) -> bool:
        if declaration.usage.unless is None:
            return False
        label, choice = declaration.usage.unless
        return fold(as_text(self.entries.get(Key(label, item), Entry(None)).value)) == fold(choice)

    def _refuse(self, key: Key, declaration: Declaration, sheet: str, advice: str = "") -> None:
        value = wording.shown(self.entries.get(key, Entry(None)).value, declaration)
        text = f"is {value}. It must be {wording.allowed(declaration)}. {advice}"
        self._report(key, sheet, text.strip())

    def _report_fault(self, fault: Fault) -> None:
        kind, sheet, item = self._places[id(fault.owner)]
        suspects = [
            (Key(label, item), declaration)
            for declaration in (declarations(kind)[field] for field in fault.fields)
            for label in declaration.labels
        ]
        entered = [suspect for suspect in suspects if suspect[0] in self.entries]
        changed = [suspect for suspect in entered if self.entries[suspect[0]].scenario]
        key, declaration = (changed or entered or suspects)[0]
        value = self.entries[key].value if entered else getattr(fault.owner, declaration.field)
        self._report(key, sheet, f"is {wording.shown(value, declaration)}, {fault.text}")

    def _report(self, key: Key, sheet: str, predicate: str) -> None:
        entry = self.entries.get(key, Entry(None, sheet))
        subject = f'"{key.label}"' + (f" for {key.item}" if key.item else "")
        self.problems.append(Problem(f"{subject} {predicate}", entry.sheet, entry.cell, key.label))


def _advice(value: object, declaration: Declaration) -> str:
    """Point out the commonest slip, which is 70 for 70%."""
    if not (isinstance(value, float) and declaration.unit and declaration.unit.is_percentage):
        return ""
    upper = declaration.upper.limit if declaration.upper else 0
    if abs(value) >= 1 and value == round(value, 2) and abs(value) / 100 <= upper < abs(value):
        return f"For {number(value)}%, type the % sign too."
    return ""
