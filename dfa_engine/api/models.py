"""Telling a company model from a cell model, which nothing else does."""

from typing import Any

from dfa_engine.company.sheets.reading import is_company_model
from dfa_engine.runs.run import Model
from dfa_engine.workbook.source import Source


def model_in(source: Source) -> type[Model[Any]]:
    """The class that reads this workbook. Each is imported late, as it has no use for the other."""
    if is_company_model(source.book):
        from dfa_engine.api.random_inputs import CompanyWithFormulas

        return CompanyWithFormulas
    from dfa_engine.cells.model import CellModel

    return CellModel
