"""Values and limits in the user's words."""

from enum import StrEnum

from dfa_engine.assumptions.declaration import LARGEST_AMOUNT
from dfa_engine.assumptions.schema import Declaration
from dfa_engine.text import number, percentage, quoted


def choices(declaration: Declaration) -> list[str]:
    """The entries of an assumption's drop-down list; none for a number or free text."""
    if declaration.kind is bool:
        return ["Yes", "No"]
    if issubclass(declaration.kind, StrEnum):
        return [choice.value for choice in declaration.kind]
    return []


def unit_name(declaration: Declaration) -> str:
    if declaration.unit:
        return str(declaration.unit.value)
    return "yes or no" if declaration.kind is bool else "choice" if choices(declaration) else "text"


def shown(value: object, declaration: Declaration) -> str:
    """A value as the user would see it in its cell."""
    as_percentage = declaration.unit and declaration.unit.is_percentage
    if as_percentage and isinstance(value, int | float) and not isinstance(value, bool):
        return percentage(value)
    return shown_cell(value)


def shown_cell(value: object) -> str:
    """What is in a cell, whatever it was meant to be."""
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return number(value)
    return f'"{value}"' if isinstance(value, str) else str(value)


def allowed(declaration: Declaration) -> str:
    """What an assumption may be, to follow the words 'It must be'."""
    if options := choices(declaration):
        return quoted(options)
    if declaration.unit is None:
        return "text"
    noun = "a whole number" if declaration.kind is int else "a number"
    if declaration.unit.is_percentage:
        noun = "a percentage"
    lower, upper = declaration.lower, declaration.upper
    limits = []
    if lower:
        limit = shown(lower.limit, declaration)
        if upper and lower.included and upper.included and upper.limit < LARGEST_AMOUNT:
            return f"{noun} from {limit} to {shown(upper.limit, declaration)}"
        limits.append(f"of {limit} or more" if lower.included else f"above {limit}")
    if upper and upper.limit == LARGEST_AMOUNT:
        limits.append("of at most 15 digits")
    elif upper:
        limits.append(f"{'up to' if upper.included else 'below'} {shown(upper.limit, declaration)}")
    return f"{noun} {' and '.join(limits)}".strip().replace(" and of at", ", of at")
