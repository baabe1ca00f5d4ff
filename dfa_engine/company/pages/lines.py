"""Loss ratios and combined ratios by line of business."""

from collections.abc import Iterator, Sequence

from dfa_engine.company.pages.context import Context
from dfa_engine.company.pages.statistics import sample_note
from dfa_engine.company.results.accounts import LineYear
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, ColumnChart
from dfa_engine.report.document import Block, Cell, Charts, Page, Row, Style, Table
from dfa_engine.report.estimates import across, paired_headers, with_margin

_NOTE = (
    "Ratios are for the claims that occur in each year, undiscounted and before any later run-off. "
    "The combined ratio adds expenses, less reinsurance commission. A mean ratio is mean cost over "
    "mean premium."
)


def lines_page(context: Context) -> Page:
    return Page("Lines", context.title("Lines of business"), context.for_each_scenario(_blocks))


def _blocks(context: Context, scenario: CompanyResult) -> Iterator[Block]:
    lines, years = scenario.accounts.lines, context.years(scenario)
    bases = ("Gross", "Net") if scenario.accounts.treaties else ("Gross",)
    yield from sample_note(context, scenario)
    yield Charts([_first_year(lines, bases, kind) for kind in ("loss ratio", "combined ratio")])
    names = [f"{basis} {kind} ratio" for basis in bases for kind in ("loss", "combined")]
    for line, results in lines.items():
        for part in across(len(years), 5):
            headers = ["Figure", *paired_headers(years[part])]
            is_last = line == list(lines)[-1]
            yield Table(line, headers, list(_rows(results[part], names)), _NOTE if is_last else "")


def _rows(years: Sequence[LineYear], names: list[str]) -> Iterator[Row]:
    yield Row(["Gross premium", *(cell for year in years for cell in with_margin(year.premium))])
    for name in names:
        labels = {"mean": name}
        if "combined" in name:
            labels |= {"low": "    5th percentile", "high": "    95th percentile"}
        for field, label in labels.items():
            cells: list[Cell] = [label]
            for year in years:
                ratio = year.ratios.get(name)
                cells += with_margin(getattr(ratio, field) if ratio else None, Style.PERCENT)
            yield Row(cells, strong="combined" in label)
    if any(year.run_off.se or year.run_off.value for year in years):
        run_off = (cell for year in years for cell in with_margin(year.run_off))
        yield Row(["Run-off gain on earlier years, net", *run_off])


def _first_year(lines: dict[str, list[LineYear]], bases: Sequence[str], kind: str) -> ColumnChart:
    def mean(years: list[LineYear], basis: str) -> float:
        ratio = years[0].ratios.get(f"{basis} {kind}")
        return ratio.mean.value if ratio else 0.0

    return ColumnChart(
        f"Mean {kind} in the first year",
        Axis("Line of business"),
        Axis(f"{bases[0]} {kind}" if len(bases) == 1 else kind.capitalize(), is_percent=True),
        list(lines),
        {basis: [mean(years, basis) for years in lines.values()] for basis in bases},
    )
