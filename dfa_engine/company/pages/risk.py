"""Value at risk, ruin and shortfall."""

from collections.abc import Iterator

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.statistics import surplus_cumulative, surplus_histogram
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.document import Block, Charts, Number, Page, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, MARGIN_NOTE, paired_headers, probability
from dfa_engine.report.language import years
from dfa_engine.text import percentage


def risk_page(context: CompanyContext) -> Page:
    return Page("Risk", context.title("Value at risk and ruin"), context.for_each_scenario(_blocks))


def _blocks(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    basis = scenario.company.basis
    horizon = years(basis.timeline.horizon)
    rows = _losses(context, scenario, horizon, FigureKey.VAR, FigureKey.TVAR)
    if basis.timeline.horizon > 1:
        rows += _losses(
            context, scenario, "the first year", FigureKey.ONE_YEAR_VAR, FigureKey.ONE_YEAR_TVAR
        )
    note = (
        "A loss is the opening surplus less the closing surplus; below zero is a gain. VaR is the "
        "loss that is not exceeded with this confidence, and TVaR the average of the worse losses. "
    )
    if basis.stop_at_ruin:
        note += "The company stops at ruin, so losses beyond the opening surplus are cut short. "
    yield Table("Losses, counted from the iterations", _headers(""), rows, note + MARGIN_NOTE)
    yield Charts([surplus_histogram(context, scenario), surplus_cumulative(context, [scenario])])
    yield _chances(context, scenario)
    yield _ruin_by_year(context, scenario)
    yield Table(
        "For comparison only: losses under a fitted normal distribution",
        _headers("Normal-fit "),
        _losses(context, scenario, horizon, FigureKey.NORMAL_VAR, FigureKey.NORMAL_TVAR),
        "These use only the mean and standard deviation, as Arribas' thesis does, and can be far "
        "from the counted figures. What the thesis calls VaR and TVaR is the surplus left.",
    )


def _headers(prefix: str) -> list[str]:
    measures = paired_headers([f"{prefix}VaR", f"{prefix}TVaR"])
    return ["Confidence and period", *measures, "Surplus left at VaR", "Surplus left at TVaR"]


def _losses(
    context: CompanyContext, scenario: CompanyResult, period: str, *kinds: FigureKey
) -> list[Row]:
    opening, rows = scenario.company.basis.opening_surplus, []
    for level in context.settings.levels:
        figures = [kind.at(level) for kind in kinds]
        losses = [cell for figure in figures for cell in context.cells(figure, scenario)]
        left = [Number(opening - scenario.figures[figure].value, Style.MONEY) for figure in figures]
        rows.append(Row([f"{percentage(level)} over {period}", *losses, *left]))
    return rows


def _chances(context: CompanyContext, scenario: CompanyResult) -> Table:
    kinds = (
        FigureKey.RUIN,
        FigureKey.RUIN_AT_HORIZON,
        FigureKey.SHORTFALL,
        FigureKey.NORMAL_SHORTFALL,
    )
    rows = [
        Row([context.label(kind, [scenario]), *context.cells(kind, scenario)]) for kind in kinds
    ]
    noun = scenario.company.basis.time_step.noun.lower()
    note = (
        f"Ruin is a surplus of zero or less at the end of any {noun}. For an event that never "
        "occurred, the sampling error is the chance that it could still have."
    )
    return Table("Ruin and shortfall", ["Event", "Chance", MARGIN], rows, note)


def _ruin_by_year(context: CompanyContext, scenario: CompanyResult) -> Table:
    iterations = context.settings.iterations
    by_year = zip(
        context.years(scenario), scenario.ruin_in_year, scenario.ruin_by_year_end, strict=True
    )
    rows = [
        Row([year, *probability(during, iterations), *probability(so_far, iterations)])
        for year, during, so_far in by_year
    ]
    headers = ["Year", *paired_headers(["First ruined in the year", "Ruined by its end"])]
    return Table("Ruin by year", headers, rows)
