"""Use in assumptions: which cells change, worked out from files and with no spreadsheet."""

import sys
from dataclasses import replace

import pytest

import dfa_engine
from dfa_engine.api.adoption import Desk, plan_adoption
from dfa_engine.api.commands import COMMANDS
from dfa_engine.assumptions.schema import flatten, labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.proposal import UNCHANGED, proposal_table, read_proposal, subtitled
from dfa_engine.company.sheets.adopting import plan_edit
from dfa_engine.company.underwriting.pricing import Pricing
from dfa_engine.errors import InputError
from dfa_engine.report.charts import Axis, Curve, LineChart
from dfa_engine.report.document import Charts, Page, Paragraph, Report
from dfa_engine.workbook.file_book import FileBook
from dfa_engine.workbook.fitted_cells import FittedCells, cells_within
from dfa_engine.workbook.grid import Area, Grid
from dfa_engine.workbook.writing.report_sheets import render
from tests.support.books import editing, find, new_book, plan_of, set_scenarios
from tests.support.commands import sample_for
from tests.support.tools import ROOT

RELEASED = ROOT / "tests" / "released" / "format_1"
COMMAND = {command.path[-1]: command for command in COMMANDS}


class Cells:
    """A workbook that is only its grids."""

    def __init__(self, *grids):
        self.grids = {grid.name: grid for grid in grids}
        self.sheet_names = list(self.grids)

    def grid(self, name, last_row=None):
        return self.grids[name]


def grids_of(path):
    book = FileBook(path)
    return [book.grid(name) for name in book.sheet_names]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    names = (None, "multi_line", "classic_risk")
    return {name: grids_of(new_book(folder, name, f"{name}.xlsx")) for name in names}


@pytest.fixture
def drawn(tmp_path):
    def drawn(*blocks, unseen=()):
        path = tmp_path / "fit.xlsx"
        path.write_bytes(render(Report("", [Page("Fit", "Fit", blocks, unseen=unseen)])))
        return FileBook(path).grid("Fit")

    return drawn


def never(*question):
    pytest.fail(f"there is no choice to make: {question}")


def changes(edit):
    return {c.label: (c.old, c.new) for sheet in edit.sheets for c in sheet.changes}


def place_of(grid, text):
    return min(place for place, value in grid.cells.items() if value == text)


def test_a_table_is_read_back_across_printed_pages_and_beside_a_charts_data(drawn):
    labels = [x for x, d in labels_of(Company).items() if d.unit][:70]
    first = {label: n / 7 for n, label in enumerate(labels)}
    second = {labels[0]: None, labels[1]: UNCHANGED, labels[2]: 3.0}
    chart = LineChart("", Axis("x"), Axis("y"), [Curve("c", range(200), range(200))])
    table = proposal_table({"One": first, "Two": second})
    grid = drawn(Charts([chart]), table, Paragraph("Horizon"))
    assert list(grid.cells.values()).count("One") > 1

    assert read_proposal(grid).values == pytest.approx(first, rel=1e-14)
    row, column = place_of(grid, "Two")
    chosen = read_proposal(grid, Area(row + 5, column, row + 5, column))
    assert chosen.values == dict.fromkeys(labels[:1] + labels[3:]) | {labels[2]: 3.0}
    assert read_proposal(grid, Area(1, column, sys.maxsize, column)).name == "Two"
    assert read_proposal(grid, Area(1, column, 1, column)).name == "One"


def test_the_selection_picks_among_tables(drawn):
    tables = [subtitled(proposal_table({"Fit": {"Horizon": n}}), f"Event {n}") for n in (1, 2)]
    grid = drawn(*tables)
    proposal = read_proposal(grid, Area(*place_of(grid, 2) * 2))
    assert (proposal.name, proposal.values) == ("Fit, Event 2", {"Horizon": 2})


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [(4, "four", "It must be a number"), ("Horizon", "Horizn", "not the name of an assumption")],
)
def test_a_spoilt_table_is_refused_by_cell(drawn, old, new, said):
    grid = drawn(proposal_table({"Fit": {"Horizon": 4, "Opening surplus": 1}}))
    place = place_of(grid, old)
    with pytest.raises(InputError, match=said) as raised:
        read_proposal(replace(grid, cells={**grid.cells, place: new}))
    assert raised.value.problems[0].cell == grid.entry(*place).cell


def offered(analysis, tmp_path, choice=None):
    grid = grids_of(analysis.save(tmp_path / "fit.xlsx"))[0]
    heads = [at for at, text in grid.cells.items() if text == choice and at[1] > 2]
    last = max((at for at in heads if grid.text(at[0], 2) == "Assumption"), default=None)
    return read_proposal(grid, last and Area(*last, *last))


