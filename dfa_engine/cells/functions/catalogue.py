"""Every worksheet function, by its name in capitals. Importing a module declares those in it."""

from collections.abc import Mapping

from dfa_engine.cells.formulas.registry import DECLARED, Function
from dfa_engine.cells.functions import (  # noqa: F401
    aggregates,
    arithmetic,
    closed_forms,
    conditional,
    dates,
    financial,
    logical,
    lookups,
    matrices,
    probability,
    ranges,
    simulation,
    statistical,
    text,
)

FUNCTIONS: Mapping[str, Function] = DECLARED
