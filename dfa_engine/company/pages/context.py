"""What every page of a company's report needs to know about the run."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from dfa_engine.company.company import Basis
from dfa_engine.company.projection import FINAL_SURPLUS
from dfa_engine.company.results.figures import Figure, Kind
from dfa_engine.company.results.scenario import Run, ScenarioResult
from dfa_engine.report.document import Block, Cell, Section
from dfa_engine.report.estimates import figure_cells
from dfa_engine.report.language import MoneyScale, within_sentence, years
from dfa_engine.simulation.settings import Settings
from dfa_engine.text import percentage

_LABELS = {
    Kind.MEAN: "Mean surplus after {horizon}",
    Kind.SD: "Standard deviation of the final surplus",
    Kind.MEDIAN: "Median surplus after {horizon}",
    Kind.PROFIT: "Mean profit over {horizon}",
    Kind.SCR: "Simulated SCR",
    Kind.SCR_TVAR: "TVaR 99.5% of the one-year loss",
    Kind.SOLVENCY_RATIO: "Solvency ratio on the simulated SCR",
    Kind.STANDARD_SCR: "Standard formula SCR",
    Kind.STANDARD_RATIO: "Solvency ratio on the standard formula",
    Kind.MCR: "Minimum capital requirement (MCR)",
    Kind.RUIN: "Chance of ruin within {horizon}",
    Kind.RUIN_AT_HORIZON: "Chance of being in ruin after {horizon}",
    Kind.SHORTFALL: "Chance of ending below {threshold}",
    Kind.VAR: "VaR {level} over {horizon}",
    Kind.TVAR: "TVaR {level} over {horizon}",
    Kind.ONE_YEAR_VAR: "VaR {level} over the first year",
    Kind.ONE_YEAR_TVAR: "TVaR {level} over the first year",
    Kind.NORMAL_VAR: "Normal-fit VaR {level} over {horizon}",
    Kind.NORMAL_TVAR: "Normal-fit TVaR {level} over {horizon}",
    Kind.NORMAL_SHORTFALL: "Normal-fit chance of ending below {threshold}",
}


def page_title(settings: Settings, page: str) -> str:
    return f"{settings.title}: {within_sentence(page)}" if settings.title else page


def figure_label(figure: Figure, bases: Sequence[Basis], money: MoneyScale) -> str:
    """A figure's name, as exact as what these scenarios have in common allows."""
    horizons = {basis.timeline.horizon for basis in bases}
    levels = {basis.shortfall_level for basis in bases}
    threshold = "the shortfall level"
    if len(levels) == 1:
        level = levels.pop()
        threshold = "the opening surplus" if level is None else money.words(level, 6)
    return _LABELS[figure.kind].format(
        horizon=years(horizons.pop()) if len(horizons) == 1 else "the scenario’s horizon",
        threshold=threshold,
        level=percentage(figure.level or 0),
    )


class Context:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.settings = run.settings
        self.scenarios = run.scenarios
        self.base = run.scenarios[0]
        self.level = run.settings.levels[0]

    @cached_property
    def money(self) -> MoneyScale:
        final = self.base.outputs[FINAL_SURPLUS].percentiles
        typical = max(abs(final[1.0].value), abs(final[99.0].value))
        return MoneyScale(
            self.settings.currency, max(typical, self.base.company.basis.opening_surplus)
        )

    @property
    def headline(self) -> list[Figure]:
        """The figures that the summary shows and the comparison tests."""
        figures = [Figure(kind) for kind in (Kind.MEAN, Kind.SD, Kind.RUIN, Kind.SHORTFALL)]
        figures += [Figure(Kind.VAR, self.level), Figure(Kind.TVAR, self.level), Figure(Kind.SCR)]
        ratios = map(Figure, (Kind.SOLVENCY_RATIO, Kind.STANDARD_SCR, Kind.STANDARD_RATIO))
        return figures + [f for f in ratios if any(f in s.figures for s in self.scenarios)]

    def title(self, page: str) -> str:
        return page_title(self.settings, page)

    @staticmethod
    def years(scenario: ScenarioResult) -> list[str]:
        horizon = scenario.company.basis.timeline.horizon
        whole = [f"Year {year}" for year in range(1, int(horizon) + 1)]
        return whole if horizon == len(whole) else [*whole, f"Year {len(whole) + 1} (part)"]

    def label(self, figure: Figure, scenarios: Sequence[ScenarioResult]) -> str:
        return figure_label(figure, [scenario.company.basis for scenario in scenarios], self.money)

    def cells(self, figure: Figure, scenario: ScenarioResult) -> list[Cell]:
        return figure_cells(figure.kind, scenario.figures.get(figure), self.settings.iterations)

    def for_each_scenario(
        self, blocks: Callable[["Context", ScenarioResult], Iterable[Block]]
    ) -> list[Block]:
        """The blocks of each scenario that has any, under its name if there are several."""
        page: list[Block] = []
        for scenario in self.scenarios:
            own = list(blocks(self, scenario))
            if own and len(self.scenarios) > 1:
                page.append(Section(f"Scenario: {scenario.name}"))
            page += own
        return page
