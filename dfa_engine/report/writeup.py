"""What a command found, in each of the forms that users ask for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from dfa_engine.errors import Problem
from dfa_engine.report.document import Report


class Reportable(Protocol):
    """A ``Writeup``, or a run, which makes each form only when it is asked for."""

    @property
    def report(self) -> Report: ...

    @property
    def summary(self) -> Sequence[str]: ...

    @property
    def data(self) -> dict[str, Any]: ...

    @property
    def notes(self) -> Sequence[Problem]: ...

    @property
    def cautions(self) -> Sequence[str]: ...


@dataclass(frozen=True)
class Writeup:
    """``summary`` is paragraphs of plain words, and ``data`` is for JSON.

    ``cautions`` are notes that the report's first page shows, so that the ribbon need not.
    """

    report: Report
    summary: Sequence[str]
    data: dict[str, Any]
    notes: Sequence[Problem] = ()
    cautions: Sequence[str] = ()
