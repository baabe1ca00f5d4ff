"""The capital requirement from the simulation, beside the standard formula's."""

from collections.abc import Iterator

from dfa_engine.company.company import Company
from dfa_engine.company.pages.bridge import bridge_blocks, gap_cautions
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import sample_note
from dfa_engine.company.projection import OWN_FUNDS_LOSS
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.left_out import risks_left_out
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.results.solvency import MCR_SHARE_OF_SCR
from dfa_engine.company.standard_formula.cautions import formula_cautions
from dfa_engine.report.charts import Axis, ColumnChart, histogram
from dfa_engine.report.document import Block, Charts, Number, Page, Row, Style, Table, paragraphs
from dfa_engine.report.estimates import MARGIN, paired_headers, probability, with_margin
from dfa_engine.simulation.measures import Estimate
from dfa_engine.text import listing, percentage

_KINDS = (
    FigureKey.SCR,
    FigureKey.SCR_TVAR,
    FigureKey.SOLVENCY_RATIO,
    FigureKey.STANDARD_SCR,
    FigureKey.STANDARD_RATIO,
    FigureKey.MCR,
)
_SCR_NOTE = (
    "The simulated SCR is the loss of own funds over one year that is exceeded 1 time in 200. It "
    "is after tax and expected profit and before dividends, with reserves re-estimated at the year "
    "end and no stop at ruin. Own funds are the opening surplus."
)


def left_out(company: Company) -> str:
    """A sentence or two, after a space; or nothing."""
    risks = risks_left_out(company)
    text = f" The simulation leaves out {listing(risks, 'and')}." if risks else ""
    tax = company.tax
    if tax and tax.rate and tax.recoverable is None:
        text += " It takes no credit for deferred tax."
    elif tax and tax.rate and tax.recoverable and not tax.carries_forward:
        text += " It takes no tax credit for losses, since they do not carry forward."
    return text if risks else text.replace(" It ", " The simulation ")


def solvency_page(context: CompanyContext) -> Page:
    return Page("Solvency", context.title("Solvency capital"), context.for_each_scenario(_blocks))


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    figures = [figure for figure in _KINDS if figure in scenario.figures]
    rows = [Row(["Own funds", Number(scenario.company.basis.opening_surplus, Style.MONEY)])]
    rows += [Row([context.label(f, [scenario]), *context.cells(f, scenario)]) for f in figures]
    note = _SCR_NOTE
    if FigureKey.SOLVENCY_RATIO not in figures:
        note += " Even that year is no loss, so there is no ratio to give."
    note += left_out(scenario.company)
    yield Table("Today's requirement", ["Figure", "Value", MARGIN], rows, note)
    yield from paragraphs((), (*formula_cautions(scenario.company), *gap_cautions(scenario)))
    yield from bridge_blocks(context, scenario)

    chances: dict[str, list[Estimate]] = {
        "Below the simulated SCR": [y.below_scr for y in scenario.solvency]
    }
    if standard := [
        year.below_standard_scr for year in scenario.solvency if year.below_standard_scr
    ]:
        chances["Below the standard SCR"] = standard
    chances["Below the MCR"] = [year.below_mcr for year in scenario.solvency]
    yield _charts(context, scenario, chances)
    yield from sample_note(context, scenario)
    yield _by_year(context, scenario, chances)


def _charts(
    context: CompanyContext, scenario: CompanyResult, chances: dict[str, list[Estimate]]
) -> Charts:
    losses = scenario.values[OWN_FUNDS_LOSS]
    money = context.money.of_size(float(max(losses.max(), -losses.min())))
    marks = {"SCR": FigureKey.SCR, "TVaR 99.5%": FigureKey.SCR_TVAR}
    values = {name: scenario.figures[figure].value for name, figure in marks.items()}
    markers = {
        f"{name}: {money.words(value)}": value / money.divisor for name, value in values.items()
    }
    return Charts(
        [
            histogram(
                "Loss of own funds over one year",
                money.axis_title("Loss"),
                losses / money.divisor,
                markers,
            ),
            ColumnChart(
                "Chance of too little capital at each year end",
                Axis("Year"),
                Axis("Chance", is_percent=True),
                [str(year) for year in range(1, len(scenario.solvency) + 1)],
                {name: [year.value for year in years] for name, years in chances.items()},
            ),
        ]
    )


def _by_year(
    context: CompanyContext, scenario: CompanyResult, chances: dict[str, list[Estimate]]
) -> Table:
    rows = []
    for position, (label, year) in enumerate(
        zip(context.years(scenario), scenario.solvency, strict=True)
    ):
        cells = [
            c
            for years in chances.values()
            for c in probability(years[position], scenario.paths_kept)
        ]
        rows.append(Row([label, *with_margin(year.scr), *cells]))
    note = (
        "Later requirements are approximate: in each iteration, today's are scaled by net premium "
        "plus net reserves."
    )
    if FigureKey.MCR not in scenario.figures:
        share = percentage(MCR_SHARE_OF_SCR)
        note += f" Without the standard formula, the MCR is taken as {share} of the SCR."
    headers = ["End of", *paired_headers(["Mean simulated SCR", *chances])]
    return Table("Chance of falling below the requirements", headers, rows, note)
