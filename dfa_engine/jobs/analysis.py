"""The outcome of a fit or a calculation, for Python programs."""

import os
from copy import deepcopy
from pathlib import Path
from typing import Any

from dfa_engine.errors import Problem
from dfa_engine.report.writeup import Writeup
from dfa_engine.version import JSON_HEADER
from dfa_engine.workbook.saving import save_report


class Analysis:
    """What a fit or a calculation returns."""

    def __init__(self, writeup: Writeup, source: Path) -> None:
        self._writeup = writeup
        self._source = source.resolve()

    @property
    def notes(self) -> tuple[Problem, ...]:
        """What is worth knowing about the data and about how far to trust the result."""
        return tuple(self._writeup.notes)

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
