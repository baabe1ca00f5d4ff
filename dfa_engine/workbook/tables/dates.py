"""Dates in the forms that data files have them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import pairwise

from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.workbook.grid import Day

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
