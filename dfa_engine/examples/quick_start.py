"""A first model: an imaginary insurer, as its accounts and its plan describe it."""

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, Value
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.underwriting.dependence import CORRELATION, pair_name
from dfa_engine.examples.company_book import Example
from dfa_engine.simulation.settings import Settings

_LINES = ("Motor", "Home")
_TREATY = "Home quota share"
_TYPICAL = "Not in the accounts: a typical value to start with"
_KEEP = "Leave it as it is"

# Each row is a label, where its value is found, and then its values.
_Rows = tuple[tuple[str, str, *tuple[Value | None, ...]], ...]

_WHOLE_COMPANY: _Rows = (
    ("Opening surplus", "Balance sheet: total equity", 28_000_000),
    ("Other liabilities", "Balance sheet: other creditors less debtors, or else 0", 3_000_000),
    ("Horizon", "Plan: the years that it covers", 3),
    ("Time step", _KEEP, "Yearly"),
    ("Stop at ruin", _KEEP, True),
    ("Premium and reserve correlation", "Not in the accounts: the standard formula's", 0.5),
    ("Opening short rate", "Treasury: what cash earns today", 0.025),
    ("Long-run short rate", "Plan: the interest rate in its last year", 0.025),
    ("Short rate reversion speed", _TYPICAL, 0.2),
    ("CIR volatility", _TYPICAL, 0.05),
    ("Equity model", _KEEP, "Lognormal"),
    ("Market return", "Plan: the return on equities", 0.065),
    ("Market volatility", _TYPICAL, 0.18),
    ("Bond share", "Investments note: bonds, over investments and cash", 0.78),
    ("Equity share", "Investments note: shares, funds and property, likewise", 0.1),
    ("Property share", "Leave it at 0. The template models property apart", 0),
    ("Bond duration", "Market risk note, or the asset manager's report", 3),
    ("Tax rate", "Tax note: the statutory rate", 0.25),
    ("Tax losses carry forward", "Tax note", True),
)
_BY_LINE: _Rows = (
    ("Claims model", "Choose Loss ratio for every line", "Loss ratio", "Loss ratio"),
    ("Yearly premium", "Plan: gross earned premium", 40_000_000, 20_000_000),
    ("Yearly premium, year 2", "Plan", 42_000_000, 21_500_000),
    ("Yearly premium, year 3", "Plan", 44_000_000, 23_000_000),
    ("Expected loss ratio", "Plan: gross claims with handling costs, over premium", 0.73, 0.61),
    ("Loss ratio volatility", "Past accounts: STDEV over AVERAGE of ten loss ratios", 0.09, 0.16),
    ("Unearned premium", "Balance sheet, less deferred acquisition costs", 16_000_000, 8_000_000),
    ("Acquisition expenses", "Income statement: acquisition costs, over premium", 0.13, 0.2),
    ("Administration expenses", "Income statement: other expenses, over premium", 0.1, 0.11),
    (
        "Opening reserve",
        "Balance sheet: gross claims outstanding, with IBNR",
        27_000_000,
        4_200_000,
    ),
    ("Reinsured share of opening reserve", "Balance sheet: reinsurers' share, over gross", 0, 0.25),
    ("Reserve volatility", "Claims development note: STDEV of run-off over reserve", 0.09, 0.1),
    ("Paid in year 1", "Claims development note: paid, over ultimate cost", 0.5, 0.7),
    ("Paid in year 2", "", 0.25, 0.25),
    ("Paid in year 3", "", 0.12, 0.05),
    ("Paid in year 4", "", 0.08),
    ("Paid in year 5", "For a longer tail, insert Paid in year 6, and so on", 0.05),
)
_OF_THE_TREATY: _Rows = (
    ("Treaty type", "The treaty. With none, clear this column", "Quota share"),
    ("Order", _KEEP, 1),
    ("Lines covered", "The treaty, with the names used on Underwriting", "Home"),
    ("Share ceded", "Income statement: reinsurers' share of premium", 0.25),
    ("Reinsurance commission", "Income statement: commission received, over premium ceded", 0.3),
)


def quick_start() -> Example:
    entries = {Key(CORRELATION, pair_name(*_LINES)): Entry(0.25)}
    sources = {}
    for rows, columns in ((_WHOLE_COMPANY, [""]), (_BY_LINE, _LINES), (_OF_THE_TREATY, [_TREATY])):
        for label, sources[label], *values in rows:
            entries |= {Key(label, c): Entry(v) for c, v in zip(columns, values, strict=False)}
    about = (
        "An imaginary insurer of motor and home risks, from the figures that are in any insurer's "
        "accounts and plan. Type yours over them, on the sheets with yellow tabs. "
        "The Source column says where each is found. If you rename a line, rename it "
        "on Reinsurance and Correlations too.",
        "Enter the plan's amounts as they stand, since this model adds no inflation to them. It "
        "also leaves out catastrophes, credit risk and operational losses, so it understates the "
        "capital that you need. The template has those, and the standard formula.",
    )
    settings = Settings(
        title="Example insurer", currency="EUR", iterations=50_000, seed=1, levels=(0.995, 0.95)
    )
    company = assemble_company(entries)
    return Example("Quick start", about, settings, company, sources=sources, spare_column=True)
