"""The version of the layout that a workbook of assumptions has."""

from collections.abc import Mapping

from dfa_engine.assumptions.assembly import assemble
from dfa_engine.assumptions.declaration import Assumptions, Whole, assumption
from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key
from dfa_engine.errors import InputError, Problem
from dfa_engine.version import FORMAT, PRODUCT, __version__
from dfa_engine.workbook.grid import Messages
from dfa_engine.workbook.layout import FORMAT_LABEL, SETTINGS


class Format(Assumptions):
    version: Whole = assumption(
        FORMAT_LABEL, "The layout of this workbook. Leave it as it is.", ge=1, le=FORMAT
    )


def check_format(settings: Mapping[Key, Entry], messages: Messages) -> None:
    """A newer format is the only problem worth reporting, since the rest may follow from it."""
    entry = settings.get(Key(FORMAT_LABEL), Entry(None))
    if isinstance(entry.value, float) and entry.value > FORMAT:
        message = (
            f'"{FORMAT_LABEL}" is {entry.value:g}: the workbook comes from a newer {PRODUCT}. '
            f"This one, version {__version__}, reads formats up to {FORMAT}. Please upgrade."
        )
        raise InputError(Problem(message, entry.sheet, entry.cell, FORMAT_LABEL))
    try:
        assemble(Format, settings, SETTINGS)
    except InputError as error:
        messages.problems += error.problems
