"""What is kept of each iteration's catastrophes in the first year."""

from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Period


def first_years_events(company: Company, period: Period) -> dict[str, Floats]:
    """``period`` is the one that completes the first year."""
    return {}
