"""To be written."""

from dfa_engine.company.pages.context import CompanyContext
from dfa_engine.report.document import Page


def exceedance_page(context: CompanyContext) -> Page | None:
    return None
