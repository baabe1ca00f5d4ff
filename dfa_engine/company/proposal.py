"""The table in which a fit offers its results to a company's assumptions."""

from collections.abc import Mapping

from dfa_engine.assumptions.schema import Value, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.pages.record import value_cell
from dfa_engine.report.document import Row, Table

TITLE = "For the assumptions"


def proposal_table(choices: Mapping[str, Mapping[str, Value | None]], note: str = "") -> Table:
    """A column for each choice, with its values by label. None clears an assumption.

    The value of an assumption that names a sheet is the name of the sheet that was fitted.
    """
    labels = dict.fromkeys(label for values in choices.values() for label in values)
    declared = labels_of(Company)
    rows = [
        Row([label, *(value_cell(each.get(label), declared[label]) for each in choices.values())])
        for label in labels
    ]
    return Table(TITLE, ["Assumption", *choices], rows, note)
