"""The company model as the runs and the studies see it, from its workbook to its report."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations, flatten, labels_of
from dfa_engine.company import projection
from dfa_engine.company.company import Basis, Company
from dfa_engine.company.pages.accounts import accounts_page
from dfa_engine.company.pages.comparison import comparison_page
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.exceedance import exceedance_page
from dfa_engine.company.pages.key_figures import key_figures_page
from dfa_engine.company.pages.lines import lines_page
from dfa_engine.company.pages.loss_index import loss_index_page
from dfa_engine.company.pages.rates import rates_page
from dfa_engine.company.pages.record import record_page, tables_page
from dfa_engine.company.pages.reserves import reserve_cautions, reserves_page
from dfa_engine.company.pages.risk import risk_page
from dfa_engine.company.pages.solvency import solvency_page
from dfa_engine.company.pages.standard_formula import standard_formula_page
from dfa_engine.company.pages.statistics import by_period_page, statistics_page
from dfa_engine.company.pages.summary import cautions, findings, summary_page
from dfa_engine.company.pages.treaties import treaties_page
from dfa_engine.company.pages.uncertainty import uncertainty_page
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.results.figures import company_figures
from dfa_engine.company.results.scenario import CompanyResult, company_result, stored_results
from dfa_engine.company.results.uncertainty import uncertainty_finding, uncertainty_notes
from dfa_engine.company.sheets.plan_notes import takeover
from dfa_engine.company.sheets.reading import Plan, iterations_cell, read_plan
from dfa_engine.company.standard_formula.cautions import formula_cautions
from dfa_engine.company.standard_formula.premium import with_past_premium
from dfa_engine.company.uncertainty import Uncertainty, entries_of
from dfa_engine.errors import InputError, Problem
from dfa_engine.report.document import Report
from dfa_engine.runs.analysis import Check
from dfa_engine.runs.figures import Figure, Output
from dfa_engine.runs.result import ScenarioResult
from dfa_engine.runs.run import Model, Run
from dfa_engine.runs.runner import Runner, RunOptions
from dfa_engine.runs.scenario import Input
from dfa_engine.runs.stored import StoredResult
from dfa_engine.runs.wording import subtitle
from dfa_engine.simulation.blocks import ByDraw, Simulated, Simulation
from dfa_engine.simulation.settings import Settings
from dfa_engine.workbook.source import Source

_WHY_FIXED = {
    declarations(Basis)["horizon"].label: (
        "which would change what the figures mean. Compare horizons as scenarios."
    )
}


@dataclass(frozen=True)
class CompanyScenario:
    """With ``uncertainty``, in which it goes by ``name``, ``company`` has the central values."""

    company: Company
    uncertainty: Uncertainty | None = None
    name: str = ""

    @property
    def inputs(self) -> dict[Key, Input]:
        drawn = self.uncertainty.inputs if self.uncertainty else ()
        why_fixed = {Key(label): why for label, why in _WHY_FIXED.items()} | {
            each.key: f"which is uncertain, in {each.sheet}!{each.cell}. Type a value there first."
            for each in drawn
            if each.scenario == self.name
        }
        return {
            key: Input(
                value,
                labels_of(Company)[key.label].unit,
                why_fixed.get(key, ""),
                takeover(self.company, key),
            )
            for key, value in flatten(self.company, in_use=True).items()
            if isinstance(value, int | float) and not isinstance(value, bool)
        }

    @property
    def outputs(self) -> list[Output]:
        names = [projection.FINAL_SURPLUS, projection.GROSS_CLAIMS, projection.CEDED_CLAIMS]
        if self.company.treaties_in_force:
            names += [projection.NET_CLAIMS, projection.REINSTATEMENT_PREMIUM]
        return [Output(name) for name in (*names, projection.OWN_FUNDS_LOSS)]

    @property
    def typical_amount(self) -> float:
        premiums = (line.yearly_premium for line in self.company.lines)
        return self.company.basis.opening_surplus or sum(premiums)

    def simulation(self, *, keep_paths: bool) -> Simulation | ByDraw:
        return self.simulation_of(lambda each: projection.Projection(each, keeps_paths=keep_paths))

    def simulation_of(self, model: Callable[[Company], Simulation]) -> Simulation | ByDraw:
        """This model of the company, under each draw if any assumption is uncertain."""
        if not (uncertainty := self.uncertainty):
            return model(self.company)
        companies = partial(uncertainty.companies, self.name, self.company)
        return ByDraw(lambda settings: [model(each) for each in companies(settings)])

    def figures(self, settings: Settings) -> dict[str, Figure]:
        return company_figures(self.company, settings)

    def cautions(self) -> Iterator[str]:
        sizes = (
            self.company.catastrophes,
            self.company.basis.operational,
            *(line.large_claims for line in self.company.lines),
        )
        if any(size and size.tail_weight >= 0.5 for size in sizes):
            yield (
                "Large claims, catastrophes or operational losses have so heavy a tail that their "
                "variance is infinite. Means, standard deviations and TVaR will be less sure than "
                "their sampling errors say. Entering a maximum loss cures this."
            )
        yield from self.company.hazards.cautions()
        yield from formula_cautions(self.company)
        yield from reserve_cautions(self.company)

    def with_inputs(self, values: Mapping[Key, float]) -> "CompanyScenario":
        entries = entries_of(self.company) | {key: Entry(value) for key, value in values.items()}
        return replace(self, company=with_past_premium(assemble_company(entries), self.company))


_FIXED_OUTPUTS = "This workbook is a company model, whose outputs are fixed."


class CompanyModel(Model[CompanyResult]):
    has_study_sheets = True

    def __init__(self, plan: Plan) -> None:
        self._companies, self._uncertainty = plan.scenarios, plan.uncertainty
        self.shares_draws = plan.uncertainty is not None
        self.settings, self.notes = plan.settings, plan.notes
        self.scenarios = {
            name: CompanyScenario(each, plan.uncertainty, name)
            for name, each in plan.scenarios.items()
        }

    @classmethod
    def read(cls, source: Source, options: RunOptions) -> Self:
        if options.cells:
            raise InputError(f"{_FIXED_OUTPUTS} Only a cell model can be given cells to report.")
        return cls(read_plan(source.book, options.settings, cls.random_cells(source)))

    @classmethod
    def check(cls, source: Source, options: RunOptions) -> Check:
        model = cls.read(source, options)
        notes, verdict = list(model.notes), ""
        if model._uncertainty:
            draws = model._uncertainty.draws(model.settings)
            notes = [
                *dict.fromkeys(uncertainty_notes(draws)),
                *map(Problem, draws.cautions),
                *notes,
            ]
            verdict = uncertainty_finding(draws)
        return Check(notes=tuple(notes), scenarios=tuple(model.scenarios), _verdict=verdict)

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
        found = company_result(result, company, simulated(result.name).paths, runner)
        draws = self._uncertainty.draws(runner.settings) if self._uncertainty else None
        return replace(found, draws=draws)

    def findings(self, run: Run[CompanyResult]) -> list[str]:
        return findings(CompanyContext(run))

    def cautions(self, run: Run[CompanyResult]) -> Iterable[str]:
        return cautions(CompanyContext(run))

    def report(self, run: Run[CompanyResult]) -> Report:
        return company_report(run)

    def stored(self, run: Run[CompanyResult]) -> Iterator[StoredResult]:
        for number, result in enumerate(run.scenarios, 1):
            yield from stored_results(result, number, run.settings)


_PAGES = (
    summary_page,
    key_figures_page,
    comparison_page,
    risk_page,
    solvency_page,
    standard_formula_page,
    statistics_page,
    by_period_page,
    accounts_page,
    lines_page,
    treaties_page,
    reserves_page,
    exceedance_page,
    loss_index_page,
    rates_page,
    uncertainty_page,
    record_page,
    tables_page,
)


def company_report(run: Run[CompanyResult]) -> Report:
    context = CompanyContext(run)
    pages = [page for build in _PAGES if (page := build(context))]
    return Report(subtitle(run.settings), pages, context.money.decimals)
