"""The positions of a Simtable, side by side."""

from dfa_engine.cells.pages.charts import output_curves
from dfa_engine.cells.pages.outputs import CellContext, ShownOutput
from dfa_engine.report.document import Block, Cell, Charts, Page, Row, Table
from dfa_engine.report.estimates import MARGIN_NOTE, paired_headers

_FIGURES = ["Mean", "Change in mean", "Change in 5th percentile", "Change in 95th percentile"]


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
