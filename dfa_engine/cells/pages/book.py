"""The whole report of a cell model's run."""

from dfa_engine.cells.pages.charts import charts_page, summary_charts
from dfa_engine.cells.pages.comparison import comparison_page
from dfa_engine.cells.pages.key_figures import key_figures_page
from dfa_engine.cells.pages.narrative import cautions, findings
from dfa_engine.cells.pages.outputs import CellContext
from dfa_engine.cells.pages.scale import DECIMALS
from dfa_engine.cells.pages.tables import (
    headline_table,
    inputs_page,
    statistic_cells_page,
    statistics_page,
)
from dfa_engine.cells.pages.verification import model_notes, verification_page
from dfa_engine.report.document import Block, Page, Paragraph, Report
from dfa_engine.report.estimates import MARGIN_NOTE
from dfa_engine.runs.wording import subtitle

_MOST_IN_SUMMARY = 8


def cell_report(context: CellContext) -> Report:
    pages = (
        _summary_page(context),
        key_figures_page(context),
        comparison_page(context),
        statistics_page(context),
        charts_page(context),
        inputs_page(context),
        statistic_cells_page(context),
        verification_page(context.model.verification, context.notes),
    )
    return Report(subtitle(context.run.settings), [page for page in pages if page], DECIMALS)


def _summary_page(context: CellContext) -> Page:
    outputs = [each[context.base.name] for each in context.leading(_MOST_IN_SUMMARY)]
    count = len(context.model.outputs)
    rest = f"The Statistics sheet has all {count:,} outputs. " * (count > len(outputs))
    blocks: list[Block] = [
        *map(Paragraph, findings(context)),
        *(Paragraph(text, is_warning=True) for text in cautions(context)),
        headline_table("", outputs, rest + MARGIN_NOTE),
        *summary_charts(context),
        *(Paragraph(f"Note: {note}") for note in model_notes(context.notes)),
    ]
    return Page("Summary", "Summary", blocks)
