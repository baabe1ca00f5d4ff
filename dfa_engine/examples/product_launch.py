"""An example cell model: whether to launch a heat pump, and at which of three prices."""

from collections.abc import Iterator
from dataclasses import dataclass

from dfa_engine.arrays import significant
from dfa_engine.cells.compiler.compiler import Compiler
from dfa_engine.cells.spreadsheet.contents import Cell, Formula, Sheet, Spreadsheet
from dfa_engine.workbook.writing import look
from dfa_engine.workbook.writing.assumption_sheet import INPUT_TAB

TITLE = "Launching a heat pump: five years of cash flow"
ABOUT = (
    "An invented firm, in euros. The green cells are uncertain, and show typical values. To "
    "simulate, click Run simulation or give this workbook to the command dfa run."
)
SHEET = "Launch"
FIRST_ROW = 4  # labels are in column B
YEARS = 5
UNCERTAIN = range(15, 22)  # the rows that hold distributions

_SEE_RESULTS = "See results"

WHOLE, PERCENT, DECIMAL = "#,##0", "0.0%", "0.00"

_FIRST_COLUMN = 3
_UNCERTAIN = {"bg_color": "#E2EFDA"}
_CURRENT_CALCULATION = 191029  # Excel recalculates on opening a file from an older engine


@dataclass(frozen=True)
class Heading:
    title: str
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class ModelRow:
    """A row of cells from column C on. Text is a formula.

    ``shown`` is what a cell with a Dfa function holds outside a simulation.
    """

    label: str
    cells: tuple[float | str | None, ...]
    number_format: str = WHOLE
    shown: float | str | None = None


def _yearly(
    formula: str, first: str | None = None, start: str | None = None
) -> tuple[str | None, ...]:
    """In the formula, {c} is the year's column and {p} that of the year before."""
    columns = "CDEFGH"
    later = [formula.format(c=columns[y], p=columns[y - 1]) for y in range(1, YEARS + 1)]
    return (start, first or later[0], *later[1:])


# One to a row, from FIRST_ROW down. None is an empty row.
ROWS: tuple[Heading | ModelRow | None, ...] = (
    Heading("Decisions and known figures"),
    ModelRow("Prices to compare", (4200, 4500, 4800)),
    ModelRow("Price", ("DfaSimtable(C5:E5)",), shown=4200),
    ModelRow("Market price", (4500,)),
    ModelRow("Discount rate", (0.10,), PERCENT),
    ModelRow("Tax rate", (0.25,), PERCENT),
    ModelRow("Fixed costs a year", (2_400_000,)),
    ModelRow("Correlation of demand and unit cost", (1,), DECIMAL),
    ModelRow("", (0.4, 1), DECIMAL),
    None,
    Heading("Uncertain figures"),
    ModelRow("Investment", ("DfaPert(7000000,8000000,11000000)",), shown=25_000_000 / 3),
    ModelRow(
        "First-year demand at the market price",
        ("DfaLognorm(4000,900,DfaCorrmat(C11:D12,1))",),
        shown=4000,
    ),
    ModelRow("Unit cost", ("DfaTriang(2900,3100,3600,DfaCorrmat(C11:D12,2))",), shown=3200),
    ModelRow("Price elasticity", ("DfaUniform(2.5,4.5)",), DECIMAL, shown=3.5),
    ModelRow("Demand growth", ("DfaNormal(0.08,0.05)",), PERCENT, shown=0.08),
    ModelRow("A rival enters in year 3", ("DfaBernoulli(0.3)",), DECIMAL, shown=0),
    ModelRow(
        "Liability claims, settled in year 5",
        ("DfaCompound(DfaPoisson(6),DfaLognorm(60000,90000))",),
        shown=360_000,
    ),
    None,
    Heading("Cash flow", ("Start", *(f"Year {year}" for year in range(1, YEARS + 1)))),
    ModelRow("Demand", _yearly("{p}24*(1+$C$19)", first="C16*(C6/C7)^-C18")),
    ModelRow("Units sold", _yearly("ROUND({c}24*IF(COLUMNS($D24:{c}24)>=3,1-0.25*$C$20,1),0)")),
    ModelRow("Sales", _yearly("{c}25*$C$6")),
    ModelRow("Costs", (*_yearly("{c}25*$C$17+$C$10")[:-1], "H25*$C$17+$C$10+C21")),
    ModelRow("Tax, after depreciation", _yearly("$C$9*MAX({c}26-{c}27-$C$15/5,0)")),
    ModelRow("Net cash flow", _yearly("{c}26-{c}27-{c}28", start="-C15")),
    None,
    Heading("Outputs"),
    ModelRow("Net present value", ("DfaOutput()+C29+NPV(C8,D29:H29)",)),
    ModelRow("Cash generated in five years", ("DfaOutput()+SUM(C29:H29)",)),
    ModelRow("Operating margin", ("DfaOutput()+1-SUM(D27:H27)/SUM(D26:H26)",), PERCENT),
    None,
    Heading("Statistics"),
    ModelRow("Mean net present value", ("DfaMean(C32)",), shown=_SEE_RESULTS),
    ModelRow("Net present value, 1 in 20 worst", ("DfaPercentile(C32,0.05)",), shown=_SEE_RESULTS),
    ModelRow(
        "Chance of a negative net present value", ("DfaTarget(C32,0)",), PERCENT, shown=_SEE_RESULTS
    ),
)


