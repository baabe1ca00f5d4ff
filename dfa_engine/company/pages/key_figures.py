"""The sheet that users' formulas may point at.

Its labels and their order are part of the workbook format. Every run has every row, whatever
its levels and horizon, and a new figure is only ever added at the end.
"""

from collections.abc import Callable
from functools import partial

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.projection import CEDED_CLAIMS, FINAL_SURPLUS, GROSS_CLAIMS
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.standard_formula.cautions import formula_cautions
from dfa_engine.report.document import Block, Cell, Number, Page, Row, Style, Table, paragraphs
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers, with_margin
from dfa_engine.simulation.description import PERCENTILES
from dfa_engine.simulation.settings import MOST_LEVELS
from dfa_engine.workbook.layout import KEY_FIGURES

_PLAIN = {
    "Mean final surplus": FigureKey.MEAN,
    "Standard deviation of final surplus": FigureKey.SD,
    "Chance of ruin at any time": FigureKey.RUIN,
    "Chance of ruin at the horizon": FigureKey.RUIN_AT_HORIZON,
    "Chance of ending below the shortfall level": FigureKey.SHORTFALL,
}
_AT_A_LEVEL = {
    "VaR over the horizon": FigureKey.VAR,
    "TVaR over the horizon": FigureKey.TVAR,
    "VaR over the first year": FigureKey.ONE_YEAR_VAR,
    "TVaR over the first year": FigureKey.ONE_YEAR_TVAR,
}
_SOLVENCY = {
    "Simulated SCR": FigureKey.SCR,
    "Solvency ratio on the simulated SCR": FigureKey.SOLVENCY_RATIO,
    "Standard formula SCR": FigureKey.STANDARD_SCR,
    "Solvency ratio on the standard formula": FigureKey.STANDARD_RATIO,
    "MCR": FigureKey.MCR,
}


def key_figures_page(context: CompanyContext) -> Page:
    settings = context.settings
    rows: list[Row] = []

    def add(label: str, cells: Callable[[CompanyResult], list[Cell]]) -> None:
        rows.append(Row([label, *(cell for s in context.scenarios for cell in cells(s))]))

    def exact(value: float | None, style: Style, _: CompanyResult | None = None) -> list[Cell]:
        return [Number(value, style), None]

    add("Iterations", partial(exact, settings.iterations, Style.WHOLE))
    add("Seed", partial(exact, settings.seed, Style.CODE))
    add("Horizon in years", lambda s: exact(s.company.basis.timeline.horizon, Style.EXACT))
    add("Opening surplus", lambda s: exact(s.company.basis.opening_surplus, Style.MONEY))
    add("Shortfall level", lambda s: exact(s.company.basis.shortfall_threshold, Style.MONEY))
    for label, kind in _PLAIN.items():
        add(label, partial(context.cells, kind))
    for slot in range(MOST_LEVELS):
        level = settings.levels[slot] if slot < len(settings.levels) else None
        add(f"Confidence level {slot + 1}", partial(exact, level, Style.EXACT_PERCENT))
        for label, kind in _AT_A_LEVEL.items():
            add(f"{label}, level {slot + 1}", partial(context.cells, kind.at(level)))
    for percentile in PERCENTILES:
        add(f"Final surplus, percentile {percentile:g}", partial(_percentile, percentile))
    add("Mean gross claims", lambda s: with_margin(s.outputs[GROSS_CLAIMS].mean))
    add("Mean ceded claims", lambda s: with_margin(s.outputs[CEDED_CLAIMS].mean))
    for label, kind in _SOLVENCY.items():
        add(label, partial(context.cells, kind))

    headers = ["Figure", *paired_headers([scenario.name for scenario in context.scenarios])]
    note = (
        "Point your own formulas at this sheet: Run simulation updates it in place, and each "
        f"figure keeps its cell. VaR and TVaR are losses; below zero is a gain. {MARGIN_NOTE}"
    )
    blocks: list[Block] = [
        Table("", headers, rows, note),
        *paragraphs((), context.cautions(lambda s: formula_cautions(s.company))),
    ]
    return Page(KEY_FIGURES, context.title(KEY_FIGURES), blocks, is_lookup=True)


def _percentile(percentile: float, scenario: CompanyResult) -> list[Cell]:
    return with_margin(scenario.outputs[FINAL_SURPLUS].percentiles[percentile])
