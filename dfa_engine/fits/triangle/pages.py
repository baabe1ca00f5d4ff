"""The fit of a triangle on its pages."""

from collections.abc import Iterator, Sequence

import numpy as np

from dfa_engine.actuarial.chain_ladder import SYSTEMIC_VOLATILITY, ChainLadder
from dfa_engine.arrays import Floats, Integers, ratio
from dfa_engine.assumptions.schema import Value, declarations
from dfa_engine.company.pages.reserves import WHY_SYSTEMIC, by_year_tables, cells, origins_table
from dfa_engine.company.proposal import proposal_table
from dfa_engine.company.underwriting.reserves import MOST_TAIL, Reserves
from dfa_engine.company.underwriting.triangle import TriangleAmounts
from dfa_engine.fits.triangle.findings import TriangleFindings
from dfa_engine.report.charts import Axis, Curve, LineChart, Look
from dfa_engine.report.document import (
    Block,
    Charts,
    Page,
    Report,
    Style,
    Table,
    Writeup,
    paragraphs,
)

_DEVELOPMENT = "Year of development"


def write_up(findings: TriangleFindings, source: str, choices: Sequence[str]) -> Writeup:
    triangle, ladder = findings.triangle, findings.ladder
    summary, cautions = findings.summary(), findings.cautions()
    more = {}
    if findings.priors is not None and findings.by_prior is not None:
        more = {
            "Prior ultimate": findings.priors,
            "Bornhuetter-Ferguson reserve": findings.by_prior,
        }
    fit: list[Block] = [
        *paragraphs(summary, [*triangle.doubts, *cautions]),
        origins_table("Reserve by origin year", triangle.origins, ladder, more),
        *_development(ladder),
        *_charts(triangle.origins, ladder),
    ]
    if triangle.is_paid is not False:
        fit.append(_proposal(findings, source, choices))
    as_read: list[Block] = [
        *paragraphs(map(str, triangle.notes), triangle.doubts),
        *_by_origin("Cumulative amounts, as fitted", findings, ladder.cumulative, Style.MONEY),
        *_by_origin(
            "Each year's ratio to the year before", findings, _ratios(ladder), Style.NUMBER
        ),
    ]
    pages = [
        Page("Triangle fit", "Reserve and payment pattern", fit),
        Page("Triangle as read", "The triangle as it was understood", as_read),
    ]
    report = Report(f"Fitted to {source}", pages, findings.money.decimals)
    return Writeup(report, summary, findings.data(), [*triangle.doubts, *triangle.notes], cautions)


def _development(ladder: ChainLadder) -> Iterator[Table]:
    rows = {
        "Factor to the next year": cells(ladder.factors, Style.NUMBER),
        "Mack's sigma": cells([] if ladder.sigmas is None else ladder.sigmas, Style.NUMBER),
        "Share paid in the year": cells(ladder.pattern, Style.PERCENT),
        "Share paid by its end": cells(np.cumsum(ladder.pattern), Style.PERCENT),
    }
    note = "Year 1 is the origin year."
    if ladder.tail != 1:
        note += " The tail's share is spread over further years, dying away as the factors do."
    elif ladder.suggested_tail:
        note += f" Carried on, the factors suggest a tail of {ladder.suggested_tail:,.4f}."
    if (ladder.pattern < 0).any():
        note += " A negative share is a year in which recoveries exceed payments."
    yield from by_year_tables("Development and payment pattern", rows, note)
    yield from by_year_tables(
        "When the reserve is paid",
        {"Expected payments": cells(ladder.payments[:-1])},
        "Year 1 is the year after the latest diagonal.",
    )


def _ratios(ladder: ChainLadder) -> Floats:
    before, after = ladder.cumulative[:, :-1], ladder.cumulative[:, 1:]
    ratios = np.where(ladder.pairs & (before != 0), ratio(after, before), np.nan)
    return np.pad(ratios, ((0, 0), (1, 0)), constant_values=np.nan)


