"""Small companies with uncertain assumptions, in code and as workbooks."""

from dfa_engine.assumptions.schema import Key, flatten
from dfa_engine.company.model import CompanyModel
from dfa_engine.company.sheets.reading import Plan
from dfa_engine.company.uncertainty import UncertainInput, Uncertainty
from dfa_engine.examples.company_book import Example, render_example
from tests.support.books import editing, value_cell
from tests.support.models import settings
from tests.support.plain import plain

# Claims are 100 f (1 + 0.1 Z) for a frequency f, and the premium is 100 (1 + loading).
SMALL = {"Mean cost volatility": 0.1}
LINE = plain().lines[0].name


def uncertain_loading(sd, iterations, seed, draws=None):
    """Its yearly result is normal: 100 times the loading, which has this ``sd``, less 10 Z."""
    company = plain(SMALL)
    key = Key("Safety loading", LINE)
    each = UncertainInput("Base", *key, "Sheet", "A1", "", flatten(company, in_use=True)[key])
    uncertainty = Uncertainty({"Base": company}, [each], lambda s: sd * s.normal("loading")[None])
    chosen = settings(iterations, seed).model_copy(update={"draws": draws})
    return CompanyModel(Plan(chosen, {"Base": company}, (), uncertainty))


def small_book(folder, formulas, own=None, changes=None, iterations=2000, draws=50):
    """``formulas`` are by label, and ``own`` by cell of the user's sheet Mine."""
    chosen = settings(iterations).model_copy(update={"draws": draws})
    path = folder / "small.xlsx"
    path.write_bytes(render_example(Example("Small", (), chosen, plain(SMALL, changes or {}))))
    with editing(path) as workbook:
        for label, formula in formulas.items():
            value_cell(workbook, label).value = formula
        mine = workbook.create_sheet("Mine")
        for cell, content in (own or {}).items():
            mine[cell] = content
    return path
