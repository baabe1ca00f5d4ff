"""Simulated figures as table cells, each beside its sampling error."""

from collections.abc import Mapping

from dfa_engine.assumptions.declaration import Unit
from dfa_engine.report.document import Cell, Number, Row, Style, Table
from dfa_engine.simulation.description import PERCENTILES, Description
from dfa_engine.simulation.measures import Z_95, Estimate
from dfa_engine.simulation.sharing import independent_trials

MARGIN = "Sampling error"
MARGIN_NOTE = (
    "Sampling error (±) is 1.96 standard errors: 95 times in 100, endless iterations would give a "
    "figure this close. It does not allow for wrong assumptions."
)


def margin(estimate: Estimate) -> float:
    return Z_95 * estimate.se


def probability_margin(estimate: Estimate, iterations: int) -> float:
    """An event that was never seen may still have a chance of three in ``iterations``."""
    return margin(estimate) or min(3 / independent_trials(iterations), 1.0)


def with_margin(estimate: Estimate | None, style: Style = Style.MONEY) -> list[Cell]:
    if estimate is None:
        return [Number(None, style), Number(None, style, is_margin=True)]
    return [Number(estimate.value, style), Number(margin(estimate), style, is_margin=True)]


def probability(estimate: Estimate, iterations: int) -> list[Cell]:
    error = Number(probability_margin(estimate, iterations), Style.PERCENT, is_margin=True)
    return [Number(estimate.value, Style.PERCENT), error]


def across(count: int, most: int) -> list[slice]:
    """Columns split among as few tables as will hold them, with at most ``most`` in each."""
    return [slice(start, start + most) for start in range(0, count, most)]


def paired_headers(names: list[str]) -> list[str]:
    return [header for name in names for header in (name, MARGIN)]


def statistics_table(title: str, outputs: Mapping[str, Description]) -> Table:
    def row(label: str, cells: list[list[Cell]]) -> Row:
        return Row([label, *(cell for pair in cells for cell in pair)])

    def exact(values: list[float | None], style: Style) -> list[list[Cell]]:
        return [[Number(value, style), None] for value in values]

    described = outputs.values()
    tests = [description.normality for description in described]
    rows = [
        row("Mean", [with_margin(d.mean) for d in described]),
        row("Standard deviation", [with_margin(d.sd) for d in described]),
        row("Lowest seen", exact([d.minimum for d in described], Style.MONEY)),
        row("Highest seen", exact([d.maximum for d in described], Style.MONEY)),
        row("Skewness", [with_margin(d.skewness, Style.NUMBER) for d in described]),
        row("Excess kurtosis", [with_margin(d.excess_kurtosis, Style.NUMBER) for d in described]),
        row("Jarque-Bera statistic", exact([t[0] if t else None for t in tests], Style.NUMBER)),
        row("Jarque-Bera p-value", exact([t[1] if t else None for t in tests], Style.PERCENT)),
        row(
            "Consistent with a normal distribution",
            [[None if t is None else "Yes" if t[1] >= 0.05 else "No", None] for t in tests],
        ),
        Row(["Percentiles"], strong=True),
        *(row(f"{p:g}%", [with_margin(d.percentiles[p]) for d in described]) for p in PERCENTILES),
    ]
    note = (
        "A percentile is the value that this share of the iterations falls below. A normal "
        f"distribution has no skewness and no excess kurtosis. {MARGIN_NOTE}"
    )
    return Table(title, ["Statistic", *paired_headers(list(outputs))], rows, note)


def value_style(unit: Unit | None) -> Style:
    """How an assumption's number is shown."""
    if unit and unit.is_percentage:
        return Style.EXACT_PERCENT
    return Style.CODE if unit is Unit.WHOLE else Style.EXACT
