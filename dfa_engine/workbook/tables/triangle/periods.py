"""The labels of origins and of development, and what they mean in months."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.text import fold
from dfa_engine.workbook.grid import Day
from dfa_engine.workbook.tables.column import DAY_FIRST, MONTH_FIRST, read_date

YEAR = 12
FORM_CODE = re.compile(r"[rcz]\d{4}")  # of a row or a column of a Solvency II template

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PART = r"(?P<kind>[qhs]) ?(?P<part>[1-4])"
_PARTS = [
    re.compile(form)
    for form in (
        f"{_YEAR}[ /_-]*{_PART}",
        f"{_PART}[ /_-]*{_YEAR}",
        f"(?P<part>[1-4])(?P<kind>[qh])[ /_-]*{_YEAR}",
    )
]
_FISCAL = re.compile(rf"\D*{_YEAR} ?[/–-] ?(\d\d|\d{{4}})")
_RELATIVE = re.compile(r"(?:year )?[nt](?: ?([-–−+]) ?(\d+))?")
_NUMBERED = re.compile(r"(\D*?)[ _.]*(\d{1,4}(?:\.\d+)?)(\D*)")
_STEPS = (0.25, 0.5, 1, 3, 6, 12)


@dataclass(frozen=True)
class PeriodLabel:
    """``at`` is the month in which a period of the calendar starts, counted from the year 0, and
    ``months`` its length. Without a length, ``at`` is a plain count. ``name`` precedes it."""

    at: float
    months: int = 0
    name: str = ""


@lru_cache(maxsize=4096, typed=True)
def period_of(value: CellValue) -> PeriodLabel | None:
    """Such as 3, "24 months", "paid_2", "N-9", 2019, "2019/20", "2019 Q3" or a date."""
    text = re.sub(r"^(1|2)[,. ']([09]\d\d)$", r"\1\2", fold(as_text(value)))  # a year as 2,019
    if match := _RELATIVE.fullmatch(text):
        return PeriodLabel(int(match[2] or 0) * (1 if match[1] == "+" else -1))
    if isinstance(value, Day):
        return _month_of(value.day)
    if not isinstance(value, str | float) or FORM_CODE.fullmatch(text) or "%" in text:
        return None
    if match := next(filter(None, (form.fullmatch(text) for form in _PARTS)), None):
        months = 3 if match["kind"] == "q" else 6
        return PeriodLabel(YEAR * int(match["year"]) + months * (int(match["part"]) - 1), months)
    if (match := _FISCAL.fullmatch(text)) and (int(match[2]) - int(match[1])) % 100 == 1:
        return PeriodLabel(YEAR * int(match[1]), YEAR)
    if re.fullmatch(r"(19|20)\d{4}(\d\d)?|.*\d.*[ /.-].*\d.*|[a-z]{3,9}[ -]\d+", text):
        days = filter(None, (read_date(text, order) for order in (DAY_FIRST, MONTH_FIRST)))
        if day := min(days, key=lambda day: 1 < day.day < 28, default=None):
            return _month_of(day)
    day = read_date(text, DAY_FIRST) if re.fullmatch(r"[2-5]\d{4}", text) else None
    if day and 1 in (day.day, (day + timedelta(1)).day):  # Excel's number for such a date
        return _month_of(day)
    if match := _NUMBERED.fullmatch(text):
        count = float(match[2])
        if 1900 <= count < 2100 and count.is_integer():
            return PeriodLabel(YEAR * count, YEAR, match[1])
        return PeriodLabel(count, 0, match[1]) if count <= 1200 else None
    return None


def _month_of(day: date) -> PeriodLabel:
    return PeriodLabel(YEAR * day.year + day.month - 1, 1)


def is_sequence(periods: Sequence[PeriodLabel]) -> bool:
    """Whether at least half of them follow on at one of the usual intervals."""
    steps = [later.at - earlier.at for earlier, later in pairwise(periods)]
    usual = max(set(steps), key=lambda s: (steps.count(s), abs(s) in _STEPS), default=0)
    return abs(usual) in _STEPS and 2 * steps.count(usual) >= len(steps)
