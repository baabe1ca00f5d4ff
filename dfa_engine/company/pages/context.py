"""What every page of a company's report needs to know about the run."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from dfa_engine.company.projection import FINAL_SURPLUS
from dfa_engine.company.results.figures import FigureKey, captions, unit_of
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.document import Block, Cell, Section
from dfa_engine.report.language import MoneyScale
from dfa_engine.runs.run import Run
from dfa_engine.runs.wording import page_title


class CompanyContext:
    def __init__(self, run: Run[CompanyResult]) -> None:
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
    def headline(self) -> list[str]:
        """The figures that the summary shows and the comparison tests."""
        figures = [FigureKey.MEAN, FigureKey.SD, FigureKey.RUIN, FigureKey.SHORTFALL]
        tails = [kind.at(self.level) for kind in (FigureKey.VAR, FigureKey.TVAR, FigureKey.SCR)]
        ratios = (FigureKey.SOLVENCY_RATIO, FigureKey.STANDARD_SCR, FigureKey.STANDARD_RATIO)
        known = (key for key in ratios if any(key in s.figures for s in self.scenarios))
        return [*figures, *tails, *known]

    def title(self, page: str) -> str:
        return page_title(self.settings, page)

    @staticmethod
    def years(scenario: CompanyResult) -> list[str]:
        horizon = scenario.company.basis.timeline.horizon
        whole = [f"Year {year}" for year in range(1, int(horizon) + 1)]
        return whole if horizon == len(whole) else [*whole, f"Year {len(whole) + 1} (part)"]

    def label(self, key: str, scenarios: Sequence[CompanyResult]) -> str:
        return captions([scenario.company.basis for scenario in scenarios], self.settings)[key]

    def cells(self, key: str, scenario: CompanyResult) -> list[Cell]:
        return unit_of(key).cells(scenario.figures.get(key), self.settings.iterations)

    def for_each_scenario(
        self, blocks: Callable[["CompanyContext", CompanyResult], Iterable[Block]]
    ) -> list[Block]:
        """The blocks of each scenario that has any, under its name if there are several."""
        page: list[Block] = []
        for scenario in self.scenarios:
            own = list(blocks(self, scenario))
            if own and len(self.scenarios) > 1:
                page.append(Section(f"Scenario: {scenario.name}"))
            page += own
        return page
