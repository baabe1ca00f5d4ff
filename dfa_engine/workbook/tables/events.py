"""Reading a catastrophe model's table, for a fit or for a company's peril."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dfa_engine.actuarial.event_tables import (
    CatastropheTable,
    EventLossTable,
    ExceedanceCurve,
    YearLossTable,
    grouped,
    repeats,
)
from dfa_engine.arrays import Floats, ratio
from dfa_engine.assumptions.entries import Unusable, as_text
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import counted, fold, number
from dfa_engine.workbook.tables.column import Column
from dfa_engine.workbook.tables.event_columns import Answers, EventColumns, Role, code_of, codes_in
from dfa_engine.workbook.tables.event_curves import has_yearly_heading, read_curves
from dfa_engine.workbook.tables.table import DataTable

MOST_EVENTS_A_YEAR = 500
RATE_TOLERANCE = 0.005  # between two roundings of one event's rate

_MEAN_SAMPLE = -1
_WEIGHT_ROUNDING = 5.01e-7  # Oasis writes six decimals
_NO_NUMBER = frozenset({"", "nan", "-nan", "na", "n/a", "null"})


@dataclass(frozen=True)
class TableAsRead:
    """``stated_aep`` is a curve that came beside an OEP. A run has no use for it."""

    table: CatastropheTable
    headings: dict[Role, str]
    unused: list[str]
    rows: int
    notes: list[Problem]
    events: Column | None
    stated_aep: ExceedanceCurve | None = None

    @cached_property
    def event_names(self) -> dict[float, str]:
        """The IDs as they were written, by the numbers that stand for them."""
        return {code_of(v): as_text(v) for v in set(self.events.values)} if self.events else {}


def read_catastrophes(
    data: DataTable, answers: Answers, occurrences: DataTable | None = None
) -> TableAsRead:
    """``occurrences`` lists the events of each period, for a table that has no rates."""
    columns = EventColumns(data, answers)
    samples = _count_samples(columns)
    columns.keep_chosen_rows()
    columns.keep_one(Role.PERSPECTIVE, "Each is another view of the same losses.")
    columns.keep_one(Role.CATALOGUE, "Only the stochastic catalogue counts.", "STC")
    columns.keep_one(Role.SAMPLE_TYPE, "Sampled losses, type 2, show the uncertainty.", "2")
    table: CatastropheTable
    others: list[ExceedanceCurve] = []
    has_no_rates = _settle_kind(columns)
    if occurrences and not has_no_rates:
        raise columns.error("Occurrences are only for events that have neither rates nor years.")
    if Role.YEAR in columns:
        table = _year_table(columns, _keep_samples(columns, samples))
    elif Role.RATE in columns or has_no_rates:
        table = _event_table(columns, _keep_samples(columns, samples), occurrences)
    else:
        table, *others = read_curves(columns)
    if answers.years and not (has_no_rates or Role.YEAR in columns):
        columns.note(f"The number of years is not used, since this is an {table.kind}.")
    if not table.average_loss:
        raise columns.error("No event in this table both happens and causes a loss.")
    if table.frequency > MOST_EVENTS_A_YEAR:
        raise columns.error(
            f"The table has {table.frequency:,.0f} events a year, and the most is "
            f"{MOST_EVENTS_A_YEAR}. Check its rates or its number of years."
        )
    columns.note_unused()
    unused = [column.name for column in columns.unused]
    events = columns[Role.EVENT] if Role.EVENT in columns.used else None
    return TableAsRead(table, columns.used, unused, len(columns), columns.notes, events, *others)


def _settle_kind(columns: EventColumns) -> bool:
    """Leave just one way to tell how often losses come. True if the events have none."""
    if Role.RATE in columns and all(
        isinstance(value, Unusable) or fold(as_text(value)) in _NO_NUMBER
        for value in columns[Role.RATE].values
    ):
        columns.ignore(Role.RATE)
    if columns.answers.years and Role.YEAR in columns:
        columns.ignore(Role.RATE)
    curve = [role for role in (Role.RETURN_PERIOD, Role.PROBABILITY) if role in columns]
    timed = [role for role in (Role.RATE, Role.YEAR) if role in columns]
    if len(rivals := timed + curve[: Role.EVENT not in columns]) > 1:
        one, other = (columns[role].name for role in rivals[:2])
        raise columns.error(
            f'Both "{one}" and "{other}" could say how often losses come. Set one of them aside. '
            + columns.how_to_name(rivals[1], "none")
        )
    if curve and not timed and Role.EVENT in columns:
        heading = columns[curve[0]].name
        raise columns.error(
            f'"{heading}" could belong to each event, or to a curve. Events need a "Rate" a year. '
            f"For a curve, set the events aside. {columns.how_to_name(Role.EVENT, 'none')}"
        )
    if Role.YEAR in columns and Role.LOSS not in columns and Role.AEP in columns:
        columns.recast(Role.AEP, Role.LOSS)
    if timed or curve or Role.OEP in columns or Role.AEP in columns:
        return False
    if Role.EVENT not in columns:
        raise columns.error(
            "No column says how often losses come, as a rate, a year, a return period or a "
            f"probability would. {columns.how_to_name(Role.RATE, 'HEADING')}"
        )
    return True


def _count_samples(columns: EventColumns) -> int:
    """Before any rows are left out, since a sample without loss has no row."""
    if Role.SAMPLE not in columns:
        return 1
    numbers = _whole(columns, Role.SAMPLE)
    return int(max(numbers.max() + (numbers == 0).any(), 1))


def _keep_samples(columns: EventColumns, samples: int) -> int:
    if Role.SAMPLE not in columns:
        return 1
    numbers, name = _whole(columns, Role.SAMPLE), columns[Role.SAMPLE].name
    if (numbers < 0).all():
        if _MEAN_SAMPLE not in numbers:
            raise columns.error(f'"{name}" has neither samples, from 1, nor means, which are -1.')
        columns.keep(numbers == _MEAN_SAMPLE)
        columns.note("There are only mean losses, and no samples. That understates high layers.")
        return 1
    if (numbers < 0).any():
        columns.keep(numbers >= 0)
        columns.note(f'Rows with a negative "{name}" are statistics, and are left out.')
    if any(fold(each.partition("=")[0]) == fold(name) for each in columns.answers.rows):
        return len(set(numbers[numbers >= 0]))
    return samples


def _sample_numbers(columns: EventColumns, samples: int) -> Floats:
    """From zero."""
    if Role.SAMPLE not in columns:
        return np.zeros(len(columns))
    numbers = _whole(columns, Role.SAMPLE)
    if np.ptp(numbers) >= samples:  # only some were chosen
        return np.unique(numbers, return_inverse=True)[1].astype(np.float64)
    return numbers % samples


def _whole(columns: EventColumns, role: Role) -> Floats:
    numbers = columns[role].numbers()
    columns.require(role, numbers == np.round(numbers), "a whole number")
    return numbers


def _losses(columns: EventColumns, rate: Floats) -> EventLossTable:
    """Of each row, with the event and the model as its key."""
    mean = columns.amounts(Role.LOSS)
    independent, correlated = (
        columns.amounts(role) if role in columns else np.zeros(len(mean))
        for role in (Role.INDEPENDENT, Role.CORRELATED)
    )
    if Role.SD in columns:  # any part that is not said to be independent is correlated
        sd = columns.amounts(Role.SD)
        whole = independent + correlated if Role.CORRELATED in columns else sd
        independent = sd * np.minimum(ratio(independent, whole), 1)
        correlated = sd - independent
    varies = (independent + correlated > 0) & (mean > 0)
    exposure = np.where(varies, np.inf, mean)
    if varies.any() and Role.EXPOSURE in columns:
        stated = columns[Role.EXPOSURE].numbers()
        columns.require(Role.EXPOSURE, ~varies | (stated >= mean * (1 - 1e-6)), "the loss or more")
        exposure = np.fmax(stated, mean)
    if Role.EVENT in columns:
        ids = columns.codes(Role.EVENT)
    else:  # which no other table has
        start = int.from_bytes(hashlib.sha256(mean.tobytes()).digest()[:6])
        ids = start + np.arange(len(mean), dtype=np.float64)
    key = np.array([ids, columns.codes(Role.MODEL)])
    return EventLossTable(key, rate, mean, independent, correlated, exposure)


def _event_table(
    columns: EventColumns, samples: int, occurrences: DataTable | None
) -> EventLossTable:
    """Each sample of an event counts as an event, with its part of the rate."""
    rate = columns.shares(Role.RATE) if Role.RATE in columns else _rates(columns, occurrences)
    table = _losses(columns, rate / samples)
    table = replace(table, key=np.vstack([table.key, _sample_numbers(columns, samples)]))
    key = np.vstack([table.key, _portfolios(columns)])
    if repeats(key).any():
        raise _repeated_event(columns, key)
    group, first = grouped(table.key)
    if Role.RATE in columns:
        agrees = np.isclose(rate, rate[first[group]], rtol=RATE_TOLERANCE, atol=0)
        columns.require(Role.RATE, agrees, "the same in all the rows of one event")
    return table.merged()


def _rates(columns: EventColumns, occurrences: DataTable | None) -> Floats:
    answers = columns.answers
    if occurrences:
        listed = EventColumns(occurrences, replace(answers, columns=(), rows=()))
        year, chance, _ = _periods(listed, 1)
        when = [listed.codes(role) for role in (Role.MONTH, Role.DAY) if role in listed]
        ids = codes_in(listed[Role.EVENT])
        rates: dict[float, float] = defaultdict(float)
        for row in grouped(np.array([ids, year, *when]))[1]:
            rates[ids[row]] += chance[row]
        found = np.array([rates[each] for each in columns.codes(Role.EVENT)])
        if missing := len(set(columns.codes(Role.EVENT)[found == 0])):
            columns.note(f"{listed.source} lacks {counted(missing, 'event')}, whose rate is 0.")
        return found
    if not answers.years:
        raise columns.error(
            "The events have no rates. Use the model's table of periods or years, such as Oasis's "
            "SPLT or MPLT. Or, if each event happens just once in the model's years, say how many "
            f"those are. {answers.how_to_give_years}"
        )
    columns.note(
        f"The events have no rates, so each is taken to happen once in {answers.years:,} years, "
        "independently of the others. A table of periods would show repeats and clusters."
    )
    return np.full(len(columns), 1 / answers.years)


def _portfolios(columns: EventColumns) -> Floats:
    codes = columns.codes(Role.PORTFOLIO)
    if (count := len(set(codes))) > 1:
        name = columns[Role.PORTFOLIO].name
        if Role.EVENT not in columns:
            raise columns.error(
                f'"{name}" has several portfolios, which cannot be added up without event IDs. '
                + columns.answers.how_to_choose_rows.format(heading=name, value="VALUE")
            )
        spread = ", and their standard deviations as if correlated" * (
            Role.SD in columns and Role.INDEPENDENT not in columns
        )
        columns.note(f'The {count:,} portfolios in "{name}" are added up in each event{spread}.')
    return codes


def _repeated_event(columns: EventColumns, key: Floats) -> InputError:
    (group, first), row = grouped(key), int(np.argmax(repeats(key) > 0))
    earlier, event = int(first[group[row]]), columns[Role.EVENT]
    differing = (c for c in columns.unused if c.values[row] != c.values[earlier])
    heading = min(differing, key=lambda c: c.is_numbers, default=None)
    name = heading.name if heading else "HEADING"
    message = (
        f"Event {as_text(event.values[row])} is also in row {event.rows[earlier]}. If the rows are "
        "parts of one event, name the column that tells them apart. "
        f"{columns.how_to_name(Role.PORTFOLIO, name)} If they are different events, its role is "
        '"Model".'
    )
    return InputError(event.problem(row, message))


def _year_table(columns: EventColumns, samples: int) -> YearLossTable:
    period, chance, periods = _periods(columns, samples)
    year = period * samples + _sample_numbers(columns, samples)
    rows, time = _losses(columns, chance / samples), _times(columns)
    key = np.vstack([rows.key, year, np.nan_to_num(time)])
    in_portfolio = np.vstack([key, _portfolios(columns)])
    if (earlier := repeats(in_portfolio)).any():
        names = [codes_in(c) for c in columns.unused if not (c.is_numbers or c.is_dates)]
        if (repeats(np.vstack([in_portfolio, *names])) != earlier).any():
            raise _repeated_event(columns, in_portfolio)
        columns.note(
            f"An event comes again in the same year in {counted(int((earlier > 0).sum()), 'row')}"
            ", and counts as another event. If such rows are parts of one, name the column that "
            f"tells them apart. {columns.how_to_name(Role.PORTFOLIO, 'HEADING')}"
        )
    is_one_a_year = Role.EVENT not in columns and len(set(year)) == len(year)
    has_totals = is_one_a_year and has_yearly_heading(columns)
    if is_one_a_year and not has_totals:
        columns.note(
            "Each year has one row, which is taken as one event. If it is the year's total, head "
            'the losses "Annual loss".'
        )
    amounts = (rows.rate, rows.mean, rows.independent, rows.correlated, rows.exposure)
    table = YearLossTable(np.vstack([key, earlier]), *amounts, time, periods, samples, has_totals)
    table = table.taken(np.flatnonzero(table.rate))
    if not table.rate.size:
        raise columns.error("Every year has a weight of zero.")
    table = table.merged()
    return replace(table, key=np.vstack([table.key[:3], repeats(table.key[:3])]))


def _periods(columns: EventColumns, samples: int) -> tuple[Floats, Floats, int]:
    """Each row's period from zero, the chance of that period, and how many there are."""
    period, count = _whole(columns, Role.YEAR), columns.answers.years
    span, how = int(np.ptp(period)) + 1, columns.answers.how_to_give_years
    if Role.WEIGHT in columns:
        weights = columns.shares(Role.WEIGHT)
        group, first = grouped(period[None])
        columns.require(Role.WEIGHT, weights == weights[first[group]], "the same all year")
        name, listed = columns[Role.WEIGHT].name, weights[first].sum()
        if listed > 1 + min(len(first) * _WEIGHT_ROUNDING, 0.05):
            raise columns.error(
                f'The years\' "{name}" adds up to {number(listed)}. It must be the chance of each '
                "year, so that all add up to 1 at most."
            )
        if np.ptp(weights):
            count = max(count or int(period.max()), span)
            return (period - 1) % count, weights / max(listed, 1), count
        count = _periods_of_weight(columns, float(weights[0]), samples)
    if not count:
        raise columns.error(
            f"The table lists {counted(len(set(period)), 'year')}, numbered up to "
            f"{period.max():.0f}. Years without loss have no row, so say how many years the model "
            f"simulated. {how}"
        )
    if span > count:
        message = (
            f"The years run from {period.min():.0f} to {period.max():.0f}, which is more than the "
            f"{count:,} that the table is said to have."
        )
        raise InputError(columns[Role.YEAR].problem(int(period.argmax()), message))
    if count >= 2 * period.max() and len(set(period)) >= 20 and period.min() < span:
        columns.note(f"No year after {period.max():.0f} has a loss. Are there really {count:,}?")
    return (period - 1) % count, np.full(len(period), 1 / count), count