def test_the_equity_fit_offers_its_best_model_first(tmp_path):
    analysis = dfa_engine.fit_equity(sample_for(COMMAND["equity"], tmp_path))
    data = analysis.to_dict()
    best = data["models"][data["preferred"]]["template"]
    assert offered(analysis, tmp_path).values == pytest.approx(best)
    assert offered(analysis, tmp_path, "Lognormal").values == pytest.approx(
        data["models"]["normal"]["template"]
    )


def to_five_digits(values):
    return {x: v if isinstance(v, str) else pytest.approx(v, rel=5e-5) for x, v in values.items()}


def test_one_distribution_leaves_the_assumptions_of_the_others(tmp_path):
    analysis = dfa_engine.fit_distribution(sample_for(COMMAND["distribution"], tmp_path))
    fits = analysis.to_dict()["models"]
    proposal = offered(analysis, tmp_path)
    assert proposal.values == to_five_digits(fits[proposal.name.lower()]["template"])
    assert offered(analysis, tmp_path, "Pareto").values == to_five_digits(
        {x.replace("Large claim", "Catastrophe"): v for x, v in fits["pareto"]["template"].items()}
    )


@pytest.mark.parametrize("expenses", [30, 5000])
def test_the_premium_offered_is_the_commercial_one_and_within_limits(tmp_path, expenses):
    analysis = dfa_engine.premium(new_book(tmp_path, "premium_and_capital"), expenses=expenses)
    pricing = Pricing(
        **{labels_of(Pricing)[x].field: v for x, v in offered(analysis, tmp_path).values.items()}
    )
    exact = analysis.to_dict()["independent"]["exact"]
    assert pricing.opening_premium == pytest.approx(exact["commercial_premium"])


def test_only_what_differs_changes_and_one_line_needs_no_question(models):
    book = Cells(*models["classic_risk"])
    grid = book.grid("Underwriting")
    row, column = place_of(grid, "Mean claim")
    policies = grid.cells[place_of(grid, "Policies")[0], column + 1]
    edit = plan_edit(book, {"Mean claim": 7.0, "Policies": policies, "Fixed expenses": None}, never)
    assert changes(edit) == {"Mean claim": (grid.cells[row, column + 1], 7.0)}
    assert list(edit.sheets[0].cells) == [(row, column + 1)]


def test_a_list_is_replaced_whole_in_the_chosen_line():
    path = RELEASED / "multi_line.xlsx"
    company = next(iter(plan_of(path).scenarios.values()))
    label = labels_of(Company)["Paid in year 1"].labels
    line = company.lines[-1].name
    old = {k.label: v for k, v in flatten(company, in_use=True).items() if k.item == line}
    edit = plan_edit(FileBook(path), {label[0]: 0.123, label[1]: 0.877}, lambda _, lines: lines[-1])
    new = {label[0]: 0.123, label[1]: 0.877}
    assert changes(edit) == {x: (pytest.approx(old[x]), new.get(x)) for x in label if x in old}
    assert len(changes(edit)) > 2


def test_a_heading_that_is_switched_on_gets_rows_for_what_it_lacks(models):
    values = {"Large claim distribution": "Pareto", "Large claim Pareto alpha": 2.0}
    edit = plan_edit(Cells(*models["classic_risk"]), values, never)
    assert list(edit.sheets[0].new_rows.values()) == [
        "Large claims",
        "Large claims a year",
        "Large claim distribution",
        "Large claim threshold",
        "Large claim Pareto alpha",
    ]
    assert '"Large claims a year" or "Large claim threshold"' in edit.cautions[0].message


def test_clearing_what_may_not_be_blank_gives_its_default(models):
    edit = plan_edit(Cells(*models["classic_risk"]), {"Safety loading": None}, never)
    assert changes(edit)["Safety loading"][1] == 0


def test_what_would_hide_a_new_value_is_said(tmp_path):
    path = new_book(tmp_path)
    set_scenarios(
        path, ["Base", "Dear"], [["Mean claim", None, None, 9], ["Policies", None, None, 9]]
    )
    with editing(path) as workbook:
        sheet = workbook["Underwriting"]
        sheet.append([None, "Mean claim, year 3", 12])
    values = {"Mean claim": 7.0, "Mean cost volatility": 0.1}
    unused, planned, overridden = map(str, plan_edit(FileBook(path), values, never).cautions)
    assert 'does not use "Mean cost volatility"' in unused
    assert '"Mean claim, year 3" stays as it is' in planned
    assert overridden == 'Scenarios!E5: "Mean claim" keeps its own value in "Dear".'


@pytest.mark.parametrize("fault", ["renamed", "misspelt"])
def test_a_sheet_or_row_in_doubt_is_not_added_again(tmp_path, fault):
    path = new_book(tmp_path)
    with editing(path) as workbook:
        if fault == "renamed":
            workbook["Economy"].title = "Markets"
        else:
            find(workbook, "Equity model").value = "Equity modl"
    with pytest.raises(InputError, match=r"under another name|Did you mean"):
        plan_edit(FileBook(path), {"Equity model": "Lognormal"}, never)


