"""What the columns of a catastrophe model's table mean, and which of its rows count."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import compress, islice

import numpy as np

from dfa_engine.arrays import Flags, Floats
from dfa_engine.assumptions.entries import CellValue, as_text
from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.tables.column import Column, refuse
from dfa_engine.workbook.tables.table import DataTable


class Role(StrEnum):
    """Each is also a heading by which its column is known."""

    EVENT = "Event"
    MODEL = "Model"
    PORTFOLIO = "Portfolio"
    RATE = "Rate"
    LOSS = "Loss"
    SD = "SD"
    INDEPENDENT = "Independent SD"
    CORRELATED = "Correlated SD"
    EXPOSURE = "Exposure"
    YEAR = "Year"
    WEIGHT = "Weight"
    SAMPLE = "Sample"
    MONTH = "Month"
    DAY = "Day"
    DATE = "Date"
    RETURN_PERIOD = "Return period"
    PROBABILITY = "Probability"
    OEP = "OEP"
    AEP = "AEP"
    PERSPECTIVE = "Perspective"
    CATALOGUE = "Catalogue"
    SAMPLE_TYPE = "Sample type"
    CURVE_TYPE = "Curve type"
    CALCULATION = "Calculation"


_NUMBERED = "(id|no|num|number|index|idx)?"
_SD = "(sd|sdev|std|stdev|stddev|standarddeviation)(of)?(loss)?"
_BASIS = "(gross|groundup|gu|gr|net|insured|retained|precat|netprecat|total)"
_CURVE = f"{_BASIS}?(loss)?"
# Headings without case, spaces or units. A later pattern counts only if no earlier one is met.
_HEADINGS = {
    Role.EVENT: (f"(event|evt){_NUMBERED}", "id", "eventname"),
    Role.MODEL: ("model(code|id)?",),
    Role.PORTFOLIO: ("summary(id)?|portfolio(id)?|lob(name)?|line(ofbusiness)?",),
    Role.RATE: ("(annual|yearly)?(event|occurrence)?(rate|freq|frequency)|lambda",),
    Role.LOSS: (
        f"perspvalue|mean|(mean|expected|event|annual|yearly|aggregate)?{_BASIS}?loss(es|amount)?"
        f"|{_BASIS}(mean)(loss)?|lossmean|loss{_BASIS}|gross|groundup|net",
        "amount|pml",
    ),
    Role.SD: (f"(total|loss)?{_SD}",),
    Role.INDEPENDENT: (f"{_SD}(i|ind|indep|independent)|(ind|independent){_SD}",),
    Role.CORRELATED: (f"{_SD}(c|cor|corr|correlated)|(cor|corr|correlated){_SD}",),
    Role.EXPOSURE: ("max(imum)?loss", "exp(osure|osed)?(value)?", "maximpactedexposure|tiv"),
    Role.YEAR: (f"period{_NUMBERED}", f"(sim|simulated|simulation)?(year|trial){_NUMBERED}"),
    Role.WEIGHT: ("(period|year)?weight",),
    Role.SAMPLE: (f"sample{_NUMBERED}|sidx",),
    Role.MONTH: ("(occ)?month",),
    Role.DAY: ("(occ|event)?day(ofyear)?",),
    Role.DATE: ("(event|loss)?date",),
    Role.RETURN_PERIOD: ("returnperiods?(in)?(years?)?|rp|1in[xn]?(years?)?",),
    Role.PROBABILITY: (
        "(annual)?(exceed[ae]nce|critical)?prob(ability)?(ofexceed[ae]nce)?|ep|exceed[ae]nce",
    ),
    Role.OEP: (f"{_BASIS}?(oep|occurrence){_CURVE}",),
    Role.AEP: (f"{_BASIS}?(aep{_CURVE}|aggregate)",),
    Role.PERSPECTIVE: ("persp(code|ective(code)?)|financialperspective",),
    Role.CATALOGUE: ("catalog(ue)?(type)?(code)?",),
    Role.SAMPLE_TYPE: ("sampletype",),
    Role.CURVE_TYPE: ("(ep|curve)type|curve",),
    Role.CALCULATION: ("epcalc|calculation",),
}
# Oasis's other columns, of which nothing need be said.
_NEEDLESS = re.compile(r"year|hour|minute|eventrate|chanceofloss|.*(exposure|numlocs)")
_UNITS = re.compile(r"[(\[].*?[)\]]|(?<![a-z])(in )?(eur|usd|gbp|chf) ?(k|m|mn|bn)?$")


@dataclass(frozen=True)
class Answers:
    """What the user says of a table: its years, "ROLE=HEADING" and "HEADING=VALUE".

    The three sentences tell them how to say each. The last two have a place for an example.
    """

    years: int | None
    columns: Sequence[str]
    rows: Sequence[str]
    how_to_give_years: str
    how_to_name_a_column: str
    how_to_choose_rows: str


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", _UNITS.sub("", fold(heading)))


def code_of(value: CellValue) -> float:
    """A number that stands for an ID, and is the same whether the cell holds a number or text."""
    if isinstance(value, float):
        return value
    if re.fullmatch(r"[-+]?\d{1,15}(\.0*)?", text := as_text(value), re.ASCII):
        return float(text)
    return float(int.from_bytes(hashlib.sha256(fold(text).encode()).digest()[:6]))


def codes_in(column: Column) -> Floats:
    known = {value: code_of(value) for value in set(column.values)}
    return np.array([known[value] for value in column.values])


class EventColumns:
    """A table's columns by role. ``notes`` say what was chosen or left out on the way."""

    def __init__(self, table: DataTable, answers: Answers) -> None:
        self.answers, self.source, self.notes = answers, table.source, list(table.notes)
        self.used: dict[Role, str] = {}
        self._table = table
        self._columns = {column.name: column for column in table.columns}
        named = dict(self._named(each) for each in answers.columns)
        self._candidates = {role: [name] if name else [] for role, name in named.items()}
        free = [name for name in self._columns if name not in named.values()]
        for role, patterns in _HEADINGS.items():
            met = ([name for name in free if re.fullmatch(p, _plain(name))] for p in patterns)
            self._candidates.setdefault(role, next(filter(None, met), []))

    def __contains__(self, role: Role) -> bool:
        return bool(self._candidates[role])

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())).rows)

    def __getitem__(self, role: Role) -> Column:
        names = self._candidates[role]
        if not names:
            raise self.error(
                f'No column is known as "{role}". The headings are {quoted(self._columns, "and")}. '
                + self.how_to_name(role, "HEADING")
            )
        if len(names) > 1:
            gross = next((name for name in names if "gross" in fold(name)), names[0])
            how = self.how_to_name(role, gross)
            raise self.error(f'{quoted(names, "and")} could each be the "{role}". {how}')
        self.used[role] = names[0]
        return self._columns[names[0]]

    @property
    def unused(self) -> list[Column]:
        return [each for name, each in self._columns.items() if name not in self.used.values()]

    def note_unused(self) -> None:
        """One of them may be a deviation or a weight under a heading that is not known."""
        if names := [c.name for c in self.unused if not _NEEDLESS.fullmatch(_plain(c.name))]:
            self.note(f"No use is made of {quoted(names)}.")

    def assign(self, role: Role, column: Column) -> None:
        self._candidates[role] = [column.name]

    def error(self, message: str) -> InputError:
        return InputError(Problem(message, self.source))

    def note(self, message: str) -> None:
        self.notes.append(Problem(message, self.source))

    def how_to_name(self, role: Role, heading: str) -> str:
        return self.answers.how_to_name_a_column.format(role=role, heading=heading)

    def ignore(self, role: Role) -> None:
        self._candidates[role] = []
        self.used.pop(role, None)

    def recast(self, role: Role, new_role: Role) -> None:
        self._candidates[new_role] = self._candidates[role]
        self.ignore(role)

    def rewrite(self, role: Role, values: Sequence[CellValue]) -> None:
        column = self[role]
        cells = {(row, column.position): v for row, v in zip(column.rows, values, strict=True)}
        self._columns[column.name] = replace(column, grid=replace(column.grid, cells=cells))

    def keep(self, rows: Flags) -> None:
        if not rows.all():
            kept = list(compress(next(iter(self._columns.values())).rows, rows))
            self._columns = {name: replace(c, rows=kept) for name, c in self._columns.items()}

    def keep_chosen_rows(self) -> None:
        wanted = defaultdict(list)
        for heading, value in map(self._pair, self.answers.rows):
            wanted[self._table.column(heading).name].append(value)
        for name, values in wanted.items():
            codes = codes_in(self._columns[name])
            for value in values:
                if code_of(value) not in codes:
                    held = quoted(distinct(self._columns[name]), "and")
                    raise self.error(f'No row has "{value}" under "{name}", which holds {held}.')
            self.keep(np.isin(codes, [code_of(value) for value in values]))

    def keep_one(self, role: Role, why: str, preferred: str = "") -> None:
        """The rows with the preferred value. Without any, the user is asked to choose."""
        if role not in self or len(set(codes := self.codes(role))) == 1:
            return
        column = self[role]
        if preferred and code_of(preferred) in codes:
            self.note(f'Only the rows whose "{column.name}" is {preferred} are used. {why}')
            self.keep(codes == code_of(preferred))
            return
        held = distinct(column)
        example = "GR" if "GR" in held else held[0]
        how = self.answers.how_to_choose_rows.format(heading=column.name, value=example)
        message = f'"{column.name}" holds {quoted(held, "and")}. {why} {how}'
        raise InputError(column.problem(int(np.argmax(codes != codes[0])), message))

    def codes(self, role: Role) -> Floats:
        """Zeros, if there is no such column."""
        if role not in self:
            return np.zeros(len(self))
        is_blank = np.array([not isinstance(v, str | float) for v in self[role].values])
        self.require(role, ~is_blank, "a number or a name")
        return codes_in(self[role])

    def amounts(self, role: Role) -> Floats:
        numbers = self[role].numbers()
        self.require(role, numbers >= 0, "a number, of zero or more")
        return numbers

    def shares(self, role: Role) -> Floats:
        """Under a heading such as "Rate (%)", 5 is 5%."""
        column = self[role]
        return self.amounts(role) / (100 if "%" in column.name and not column.is_percentages else 1)

    def require(self, role: Role, is_valid: Flags, what: str) -> None:
        column = self[role]
        refuse(
            column.problem(
                row, f'"{column.name}" is {shown_cell(column.values[row])}. It must be {what}.'
            )
            for row in np.flatnonzero(~is_valid).tolist()
        )

    def _named(self, text: str) -> tuple[Role, str]:
        word, heading = self._pair(text)
        for role in Role:
            if _plain(role) == _plain(word):
                return role, "" if fold(heading) == "none" else self._table.column(heading).name
        raise self.error(f'In "{text}", "{word}" must be one of {quoted(Role)}.')

    def _pair(self, text: str) -> tuple[str, str]:
        left, _, right = (part.strip() for part in text.partition("="))
        if not (left and right):
            raise self.error(f'"{text}" needs a name, then "=", and then a heading or a value.')
        return left, right


def distinct(column: Column) -> list[str]:
    """The first few values that differ."""
    return list(islice(dict.fromkeys(map(as_text, column.values)), 8))