def _periods_of_weight(columns: EventColumns, weight: float, samples: int) -> int | None:
    """None if the weight is rounded too far to tell. The user may have counted the samples in."""
    given = columns.answers.years
    if not given:
        return round(1 / weight) if weight and abs(round(1 / weight) * weight - 1) < 2e-7 else None
    for count in (given, given // samples):
        if count and abs(1 / count - weight) <= _WEIGHT_ROUNDING:
            return count
    message = (
        f'"{columns[Role.WEIGHT].name}" is {number(weight)}, but the table is said to have '
        f"{given:,} years. Leave that number out, or correct it."
    )
    raise InputError(columns[Role.WEIGHT].problem(0, message))


def _times(columns: EventColumns) -> Floats:
    """The part of the year gone by, in twelve equal months. NaN if the table does not say."""
    time = np.full(len(columns), np.nan)
    if Role.MONTH in columns:
        month = _within(columns, Role.MONTH, 12)
        day = _within(columns, Role.DAY, 31) if Role.DAY in columns else 16
        time = (month - 1 + (day - 0.5) / 31) / 12
    elif Role.DAY in columns:
        time = np.minimum(_within(columns, Role.DAY, 366, least=0) - 0.5, 364.5).clip(0) / 365
    elif Role.DATE in columns:
        time = np.array([d.month - 1 + (d.day - 0.5) / 31 for d in columns[Role.DATE].dates()]) / 12
    if len(time) > 1 and np.ptp(time) == 0:
        columns.note("Every event has the same date, so a run spreads them over the year.")
        return np.full(len(columns), np.nan)
    return time


def _within(columns: EventColumns, role: Role, most: int, least: int = 1) -> Floats:
    numbers = columns[role].numbers()
    columns.require(role, (numbers >= least) & (numbers < most + 1), f"from {least} to {most}")
    return np.floor(numbers)
