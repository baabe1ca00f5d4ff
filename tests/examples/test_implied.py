"""The rows that show what the entries imply, against LibreOffice and against the engine."""

import re
from dataclasses import replace

import openpyxl
import pytest

import dfa_engine
from dfa_engine.assumptions.schema import labels_of
from dfa_engine.company.company import Company
from dfa_engine.company.insurer import Insurer
from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example
from dfa_engine.examples.implied import MOST_LINES, UNKNOWN
from dfa_engine.examples.implied_formulas import BLOCKS, LINES, NO_RESERVE
from dfa_engine.text import fold
from dfa_engine.workbook.layout import Implied
from tests.support.books import editing, find, new_book, plan_of, problems_of, set_values
from tests.support.libreoffice import running_office
from tests.support.models import assert_mean, company, periods, streams
from tests.support.plain import LINE, by_ratio, column, reserves

COUNTED = LINE | {"Policies": 300, "Claim frequency": 0.2, "Claim standard deviation": 150}
COUNTED |= {"Safety loading": 0.1, "Expense loading": 0.2, "Premium before loadings": 25}
ACCOUNTS = by_ratio(9000, 0.6, 0.1)


def large(distribution, **terms):
    sizes = {f"Large claim {name.replace('_', ' ')}": value for name, value in terms.items()}
    return ACCOUNTS | {"Large claims a year": 3, "Large claim distribution": distribution} | sizes


def generalised(shape, **more):
    return large("Generalised Pareto", threshold=500, scale=400, shape=shape, **more)


EVERY_KIND = {
    "Accounts": ACCOUNTS | {"Fixed expenses": 700, "Unearned premium": 4000, "Policies": 7},
    "Poisson": COUNTED | {"Claims model": "Poisson", "Acquisition expenses": 0.1},
    "Mixed": COUNTED | {"Claims model": "Negative binomial", "Frequency volatility": 0.1},
    "Product": COUNTED | {"Frequency volatility": 0.1, "Mean cost volatility": 0.1},
    "Growing": large("Pareto", threshold=500, Pareto_alpha=4)
    | {"Policy growth": 0.3, "Extra claims on new policies": 0.4, "Renewal rate": 0.8},
    "Capped": large("Pareto", threshold=500, Pareto_alpha=0.8, maximum=4000),
    "Alpha 1": large("Pareto", threshold=500, Pareto_alpha=1, maximum=4000),
    "Heavy": generalised(0.2),
    "Exponential": generalised(0, maximum=900),
    "Bounded": generalised(-0.5, maximum=5000),
    "Lognormal": large("Lognormal", mean=900, standard_deviation=800),
    "Cut": large("Lognormal", mean=900, standard_deviation=800, maximum=1000),
    "Certain": large("Lognormal", mean=900, standard_deviation=0, maximum=600),
    "Run-off": large("Lognormal", mean=900, standard_deviation=0)
    | {"Yearly premium": 0, "Reinsured share of opening reserve": 0.3}
    | reserves(5000, 0.1, [0.6, 0.4]),
}


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("profile")) as call:
        yield call


@pytest.fixture(scope="module")
def every_kind(tmp_path_factory):
    changes = {"Time step": "Yearly", "Horizon": 1, "Other liabilities": 1234}
    for name, values in EVERY_KIND.items():
        changes |= column(name, values)
    model = company("classic_risk", changes)
    path = tmp_path_factory.mktemp("implied") / "model.xlsx"
    path.write_bytes(render_example(replace(find_example(None), company=model)))
    return model, path


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path, "quick_start")


def figures_in(rows):
    """By caption, from the column after it."""
    return {
        row[1]: [value.strip() if isinstance(value, str) else value for value in row[2:]]
        for row in rows
        if row[1] in set(Implied)
    }


def saved(path):
    workbook = openpyxl.load_workbook(path, data_only=True)
    return figures_in(row for name in BLOCKS for row in workbook[name].values)


