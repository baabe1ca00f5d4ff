"""What every page of a company's report needs to know about the run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from dfa_engine.company.projection import FINAL_SURPLUS
from dfa_engine.company.results.figures import FigureKey, captions, unit_of
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.company.standard_formula.cautions import missing_charges
from dfa_engine.report.document import Block, Cell, Section
from dfa_engine.report.language import MoneyScale
from dfa_engine.runs.run import Run
from dfa_engine.runs.wording import page_title
from dfa_engine.text import quoted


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
        ratios = [FigureKey.SOLVENCY_RATIO]
        if not all(missing_charges(scenario.company) for scenario in self.scenarios):
            ratios += [FigureKey.STANDARD_SCR, FigureKey.STANDARD_RATIO]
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
        return captions([scenario.company for scenario in scenarios], self.settings)[key]

    def cells(self, key: str, scenario: CompanyResult) -> list[Cell]:
        return unit_of(key).cells(scenario.figures.get(key), self.settings.iterations)

    def cautions(self, of: Callable[[CompanyResult], Iterable[str]]) -> Iterator[str]:
        """Each once, and with the names of its scenarios unless it holds for them all."""
        names: dict[str, list[str]] = {}
        for scenario in self.scenarios:
            for text in of(scenario):
                names.setdefault(text, []).append(scenario.name)
        for text, own in names.items():
            is_general = len(own) == len(self.scenarios)
            yield text if is_general else f"Under {quoted(own, 'and')}: {text}"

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
