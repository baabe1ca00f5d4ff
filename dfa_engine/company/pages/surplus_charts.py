"""Charts of the surplus."""

from collections.abc import Sequence

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.paths import SURPLUS
from dfa_engine.company.projection import FINAL_SURPLUS
from dfa_engine.company.results.figures import FigureKey
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.charts import Axis, Curve, FanChart, Histogram, LineChart, Look
from dfa_engine.report.distribution_charts import cumulative_chart, fan_chart, histogram
from dfa_engine.report.language import years
from dfa_engine.text import percentage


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
