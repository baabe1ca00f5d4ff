"""The surplus at the horizon and by period: its statistics, percentiles and charts."""

from collections.abc import Iterator, Mapping, Sequence

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.projection import FINAL_SURPLUS, OWN_FUNDS_LOSS
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import (
    Axis,
    Curve,
    FanChart,
    Histogram,
    LineChart,
    Look,
    cumulative_chart,
    fan_chart,
    histogram,
)
from dfa_engine.report.document import Block, Charts, Number, Page, Paragraph, Row, Style, Table
from dfa_engine.report.estimates import MARGIN, margin, statistics_table, with_margin
from dfa_engine.report.language import years
from dfa_engine.simulation.description import PERCENTILES, Description
from dfa_engine.text import percentage


def statistics_page(context: CompanyContext) -> Page:
    title = context.title("Statistics and percentiles")
    return Page("Statistics", title, context.for_each_scenario(_at_horizon))


def by_period_page(context: CompanyContext) -> Page:
    title = context.title("Surplus by period")
    return Page("By period", title, context.for_each_scenario(_by_period))


def sample_note(context: CompanyContext, scenario: CompanyResult) -> Iterator[Paragraph]:
    """Say so when figures by period rest on fewer iterations than were run."""
    size, iterations = scenario.paths_kept, context.settings.iterations
    if size < iterations:
        yield Paragraph(f"These figures use the first {size:,} of the {iterations:,} iterations.")


def _at_horizon(_: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    outputs = {
        name: description
        for name, description in scenario.outputs.items()
        if name == FINAL_SURPLUS or (description.maximum and name != OWN_FUNDS_LOSS)
    }
    horizon = years(scenario.company.basis.timeline.horizon)
    yield statistics_table(f"The surplus after {horizon}, and the claims over that time", outputs)


def _by_period(context: CompanyContext, scenario: CompanyResult) -> Iterator[Block]:
    noun = scenario.company.basis.time_step.noun
    periods = {
        f"{noun} {number}" if number else "Start": description
        for number, description in enumerate(scenario.by_period[SURPLUS])
    }
    yield from sample_note(context, scenario)
    yield Charts(
        [surplus_fan(context, scenario, "Surplus over time"), sample_paths(context, scenario)]
    )
    note = "A ruined company keeps its last surplus." if scenario.company.basis.stop_at_ruin else ""
    yield percentile_table("Percentiles of the surplus", "End of", periods, note)
    shape = ["Skewness", "Excess kurtosis", "Jarque-Bera p-value"]
    yield Table(
        "Statistics of the surplus",
        ["End of", "Mean", MARGIN, "Standard deviation", MARGIN, "Lowest", "Highest", *shape],
        [_statistics(label, description) for label, description in periods.items()],
        "A p-value below 5% says that the surplus is not normally distributed.",
    )


def percentile_table(
    title: str, heading: str, rows: Mapping[str, Description], note: str = ""
) -> Table:
    headers = [heading, *(f"{p:g}%" for p in PERCENTILES), "Largest sampling error"]
    return Table(title, headers, [_percentiles(label, d) for label, d in rows.items()], note)


def _percentiles(label: str, description: Description) -> Row:
    estimates = description.percentiles.values()
    largest = Number(max(map(margin, estimates)), Style.MONEY, is_margin=True)
    return Row([label, *(Number(estimate.value, Style.MONEY) for estimate in estimates), largest])


def _statistics(label: str, d: Description) -> Row:
    return Row(
        [
            label,
            *with_margin(d.mean),
            *with_margin(d.sd),
            Number(d.minimum, Style.MONEY),
            Number(d.maximum, Style.MONEY),
            with_margin(d.skewness, Style.NUMBER)[0],
            with_margin(d.excess_kurtosis, Style.NUMBER)[0],
            Number(d.normality[1] if d.normality else None, Style.PERCENT),
        ]
    )


def surplus_fan(context: CompanyContext, scenario: CompanyResult, title: str) -> FanChart:
    axis = Axis(context.money.axis_title("Surplus"))
    return fan_chart(
        title,
        axis,
        scenario.company.basis.timeline.times,
        scenario.by_period[SURPLUS],
        context.money.divisor,
    )


def sample_paths(context: CompanyContext, scenario: CompanyResult) -> LineChart:
    x, divisor = scenario.company.basis.timeline.times, context.money.divisor
    means = [period.mean.value / divisor for period in scenario.by_period[SURPLUS]]
    paths = [
        Curve(f"Iteration {number}", x, (path / divisor).tolist(), Look.FAINT)
        for number, path in enumerate(scenario.sample_paths, 1)
    ]
    return LineChart(
        f"Sample paths: the first {len(paths)} iterations",
        Axis("Years from the start", limits=(0, x[-1])),
        Axis(context.money.axis_title("Surplus")),
        [*paths, Curve("Mean of all iterations", x, means)],
    )


def surplus_histogram(
    context: CompanyContext, scenario: CompanyResult, suffix: str = ""
) -> Histogram:
    basis, money = scenario.company.basis, context.money
    markers = {}
    for name, kind in (("VaR", FigureKey.VAR), ("TVaR", FigureKey.TVAR)):
        loss = scenario.figures[kind.at(context.level)].value
        outcome = f"{'loss' if loss >= 0 else 'gain'} of {money.words(abs(loss))}"
        at = (basis.opening_surplus - loss) / money.divisor
        markers[f"{name} {percentage(context.level)}: {outcome}"] = at
    return histogram(
        f"Surplus after {years(basis.timeline.horizon)}{suffix}",
        money.axis_title(FINAL_SURPLUS),
        scenario.values[FINAL_SURPLUS] / money.divisor,
        markers,
    )


def surplus_cumulative(context: CompanyContext, scenarios: Sequence[CompanyResult]) -> LineChart:
    return cumulative_chart(
        "Chance of ending below a given surplus",
        context.money.axis_title(FINAL_SURPLUS),
        {s.name: s.values[FINAL_SURPLUS] / context.money.divisor for s in scenarios},
    )
