"""The first year's catastrophes, before and after reinsurance."""

from collections.abc import Mapping
from typing import Any

from dfa_engine.arrays import Floats
from dfa_engine.company.company import Company


def exceedance_data(company: Company, values: Mapping[str, Floats]) -> dict[str, Any]:
    """Further keys of a scenario's JSON."""
    return {}
