"""The whole report of a company's run."""

from dfa_engine.company.pages.accounts import accounts_page
from dfa_engine.company.pages.comparison import comparison_page
from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.company.pages.key_figures import key_figures_page
from dfa_engine.company.pages.lines import lines_page
from dfa_engine.company.pages.loss_index import loss_index_page
from dfa_engine.company.pages.rates import rates_page
from dfa_engine.company.pages.record import record_page
from dfa_engine.company.pages.risk import risk_page
from dfa_engine.company.pages.solvency import solvency_page
from dfa_engine.company.pages.standard_formula import standard_formula_page
from dfa_engine.company.pages.statistics import by_period_page, statistics_page
from dfa_engine.company.pages.summary import summary_page
from dfa_engine.company.pages.treaties import treaties_page
from dfa_engine.company.results.scenario import CompanyResult
from dfa_engine.report.document import Report
from dfa_engine.runs.run import Run
from dfa_engine.runs.wording import subtitle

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
    loss_index_page,
    rates_page,
    record_page,
)


def company_report(run: Run[CompanyResult]) -> Report:
    context = CompanyContext(run)
    pages = [page for build in _PAGES if (page := build(context))]
    return Report(subtitle(run.settings), pages, context.money.decimals)
