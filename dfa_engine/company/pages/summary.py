"""The page for the board."""

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.narrative import cautions, findings
from dfa_engine.company.pages.surplus_charts import surplus_fan, surplus_histogram
from dfa_engine.report.document import Block, Charts, Page, Paragraph, Row, Table
from dfa_engine.report.estimates import MARGIN_NOTE, across, paired_headers


def headline_tables(context: CompanyContext) -> list[Table]:
    """The key figures of all the scenarios, side by side."""
    tables = []
    for part in across(len(context.scenarios), 4):
        scenarios = context.scenarios[part]
        rows = [
            Row([context.label(f, scenarios), *(c for s in scenarios for c in context.cells(f, s))])
            for f in context.headline
        ]
        headers = ["Key figures", *paired_headers([scenario.name for scenario in scenarios])]
        note = (
            f"VaR and TVaR are losses from the opening surplus; below zero is a gain. {MARGIN_NOTE}"
        )
        tables.append(Table("", headers, rows, note))
    return tables


def summary_page(context: CompanyContext) -> Page:
    suffix = f": {context.base.name}" if len(context.scenarios) > 1 else ""
    blocks: list[Block] = [
        *(Paragraph(text) for text in findings(context)),
        *(Paragraph(text, is_warning=True) for text in cautions(context)),
        *headline_tables(context),
        Charts(
            [
                surplus_fan(context, context.base, f"Surplus over time{suffix}"),
                surplus_histogram(context, context.base, suffix),
            ]
        ),
    ]
    return Page("Summary", context.title("Summary"), blocks)
