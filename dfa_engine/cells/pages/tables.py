"""The pages that are tables, with a row for each item so that hundreds stay readable."""

from collections.abc import Iterator, Sequence
from functools import partial

from dfa_engine.cells.pages.charts import output_curves
from dfa_engine.cells.pages.outputs import (
    CellContext,
    Scale,
    ShownOutput,
    scalar_cell,
    scalar_scale,
)
from dfa_engine.cells.results import CellResult
from dfa_engine.cells.scenario import FIGURES, TAILS, figure_key
from dfa_engine.cells.spreadsheet.labels import NamedCell
from dfa_engine.report.document import Block, Cell, Charts, Number, Page, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, MARGIN_NOTE, margin, paired_headers, probability
from dfa_engine.simulation.description import PERCENTILES, Description
from dfa_engine.simulation.measures import Z_95
from dfa_engine.text import fold
from dfa_engine.workbook.layout import KEY_FIGURES

_LONGEST_FORMULA = 120

_FIGURES = ["Mean", "Change in mean", "Change in 5th percentile", "Change in 95th percentile"]


def headline_table(title: str, outputs: Sequence[ShownOutput], note: str) -> Table:
    def cells(output: ShownOutput, d: Description) -> list[Cell]:
        shown = output.scale.with_margin
        return [
            cell for e in (d.mean, d.sd, d.percentiles[5], d.percentiles[95]) for cell in shown(e)
        ]

    rows = [Row([o.name, *(cells(o, d) if (d := o.description) else [None])]) for o in outputs]
    figures = ["Mean", "Standard deviation", "5th percentile", "95th percentile"]
    return Table(title, ["Output", *paired_headers(figures)], rows, note)


def statistics_page(context: CellContext) -> Page:
    blocks = context.for_each_scenario(lambda s: _statistics(context.outputs[s.name]))
    return Page("Statistics", "Statistics, percentiles and tails", blocks)


def inputs_page(context: CellContext) -> Page | None:
    if not context.model.inputs:
        return None
    is_same = all(s.inputs == context.base.inputs for s in context.run.scenarios)
    table = partial(_inputs, context)
    blocks = table(context.base) if is_same else context.for_each_scenario(table)
    return Page("Simulated inputs", "The uncertain inputs, as they were drawn", blocks)


def statistic_cells_page(context: CellContext) -> Page | None:
    if not context.model.statistic_cells:
        return None
    blocks = context.for_each_scenario(partial(_statistic_cells, context))
    return Page("Statistic cells", "What the statistic cells come to", blocks)


def _statistics(outputs: list[ShownOutput]) -> Iterator[Table]:
    moments = paired_headers(["Mean", "Standard deviation"])
    shape = ["Lowest seen", "Highest seen", "Skewness", "Excess kurtosis", "Iterations left out"]
    yield Table(
        "Statistics",
        ["Output", "Cell", *moments, *shape],
        [Row([o.name, str(o.quantity.cell), *_moments(o)]) for o in outputs],
        f"An iteration is left out if it gives an error, text or a blank. {MARGIN_NOTE}",
        spans=(1, 2, *[1] * 9),
    )
    described = [(o, d) for o in outputs if (d := o.description)]
    if not described:
        return
    yield Table(
        "Percentiles",
        ["Output", *(f"{p:g}%" for p in PERCENTILES), "Largest sampling error"],
        [Row([o.name, *_percentiles(o.scale, d)]) for o, d in described],
        "A percentile is the value that this share of the iterations falls below. Of a loss, the "
        "99.5th is the VaR 99.5%. Of a profit, the 0.5th is that VaR with its sign reversed.",
    )
    yield Table(
        "Tails",
        ["Output", *paired_headers([*map(str.capitalize, TAILS), "Chance below zero"])],
        [Row([o.name, *_tails(o, d)]) for o, d in described],
        "Of a loss, the mean of the highest 0.5% is the TVaR 99.5%. Of a profit, look at the "
        "lowest.",
    )


def _moments(output: ShownOutput) -> list[Cell]:
    d, scale = output.description, output.scale
    errors = Number(output.errors, Style.WHOLE)
    if d is None:
        return [*[None] * 8, errors]
    shape = (Number(e.value if e else None, Style.NUMBER) for e in (d.skewness, d.excess_kurtosis))
    ends = map(scale.number, (d.minimum, d.maximum))
    return [*scale.with_margin(d.mean), *scale.with_margin(d.sd), *ends, *shape, errors]