def calculated(office, path, *edits):
    """openpyxl saves no values, so LibreOffice has to work every one out."""
    with editing(path):
        pass
    office("open", "book", str(path))
    for method, *arguments in edits:
        office(method, "book", *arguments)
    rows = [row for name in BLOCKS for row in office("read", "book", name, [1, 1, 110, 24])]
    office("close", "book")
    return figures_in(rows)


def place(path, label, across=1):
    cell = find(openpyxl.load_workbook(path), label)
    return [cell.row, cell.column + across] * 2


def test_the_saved_figures_are_the_engines_means(every_kind):
    model, path = every_kind
    shown, (year,) = saved(path), periods(model, 20_000)
    assert len(model.lines) > len(EVERY_KIND)
    for at, written in enumerate(year.written):
        assert_mean(written.premium, shown[Implied.PREMIUM][at])
        assert_mean(written.claims, shown[Implied.CLAIMS][at])
    total = len(model.lines) + 1
    premium = shown[Implied.PREMIUM][total]
    claims, expenses = (sum(getattr(w, x) for w in year.written) for x in ("claims", "expenses"))
    assert premium == pytest.approx(sum(line.yearly_premium for line in model.lines))
    assert_mean(claims / premium, shown[Implied.LOSS_RATIO][total])
    assert_mean(expenses / premium, shown[Implied.EXPENSE_RATIO][total])
    assert_mean((claims + expenses) / premium, shown[Implied.COMBINED_RATIO][total])
    assert shown[Implied.EXPENSE_RATIO][1:3] == pytest.approx([700 / 9000, 0.1])

    balance = Insurer(model, streams(1)).opening_balance
    for caption, amount in {
        Implied.INVESTMENTS: sum(balance.investments.values()),
        Implied.REINSURED: balance.reinsured_reserves,
        Implied.RESERVES: balance.reserves,
        Implied.UNEARNED: balance.unearned_premium,
        Implied.OTHER: balance.other_liabilities,
        Implied.SURPLUS: balance.surplus,
    }.items():
        assert amount > 0
        assert amount == pytest.approx(shown[caption][0])


@pytest.mark.parametrize("name", ["every kind", "quick_start", "multi_line"])
def test_the_saved_figures_are_what_libreoffice_calculates(name, every_kind, office, tmp_path):
    path = tmp_path / "model.xlsx"
    if name == "every kind":
        path.write_bytes(every_kind[1].read_bytes())
    else:
        dfa_engine.new(path, example=name)
    before, after = saved(path), calculated(office, path)
    assert before.keys() == after.keys() == set(Implied)
    for caption, values in before.items():
        expected = [
            pytest.approx(value, rel=1e-10) if isinstance(value, int | float) else value or ""
            for value in values
        ]
        assert after[caption][: len(values)] == expected, caption


def test_an_inserted_column_counts_before_it_has_formulas(book, office):
    line = {"Claims model": "Loss ratio", "Yearly premium": 5e6, "Expected loss ratio": 0.5}
    line |= {"Opening reserve": 1e6}
    shown = calculated(
        office,
        book,
        ("insert", LINES, [1, 3, 1, 3], "right"),
        *(("write", LINES, place(book, label), [[value]]) for label, value in line.items()),
    )
    assert shown[Implied.PREMIUM][:5] == ["", 40e6, 20e6, "", 65e6]
    assert shown[Implied.CLAIMS][4] == pytest.approx(29.2e6 + 12.2e6 + 2.5e6)
    assert shown[Implied.RESERVES][0] == 32.2e6


def test_copied_cells_show_their_own_column(book, office):
    with editing(book) as workbook:
        sheet = workbook[LINES]
        for (cell,) in sheet["D4:D40"]:
            if cell.data_type == "f":
                translator = openpyxl.formula.translate.Translator(cell.value, cell.coordinate)
                cell.offset(0, 1).value = translator.translate_formula(f"E{cell.row}")
            elif cell.value is not None:
                cell.offset(0, 1).value = cell.value
        sheet["E4"] = "Farm"
        find(sheet, "Yearly premium").offset(0, 3).value = 1e6
    assert calculated(office, book)[Implied.PREMIUM][:4] == [40e6, 20e6, 1e6, 61e6]
    (note,) = dfa_engine.check(book).notes
    assert note.message.startswith("Farm is not in the matrix")


