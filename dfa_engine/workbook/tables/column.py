"""One column of a table of data, as numbers or as dates in the forms that data files have."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.assumptions.entries import AmbiguousNumberError, CellValue, as_text, read_number
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import by_door
from dfa_engine.workbook.grid import Day, Grid

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

_TIME = re.compile(r"[T ]+\d{1,2}:\d{2}.*$")
_EITHER_ORDER = re.compile(r"(\d{1,2})[/.-] ?(\d{1,2})[/.-] ?(\d{4}|\d{2})")
_UNMISTAKABLE = (
    *("%Y %m %d", "%Y %m", "%m %Y"),
    *(
        form.replace("b", month)
        for month in "bB"
        for form in ("%d %b %Y", "%d %b %y", "%b %d %Y", "%b %Y", "%b %y")
    ),
)
_EXCEL_DAY_ZERO = date(1899, 12, 30)

_MOST_PROBLEMS = 10

# The commonest form of a number, which reads the same whatever the decimal mark. A large table is
# read many times faster for trying it first.
_is_plain = re.compile(
    r"(?!-?[1-9]\d{0,2}\.\d{3}\Z)-?\d{1,30}(\.\d+)?([eE][+-]?\d\d?)?", re.ASCII
).fullmatch


def looks_like_date(value: CellValue) -> bool:
    """Numbers are left aside: they count as dates only where a date is asked for."""
    if isinstance(value, str) and not re.fullmatch(r"[\d\s]*[.,]?\d*", value.strip()):
        return any(read_date(value, order) for order in (DAY_FIRST, MONTH_FIRST))
    return isinstance(value, Day)


def read_date(value: CellValue, order: str) -> date | None:
    if isinstance(value, Day):
        return value.day
    text = _TIME.sub("", as_text(value))
    with suppress(ValueError):
        if match := _EITHER_ORDER.fullmatch(text):
            day, month = (match[1], match[2]) if order == DAY_FIRST else (match[2], match[1])
            year = "%Y" if len(match[3]) == 4 else "%y"
            return datetime.strptime(f"{day} {month} {match[3]}", f"%d %m {year}").date()
        if re.fullmatch(r"\d{5}(\.0*)?", text):
            return _EXCEL_DAY_ZERO + timedelta(float(text))
        if re.fullmatch(r"\d{6}|\d{8}", text):
            return date(int(text[:4]), int(text[4:6]), int(text[6:] or 1))
    words = " ".join(re.split(r"[\s/.,-]+", text)).strip()
    for form in _UNMISTAKABLE if " " in words else ():
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    return None


def date_order(values: Sequence[CellValue]) -> str | None:
    """The order that these dates show themselves to be in, or None if either would do."""
    readings = {order: [read_date(v, order) for v in values] for order in (DAY_FIRST, MONTH_FIRST)}
    if readings[DAY_FIRST] == readings[MONTH_FIRST]:
        return DAY_FIRST
    unread = {order: dates.count(None) for order, dates in readings.items()}
    if unread[DAY_FIRST] != unread[MONTH_FIRST]:
        return min(unread, key=unread.__getitem__)
    even = [order for order, dates in readings.items() if _evenly_spaced(dates)]
    return even[0] if len(even) == 1 else None


def _evenly_spaced(dates: Sequence[date | None]) -> bool:
    gaps = [(later - earlier).days for earlier, later in pairwise(sorted(filter(None, dates)))]
    return bool(gaps) and max(gaps) <= 1.5 * min(gaps)


_TEXT_TO_COLUMNS = "with Text to Columns on the Data tab."


@dataclass(frozen=True)
class Notation:
    """How numbers and dates are written, where that is known: "." or ",", and the date order."""

    decimal_mark: str | None = None
    date_order: str | None = None


def looks_like_number(value: CellValue) -> bool:
    if isinstance(value, str):
        if _is_plain(value):
            return True
        with suppress(ValueError):
            read_number(value, ".")
            return True
    return isinstance(value, float)


@dataclass(frozen=True)
class Column:
    """``rows`` are the table's, so that every column has a value, or a blank, in each."""

    name: str
    grid: Grid
    position: int
    rows: Sequence[int]
    notation: Notation

    @cached_property
    def values(self) -> list[CellValue]:
        return [self.grid.cells.get((row, self.position)) for row in self.rows]

    @cached_property
    def is_dates(self) -> bool:
        return mostly([looks_like_date(value) for value in self._sample])

    @cached_property
    def is_numbers(self) -> bool:
        return not self.is_dates and mostly([looks_like_number(value) for value in self._sample])

    @property
    def is_percentages(self) -> bool:
        """Whether they were typed with a % sign, or formatted with one. 25% is read as 0.25."""
        signed = (isinstance(value, str) and "%" in value for value in self.values)
        return any(signed) or any(
            (row, self.position) in self.grid.percentages for row in self.rows
        )

    def problem(self, index: int, message: str) -> Problem:
        """A problem at this column's cell in the table's ``index``-th row, from zero."""
        return self.grid.problem(self.rows[index], self.position, message, self.name)

    def numbers(self) -> Floats:
        """NaN for a blank cell. Anything else that is not a number is refused."""
        numbers, problems = np.full(len(self.rows), np.nan), []
        for index, value in enumerate(self.values):
            try:
                numbers[index] = self._number(value)
            except AmbiguousNumberError:
                advice = by_door(
                    command_line="Say which is the decimal mark, with --decimal point or comma.",
                    ribbon=f"It is text: turn the column into numbers, {_TEXT_TO_COLUMNS}",
                )
                message = (
                    f'"{self.name}" is {shown_cell(value)}, whose separator could mark '
                    f"thousands or decimals. {advice}"
                )
                raise InputError(self.problem(index, message)) from None
            except ValueError:
                message = f'"{self.name}" is {shown_cell(value)}. It must be a number.'
                problems.append(self.problem(index, message))
        refuse(problems)
        return numbers

    def dates(self) -> list[date]:
        """Also from Excel's day numbers, and from such as 20081231. A blank is refused."""
        order = self.notation.date_order or date_order(self.values)
        if order is None:
            advice = by_door(
                command_line=f"Say which, with --dates {DAY_FIRST} or {MONTH_FIRST}.",
                ribbon=f"They are text: turn them into dates, {_TEXT_TO_COLUMNS}",
            )
            message = f'The dates in "{self.name}" could have the day or the month first. {advice}'
            raise InputError(self.problem(0, message))
        dates = [read_date(value, order) for value in self.values]
        refuse(
            self.problem(index, f'"{self.name}" is {shown_cell(value)}. It must be a date.')
            for index, (value, day) in enumerate(zip(self.values, dates, strict=True))
            if day is None
        )
        return list(filter(None, dates))

    @property
    def _sample(self) -> Sequence[CellValue]:
        return [value for value in self.values if value is not None][:200]

    @cached_property
    def _decimal_mark(self) -> str | None:
        """What the column's own unmistakable numbers show, or else what is known of the file."""
        return decimal_mark_of(self.values) or self.notation.decimal_mark

    def _number(self, value: CellValue) -> float:
        if isinstance(value, str):
            if _is_plain(value):
                return float(value)
            value = read_number(value, self._decimal_mark)[0]
        if value is None:
            return float("nan")
        if not isinstance(value, float) or not math.isfinite(value):
            raise ValueError(value)
        return value


def decimal_mark_of(values: Sequence[CellValue]) -> str | None:
    """The decimal mark that these numbers show, if they show one and only one."""
    marks: set[str] = set()
    for text in map(as_text, (value for value in values if isinstance(value, str))):
        if _is_plain(text):
            marks.update("." * ("." in text))
            continue
        with suppress(ValueError):
            read_number(text)
            if separators := re.findall("[.,]", text):
                is_grouping = separators.count(separators[-1]) > 1
                marks.add(({".", ","} - {separators[-1]}).pop() if is_grouping else separators[-1])
    return marks.pop() if len(marks) == 1 else None


def mostly(flags: Sequence[bool]) -> bool:
    return sum(flags) > len(flags) / 2


def refuse(found: Iterable[Problem]) -> None:
    """Raise the first few of these problems, if there are any."""
    if problems := list(found):
        rest = len(problems) - _MOST_PROBLEMS
        raise InputError(
            *problems[:_MOST_PROBLEMS], *[f"And {rest:,} more like these."] * (rest > 0)
        )