LOSSES = Grid("Wind", {(1, 1): "Loss", (2, 1): 5.0, (3, 1): 7.0})


def adopt(books, choose=never, folder=None):
    return plan_adoption(Desk(books, "fit", folder), ["Fit"], None, choose)


@pytest.fixture
def fit(drawn, storms):
    return lambda name="Wind", **more: drawn(proposal_table({"It": {"Storm sheet": name}}), **more)


def test_the_model_is_this_workbook_or_else_another(models, drawn):
    fit = drawn(proposal_table({"It": {"Horizon": 7}}))
    model, results = Cells(*models[None]), FileBook(RELEASED / "template.results.xlsx")
    assert adopt({"a": model, "fit": Cells(*models[None], fit)}).model == "fit"
    assert adopt({"fit": Cells(fit), "results": results, "a": model}).model == "a"
    assert adopt({"fit": Cells(fit), "a": model, "b": model}, lambda _, o: o[1]).model == "b"
    with pytest.raises(InputError, match="No company model is open"):
        adopt({"fit": Cells(fit), "results": results})


@pytest.mark.parametrize(("answer", "column", "name"), [("WIND", 2, None), (" Hail ", 3, "Hail")])
def test_a_peril_is_replaced_or_takes_a_spare_column(models, storms, answer, column, name):
    cells = {(1, 1): "Assumption", (1, 2): "Wind", (1, 4): "Unit", (2, 1): "Storm sheet"}
    book = Cells(*models[None], Grid("Storms", cells | {(2, 2): "Old"}))
    (edit,) = plan_edit(book, {"Storm sheet": "New"}, lambda *_: answer).sheets
    written = {place: change.new for place, change in edit.cells.items()}
    assert written == {(2, column): "New"} | ({(1, column): name} if name else {})
    assert not edit.inserted_column
    with pytest.raises(InputError, match='cannot be called "unit"'):
        plan_edit(book, {"Storm sheet": "New"}, lambda *_: "unit")


def test_data_in_the_model_stay_where_they_are(models, fit):
    edit = adopt({"fit": Cells(*models[None], LOSSES, fit())}).edit
    assert edit.new_sheets == ["Storms"]
    assert edit.sheets[0].item == "Wind"
    assert changes(edit) == {"Storm sheet": (None, "Wind"), "Storm scale": (None, 1)}


@pytest.mark.parametrize(
    ("name", "there", "expected", "is_copied"),
    [
        ("Wind", [], "Wind", True),
        ("Wind", [Grid("WIND", {(1, 1): "Mine"})], "Wind (2)", True),
        ("Wind", [Grid("Wind", {}), replace(LOSSES, name="Wind (2)")], "Wind (2)", False),
        ("Catastrophes", [], "Catastrophes (2)", True),
        ("Summary", [], "Summary (2)", True),
    ],
)
def test_data_from_elsewhere_get_a_free_name(models, fit, name, there, expected, is_copied):
    data = replace(LOSSES, name=name)
    edit = adopt({"fit": Cells(data, fit(name)), "a": Cells(*models["classic_risk"], *there)}).edit
    assert changes(edit)["Storm sheet"][1] == expected
    assert [copy.grid for copy in edit.copies] == [replace(data, name=expected)] * is_copied


def test_a_csv_file_beside_the_results_is_read_as_the_fit_read_it(models, fit, tmp_path):
    name = "Storms [final], from the broker, 2026.csv"
    books = {"fit": Cells(fit(name)), "a": Cells(*models[None])}
    with pytest.raises(InputError, match="are in no open workbook"):
        adopt(books, folder=tmp_path)
    (tmp_path / name).write_text("Loss;Chance\n1.500;2,5%\n7,25;0,5\n")
    (copy,) = adopt(books, folder=tmp_path).edit.copies
    assert list(copy.grid.cells.values()) == ["Loss", "Chance", 1500, 0.025, 7.25, 0.5]
    assert copy.grid.percentages == {(2, 2)}
    assert copy.grid.name == "Storms  final , from the broker"


def test_only_the_cells_that_were_fitted_are_used(models, fit):
    both = replace(LOSSES, cells={**LOSSES.cells, (2, 4): 99.0})
    page = fit(unseen=[str(FittedCells.of(cells_within(both, "A:A"), "$A:$A"))])
    assert not adopt({"fit": Cells(*models[None], LOSSES, page)}).edit.copies
    (copy,) = adopt({"fit": Cells(*models[None], both, page)}).edit.copies
    assert copy.grid == replace(LOSSES, name="Wind (2)")
    edited = replace(LOSSES, cells={**LOSSES.cells, (3, 1): 8.0})
    with pytest.raises(InputError, match="have changed since they were fitted"):
        adopt({"fit": Cells(*models[None], edited, page)})
    with pytest.raises(InputError, match="no longer here"):
        adopt({"fit": Cells(page), "a": Cells(*models[None], LOSSES)})
