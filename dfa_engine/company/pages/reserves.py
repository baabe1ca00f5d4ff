"""The reserves of the lines that have a triangle. The fit of a triangle shares these tables."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dfa_engine.actuarial.chain_ladder import (
    SYSTEMIC_VOLATILITY,
    ChainLadder,
    ReserveError,
    with_systemic,
)
from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.underwriting.line import Line
from dfa_engine.company.underwriting.reserves import Reserves
from dfa_engine.company.underwriting.triangle import triangle_cautions
from dfa_engine.report.document import (
    Block,
    Cell,
    Number,
    Page,
    Paragraph,
    Row,
    Style,
    Table,
    paragraphs,
)
from dfa_engine.report.estimates import across
from dfa_engine.text import listing, quoted
from dfa_engine.workbook.tables.triangle.reading import ClaimsTriangle

WHY_SYSTEMIC = (
    "A triangle's own volatility is too low. On 211 real US triangles, the next year's result fell "
    "outside its 90% range 27% of the time; with a systemic term of 10%, 12% of the time. That "
    "size was chosen on the same data, which cover two lines and two dates and cannot confirm a "
    "1-in-200 level. It does not remove bias, and booked reserves move differently."
)
_YEARS_ACROSS = 12


def reserves_page(context: CompanyContext) -> Page | None:
    """A scenario is shown only if its reserves differ from the first one's."""

    def own(_: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
        if scenario is context.base or _inputs(scenario.company) != _inputs(context.base.company):
            yield from _blocks(scenario.company)

    if not (blocks := context.for_each_scenario(own)):
        return None
    opening = "These figures are worked out from the triangles, so they have no sampling error."
    if len(context.scenarios) > 1:
        opening += " A scenario is shown only if its reserves differ from the first one's."
    return Page("Reserves", context.title("Reserves"), [Paragraph(opening), *blocks])


def _with_triangles(
    company: Company,
) -> Iterator[tuple[Line, Reserves, ClaimsTriangle, ChainLadder]]:
    for line in company.lines:
        if (reserves := line.reserves) and reserves.triangle and reserves.ladder:
            yield line, reserves, reserves.triangle.claims, reserves.ladder


def _inputs(company: Company) -> list[object]:
    return [(x.name, own) for year in company.years for x, own, *_ in _with_triangles(year)]


def _blocks(company: Company) -> Iterator[Block]:
    if not (lines := list(_with_triangles(company))):
        return
    yield _overview([(line.name, reserves, ladder) for line, reserves, _, ladder in lines])
    sources = (f"{line.name}: {_source(company, line, own)}" for line, own, *_ in lines)
    yield from paragraphs(sources, reserve_cautions(company))
    for line, reserves, triangle, ladder in lines:
        used = {}
        if reserves.typed_opening is not None and reserves.has_origin_years:
            used["Reserve as entered"] = ladder.reserves * reserves.opening / ladder.reserve
        yield origins_table(f"{line.name}: reserve by origin year", triangle.origins, ladder, used)
        yield from by_year_tables(
            f"{line.name}: payments",
            {
                "Share of a new year's claims": cells(reserves.shares, Style.PERCENT),
                "Of the opening reserve": cells(reserves.opening * reserves.opening_shares),
            },
            "Expected payments, before reinsurance and any inflation beyond that allowed for.",
        )


def _overview(lines: Sequence[tuple[str, Reserves, ChainLadder]]) -> Table:
    rows = []
    for name, reserves, ladder in lines:
        own = ladder.volatility
        combined = None if own is None else with_systemic(own, reserves.systemic)
        amounts = cells([ladder.reserve, reserves.opening])
        shares = cells([own, reserves.systemic, combined, reserves.volatility], Style.PERCENT)
        rows.append(Row([name, Number(ladder.tail, Style.NUMBER), *amounts, *shares]))
    headers = [
        *("Line", "Tail factor", "Triangle's reserve", "Reserve used"),
        *("Own volatility", "Systemic volatility", "Combined", "Volatility used"),
    ]
    note = f"Own volatility is the one-year standard error over the reserve. {WHY_SYSTEMIC}"
    return Table("Opening reserves and their yearly volatility", headers, rows, note)


def _source(company: Company, line: Line, reserves: Reserves) -> str:
    typed = {
        "Opening reserve": reserves.typed_opening is not None,
        "Reserve volatility": reserves.typed_volatility is not None,
        "Paid in year": bool(reserves.typed_pattern),
    }
    text = f'The triangle is on the sheet "{reserves.triangle}".'
    if labels := [label for label, is_typed in typed.items() if is_typed]:
        text += f" What is typed in {quoted(labels, 'and')} overrides it."
    if typed["Reserve volatility"]:
        text += " The systemic term is not added to a typed volatility."
    position = company.lines.index(line)
    by_year = [(year.lines[position].reserves or reserves).volatility for year in company.years]
    changes = [
        f"{volatility:.1%} from year {year + 1}"
        for year, volatility in enumerate(by_year)
        if year and volatility != by_year[year - 1]
    ]
    return text + (f" The plan makes the volatility {listing(changes, 'and')}." if changes else "")


def reserve_cautions(company: Company) -> Iterator[str]:
    for line, reserves, triangle, ladder in _with_triangles(company):
        for text in (*triangle_cautions(triangle, ladder), *_cautions(line, reserves, ladder)):
            yield f"The triangle of {line.name}: {text}"


def _cautions(line: Line, reserves: Reserves, ladder: ChainLadder) -> Iterator[str]:
    newest, premium = float(np.median(ladder.ultimates[-3:])), line.yearly_premium
    if premium and newest > 0 and not 0.02 < newest / premium < 20:
        yield (
            f"A recent origin year costs {newest:,.0f}, against a yearly premium of "
            f'{premium:,.0f}. If the triangle is in other units, enter a "Triangle multiplier".'
        )
    if reserves.opening and not reserves.has_origin_years:
        yield (
            "The triangle leaves next to nothing to pay on balance, so the opening reserve is run "
            "off as if the line had always been the same size."
        )
    if reserves.typed_volatility is not None:
        return
    if reserves.systemic < SYSTEMIC_VOLATILITY and reserves.inflation_allowed is None:
        yield (
            f"The systemic volatility is below the {SYSTEMIC_VOLATILITY:.0%} that real outcomes "
            "call for, so reserve risk is likely to be understated."
        )
    if reserves.inflation_allowed is not None and reserves.systemic >= SYSTEMIC_VOLATILITY:
        yield (
            "The reserves also follow simulated inflation. Past inflation is already in the "
            "triangle, and its surprises are in the systemic term, so part of it counts twice. A "
            "smaller systemic term may do."
        )


def cells(values: Floats | Sequence[float | None], style: Style = Style.MONEY) -> list[Cell]:
    """NaN is blank."""
    return [None if x is None or np.isnan(x) else Number(float(x), style) for x in values]


def origins_table(
    title: str, origins: Sequence[str], ladder: ChainLadder, more: Mapping[str, Floats]
) -> Table:
    """``more`` has further columns of amounts."""

    def summed(amounts: Floats) -> list[Cell]:
        return cells(np.append(amounts, amounts.sum()))

    def errors(error: ReserveError | None) -> list[Cell]:
        return cells(np.append(error.by_origin, error.total)) if error else ["None"] * count

    count = len(origins) + 1
    columns: dict[str, Sequence[Cell]] = {
        "Origin": [*origins, "Total"],
        "To date": summed(ladder.latest),
        "To ultimate": [*cells(ladder.to_ultimate[ladder.ages], Style.NUMBER), None],
        "Ultimate": summed(ladder.ultimates),
        "Reserve": summed(ladder.reserves),
        "Standard error to ultimate": errors(ladder.mack_error),
        "Standard error over one year": errors(ladder.one_year_error),
        **{heading: summed(amounts) for heading, amounts in more.items()},
    }
    rows = [Row([own[i] for own in columns.values()], strong=i == count - 1) for i in range(count)]
    note = (
        "By the chain ladder. The error to ultimate is Mack's, and that over one year is Merz and "
        "Wüthrich's. Neither has the systemic term, and the origins' errors do not add up to the "
        "total's. A projection holds one volatility for every year, so it does not reproduce "
        "Mack's error."
    )
    return Table(title, list(columns), rows, note)


def by_year_tables(title: str, rows: Mapping[str, Sequence[Cell]], note: str) -> Iterator[Table]:
    """With a column for each year, on as many tables as that takes."""
    years = [f"Year {year + 1}" for year in range(max(map(len, rows.values())))]
    parts = across(len(years), _YEARS_ACROSS)
    for part in parts:
        body = [Row([label, *own[part]]) for label, own in rows.items() if any(own[part])]
        heading = title if part is parts[0] else ""
        yield Table(heading, ["", *years[part]], body, note if part is parts[-1] else "")