def _by_origin(
    title: str, findings: TriangleFindings, values: Floats, style: Style
) -> Iterator[Table]:
    rows = zip(findings.triangle.origins, values, strict=True)
    return by_year_tables(title, {origin: cells(own, style) for origin, own in rows}, "")


def _charts(origins: Sequence[str], ladder: ChainLadder) -> Iterator[Charts]:
    years = np.arange(1.0, len(ladder.pattern) + 1)
    curves = []
    for origin, amounts, ultimate in zip(origins, ladder.cumulative, ladder.ultimates, strict=True):
        (known,) = np.nonzero(~np.isnan(amounts))
        if ultimate and len(known) > 1:
            shares = amounts[known] / ultimate
            curves.append(Curve(origin, years[known].tolist(), shares.tolist(), Look.FAINT))
    curves.append(Curve("Fitted pattern", years.tolist(), np.cumsum(ladder.pattern).tolist()))
    charts = [
        LineChart(
            "Each origin's development, against the pattern",
            Axis(_DEVELOPMENT, limits=(0, len(years))),
            Axis("Share of the ultimate", is_percent=True),
            curves,
        )
    ]
    rows, steps = np.nonzero(~np.isnan(ladder.residuals))
    if rows.size:
        residuals = ladder.residuals[rows, steps]
        charts += [
            _residual_chart("development", _DEVELOPMENT, steps + 2, residuals),
            _residual_chart("origin", f"Origin (1 is {origins[0]})", rows + 1, residuals),
            _residual_chart(
                "calendar year", f"Calendar year (1 is {origins[0]})", rows + steps + 2, residuals
            ),
        ]
    return (Charts(charts[first : first + 2]) for first in range(0, len(charts), 2))


def _residual_chart(by: str, x_title: str, x: Integers, residuals: Floats) -> LineChart:
    """A trend in the averages is a sign that the chain ladder does not fit."""
    places = np.unique(x)
    averages = [float(residuals[x == place].mean()) for place in places]
    curves = [
        Curve("Residual", x.tolist(), residuals.tolist(), Look.POINTS),
        Curve("Average, which should stay near zero", places.tolist(), averages),
    ]
    x_axis = Axis(x_title, limits=(0, float(places[-1]) + 1))
    return LineChart(f"Residuals by {by}", x_axis, Axis("Standard deviations"), curves)


def _proposal(findings: TriangleFindings, source: str, choices: Sequence[str]) -> Table:
    ladder, declared = findings.ladder, declarations(Reserves)
    is_incremental = findings.triangle.was_incremental

    def column(tail: float, opening: float | None = None) -> dict[str, Value | None]:
        values: dict[str, Value | None] = {
            "triangle": source,
            "triangle_amounts": TriangleAmounts["INCREMENTAL" if is_incremental else "CUMULATIVE"],
            "triangle_choice": "; ".join(choices) or None,
            "tail": None if tail == 1 else tail,
            "systemic": SYSTEMIC_VOLATILITY,
            "typed_opening": opening,
            "typed_volatility": None,
        }
        pattern = declared["typed_pattern"]
        cleared = dict.fromkeys(pattern.labels[: pattern.usage.rows])
        return {declared[field].label: value for field, value in values.items()} | cleared

    columns = {"Chain ladder": column(ladder.tail)}
    suggested = round(ladder.suggested_tail or 1, 4)
    if ladder.tail == 1 < suggested <= MOST_TAIL:
        columns["With the suggested tail"] = column(suggested)
    if findings.by_prior is not None:
        columns["Bornhuetter-Ferguson"] = column(ladder.tail, float(findings.by_prior.sum()))
    note = (
        "The triangle must be on a sheet of the company's workbook. The blanks are meant: a typed "
        f"reserve, volatility or pattern overrides the triangle's. {WHY_SYSTEMIC}"
    )
    return proposal_table(columns, note)
