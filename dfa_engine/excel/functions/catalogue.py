"""Every worksheet function, by its heading in the manual. The names are frozen once released."""

from collections.abc import Iterator
from functools import partial

from dfa_engine.cells.functions.closed_forms import CLOSED_FORMS, ClosedForm
from dfa_engine.cells.values.value import Error, Scalar
from dfa_engine.excel.functions.declaration import (
    OMITTED,
    Given,
    Parameter,
    WorksheetFunction,
    cells,
)
from dfa_engine.excel.functions.model_functions import distributions, model_functions, properties
from dfa_engine.excel.functions.results import result_functions, statistics


def _closed_forms() -> Iterator[WorksheetFunction]:
    for name, form in CLOSED_FORMS.items():
        parameters = tuple(
            Parameter(each.name, text, each.default is not each.empty)
            for each, text in zip(form.parameters, form.helps, strict=True)
        )
        yield WorksheetFunction(name, form.description, parameters, partial(_closed_form, form))


def _closed_form(form: ClosedForm, *given: Given) -> Scalar:
    return Error.VALUE if OMITTED in given[: form.fewest] else form(*map(cells, given)).scalar()


GROUPS = {
    "Results": list(result_functions()),
    "Closed forms": list(_closed_forms()),
    "Cell models": list(model_functions()),
    "Properties": list(properties()),
    "Statistics": list(statistics()),
    "Distributions": list(distributions()),
}
FUNCTIONS = {f"Dfa{function.name}": function for group in GROUPS.values() for function in group}
