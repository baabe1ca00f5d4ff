"""A sheet whose columns are of several kinds, each a class with only its own assumptions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from pydantic import Field, PrivateAttr, create_model

from dfa_engine.assumptions.declaration import Assumptions, Named, Usage, When

KIND = "kind"  # the choice, as a ``Fault`` names it


class Variant(Named):
    """One column. What it has in other kinds' rows is set aside, only to be written back."""

    _set_aside: dict[str, Any] = PrivateAttr(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Variants:
    """Marks a group's type, as in ``Annotated[Treaty, Variants(...)]``.

    The sheet has a row for ``choice``, then the rows of all the kinds in the order of their
    declaration, except that the fields in ``last`` end it. Kinds share a row by inheriting it.
    A row is used when the chosen kind has it, but a value in it is checked in any case.
    """

    choice: Any
    kinds: Mapping[StrEnum, type[Variant]]
    last: Sequence[str] = ()

    @cached_property
    def rows(self) -> type[Named]:
        """The sheet as one group, which readers and writers walk like any other."""
        fields = [field for kind in self.kinds.values() for field in kind.model_fields]
        order = [field for field in fields if field not in (*Named.model_fields, *self.last)]
        rows: dict[str, Any] = {KIND: (type(next(iter(self.kinds))), self.choice)}
        rows |= {field: self._row(field) for field in dict.fromkeys([*order, *self.last])}
        return create_model("Rows", __base__=Named, **rows)

    def from_rows(self, column: Assumptions) -> Variant:
        given = _given(column)
        kind = self.kinds[given.pop(KIND)]
        variant = kind(**{field: given.pop(field) for field in kind.model_fields if field in given})
        rows = self.rows.model_fields
        variant._set_aside = {f: value for f, value in given.items() if value != rows[f].default}
        return variant

    def to_rows(self, variant: Variant) -> Named:
        choice = next(choice for choice, kind in self.kinds.items() if kind is type(variant))
        given: dict[str, Any] = {KIND: choice} | variant._set_aside | _given(variant)
        return self.rows.model_construct(**given)

    def _row(self, field: str) -> tuple[Any, Any]:
        users = {
            choice: kind.model_fields[field]
            for choice, kind in self.kinds.items()
            if field in kind.model_fields
        }
        declared, *others = users.values()
        if any(other.title != declared.title for other in others):
            raise TypeError(f"{field} names different assumptions in different kinds")
        when = When(KIND, *users) if len(users) < len(self.kinds) else None
        default = math.nan if when and declared.is_required() else declared.default
        row: Any = Field(default, title=declared.title, description=declared.description)
        row.metadata += [
            replace(mark, when=mark.when or when) if isinstance(mark, Usage) else mark
            for mark in declared.metadata
        ]
        return declared.annotation, row


def _given(owner: Assumptions) -> dict[str, Any]:
    return {field: value for field, value in owner if field in owner.model_fields_set}