def render_product_launch() -> bytes:
    compiler = Compiler(_source())
    canvas = look.Canvas(TITLE)
    canvas.workbook.set_calc_mode("auto", _CURRENT_CALCULATION)
    canvas.workbook.calc_on_load = False  # Excel itself cannot work out the Dfa functions
    sheet = canvas.sheet(SHEET, TITLE, ABOUT, INPUT_TAB)
    sheet.set_column_pixels(1, 1, 290)
    sheet.set_column_pixels(2, 2 + YEARS, 125)
    for row, entry in enumerate(ROWS, FIRST_ROW - 1):
        if isinstance(entry, Heading):
            sheet.write_string(row, 1, entry.title, canvas.format(look.HEADER))
            columns = entry.columns or [None]
            sheet.write_row(row, 2, columns, canvas.format(look.HEADER, align="right"))
        elif entry:
            sheet.write(row, 1, entry.label, canvas.format(look.RULED))
    for cell, content, line in _cells():
        place, digits = (cell.row - 1, cell.column - 1), line.number_format
        if isinstance(content, str):
            value = compiler.compile(cell).probe.scalar()
            if isinstance(value, float):  # the last digits may differ between machines
                value = significant(value, 12)
            fill = _UNCERTAIN if cell.row in UNCERTAIN else {}
            style = canvas.format(look.RULED, fill, num_format=digits, align="right")
            sheet.write_formula(*place, content, style, value)
        else:
            sheet.write_number(*place, content, canvas.format(look.INPUT, num_format=digits))
    sheet.fit_to_pages(1, 1)
    return canvas.finish()


def _cells() -> Iterator[tuple[Cell, float | str, ModelRow]]:
    for row, line in enumerate(ROWS, FIRST_ROW):
        if isinstance(line, ModelRow):
            for column, content in enumerate(line.cells, _FIRST_COLUMN):
                if content is not None:
                    yield Cell(SHEET, row, column), content, line


def _source() -> Spreadsheet:
    sheet = Sheet(SHEET)
    for cell, content, line in _cells():
        if isinstance(content, str):
            sheet.formulas[cell[1:]] = Formula(content, cell)
            if (shown := line.shown) is not None:
                sheet.values[cell[1:]] = shown if isinstance(shown, str) else float(shown)
        else:
            sheet.values[cell[1:]] = float(content)
    return Spreadsheet({sheet.name.lower(): sheet})
