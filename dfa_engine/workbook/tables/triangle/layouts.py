"""Finding every triangle on a sheet, wide or long, and choosing one of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from openpyxl.utils import get_column_letter

from dfa_engine.assumptions.wording import shown_cell
from dfa_engine.errors import InputError, Problem
from dfa_engine.text import fold, listing, quoted, suggestion
from dfa_engine.workbook.grid import Grid
from dfa_engine.workbook.tables.column import looks_like_number, mostly
from dfa_engine.workbook.tables.triangle.periods import (
    FORM_CODE,
    PeriodLabel,
    is_sequence,
    period_of,
)

Place: TypeAlias = tuple[int, int]

TOTAL = re.compile(r"total|\bsum\b")
_ORIGIN = re.compile(r"origin|accident|underwriting|occurr|(loss|policy).?(year|date)|^(ay|uw?y)$")
_LAG = re.compile(r"lag|^age|delay|maturity|months")
_DEVELOPMENT = re.compile(r"^dev|development|calendar|valuation|payment.?(year|date)|^[cd]y$|as at")
_IDENTIFIER = re.compile(r"code|group|line|lob|company|segment|class|valuation|naic|(\b|_)id\b")
_EARLIER = re.compile(r"prior|earlier|older|before|previous|^pre\b|^<")
_SUMMARY = re.compile(rf"{TOTAL.pattern}|average|avg|mean|factor|ratio|[lc]df|premium|selected")
_BESIDE = re.compile(r"prem|prior|exposure|polic")
_PAID = re.compile(r"(?<!un)paid|payment")
_DERIVED = re.compile(r"factor|ratio|ldf|link|count|number|best estimate")
_NOT_PAID = re.compile(r"incur|reported|outstanding|reserve|provision|rbns|unpaid")
_MEASURE, _TABLE = "measure", "table"
_MOST_LISTED = 8


class Spot(NamedTuple):
    """Where an amount is, and where its two labels are."""

    origin: Place
    development: Place
    amount: Place


@dataclass
class Layout:
    """One triangle's cells. ``tags`` tell it from the sheet's others, and ``titles`` are the words
    above it. ``beside`` has the other columns' headings, and ``other_rows`` the other rows'
    labels."""

    tags: dict[str, str]
    titles: str
    header: int
    spots: list[Spot] = field(default_factory=list)
    beside: dict[int, str] = field(default_factory=dict)
    other_rows: dict[Place, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """What says what the amounts are, the most particular first."""
        others = " ".join(value for tag, value in self.tags.items() if tag != _MEASURE)
        return [fold(text) for text in (self.tags.get(_MEASURE, ""), others, self.titles)]

    @property
    def earlier_rows(self) -> list[int]:
        return [row for (row, _), label in self.other_rows.items() if _EARLIER.search(fold(label))]


def is_paid(names: Sequence[str]) -> bool | None:
    """By the first of these names that says. None if none does."""
    for name in names:
        if _PAID.search(name) or _NOT_PAID.search(name):
            return bool(_PAID.search(name))
    return None


def layouts_on(grid: Grid) -> list[Layout]:
    found: list[Layout] = []
    rows, start, position = grid.rows, 0, 0
    while position < len(rows):
        header, above, below = rows[position], rows[start:position][-5:], rows[position + 1 :]
        position += 1
        if runs := _runs(grid, header):
            wide = [_wide(grid, header, run, runs, above, below) for run in runs]
            found += [layout for own in wide for layout in own]
            ends = [own.spots[-1].amount[0] for each in wide for own in each]
            if ends:
                start = position = rows.index(max(ends)) + 1
        elif not found and (long := _long(grid, header, above, below)):
            return long
    return found


def _runs(grid: Grid, row: int) -> list[list[int]]:
    """The stretches of columns that this row heads with periods of development."""
    periods = {c: period_of(grid.cells[row, c]) for c in grid.headers(row)}
    runs = []
    for kind, group in groupby(periods.items(), lambda x: x[1] and (x[1].name, bool(x[1].months))):
        own = [(column, period) for column, period in group if period]
        restarts = [i for i in range(2, len(own)) if own[i][1] == own[0][1]]
        for first, last in pairwise([0, *restarts, len(own)]) if kind else ():
            labels = [period for _, period in own[first:last]]
            starts_early = labels[0].months or 0 <= min(p.at for p in labels) <= 24
            if starts_early and len(set(labels)) == len(labels) > 2 and is_sequence(labels):
                runs.append([column for column, _ in own[first:last]])
    return runs


def _origin(grid: Grid, place: Place) -> PeriodLabel | None:
    period = period_of(grid.cells.get(place))
    text = fold(grid.text(*place))
    return None if _EARLIER.search(text) or _SUMMARY.search(text) else period


def _origin_column(grid: Grid, header: int, columns: list[int], below: list[int]) -> int | None:
    """The nearest whose cells count off periods, and for choice one that is named so."""

    def counts_off(column: int) -> bool:
        periods = filter(None, (_origin(grid, (row, column)) for row in below[:1000]))
        return is_sequence(list(dict.fromkeys(periods))[:5])

    def merit(column: int) -> tuple[bool, bool, int]:
        is_dated = any((p := _origin(grid, (row, column))) and p.months for row in below[:4])
        return bool(_ORIGIN.search(fold(grid.text(header, column)))), is_dated, column

    return max(filter(counts_off, columns), key=merit, default=None)


def _wide(
    grid: Grid,
    header: int,
    run: list[int],
    runs: list[list[int]],
    above: list[int],
    below: list[int],
) -> list[Layout]:
    others = [c for c in grid.columns if not any(c in each for each in runs)]
    origin = _origin_column(grid, header, [c for c in others if c < run[0]], below)
    if origin is None:
        return []
    is_origin = {row: bool(_origin(grid, (row, origin))) for row in below}
    end = next((row for row in below if not is_origin[row] and _runs(grid, row)), None)
    body = [row for row in below if end is None or row < end]
    rows = [row for row in body if is_origin[row]]
    tag_columns = _tag_columns(grid, header, [c for c in others if c < runs[0][0]], rows, [origin])
    left = max((each[-1] for each in runs if each[-1] < origin), default=0)
    right = min((each[0] for each in runs if each[0] > run[-1]), default=grid.columns[-1] + 1)
    titles = _titles(grid, above, range(left + 1, right), run)
    first = period_of(grid.cells[header, run[0]])
    assert first
    name = titles[-1] if titles else f"{get_column_letter(run[0])}{header}"
    model = Layout(
        {_TABLE: name, _MEASURE: first.name},
        " ".join([*titles, grid.text(header, origin)]),
        header,
        beside={
            c: _heading(grid, c, [header, *above[:-3:-1]])
            for c in others
            if left < c < right and c not in (origin, *tag_columns)
        },
    )
    layouts = []
    for tags, own in _grouped(grid, header, tag_columns, rows):
        own = _until_repeated(grid, own, origin)
        near = [row for row in body if not tag_columns or own[0] - 2 <= row <= own[-1] + 1]
        spots = [Spot((r, origin), (header, c), (r, c)) for r in own for c in run]
        other_rows = {
            (row, origin): _row_label(grid, row, origin, run[0])
            for row in near
            if row not in own
            and not (tag_columns and is_origin[row])
            and any(looks_like_number(grid.cells.get((row, c))) for c in run)
        }
        layouts.append(replace(model, tags=model.tags | tags, spots=spots, other_rows=other_rows))
    return layouts


def _titles(grid: Grid, above: list[int], columns: range, run: list[int]) -> list[str]:
    """The lines of text above a table, ending with the one that best names it."""
    lines = [
        " ".join(grid.text(row, c) for c in grid.headers(row) if c in columns and c <= run[-1])
        for row in above
        if sum(looks_like_number(grid.cells[row, c]) for c in grid.headers(row)) < 2
    ]

    def merit(line: str) -> tuple[bool, bool]:
        is_caption = _DEVELOPMENT.search(fold(line)) or line.startswith("(")
        return is_paid([fold(line)]) is not None, not is_caption

    return sorted(filter(None, lines), key=merit)


def _heading(grid: Grid, column: int, rows: list[int]) -> str:
    return next(filter(None, (grid.text(row, column) for row in rows)), "")


def _row_label(grid: Grid, row: int, origin: int, first: int) -> str:
    texts = (grid.text(row, c) for c in (origin, *range(1, first)))
    labels = [text for text in texts if text and not FORM_CODE.fullmatch(fold(text))]
    return max(labels, key=lambda text: bool(TOTAL.search(fold(text))), default="")


def _until_repeated(grid: Grid, rows: list[int], origin: int) -> list[int]:
    """An origin that comes again after a break starts another table, such as one of factors."""
    seen = set()
    for position, row in enumerate(rows):
        period = _origin(grid, (row, origin))
        if period in seen and row > rows[position - 1] + 1:
            return rows[:position]
        seen.add(period)
    return rows


def _tag_columns(
    grid: Grid, header: int, columns: list[int], rows: list[int], keys: list[int]
) -> list[int]:
    """Those that name a line, a company or a measure, if the ``keys`` alone repeat."""
    if len({tuple(grid.cells.get((row, c)) for c in keys) for row in rows}) == len(rows):
        return []

    def names(column: int) -> bool:
        values = [grid.cells[row, column] for row in rows[:200] if (row, column) in grid.cells]
        heading = fold(grid.text(header, column))
        is_text = mostly([not looks_like_number(value) for value in values])
        return bool(values) and (is_text or bool(_IDENTIFIER.search(heading)))

    return [column for column in columns if column not in keys and names(column)]


def _grouped(
    grid: Grid, header: int, columns: list[int], rows: list[int]
) -> Iterator[tuple[dict[str, str], list[int]]]:
    """A blank name continues the one above it, as in a pivot table."""
    groups: dict[tuple[str, ...], list[int]] = {}
    names = ("",) * len(columns)
    for row in rows:
        names = tuple(grid.text(row, c) or old for c, old in zip(columns, names, strict=True))
        groups.setdefault(names, []).append(row)
    headings = [fold(grid.text(header, c)) or get_column_letter(c).lower() for c in columns]
    for names, own in groups.items():
        yield dict(zip(headings, names, strict=True)), own


def _long(grid: Grid, header: int, above: list[int], below: list[int]) -> list[Layout]:
    headings = grid.headers(header)
    origin = next((c for c, text in headings.items() if _ORIGIN.search(text)), None)
    origin = origin or next((c for c, text in headings.items() if text == "year"), None)
    if origin is None or not below or _runs(grid, below[0]):
        return []
    times = [
        column
        for words in (_LAG, _DEVELOPMENT)
        for column, text in headings.items()
        if column != origin
        and words.search(text)
        and mostly([bool(period_of(grid.cells.get((row, column)))) for row in below[:50]])
    ]
    rows = [row for row in below if _origin(grid, (row, origin))]
    if not (times and rows):
        return []
    others = [c for c in headings if c != origin and c not in times]
    tag_columns = _tag_columns(grid, header, others, rows, [origin, times[0]])
    amounts = [
        c
        for c in others
        if c not in tag_columns and any(looks_like_number(grid.cells.get((r, c))) for r in rows)
    ]
    measures = [c for c in amounts if not _BESIDE.search(headings[c])]
    measures = [c for c in measures if not _IDENTIFIER.search(headings[c])] or measures
    titles = " ".join(_titles(grid, above, range(1, grid.columns[-1] + 1), grid.columns))
    other_rows = {
        (row, origin): _row_label(grid, row, origin, measures[0])
        for row in sorted(set(below) - set(rows))
        if any(looks_like_number(grid.cells.get((row, c))) for c in measures)
    }
    return [
        Layout(
            {_MEASURE: grid.text(header, measure)} | tags,
            f"{titles} {headings[origin]} {headings[times[0]]}",
            header,
            [Spot((row, origin), (row, times[0]), (row, measure)) for row in own],
            {c: grid.text(header, c) for c in amounts if c not in measures},
            other_rows,
        )
        for tags, own in _grouped(grid, header, tag_columns, rows)
        for measure in measures
    ]


def check_row_labels(grid: Grid, layout: Layout) -> None:
    """Amounts among the origins, or just below them, whose label may be a mistyped origin."""
    rows = {spot.amount[0] for spot in layout.spots}
    columns = {spot.amount[1] for spot in layout.spots}
    for (row, column), label in layout.other_rows.items():
        if _EARLIER.search(fold(label)) or _SUMMARY.search(fold(label)):
            continue
        is_among = min(rows) < row < max(rows)
        is_lone = sum((row, c) in grid.cells for c in columns) == 1
        is_next = row in (min(rows) - 1, max(rows) + 1)
        if is_among or (is_next and (is_lone or re.search(r"\d", label))):
            shown = f'"{label}"' if label else "blank"
            message = f"The origin is {shown}. It must be a period, such as 2019 or 2019 Q3."
            raise InputError(grid.problem(row, column, message))


def check_column_labels(grid: Grid, layout: Layout) -> None:
    """A column next to a wide triangle that carries on its shape has a mistyped heading."""
    rows = {spot.amount[0] for spot in layout.spots}
    columns = sorted({spot.amount[1] for spot in layout.spots})

    def filled(column: int) -> int:
        return sum(looks_like_number(grid.cells.get((row, column))) for row in rows)

    for column, neighbour, change in (
        (columns[0] - 1, columns[0], 1),
        (columns[-1] + 1, columns[-1], -1),
    ):
        heading = fold(layout.beside.get(column, "total"))
        is_known = _SUMMARY.search(heading) or _BESIDE.search(heading)
        if len(columns) > 1 and not is_known and 0 < filled(column) == filled(neighbour) + change:
            message = (
                "This column looks like a part of the triangle, but its heading is "
                f"{shown_cell(grid.cells.get((layout.header, column)))}. Head it like the others."
            )
            raise InputError(grid.problem(layout.header, column, message))


def chosen(
    grid: Grid, layouts: list[Layout], choices: Sequence[str], advice: str
) -> tuple[Layout, list[Problem]]:
    """A choice is "NAME=VALUE", or the value alone. Of several measures, the paid is the usual."""
    everything = layouts
    for choice in choices:
        name, _, value = (fold(part) for part in choice.rpartition("="))
        offered = [[v for tag, v in each.tags.items() if name in ("", tag)] for each in layouts]
        exact = [any(fold(v) == value for v in own) for own in offered]
        partial = [any(value in fold(v) for v in own) for own in offered]
        matches = exact if any(exact) or value.isdigit() else partial
        if not any(matches):
            hint = suggestion(value, {v for own in offered for v in own})
            message = f'No triangle here matches "{choice}".{hint} {_on_offer(layouts)}'
            raise InputError(Problem(message.strip(), grid.name))
        layouts = [each for each, is_match in zip(layouts, matches, strict=True) if is_match]
    paid = [e for e in layouts if is_paid(e.names) and not _DERIVED.search(" ".join(e.names[:2]))]
    if len(layouts) > 1 and len(paid) != 1:
        message = f"There are {len(layouts):,} triangles here. {_on_offer(layouts)} {advice}"
        raise InputError(Problem(message, grid.name))
    layout = paid[0] if len(layouts) > 1 else layouts[0]
    if len(everything) == 1:
        return layout, []
    which = [f'{tag} "{layout.tags.get(tag)}"' for tag in _differences(everything)]
    message = (
        f"Of the {len(everything):,} triangles here, this is the one with "
        f"{listing(which or ['these cells'], 'and')}. The others are left out."
    )
    return layout, [grid.problem(*layout.spots[0].amount, message)]


def _differences(layouts: list[Layout]) -> dict[str, list[str]]:
    tags = dict.fromkeys(tag for each in layouts for tag in each.tags)
    values = {tag: list(dict.fromkeys(each.tags.get(tag, "") for each in layouts)) for tag in tags}
    return {tag: own for tag, own in values.items() if len(own) > 1}


def _on_offer(layouts: list[Layout]) -> str:
    return " ".join(
        f"The {tag} may be {quoted(values[:_MOST_LISTED])}"
        + (f", among {len(values):,}." if len(values) > _MOST_LISTED else ".")
        for tag, values in _differences(layouts).items()
    )
