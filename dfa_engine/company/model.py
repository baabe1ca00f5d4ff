"""The company model, from its workbook to its report."""

from collections.abc import Callable, Iterable, Iterator
from typing import Self

from dfa_engine.company.pages import narrative
from dfa_engine.company.pages.book import company_report
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.results.scenario import CompanyResult, company_result, stored_results
from dfa_engine.company.scenario import CompanyScenario
from dfa_engine.company.sheets.reading import Plan, iterations_cell, read_plan
from dfa_engine.errors import InputError
from dfa_engine.report.document import Report
from dfa_engine.runs.analysis import Check
from dfa_engine.runs.options import RunOptions
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.runs.run import Model, Run
from dfa_engine.runs.runner import Runner
from dfa_engine.runs.stored import StoredResult
from dfa_engine.simulation.blocks import Simulated
from dfa_engine.workbook.source import Source

_FIXED_OUTPUTS = "This workbook is a company model, whose outputs are fixed."


class CompanyModel(Model[CompanyResult]):
    has_study_sheets = True

    def __init__(self, plan: Plan) -> None:
        self._companies = plan.scenarios
        self.settings, self.notes = plan.settings, plan.notes
        self.scenarios = {name: CompanyScenario(each) for name, each in plan.scenarios.items()}

    @classmethod
    def read(cls, source: Source, options: RunOptions) -> Self:
        if options.cells:
            raise InputError(f"{_FIXED_OUTPUTS} Only a cell model can be given cells to report.")
        return cls(read_plan(source.book, options.settings))

    @classmethod
    def check(cls, source: Source, options: RunOptions) -> Check:
        model = cls.read(source, options)
        return Check(notes=tuple(model.notes), scenarios=tuple(model.scenarios))

    @classmethod
    def settings_cell(cls, source: Source) -> tuple[str, str]:
        return iterations_cell(source.book)

    @classmethod
    def allow_marked_outputs(cls) -> None:
        raise InputError(_FIXED_OUTPUTS)

    def complete(
        self, result: ScenarioResult, simulated: Callable[[str], Simulated], runner: Runner
    ) -> CompanyResult:
        company = self._companies[result.name]
        return company_result(result, company, simulated(result.name).paths, runner)

    def findings(self, run: Run[CompanyResult]) -> list[str]:
        return narrative.findings(CompanyContext(run))

    def cautions(self, run: Run[CompanyResult]) -> Iterable[str]:
        return narrative.cautions(CompanyContext(run))

    def report(self, run: Run[CompanyResult]) -> Report:
        return company_report(run)

    def stored(self, run: Run[CompanyResult]) -> Iterator[StoredResult]:
        for number, result in enumerate(run.scenarios, 1):
            yield from stored_results(result, number, run.settings)
