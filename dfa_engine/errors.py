"""What the user is told when their input is at fault."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing to tell the user, with the place that it concerns where there is one."""

    message: str
    sheet: str | None = None
    cell: str | None = None
    label: str | None = None

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """The input cannot be used. ``problems`` holds everything that is wrong with it."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SaveError(InputError):
    """A file could not be written, as when the disk is full."""


class ClusterError(InputError):
    """The cluster could not be reached, or could not finish the run."""


class ExcelError(InputError):
    """Excel did not do what it was asked to."""
