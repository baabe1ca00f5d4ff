"""Loss ratios and combined ratios by line of business."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import sample_note
from dfa_engine.company.results.accounts import LineYear, Ratio
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, ColumnChart
from dfa_engine.report.document import Block, Charts, Page, Row, Style, Table
from dfa_engine.report.estimates import across, paired_headers, with_margin
from dfa_engine.simulation.measures import Estimate

_NOTE = (
    "Ratios are for the claims that occur in each year, undiscounted and before any later run-off. "
    "The combined ratio adds expenses, less reinsurance commission. A mean ratio is mean cost over "
    "mean premium."
)


@dataclass(frozen=True)
class RatioRow:
    basis: str
    name: str
    of: Callable[[LineYear], Ratio | None]
    is_combined: bool = False

    @property
    def caption(self) -> str:
        return f"{self.basis} {self.name}"


_GROSS = (
    RatioRow("Gross", "loss ratio", lambda year: year.gross_loss_ratio),
    RatioRow("Gross", "combined ratio", lambda year: year.gross_combined_ratio, is_combined=True),
)
RATIO_ROWS = (
    *_GROSS,
    RatioRow("Net", "loss ratio", lambda year: year.net_loss_ratio),
    RatioRow("Net", "combined ratio", lambda year: year.net_combined_ratio, is_combined=True),
)


def lines_page(context: CompanyContext) -> Page:
    return Page("Lines", context.title("Lines of business"), context.for_each_scenario(_blocks))


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    lines, years = scenario.accounts.lines, context.years(scenario)
    shown = RATIO_ROWS if scenario.accounts.treaties else _GROSS
    loss, combined = [r for r in shown if not r.is_combined], [r for r in shown if r.is_combined]
    yield from sample_note(context, scenario)
    yield Charts([_first_year(lines, loss), _first_year(lines, combined)])
    for line, results in lines.items():
        for part in across(len(years), 5):
            headers = ["Figure", *paired_headers(years[part])]
            is_last = line == list(lines)[-1]
            yield Table(line, headers, list(_rows(results[part], shown)), _NOTE if is_last else "")


def _rows(years: Sequence[LineYear], shown: Sequence[RatioRow]) -> Iterator[Row]:
    def percentages(label: str, estimates: list[Estimate | None], strong: bool = False) -> Row:
        return Row([label, *(c for e in estimates for c in with_margin(e, Style.PERCENT))], strong)

    yield Row(["Gross premium", *(cell for year in years for cell in with_margin(year.premium))])
    for row in shown:
        ratios = [row.of(year) for year in years]
        yield percentages(row.caption, [r.mean if r else None for r in ratios], row.is_combined)
        if row.is_combined:
            yield percentages("    5th percentile", [r.low if r else None for r in ratios])
            yield percentages("    95th percentile", [r.high if r else None for r in ratios])
    if any(year.run_off.se or year.run_off.value for year in years):
        run_off = (cell for year in years for cell in with_margin(year.run_off))
        yield Row(["Run-off gain on earlier years, net", *run_off])


def _first_year(lines: dict[str, list[LineYear]], rows: Sequence[RatioRow]) -> ColumnChart:
    def mean(ratio: Ratio | None) -> float:
        return ratio.mean.value if ratio else 0.0

    first = rows[0]
    return ColumnChart(
        f"Mean {first.name} in the first year",
        Axis("Line of business"),
        Axis(first.caption if len(rows) == 1 else first.name.capitalize(), is_percent=True),
        list(lines),
        {row.basis: [mean(row.of(years[0])) for years in lines.values()] for row in rows},
    )
