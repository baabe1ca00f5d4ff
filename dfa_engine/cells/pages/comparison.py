"""The positions of a Simtable, side by side."""

from dfa_engine.cells.pages.charts import output_curves
from dfa_engine.cells.pages.outputs import Context, Output, is_beyond_noise
from dfa_engine.report.document import Block, Cell, Charts, Page, Row, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers

_FIGURES = ["Mean", "Change in mean", "Change in 5th percentile", "Change in 95th percentile"]


def comparison_page(context: Context) -> Page | None:
    if len(context.run.scenarios) < 2:
        return None
    rows: list[Row] = []
    for each in context.leading(len(context.run.model.outputs)):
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


def _cells(output: Output) -> list[Cell]:
    described, change, shown = (
        output.result.description,
        output.result.difference,
        output.scale.with_margin,
    )
    cells = shown(described.mean if described else None)
    if change:
        for estimate in (change.mean, change.percentiles[5], change.percentiles[95]):
            cells += shown(estimate)
        cells.append("Yes" if is_beyond_noise(change.mean) else "No")
    return cells
