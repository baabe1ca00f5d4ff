"""The parts of a report, and the other forms in which a command gives what it found."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeAlias

from dfa_engine.errors import Problem
from dfa_engine.report.charts import Chart


class Style(Enum):
    MONEY = auto()
    PERCENT = auto()
    FINE_PERCENT = auto()  # to a tenth of a basis point
    NUMBER = auto()
    WHOLE = auto()
    CODE = auto()  # a whole number without separators, such as a seed or a year
    EXACT = auto()  # as many decimals as it has, as for an assumption
    EXACT_PERCENT = auto()
    SCIENTIFIC = auto()


@dataclass(frozen=True)
class Number:
    """A value of None is an empty cell that is formatted for a number."""

    value: float | None
    style: Style
    is_margin: bool = False  # a sampling error, shown quietly and with ±


Cell: TypeAlias = str | Number | None


@dataclass(frozen=True)
class Row:
    """A strong row with one cell is a heading within the table."""

    cells: Sequence[Cell]
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """``spans`` widens columns, by position, to several of the page's. The last column is set to
    the left if it ``ends_in_prose``."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Row]
    note: str = ""
    spans: tuple[int, ...] = ()
    ends_in_prose: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_warning: bool = False


def paragraphs(findings: Iterable[str], warnings: Iterable[object]) -> list[Paragraph]:
    return [*map(Paragraph, findings), *(Paragraph(str(w), is_warning=True) for w in warnings)]


@dataclass(frozen=True)
class Section:
    """A heading that starts a new printed page."""

    title: str


@dataclass(frozen=True)
class Charts:
    """One or two charts, side by side. One that ``is_large`` has most of the page's width."""

    charts: Sequence[Chart]
    is_large: bool = False


Block: TypeAlias = Section | Paragraph | Table | Charts


@dataclass(frozen=True)
class Page:
    """One sheet.

    A page that ``is_lookup`` is read by formulas or by us. Its first table is never broken up,
    and its rows are formatted for columns that may be added later.
    """

    name: str
    title: str
    blocks: Sequence[Block]
    is_lookup: bool = False
    unseen: Sequence[str] = ()  # texts for us to read back, down the margin


@dataclass(frozen=True)
class Report:
    subtitle: str
    pages: Sequence[Page]
    money_decimals: int = 0  # minus three shows amounts in thousands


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