def test_rows_and_columns_may_come_and_go(book, office):
    acquisition, premium = place(book, "Acquisition expenses", 0), place(book, "Yearly premium", 0)
    shown = calculated(
        office,
        book,
        ("delete", LINES, acquisition, "up"),
        ("insert", LINES, acquisition, "down"),
        ("write", LINES, [*acquisition[:3], 4], [[" fixed  EXPENSES", "none", 2e6]]),
        ("write", LINES, premium, [["Yearly premium, year 1"]]),
        ("insert", LINES, [2, 1, 3, 1], "down"),
        ("insert", "Company", [1, 3, 1, 3], "right"),
        ("delete", LINES, [1, 5, 1, 5], "left"),
    )
    assert shown[Implied.EXPENSE_RATIO][:3] == pytest.approx([0.1, 0.21, 8.2 / 60])
    assert shown[Implied.ASSETS][1] == 86.2e6


def test_one_sheets_figures_outlast_the_deletion_of_anothers(book, office):
    unearned, last = place(book, "Unearned premium"), place(book, "Paid in year 5")
    beneath = ("delete", LINES, [last[0] + 1, 1, last[0] + 12, 1], "up")
    shown = calculated(office, book, beneath, ("delete", LINES, unearned, "up"))
    assert (shown[Implied.UNEARNED][0], shown[Implied.ASSETS][0]) == (0, 62.2e6)


def test_a_blank_reserve_gives_no_total(book, office):
    set_values(book, {"Opening reserve": None})
    shown = calculated(office, book)
    for caption in (Implied.INVESTMENTS, Implied.REINSURED, Implied.ASSETS, Implied.RESERVES):
        assert shown[caption][0] == NO_RESERVE
    assert shown[Implied.UNEARNED][0] == 24e6


def test_what_cannot_be_worked_out_gives_no_figure(book, office):
    text = ("write", LINES, place(book, "Expected loss ratio"), [["high"]])
    assert calculated(office, book, text)[Implied.CLAIMS][:4] == [UNKNOWN, 12.2e6, "", UNKNOWN]
    beneath = ("write", LINES, [60, 2, 60, 3], [["Fixed expenses", 1e6]])
    assert calculated(office, book, beneath)[Implied.EXPENSE_RATIO][0] == UNKNOWN
    wide = ("insert", LINES, [1, 3, 1, MOST_LINES + 2], "right")
    assert calculated(office, book, wide)[Implied.RESERVES][0] == UNKNOWN


def test_they_are_never_read_whatever_they_hold(book):
    before = plan_of(book)
    with editing(book) as workbook:
        find(workbook, Implied.LOSS_RATIO).offset(0, 3).value = "#REF!"
    assert plan_of(book) == before
    assert [line.name for line in before.scenarios["Base"].lines] == ["Motor", "Home"]
    assert not set(map(fold, Implied)) & set(map(fold, labels_of(Company)))


def test_mistakes_among_and_beneath_them_are_still_caught(book):
    with editing(book) as workbook:
        caption = find(workbook, Implied.PREMIUM)
        for across, value in enumerate(["Fixed expnses", 1e6, 1e6, None]):
            caption.offset(0, across).value = value
        workbook["Investments"].append([None, "Bond share", 0.5])
    misspelt, doubled = problems_of(book)
    assert misspelt.endswith('Did you mean "Fixed expenses"?')
    assert '"Bond share" is also in' in doubled


def test_only_functions_of_excel_2007_are_used(book):
    cells = (cell for sheet in openpyxl.load_workbook(book) for row in sheet for cell in row)
    formulas = " ".join(cell.value for cell in cells if cell.data_type == "f")
    old = "AND COLUMNS COUNTA EXP IF IFERROR INDEX LEFT LN MATCH MAX MIN NA NORMSDIST NOT OR ROUND"
    old += " ROW SQRT SUM SUMPRODUCT TRIM"
    assert set(re.findall(r"([\w.]+)\(", formulas)) == set(old.split())
