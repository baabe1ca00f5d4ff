"""Which columns hold a market's history, and whether it is of prices or of returns."""

import re
from enum import StrEnum

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.tables.column import Column, mostly
from dfa_engine.workbook.tables.dates import DAY_FIRST, read_date
from dfa_engine.workbook.tables.table import DataTable

_CLOSES = ("adj close", "adjusted close", "close", "close last", "last", "price")  # best first
_PRICE = re.compile(r"\b(prices?|clos(e|ing)|index|level|last|nav|precio|cierre|kurs|cours)\b")
_RETURN = re.compile(r"\b((log)?ret(urn)?s?|rendimientos?|rentabilidad|renditen?|rendements?)\b")
_LOG = re.compile(r"\b(log(ret\w*|arithmic)?|ln|continuous(ly)?)\b")
_PERCENT = re.compile(r"%|\b(per ?cent\w*|pct)\b")

# No equity market's monthly standard deviation is above 25%, or below 0.8%.
_MOST_AS_FRACTION, _LEAST_AS_PERCENT = 0.25, 0.8


class Values(StrEnum):
    PRICES = "prices"
    RETURNS = "returns"
    LOG_RETURNS = "log-returns"


def date_column(table: DataTable) -> Column:
    """The first column of dates, or failing that of numbers such as 20081231."""
    for column in table.columns:
        if column.is_dates:
            return column
    for column in table.columns[:-1]:
        if mostly([read_date(value, DAY_FIRST) is not None for value in column.values]):
            return column
    message = "There is no column of dates. Put each price or return beside its date."
    raise InputError(Problem(message, table.source))


def market_column(table: DataTable, dates: Column, name: str | None) -> Column:
    if name is not None:
        return table.column(name)
    columns = [column for column in table.columns if column.is_numbers and column is not dates]
    if len(columns) == 1:
        return columns[0]
    for heading in _CLOSES:
        if len(closes := [column for column in columns if _words(column) == heading]) == 1:
            return closes[0]
    names = [column.name for column in columns]
    message = (
        f"Several columns hold numbers. Choose {quoted(names)}, with --column."
        if names
        else "There is no column of prices or returns beside the dates."
    )
    raise InputError(Problem(message, table.source))


def kind_of_values(column: Column, numbers: Floats) -> Values:
    """What the heading and the ``numbers``, in order of date, leave no doubt of."""
    words = _words(column)
    says_log, says_return = bool(_LOG.search(words)), bool(_RETURN.search(words))
    in_percent = column.is_percentages or bool(_PERCENT.search(words))
    if np.mean(numbers < 0) >= 0.1:
        if says_return or (in_percent and not says_log):
            return Values.LOG_RETURNS if says_log else Values.RETURNS
    elif not says_log and not in_percent:
        # Prices stay near their last value, as returns written like 1.02 or 102 do not.
        step, spread = (
            np.median(abs(np.diff(numbers))),
            np.median(abs(numbers - np.median(numbers))),
        )
        if 1.5 * step <= spread or (_PRICE.search(words) and not says_return):
            return Values.PRICES
    message = (
        f'It is not clear what "{column.name}" holds. Say which in its heading ("Price", "Return" '
        'or "Log return"), or with --values prices, returns or log-returns. A rise of 2% is a '
        "return of 0.02 or 2%."
    )
    raise InputError(column.problem(0, message))


def is_in_percent(column: Column, monthly_sd: float) -> bool:
    """Whether 2 stands for 2%. Cells that carry a % sign were already read as fractions."""
    says_percent = _PERCENT.search(_words(column))
    if column.is_percentages or (monthly_sd < _MOST_AS_FRACTION and not says_percent):
        return False
    if monthly_sd > (_MOST_AS_FRACTION if says_percent else _LEAST_AS_PERCENT):
        return True
    message = (
        f'It is not clear whether "{column.name}" has 2% as 0.02 or as 2. Format the cells as '
        "percentages, or say which with --unit fraction or percent."
    )
    raise InputError(column.problem(0, message))


def _words(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name)
    return " ".join(re.findall(r"[^\W_]+|%", fold(spaced)))
