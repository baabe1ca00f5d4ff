"""Scenarios side by side."""

from dfa_engine.assumptions.schema import Key, flatten, labels_of
from dfa_engine.assumptions.wording import shown
from dfa_engine.company.company import Company
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import surplus_cumulative
from dfa_engine.company.results.figures import FigureKey, unit_of
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, ColumnChart
from dfa_engine.report.document import Block, Charts, Page, Paragraph, Row, Table
from dfa_engine.report.estimates import MARGIN, with_margin
from dfa_engine.runs.figures import Difference

_MOST_CHANGES_LISTED = 10


def comparison_page(context: CompanyContext) -> Page | None:
    if len(context.scenarios) < 2:
        return None
    ruin = ColumnChart(
        context.label(FigureKey.RUIN, context.scenarios),
        Axis("Scenario"),
        Axis("Chance of ruin", is_percent=True),
        [scenario.name for scenario in context.scenarios],
        {"Chance of ruin": [s.figures[FigureKey.RUIN].value for s in context.scenarios]},
    )
    blocks: list[Block] = [
        Paragraph(
            "Every scenario faces the same simulated events, so a difference is usually known more "
            "precisely than either figure. Rank scenarios only by differences that are beyond "
            "sampling noise. About 1 test in 20 passes by chance where there is no real difference."
        ),
        Charts([surplus_cumulative(context, context.scenarios), ruin]),
        *(_differences(context, scenario) for scenario in context.scenarios[1:]),
    ]
    return Page("Comparison", context.title("Scenarios compared"), blocks)


def _differences(context: CompanyContext, scenario: CompanyResult) -> Table:
    base, rows = context.base, []
    for figure in context.headline:
        if difference := scenario.differences.get(figure):
            style = unit_of(figure).style
            cells = [
                context.label(figure, [base, scenario]),
                context.cells(figure, base)[0],
                context.cells(figure, scenario)[0],
                *with_margin(difference.estimate, style),
                _verdict(difference),
            ]
            rows.append(Row(cells))
    return Table(
        f"{scenario.name} against {base.name}",
        ["Figure", base.name, scenario.name, "Difference", MARGIN, "Verdict"],
        rows,
        _changes(base.company, scenario.company),
        spans=(1, 1, 1, 1, 1, 2),
    )


def _verdict(difference: Difference) -> str:
    if difference.beyond_noise:
        return f"{'Higher' if difference.estimate.value > 0 else 'Lower'}, beyond noise"
    same = difference.estimate.value == difference.estimate.se == 0
    return "The same" if same else "Within sampling noise"


def _changes(base: Company, company: Company) -> str:
    before, after = flatten(base, in_use=True), flatten(company, in_use=True)

    def change(key: Key) -> str:
        declaration = labels_of(Company)[key.label]
        old, new = (shown(v[key], declaration) if key in v else "none" for v in (before, after))
        return f"{key.label}{f' ({key.item})' if key.item else ''} from {old} to {new}"

    changes = [change(key) for key in after | before if before.get(key) != after.get(key)]
    if len(changes) > _MOST_CHANGES_LISTED:
        changes[_MOST_CHANGES_LISTED:] = ["and more, as the sheet of assumptions as run shows"]
    return f"Changes: {'; '.join(changes)}." if changes else "The assumptions are the same."
