"""Monthly log returns from a table: which columns hold the history, and what kind it is."""

import math
import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.fits.equity.fitting import History
from dfa_engine.text import by_door, counted, fold, quoted
from dfa_engine.workbook.tables.column import DAY_FIRST, Column, mostly, read_date, refuse
from dfa_engine.workbook.tables.table import DataTable

LEAST_MONTHS = 36

_MONTH = range(24, 39)  # days from one monthly date to the next, with room for holidays
_WEEK = 7
_LONGEST_CLOSURE = 11  # days
_SUSPECT_MOVE, _IMPOSSIBLE_MOVE = math.log(1.5), math.log(10)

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


def read_history(
    table: DataTable, name: str | None, values: Values | None, in_percent: bool | None
) -> tuple[History, list[Problem]]:
    """The history, and notes on it. Whatever is None is worked out from the table."""
    when = date_column(table)
    column = market_column(table, when, name)
    series = _Series(when, column, when.dates(), column.numbers(), list(table.notes))
    rows = series.filled_rows()
    spacing = series.spacing(rows)
    values = values or kind_of_values(column, series.numbers[rows])
    if values is Values.PRICES:
        if in_percent is not None:
            raise InputError(f'"{column.name}" is read as prices, and --unit is only for returns.')
        levels, reading = series.log_prices(rows), "prices"
    else:
        if in_percent is None:
            sd = float(series.numbers[rows].std()) * math.sqrt(30 / spacing)
            in_percent = is_in_percent(column, sd)
        levels = np.cumsum(series.log_returns(rows, values, in_percent))
        reading = "log returns" if values is Values.LOG_RETURNS else "simple returns"
        reading += " in percent" if in_percent or column.is_percentages else " as fractions"

    if spacing in _MONTH:
        ends, reading = series.months(rows), f"monthly {reading}"
        opening = [] if values is Values.PRICES else [0.0]
    else:
        ends, opening = series.month_ends(rows, spacing, values), []
        how = "taken at" if values is Values.PRICES else "compounded between"
        reading = f"{'weekly' if spacing > 4 else 'daily'} {reading}, {how} month ends"
    level_at = dict(zip(rows, levels.tolist(), strict=True))
    returns = np.diff([*opening, *(level_at[row] for row in ends)])
    ends = ends[len(ends) - len(returns) :]
    series.check_returns(ends, returns)
    return History(column.name, [series.dates[row] for row in ends], returns, reading), series.notes


