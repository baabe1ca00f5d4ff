"""Declarations in a form that readers and writers can walk."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin

from pydantic.fields import FieldInfo

from dfa_engine.assumptions.declaration import Assumptions, Unit, Usage
from dfa_engine.assumptions.variants import Variants

Value: TypeAlias = float | bool | str


class Key(NamedTuple):
    """Names one value: its label, and its column on a sheet that has several."""

    label: str
    item: str = ""


@dataclass(frozen=True)
class Bound:
    limit: float
    included: bool


@dataclass(frozen=True, eq=False)
class Declaration:
    """One assumption."""

    field: str
    label: str
    help_text: str
    kind: type
    unit: Unit | None
    lower: Bound | None
    upper: Bound | None
    may_be_blank: bool
    default: Any
    usage: Usage

    @property
    def is_list(self) -> bool:
        return self.usage.most > 0

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label that this assumption may have on a sheet."""
        if self.is_list:
            return tuple(f"{self.label} {n}" for n in range(1, self.usage.most + 1))
        return (self.label,)


@dataclass(frozen=True, eq=False)
class Group:
    """A sheet, or a heading on one. With ``variants``, ``kind`` has the rows of them all."""

    field: str
    title: str
    help_text: str
    kind: type[Assumptions]
    required: bool
    item: str
    variants: Variants | None

    @property
    def labels(self) -> Mapping[str, Declaration]:
        return labels_of(self.kind)


_YEAR = re.compile(r"(.*?)\s*,\s*year\s*(\d{1,6})", re.IGNORECASE | re.ASCII)


def split_year(label: str) -> tuple[str, int | None]:
    """Of "LABEL, year N", which changes an assumption from year N on. Years count from 1."""
    match = _YEAR.fullmatch(label)
    return (match[1], int(match[2])) if match else (label, None)


def in_year(label: str, year: int) -> str:
    return f"{label}, year {year}"


class ByLabel(dict[str, Declaration]):
    """Declarations by label. "LABEL, year N" is found as LABEL is, but is not listed."""

    def __missing__(self, label: str) -> Declaration:
        plain, year = split_year(label)
        if year is None:
            raise KeyError(label)
        return self[plain]

    def __contains__(self, label: object) -> bool:
        return super().__contains__(split_year(str(label))[0])

    def get(self, label: str, default: Any = None) -> Any:
        return self[label] if label in self else default  # noqa: SIM401 - this is that method


@cache
def members(kind: type[Assumptions]) -> tuple[Declaration | Group, ...]:
    """The assumptions and groups that a class declares, in order."""
    described = (_describe(name, info) for name, info in kind.model_fields.items())
    return tuple(member for member in described if member)


def groups(kind: type[Assumptions]) -> list[Group]:
    return [member for member in members(kind) if isinstance(member, Group)]


@cache
def declarations(kind: type[Assumptions]) -> Mapping[str, Declaration]:
    """A class's own assumptions, by field name."""
    return {m.field: m for m in members(kind) if isinstance(m, Declaration)}


@cache
def labels_of(kind: type[Assumptions]) -> Mapping[str, Declaration]:
    """Every label in a class and in the groups within it."""
    found = ByLabel()
    for member in members(kind):
        found.update(
            member.labels if isinstance(member, Group) else dict.fromkeys(member.labels, member)
        )
    return found


def is_used(declaration: Declaration, kind: type[Assumptions], values: Mapping[str, Any]) -> bool:
    """Whether the other values in its group, by field name, call for this assumption."""
    when = declaration.usage.when
    if when is None:
        return True
    switch = declarations(kind)[when.field]
    return when.is_met_by(values.get(when.field)) and is_used(switch, kind, values)


def flatten(assumptions: Assumptions, *, in_use: bool, defaults: bool = False) -> dict[Key, Value]:
    """Values by label: those that the model uses, defaults included, or those that were given.

    With ``defaults``, the given ones are joined by every default, whether it is used or not.
    """
    values = dict(_flatten(assumptions, "", in_use, defaults))
    values |= {Key(label, item): value for label, item, value in assumptions.planned_values()}
    declared = labels_of(type(assumptions))

    def is_set_aside(key: Key) -> bool:
        unless = declared[key.label].usage.unless
        return unless is not None and values.get(Key(unless[0], key.item)) == unless[1]

    return {key: value for key, value in values.items() if not (in_use and is_set_aside(key))}


def _flatten(
    owner: Assumptions, item: str, in_use: bool, defaults: bool
) -> Iterator[tuple[Key, Value]]:
    kind, values = type(owner), vars(owner)
    for member in members(kind):
        value = values[member.field]
        if value is None:
            continue
        if isinstance(member, Group):
            for part in value if member.item else (value,):
                rows = member.variants.to_rows(part) if member.variants else part
                yield from _flatten(rows, part.name if member.item else item, in_use, defaults)
            continue
        given = member.field in owner.model_fields_set or (defaults and not member.usage.required)
        if is_used(member, kind, values) if in_use else given:
            for label, one in zip(
                member.labels, value if member.is_list else (value,), strict=False
            ):
                yield Key(label, item), one


def _describe(name: str, info: FieldInfo) -> Declaration | Group | None:
    marks = list(info.metadata)
    kind = _unwrap(info.annotation, marks)
    usage = next((mark for mark in marks if isinstance(mark, Usage)), None)
    if usage is None:
        return None
    title, help_text = info.title or "", info.description or ""
    if issubclass(kind, Assumptions):
        variants = next((mark for mark in marks if isinstance(mark, Variants)), None)
        rows = variants.rows if variants else kind
        return Group(name, title, help_text, rows, usage.required, usage.item, variants)
    lower, upper = _bounds(marks, "ge", "gt"), _bounds(marks, "le", "lt")
    return Declaration(
        field=name,
        label=title,
        help_text=help_text,
        kind=kind,
        unit=next((mark for mark in marks if isinstance(mark, Unit)), None),
        lower=max(lower, key=lambda b: (b.limit, not b.included), default=None),
        upper=min(upper, key=lambda b: (b.limit, b.included), default=None),
        may_be_blank=NoneType in marks or usage.most > 0,
        default=None if usage.required else info.default,
        usage=usage,
    )


def _bounds(marks: list[Any], inclusive: str, exclusive: str) -> list[Bound]:
    return [
        Bound(getattr(mark, name), name == inclusive)
        for mark in marks
        for name in (inclusive, exclusive)
        if hasattr(mark, name)
    ]


def _unwrap(annotation: Any, marks: list[Any]) -> type:
    """The plain type inside Annotated, tuple and ``| None``, whose marks are added to the list."""
    while arguments := get_args(annotation):
        if get_origin(annotation) is Annotated or NoneType in arguments:
            marks.extend(arguments[1:])
        annotation = arguments[0]
    plain: type = annotation
    return plain
