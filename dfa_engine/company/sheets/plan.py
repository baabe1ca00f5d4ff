"""What is to be run: settings, and a company for each scenario."""

from collections.abc import Mapping
from dataclasses import dataclass

from dfa_engine.company.company import Company
from dfa_engine.errors import Problem
from dfa_engine.simulation.settings import Settings

BASE = "Base"


@dataclass(frozen=True)
class Plan:
    """The first scenario is the one that the others are compared with.

    ``notes`` are things in the workbook that are no error but that the user should know of.
    """

    settings: Settings
    scenarios: Mapping[str, Company]
    notes: tuple[Problem, ...] = ()
