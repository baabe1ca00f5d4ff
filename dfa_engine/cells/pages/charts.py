"""The histogram, cumulative curve and tornado of the first outputs."""

from collections.abc import Iterator, Mapping

import numpy as np

from dfa_engine.cells.pages.outputs import CellContext, ShownOutput
from dfa_engine.report.charts import (
    Axis,
    BarChart,
    Chart,
    ColumnChart,
    Histogram,
    LineChart,
    cumulative_chart,
    histogram,
)
from dfa_engine.report.document import Block, Charts, Page, Paragraph, Row, Section, Table
from dfa_engine.report.estimates import paired_headers
from dfa_engine.text import by_door

MOST_CHARTED = 8

_MOST_CURVES = 8
_MOST_BARS = 10
_MOST_COLUMNS = 12
_LOW, _HIGH = "Input in its lowest tenth", "Input in its highest tenth"


def charts_page(context: CellContext) -> Page | None:
    blocks: list[Block] = []
    for each in context.leading(MOST_CHARTED):
        if varying := [name for name, output in each.items() if output.varies]:
            output = each[varying[0]]
            suffix = f": {varying[0]}" * context.has_scenarios
            blocks += [
                Section(output.name + output.place),
                Charts([output_histogram(output, suffix), output_curves(each)]),
                *_tornado_blocks(output, suffix, context),
            ]
    if blocks and (count := len(context.model.outputs)) > MOST_CHARTED:
        remedy = by_door(
            command_line="name it with the --cell option of dfa run", ribbon="mark fewer outputs"
        )
        advice = (
            f"Only the first {MOST_CHARTED} of the {count:,} outputs are charted. To chart "
            f"another, {remedy}."
        )
        blocks.insert(1, Paragraph(advice))
    return Page("Charts", "Distributions and their drivers", blocks) if blocks else None


def summary_charts(context: CellContext) -> Iterator[Charts]:
    for each in context.leading(1):
        if (output := each[context.base.name]).varies:
            suffix = f": {context.base.name}" * context.has_scenarios
            second: Chart = _tornado(output, suffix) if output.tornado else output_curves(each)
            yield Charts([output_histogram(output, suffix), second])


def output_histogram(output: ShownOutput, suffix: str) -> Histogram | ColumnChart:
    """An output with only a few values, such as 0 and 1, has a column for each."""
    described, divisor = output.description, output.scale.divisor
    values, counts = np.unique(output.valid / divisor, return_counts=True)
    if len(values) <= _MOST_COLUMNS:
        share = Axis("Share of iterations", is_percent=True)
        labels = [f"{value:,.5g}" for value in values]
        shares = {share.title: (counts / counts.sum()).tolist()}
        return ColumnChart(
            f"Distribution{suffix}", Axis(_axis_title(output)), share, labels, shares
        )
    markers = {}
    if described:
        ends = {f"{p}th percentile": described.percentiles[p] for p in (5, 95)}
        markers = {name: estimate.value / divisor for name, estimate in ends.items()}
    return histogram(f"Distribution{suffix}", _axis_title(output), output.valid / divisor, markers)


def output_curves(each: Mapping[str, ShownOutput]) -> LineChart:
    """Of one output, with a curve for each scenario."""
    drawn = [(name, o) for name, o in each.items() if o.description][:_MOST_CURVES]
    samples = {name: output.valid / output.scale.divisor for name, output in drawn}
    return cumulative_chart("Cumulative distribution", _axis_title(drawn[0][1]), samples)


def _tornado_blocks(output: ShownOutput, suffix: str, context: CellContext) -> Iterator[Block]:
    if not output.tornado:
        return
    yield Charts([_tornado(output, suffix)], is_large=True)
    shown = output.scale.with_margin
    rows = [
        Row([name, *shown(swing.low), *shown(swing.high)])
        for name, swing in list(output.tornado.items())[:_MOST_BARS]
    ]
    note = (
        "The output's mean in those iterations, less its mean in all of them. Inputs that are "
        f"correlated share their effects. From {context.base.input_iterations:,} iterations."
    )
    title = f"What moves {_short(output.name, 70)}{suffix}"
    yield Table(title, ["Input", *paired_headers([_LOW, _HIGH])], rows, note)


def _tornado(output: ShownOutput, suffix: str) -> BarChart:
    swings, divisor = dict(list(output.tornado.items())[:_MOST_BARS]), output.scale.divisor
    return BarChart(
        f"What moves it most{suffix}",
        Axis(output.scale.axis_title(f"Change in the mean of {_short(output.name, 30)}")),
        Axis("Input"),
        [_short(name, 40) for name in swings],
        {
            _LOW: [swing.low.value / divisor for swing in swings.values()],
            _HIGH: [swing.high.value / divisor for swing in swings.values()],
        },
    )


def _axis_title(output: ShownOutput) -> str:
    return output.scale.axis_title(_short(output.name, 60))


def _short(name: str, most: int) -> str:
    """Cut in the middle, since a name may end with what tells it from its neighbours."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"