def _percentiles(scale: Scale, description: Description) -> list[Cell]:
    estimates = description.percentiles.values()
    largest = scale.number(max(map(margin, estimates)), is_margin=True)
    return [*(scale.number(estimate.value) for estimate in estimates), largest]


def _tails(output: ShownOutput, description: Description) -> list[Cell]:
    means = [cell for name in TAILS for cell in output.scale.with_margin(output.figure(name))]
    below = output.chance_below_zero
    return means + (probability(below, description.size) if below else [])


def _inputs(context: CellContext, scenario: CellResult) -> list[Block]:
    def row(quantity: NamedCell) -> Row:
        cells: list[Cell] = [quantity.name, str(quantity.cell), _formula(quantity)]
        if d := scenario.inputs[quantity.name]:
            scale = Scale.of(d, quantity.is_percentage)
            spread = (d.sd, d.percentiles[5], d.percentiles[95])
            cells += [*scale.with_margin(d.mean), *(scale.number(e.value) for e in spread)]
        return Row(cells)

    figures = ["Mean", MARGIN, "Standard deviation", "5th percentile", "95th percentile"]
    rows = [row(quantity) for quantity in context.model.inputs]
    note = f"From {context.base.input_iterations:,} iterations. {MARGIN_NOTE}"
    return [Table("", ["Input", "Cell", "Formula", *figures], rows, note, (1, 2, 4, *[1] * 5))]


def _statistic_cells(context: CellContext, scenario: CellResult) -> Iterator[Table]:
    def row(quantity: NamedCell) -> Row:
        result = scenario.statistics[str(quantity.cell)]
        scale = scalar_scale(result.value, quantity.is_percentage)
        error = None if result.se is None else scale.number(Z_95 * result.se, is_margin=True)
        saved = scalar_cell(quantity.saved, scalar_scale(quantity.saved, quantity.is_percentage))
        value = scalar_cell(result.value, scale)
        return Row([quantity.name, str(quantity.cell), _formula(quantity), value, error, saved])

    headers = ["Statistic", "Cell", "Formula", "This run", MARGIN, "Shown in the workbook"]
    rows = [row(quantity) for quantity in context.model.statistic_cells]
    note = f"The workbook's own cells are not changed by a run. {MARGIN_NOTE}"
    yield Table("", headers, rows, note, (1, 2, 4, 1, 1, 1))


def _formula(quantity: NamedCell) -> str:
    text = quantity.formula.replace("_xll.", "").replace("_xlfn.", "").replace(",", ", ")
    return text if len(text) <= _LONGEST_FORMULA else f"{text[:_LONGEST_FORMULA]}…"


def comparison_page(context: CellContext) -> Page | None:
    if len(context.run.scenarios) < 2:
        return None
    rows: list[Row] = []
    for each in context.leading(len(context.model.outputs)):
        rows.append(Row([each[context.base.name].name], strong=True))
        rows += [Row([scenario, *_cells(output)]) for scenario, output in each.items()]
    headers = ["Scenario", *paired_headers(_FIGURES), "Mean's change beyond noise?"]
    note = (
        f'Changes are from "{context.base.name}". The scenarios share their random numbers, so a '
        f"change is usually more precise than the figures themselves. {MARGIN_NOTE}"
    )
    charts = [
        output_curves(each) for each in context.leading(2) if any(o.varies for o in each.values())
    ]
    blocks: list[Block] = [Charts(charts)] if charts else []
    return Page("Comparison", "Scenarios compared", [*blocks, Table("", headers, rows, note)])


def _cells(output: ShownOutput) -> list[Cell]:
    cells = output.scale.with_margin(output.figure("mean"))
    changes = [output.change(name) for name in ("mean", "percentile 5", "percentile 95")]
    for change in filter(None, changes):
        cells += output.scale.with_margin(change.estimate)
    return [*cells, "Yes" if changes[0].beyond_noise else "No"] if changes[0] else cells


def key_figures_page(context: CellContext) -> Page:
    """Users' formulas may point at it. A figure is known by its label, which is made from its
    output's name. Every output has every row, and nothing is rounded."""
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
        yield (f"{output.name}: iterations left out", [Number(output.errors, Style.WHOLE), None])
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
