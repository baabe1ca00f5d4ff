"""The sheet that users' formulas may point at.

A figure is known by its label, which is made from its output's name. Every output has every row.
Nothing here is rounded.
"""

from collections.abc import Iterator

from dfa_engine.cells.pages.outputs import CellContext
from dfa_engine.cells.pages.scale import Scale, scalar_scale
from dfa_engine.cells.results import CellResult
from dfa_engine.cells.scenario import FIGURES, figure_key
from dfa_engine.report.document import Cell, Number, Page, Row, Style, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import fold
from dfa_engine.workbook.layout import KEY_FIGURES


def key_figures_page(context: CellContext) -> Page:
    columns = [list(_figures(context, scenario)) for scenario in context.run.scenarios]
    rows, taken = [], set()
    for figures in zip(*columns, strict=True):
        label = figures[0][0]
        while fold(label) in taken:  # names that differ only in case or spacing
            label += " (again)"
        taken.add(fold(label))
        rows.append(Row([label, *(cell for _, cells in figures for cell in cells)]))
    note = (
        "Point your own formulas at this sheet: Run simulation updates it in place, and each "
        f"figure keeps its cell for as long as its output keeps its name. {MARGIN_NOTE}"
    )
    table = Table("", ["Figure", *paired_headers(list(context.outputs))], rows, note)
    return Page(KEY_FIGURES, KEY_FIGURES, [table], is_lookup=True)


def _figures(context: CellContext, scenario: CellResult) -> Iterator[tuple[str, list[Cell]]]:
    settings = context.run.settings
    yield "Iterations", [Number(settings.iterations, Style.WHOLE), None]
    yield "Seed", [Number(settings.seed, Style.CODE), None]
    for output in context.outputs[scenario.name]:
        for figure in FIGURES:
            estimate = output.figure(figure)
            value, se = (estimate.value, estimate.se) if estimate else (None, None)
            yield figure_key(output.name, figure), _pair(value, se, output.scale)
        yield (
            f"{output.name}: iterations left out",
            [Number(output.errors, Style.WHOLE), None],
        )
    for quantity in context.model.statistic_cells:
        result = scenario.statistics[str(quantity.cell)]
        value = result.value if isinstance(result.value, float) else None
        scale = scalar_scale(value, quantity.is_percentage)
        yield f"Statistic cell: {quantity.name}", _pair(value, result.se, scale)


def _pair(value: float | None, se: float | None, scale: Scale) -> list[Cell]:
    """Small figures are not rounded here, so their format must keep them short."""
    style = Style.SCIENTIFIC if scale.style is Style.EXACT else scale.style
    error = None if se is None else Number(Z_95 * se, style, is_margin=True)
    return [Number(value, style), error]
