"""The parameter draws that a run keeps among its tables, so that its results can repeat it."""

import json
from collections.abc import Mapping
from dataclasses import astuple

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.company.company import Company
from dfa_engine.company.uncertainty import ParameterDraws, UncertainInput, Uncertainty
from dfa_engine.errors import InputError, Problem
from dfa_engine.simulation.settings import Settings
from dfa_engine.workbook.layout import KEPT_TABLES, RECORD
from dfa_engine.workbook.sheet_table import Arrays, SheetTable

DRAWS = Key(declarations(Settings)["draws"].label)  # in a record only if draws were used
_MARK = "draws "


def as_table(draws: ParameterDraws) -> tuple[str, SheetTable]:
    """With what it is kept as, which says what its rows are."""
    about = json.dumps([[astuple(each) for each in draws.inputs], draws.cautions])
    return _MARK + about, SheetTable(DRAWS.label, {"values": draws.values})


def kept_uncertainty(
    kept: Mapping[str, Arrays],
    settings: Mapping[Key, Entry],
    scenarios: Mapping[str, Mapping[Key, Entry]],
    companies: Mapping[str, Company],
) -> Uncertainty | None:
    """Of a record. None if its run had no uncertain assumption."""
    setting = settings.get(DRAWS, Entry(None, RECORD))
    name = next((name for name in kept if name.startswith(_MARK)), None)
    if name is None:
        if setting.value is None:
            return None
        message = (
            f'This run had uncertain assumptions, but their draws are not on "{KEPT_TABLES}". Run '
            "the model's own workbook."
        )
        raise InputError(Problem(message, setting.sheet, setting.cell, DRAWS.label))
    rows, cautions = json.loads(name.removeprefix(_MARK))
    draws = ParameterDraws([UncertainInput(*row) for row in rows], kept[name]["values"], cautions)
    for each in draws.inputs:
        entry = scenarios.get(each.scenario, {}).get(each.key, Entry(None, setting.sheet))
        if entry.value != each.central:
            message = (
                f'"{each.label}" was uncertain in the scenario "{each.scenario}", so it cannot be '
                "changed or renamed here. Change it in the model's own workbook."
            )
            raise InputError(Problem(message, entry.sheet, entry.cell, each.label))
    return Uncertainty(companies, draws.inputs, draws)
