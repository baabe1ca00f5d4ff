"""What a command returns."""

import os
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfa_engine.errors import Problem
from dfa_engine.report.document import Writeup
from dfa_engine.version import JSON_HEADER
from dfa_engine.workbook.saving import save_report
from dfa_engine.workbook.source import Source

if TYPE_CHECKING:
    from dfa_engine.runs.run import Run


class Analysis:
    """What a study, a fit or a calculation found."""

    def __init__(self, writeup: "Writeup | Run[Any]", source: Source) -> None:
        self._writeup = writeup
        self._source = source.path.resolve()

    @property
    def notes(self) -> tuple[Problem, ...]:
        """What is worth knowing about the input and about how far to trust the result."""
        return (*self._writeup.notes, *map(Problem, self._writeup.cautions))

    def summary(self) -> str:
        """The findings in plain words, one paragraph to a line."""
        return "\n".join(self._writeup.summary)

    def to_dict(self) -> dict[str, Any]:
        """What the command's ``--json`` writes."""
        return JSON_HEADER | deepcopy(self._writeup.data)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the tables and charts. Only earlier results are ever written over.

        Returns where they are, which is under another name if ``path`` is open in Excel.
        """
        return save_report(Path(path), self._writeup.report, self._source)


def writeup_of(analysis: Analysis) -> "Writeup | Run[Any]":
    """For the ribbon, which puts it into the open workbook. It is no part of the public API."""
    return analysis._writeup


@dataclass(frozen=True, kw_only=True)
class Check:
    """``problems`` would stop a run. ``notes`` would not, but are worth reading.

    The counts of cells are None unless formulas were compared with the values that Excel saved.
    """

    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    scenarios: tuple[str, ...] = ()
    _verdict: str = field(default="", repr=False)
    _cells: dict[str, Any] = field(default_factory=dict, repr=False, hash=False)

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def cells_checked(self) -> int | None:
        return self._cells.get("cells_checked")

    @property
    def cells_differing(self) -> int | None:
        return self._cells.get("cells_differing")

    @property
    def cells_unsupported(self) -> int | None:
        return self._cells.get("cells_unsupported")

    def summary(self) -> str:
        """How the formulas compare with Excel's saved values, in words. Empty if not compared."""
        return self._verdict

    def to_dict(self) -> dict[str, Any]:
        """What ``dfa check --json`` writes."""
        return {
            **JSON_HEADER,
            "ok": self.ok,
            "problems": [asdict(problem) for problem in self.problems],
            "notes": [asdict(note) for note in self.notes],
            "scenarios": list(self.scenarios),
            **self._cells,
        }