@dataclass(frozen=True)
class _Series:
    """A row is an index into the table. Lists of rows are in order of date."""

    when: Column
    column: Column
    dates: list[date]
    numbers: Floats
    notes: list[Problem]

    def filled_rows(self) -> list[int]:
        rows = sorted(range(len(self.dates)), key=self.dates.__getitem__)
        refuse(
            self.when.problem(
                row,
                f"{self._day(row)} is also in row {self.when.rows[earlier]}. "
                "Each date must appear once.",
            )
            for earlier, row in pairwise(rows)
            if self.dates[earlier] == self.dates[row]
        )
        if rows not in (sorted(rows), sorted(rows, reverse=True)):
            self.notes.append(self.when.problem(0, "The rows were put in order of date."))
        blank = np.isnan(self.numbers)
        if blank.any():
            others = f", and so are {blank.sum() - 1:,} more like it" * bool(blank.sum() > 1)
            message = f'"{self.column.name}" is blank, so this row is left out{others}.'
            self.notes.append(self.column.problem(int(blank.argmax()), message))
        rows = [row for row in rows if not blank[row]]
        if len(rows) < 3:
            raise self._too_short("too few values")
        return rows

    def spacing(self, rows: list[int]) -> int:
        """The usual number of days from one date to the next."""
        days = round(median(self._days(*pair) for pair in pairwise(rows)))
        if days > _WEEK and days not in _MONTH:
            message = f"The dates are {days} days apart. They must be daily, weekly or monthly."
            raise InputError(self.when.problem(rows[1], message))
        return days

    def log_prices(self, rows: list[int]) -> Floats:
        self._refuse_values(self.numbers <= 0, "A price must be above 0.")
        return np.log(self.numbers[rows])

    def log_returns(self, rows: list[int], values: Values, in_percent: bool) -> Floats:
        if in_percent and self.column.is_percentages:
            in_percent = False  # the % sign has already been applied
        between = np.isnan(self.numbers) & [
            self.dates[rows[0]] < day < self.dates[rows[-1]] for day in self.dates
        ]
        self._refuse_values(between, "A missing return leaves a gap, so it must be filled in.")
        returns = self.numbers / (100 if in_percent else 1)
        if values is Values.LOG_RETURNS:
            return returns[rows]
        self._refuse_values(returns <= -1, "A return must be above −100%.")
        return np.log1p(returns[rows])

    def months(self, rows: list[int]) -> list[int]:
        """Monthly rows, without a last one that closes only part of a month."""
        if self._days(*rows[-2:]) < _MONTH.start:
            rows = self._without_last(rows)
        uneven = [pair for pair in pairwise(rows) if self._days(*pair) not in _MONTH]
        self._refuse_gaps(uneven, _MONTH.start)
        if len(rows) > 12 and self._days(rows[0], rows[-1]) < 29 * (len(rows) - 1):
            message = "The dates are four weeks apart. They must be daily, weekly or monthly."
            raise InputError(self.when.problem(rows[1], message))
        return rows

    def month_ends(self, rows: list[int], spacing: int, values: Values) -> list[int]:
        """The last row of each whole month. Prices may have gaps that miss no month's end."""

        def month(row: int) -> int:
            return 12 * self.dates[row].year + self.dates[row].month

        def days_left(row: int) -> int:
            day = self.dates[row]
            return monthrange(day.year, day.month)[1] - day.day

        def is_gap(earlier: int, row: int) -> bool:
            if values is not Values.PRICES:
                return self._days(earlier, row) > _LONGEST_CLOSURE
            turns = month(row) - month(earlier)
            return turns > 1 or (turns == 1 and days_left(earlier) >= _LONGEST_CLOSURE)

        self._refuse_gaps([pair for pair in pairwise(rows) if is_gap(*pair)])
        ends = [list(days)[-1] for _, days in groupby(rows, month)]
        return self._without_last(ends) if days_left(ends[-1]) >= max(spacing, 4) else ends

    def check_returns(self, rows: list[int], returns: Floats) -> None:
        if len(returns) < LEAST_MONTHS:
            raise self._too_short(counted(len(returns), "monthly return"))

        def moves(beyond: float, advice: str) -> list[Problem]:
            return [
                self.column.problem(row, f"In the month to {self._day(row)} the market {advice}")
                for row, move in zip(rows, returns, strict=True)
                if abs(move) > beyond
            ]

        check = "Check for a typing slip, a share split or a change of unit."
        refuse(moves(_IMPOSSIBLE_MOVE, f"moves more than tenfold. {check}"))
        self.notes.extend(
            moves(_SUSPECT_MOVE, f"gains half or loses a third, or more. {check}")[:5]
        )
        if returns.std() < 1e-6:
            message = f'"{self.column.name}" has the same return every month, so no risk to fit.'
            raise InputError(self.column.problem(rows[0], message))
        if np.mean(still := returns == 0) > 0.05:
            message = f"{still.sum()} months show no change at all. Stale prices distort the fit."
            self.notes.append(self.column.problem(rows[still.argmax()], message))

    def _without_last(self, rows: list[int]) -> list[int]:
        message = f"The month to {self._day(rows[-1])} is not complete, and is left out."
        self.notes.append(self.when.problem(rows[-1], message))
        return rows[:-1]

    def _refuse_gaps(self, pairs: list[tuple[int, int]], least: int = 0) -> None:
        """Rows that are fewer than ``least`` days apart are too close, and the rest too far."""

        def problem(earlier: int, row: int) -> Problem:
            days = self._days(earlier, row)
            span = f"{days} days between {self._day(earlier)} and {self._day(row)}"
            if days < least:
                return self.when.problem(row, f"There are only {span}. Keep one row a month.")
            advice = "Fill it in, or use the data on one side of it."
            return self.when.problem(row, f'"{self.column.name}" has a gap of {span}. {advice}')

        refuse([problem(*pair) for pair in pairs])

    def _refuse_values(self, faulty: Flags, rule: str) -> None:
        column = self.column
        refuse(
            column.problem(row, f'"{column.name}" is {shown_cell(column.values[row])}. {rule}')
            for row in np.flatnonzero(faulty).tolist()
        )

    def _too_short(self, amount: str) -> InputError:
        message = (
            f'"{self.column.name}" gives {amount}, which is too little data. '
            f"The fits need at least {LEAST_MONTHS} months, and ten years or more are better."
        )
        return InputError(self.column.problem(len(self.dates) - 1, message))

    def _days(self, earlier: int, row: int) -> int:
        return (self.dates[row] - self.dates[earlier]).days

    def _day(self, row: int) -> str:
        return f"{self.dates[row].day} {self.dates[row]:%B %Y}"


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
    how = by_door(
        command_line=", with --column",
        ribbon=": select only the dates and that column, holding Ctrl (on a Mac, Command)",
    )
    message = (
        f"Several columns hold numbers. Choose {quoted(names)}{how}."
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
        step = np.median(abs(np.diff(numbers)))
        spread = np.median(abs(numbers - np.median(numbers)))
        if 1.5 * step <= spread or (_PRICE.search(words) and not says_return):
            return Values.PRICES
    option = by_door(command_line=", or with --values prices, returns or log-returns", ribbon="")
    message = (
        f'It is not clear what "{column.name}" holds. Say which in its heading ("Price", "Return" '
        f'or "Log return"){option}. A rise of 2% is a return of 0.02 or 2%.'
    )
    raise InputError(column.problem(0, message))


def is_in_percent(column: Column, monthly_sd: float) -> bool:
    """Whether 2 stands for 2%. Cells that carry a % sign were already read as fractions."""
    says_percent = _PERCENT.search(_words(column))
    if column.is_percentages or (monthly_sd < _MOST_AS_FRACTION and not says_percent):
        return False
    if monthly_sd > (_MOST_AS_FRACTION if says_percent else _LEAST_AS_PERCENT):
        return True
    otherwise = by_door(
        command_line=", or say which with --unit fraction or percent",
        ribbon=' if 2% is 0.02, or put "%" in the heading if it is 2',
    )
    message = (
        f'It is not clear whether "{column.name}" has 2% as 0.02 or as 2. Format the cells as '
        f"percentages{otherwise}."
    )
    raise InputError(column.problem(0, message))


def _words(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name)
    return " ".join(re.findall(r"[^\W_]+|%", fold(spaced)))
